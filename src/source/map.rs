//! Locations. One `u32` names any byte of any file, or any token of any macro expansion.
//!
//! Each inclusion of a file takes a range of the lower half of the space. Each expansion takes a range of the upper
//! half, as long as the macro's body, so a token's offset in that range leads back to where it is spelled. The tokens
//! of a macro's arguments keep their own locations.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use cranelift_entity::{PrimaryMap, entity_impl};

use super::Symbol;

const FIRST_MACRO_LOC: u32 = 1 << 31;

/// A location. The default is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Loc(pub u32);

impl Loc {
    pub const MAIN_FILE_START: Loc = Loc(1);

    pub fn is_in_macro(self) -> bool {
        self.0 >= FIRST_MACRO_LOC
    }

    pub fn is_known(self) -> bool {
        self.0 != 0
    }
}

/// A run of tokens, given by where the first and the last of them start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub first: Loc,
    pub last: Loc,
}

impl Span {
    pub fn new(first: Loc, last: Loc) -> Span {
        Span { first, last }
    }
}

impl From<Loc> for Span {
    fn from(loc: Loc) -> Span {
        Span::new(loc, loc)
    }
}

/// One inclusion of a file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId(u32);
entity_impl!(FileId, "file");

pub struct SourceFile {
    pub path: PathBuf,
    pub text: Arc<Vec<u8>>,
    pub start: Loc,
    pub included_at: Option<Loc>,
    /// The offset from which this file counts as a system header.
    system_from: u32,
    line_starts: OnceLock<Vec<u32>>,
    renumberings: Vec<Renumbering>,
}

/// The effect of a `#line` directive or a line marker on the text from `offset` on.
struct Renumbering {
    offset: u32,
    physical_line: u32,
    line: u32,
    path: PathBuf,
    system: bool,
    /// The `#include` line, or in preprocessed text the marker that stands for it.
    included_at: Option<Loc>,
}

impl SourceFile {
    /// The 1-based physical line that holds `offset`, and the offset at which that line starts.
    pub fn line_at(&self, offset: u32) -> (u32, u32) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(memchr::memchr_iter(b'\n', &self.text).map(|at| at as u32 + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        (line as u32, starts[line - 1])
    }

    /// Whether it opens with a line marker, as the output of `-E` does.
    pub fn is_preprocessed(&self) -> bool {
        self.text.starts_with(b"# 1 \"") || self.text.starts_with(b"# 0 \"")
    }

    fn renumbering_at(&self, offset: u32) -> Option<&Renumbering> {
        self.renumberings[..self.renumberings.partition_point(|entry| entry.offset <= offset)].last()
    }
}

/// One use of a macro.
#[derive(Clone, Copy)]
pub struct Expansion {
    pub name: Symbol,
    /// From the macro's name to its closing parenthesis.
    pub call: Span,
    body: Loc,
    start: Loc,
}

/// A location as people name it, after `#line`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position<'a> {
    pub path: &'a Path,
    pub line: u32,
    pub column: u32,
}

pub struct SourceMap {
    files: PrimaryMap<FileId, SourceFile>,
    expansions: Vec<Expansion>,
    /// The macro calls that are written in files and in no other's arguments, in order.
    outermost_calls: OnceLock<Vec<Span>>,
    next_file_loc: u32,
    next_macro_loc: u32,
    /// Replacements for the start of a path that the program asks for, as with `__builtin_FILE`.
    pub prefix_map: Vec<(PathBuf, PathBuf)>,
}

impl Default for SourceMap {
    fn default() -> Self {
        SourceMap {
            files: PrimaryMap::new(),
            expansions: Vec::new(),
            outermost_calls: OnceLock::new(),
            prefix_map: Vec::new(),
            next_file_loc: 1,
            next_macro_loc: FIRST_MACRO_LOC,
        }
    }
}

impl SourceMap {
    /// Adds an inclusion. Returns `None` when the 2 GiB of file locations are used up.
    pub fn add_file(&mut self, path: PathBuf, text: Arc<Vec<u8>>, included_at: Option<Loc>) -> Option<FileId> {
        let start = Loc(self.next_file_loc);
        let end = start.0.checked_add(u32::try_from(text.len() + 1).ok()?)?;
        self.next_file_loc = (end < FIRST_MACRO_LOC).then_some(end)?;
        let (line_starts, renumberings) = (OnceLock::new(), Vec::new());
        Some(self.files.push(SourceFile {
            path,
            text,
            start,
            included_at,
            system_from: u32::MAX,
            line_starts,
            renumberings,
        }))
    }

    /// Adds an expansion, and returns what to add (wrapping) to the locations of the body's tokens. Returns `None`
    /// when the 2 GiB of macro locations are used up.
    pub fn add_expansion(&mut self, name: Symbol, call: Span, body: Span) -> Option<u32> {
        let start = Loc(self.next_macro_loc);
        self.next_macro_loc = start.0.checked_add(body.last.0 - body.first.0 + 1)?;
        self.expansions.push(Expansion { name, call, body: body.first, start });
        Some(start.0 - body.first.0)
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id]
    }

    /// The file and offset of a location outside macros.
    pub fn locate(&self, loc: Loc) -> (FileId, u32) {
        let id = FileId(self.files.as_values_slice().partition_point(|file| file.start <= loc).max(1) as u32 - 1);
        (id, loc.0.saturating_sub(self.files[id].start.0))
    }

    /// The innermost expansion that produced `loc`.
    pub fn expansion_of(&self, loc: Loc) -> Option<&Expansion> {
        loc.is_in_macro().then(|| &self.expansions[self.expansions.partition_point(|entry| entry.start <= loc) - 1])
    }

    /// The first and the last location of the expansion that produced `loc`.
    pub fn expansion_extent(&self, loc: Loc) -> Option<Span> {
        let first = self.expansion_of(loc)?.start;
        let next = self.expansions.get(self.expansions.partition_point(|entry| entry.start <= loc));
        Some(Span::new(first, Loc(next.map_or(self.next_macro_loc, |next| next.start.0) - 1)))
    }

    /// Whether a token comes from a macro's body or stands in its arguments. Ask only once all input has been read.
    pub fn is_in_macro_call(&self, loc: Loc) -> bool {
        let calls = self.outermost_calls.get_or_init(|| {
            let written =
                self.expansions.iter().map(|expansion| expansion.call).filter(|call| !call.last.is_in_macro());
            let mut calls: Vec<_> = written.map(|call| Span::new(self.file_loc(call.first), call.last)).collect();
            calls.sort_by_key(|call| (call.first, std::cmp::Reverse(call.last)));
            calls.dedup_by(|inner, outer| inner.last <= outer.last);
            calls
        });
        loc.is_in_macro()
            || calls[..calls.partition_point(|call| call.first <= loc)].last().is_some_and(|call| loc <= call.last)
    }

    /// Where the token's characters are.
    pub fn spelling_loc(&self, loc: Loc) -> Loc {
        self.expansion_of(loc).map_or(loc, |expansion| Loc(expansion.body.0 + (loc.0 - expansion.start.0)))
    }

    /// The name of the outermost macro that produced the token, or the token itself.
    pub fn file_loc(&self, mut loc: Loc) -> Loc {
        while let Some(expansion) = self.expansion_of(loc) {
            loc = expansion.call.first;
        }
        loc
    }

    /// The last token of the outermost macro call that produced the token, or the token itself.
    pub fn file_end_loc(&self, mut loc: Loc) -> Loc {
        while let Some(expansion) = self.expansion_of(loc) {
            loc = expansion.call.last;
        }
        loc
    }

    pub fn position(&self, loc: Loc) -> Position<'_> {
        let (id, offset) = self.locate(self.file_loc(loc));
        let file = &self.files[id];
        let (line, line_start) = file.line_at(offset);
        let column = offset - line_start + 1;
        match file.renumbering_at(offset) {
            Some(entry) => {
                Position { path: &entry.path, line: entry.line.wrapping_add(line - entry.physical_line), column }
            }
            None => Position { path: &file.path, line, column },
        }
    }

    /// The main file's path. Preprocessed text names the file that it was made from in its first line marker.
    pub fn source_name(&self) -> &Path {
        let file = &self.files[FileId(0)];
        file.renumberings.first().filter(|_| file.is_preprocessed()).map_or(&file.path, |entry| &entry.path)
    }

    /// Makes the line that starts at `from` line number `line` of `path`.
    pub fn renumber(&mut self, from: Loc, line: u32, path: PathBuf, system: bool, included_at: Option<Loc>) {
        let (id, offset) = self.locate(from);
        let physical_line = self.files[id].line_at(offset).0;
        self.files[id].renumberings.push(Renumbering { offset, physical_line, line, path, system, included_at });
    }

    /// Makes the rest of a file a system header.
    pub fn mark_system(&mut self, from: Loc) {
        let (id, offset) = self.locate(from);
        self.files[id].system_from = self.files[id].system_from.min(offset);
    }

    /// Whether a location outside macros lies in a system header.
    pub fn is_system(&self, loc: Loc) -> bool {
        let (id, offset) = self.locate(loc);
        let file = &self.files[id];
        offset >= file.system_from || file.renumbering_at(offset).is_some_and(|entry| entry.system)
    }

    /// The `#include` lines that lead to `loc`, innermost first.
    pub fn includers(&self, loc: Loc) -> impl Iterator<Item = Loc> + '_ {
        let includer = |loc: &Loc| {
            let (id, offset) = self.locate(self.file_loc(*loc));
            let file = &self.files[id];
            file.renumbering_at(offset).and_then(|entry| entry.included_at).or(file.included_at)
        };
        std::iter::successors(includer(&loc), includer)
    }

    /// Whether a token is, or comes from a macro that is called, in the main file rather than in any header.
    pub fn is_in_main_file(&self, loc: Loc) -> bool {
        self.locate(self.file_loc(loc)).0 == FileId(0) && self.includers(loc).next().is_none()
    }
}
