//! What each phase made, as text for people: the dumps of `--emit`, and the explorer page.
//!
//! This module reads any phase's output and runs none of them. Source text may hold any bytes, so it reaches a dump
//! only through [`text`], which escapes it for the format at hand.

pub mod c;
pub mod cfg;
pub mod code;
mod diagram;
pub mod liveness;
pub mod llvm;
pub mod page;
pub mod selection;
mod semantics;
mod text;
pub mod tokens;
pub mod tree;

use crate::source::{FileId, Loc, SourceMap};

/// The file that a dump is about. Places in it need no path.
#[derive(Clone, Copy)]
pub struct Home<'a> {
    pub sources: &'a SourceMap,
    pub file: FileId,
}

impl<'a> Home<'a> {
    pub fn main_file(sources: &'a SourceMap) -> Home<'a> {
        Home::around(sources, Loc::MAIN_FILE_START)
    }

    pub fn around(sources: &'a SourceMap, loc: Loc) -> Home<'a> {
        Home { sources, file: sources.locate(sources.file_loc(loc)).0 }
    }

    /// Whether the token is written here, or comes from a macro that is called here. In preprocessed input, the text
    /// of system headers does not count.
    pub fn holds(self, loc: Loc) -> bool {
        let written = self.sources.file_loc(loc);
        let is_pasted_in = || self.sources.is_system(written) && self.sources.file(self.file).included_at.is_none();
        loc.is_known() && self.sources.locate(written).0 == self.file && !is_pasted_in()
    }

    pub fn path(self) -> String {
        text::of_path(&self.sources.file(self.file).path)
    }

    /// `line:column`, after the path if that is another file's.
    pub fn place(self, loc: Loc) -> String {
        if !loc.is_known() {
            return String::new();
        }
        let position = self.sources.position(loc);
        match position.path == self.sources.file(self.file).path {
            true => format!("{}:{}", position.line, position.column),
            false => format!("{}:{}:{}", text::of_path(position.path), position.line, position.column),
        }
    }

    /// The line of this file that a token is on, whatever `#line` says.
    pub fn line(self, loc: Loc) -> Option<u32> {
        let (file, offset) = self.sources.locate(self.sources.file_loc(loc));
        (loc.is_known() && file == self.file).then(|| self.sources.file(file).line_at(offset).0)
    }

    /// The line that a token is on, without its indentation, and cut to `most` characters.
    pub fn excerpt(self, loc: Loc, most: usize) -> String {
        let (file, offset) = self.sources.locate(self.sources.file_loc(loc));
        let file = self.sources.file(file);
        let rest = file.text[file.line_at(offset).1 as usize..].iter().copied();
        let line = rest.take_while(|&byte| byte != b'\n').skip_while(u8::is_ascii_whitespace).take(4 * most + 4);
        let line: Vec<_> = line.map(|byte| if byte == b'\t' { b' ' } else { byte }).collect();
        text::shortened(text::readable(line.trim_ascii_end()), most)
    }
}
