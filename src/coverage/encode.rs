//! The bytes of LLVM's coverage mapping format, in its seventh version. Every number is an unsigned LEB128.

use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use gimli::leb128::write::Leb128;
use rustc_hash::FxHashMap;

use super::Paths;
use super::count::Count;
use super::layout::{Content, Page, Piece};
use super::region::Kind;
use crate::source::{SourceFile, remap_path};

/// The two low bits of an encoded count. With zero there, the rest tells what kind of region has no count.
const TAG_BITS: u32 = 2;
const ZERO: u64 = 0;
const COUNTER: u64 = 1;
const DIFFERENCE: u64 = 2;
const SUM: u64 = 3;

const EXPANSION: u64 = 1 << TAG_BITS;
const KIND_SHIFT: u32 = TAG_BITS + 1;
const SKIPPED: u64 = 2 << KIND_SHIFT;
const BRANCH: u64 = 4 << KIND_SHIFT;

/// Set in the last column of a gap.
const GAP: u32 = 1 << 31;

#[derive(Default)]
struct Bytes(Vec<u8>);

impl Bytes {
    fn number(&mut self, number: impl Into<u64>) {
        self.0.extend(Leb128::unsigned(number.into()).bytes());
    }

    fn length(&mut self, length: usize) {
        self.number(length as u64);
    }
}

/// The files that a unit's functions are written in. The first entry is the directory that the others start from.
pub struct Files<'a> {
    paths: &'a Paths,
    list: Vec<PathBuf>,
    positions: FxHashMap<PathBuf, usize>,
}

impl<'a> Files<'a> {
    pub fn new(paths: &'a Paths) -> Files<'a> {
        Files { paths, list: vec![paths.directory.clone()], positions: FxHashMap::default() }
    }

    fn position(&mut self, path: &Path) -> usize {
        *self.positions.entry(path.to_owned()).or_insert_with(|| {
            self.list.push(without_dots(path));
            self.list.len() - 1
        })
    }

    pub fn encode(&self) -> Vec<u8> {
        const NOT_COMPRESSED: usize = 0;
        let mut names = Bytes::default();
        for path in &self.list {
            let path = remap_path(path, &self.paths.prefix_map);
            names.length(path.as_os_str().len());
            names.0.extend(path.as_os_str().as_bytes());
        }
        let mut all = Bytes::default();
        [self.list.len(), names.0.len(), NOT_COMPRESSED].into_iter().for_each(|length| all.length(length));
        [all.0, names.0].concat()
    }
}

/// `llvm-cov` tells files apart by their names.
fn without_dots(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components() {
        match (part, parts.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.into_iter().collect()
}

/// The sums and differences that counts are made of, each once.
#[derive(Default)]
struct Expressions {
    operands: Bytes,
    known: FxHashMap<[u64; 3], u64>,
}

impl Expressions {
    fn encode(&mut self, count: &Count) -> u64 {
        let mut encoded = ZERO;
        for (operator, sign) in [(SUM, 1), (DIFFERENCE, -1)] {
            for &(counter, factor) in count.terms() {
                for _ in 0..factor * sign {
                    encoded = self.combine(operator, encoded, u64::from(counter) << TAG_BITS | COUNTER);
                }
            }
        }
        encoded
    }

    fn combine(&mut self, operator: u64, left: u64, right: u64) -> u64 {
        if (operator, left) == (SUM, ZERO) {
            return right;
        }
        let next = self.known.len() as u64;
        *self.known.entry([operator, left, right]).or_insert_with(|| {
            self.operands.number(left);
            self.operands.number(right);
            next << TAG_BITS | operator
        })
    }
}

/// The file of each page, the expressions, and then the regions of each page.
pub fn function(pages: &[Page], files: &mut Files) -> Vec<u8> {
    let mut expressions = Expressions::default();
    let mut regions = Bytes::default();
    let mut head = Bytes::default();
    head.length(pages.len());
    for page in pages {
        head.length(files.position(&page.file.path));
        regions.length(page.pieces.len());
        let mut line = 0;
        for piece in &page.pieces {
            write_content(&piece.content, &mut expressions, &mut regions);
            line = write_range(piece, page.file, line, &mut regions);
        }
    }
    head.length(expressions.known.len());
    [head.0, expressions.operands.0, regions.0].concat()
}

fn write_content(content: &Content, expressions: &mut Expressions, out: &mut Bytes) {
    match content {
        Content::Counted(Kind::Code(count) | Kind::Gap(count)) => out.number(expressions.encode(count)),
        Content::Counted(Kind::Branch(held, failed)) => {
            out.number(BRANCH);
            out.number(expressions.encode(held));
            out.number(expressions.encode(failed));
        }
        Content::Expansion(page) => out.number((*page as u64) << KIND_SHIFT | EXPANSION),
        Content::Skipped => out.number(SKIPPED),
    }
}

/// Lines are counted from the start of the piece before. Gives this one's first line.
fn write_range(piece: &Piece, file: &SourceFile, previous_line: u32, out: &mut Bytes) -> u32 {
    let position = |offset: u32| {
        let (line, line_start) = file.line_at(offset);
        (line, offset - line_start + 1)
    };
    let (first_line, first_column) = position(piece.offsets.start);
    let (last_line, last_column) = position(piece.offsets.end);
    let flag = if matches!(piece.content, Content::Counted(Kind::Gap(_))) { GAP } else { 0 };
    for number in [first_line - previous_line, first_column, last_line - first_line, last_column | flag] {
        out.number(number);
    }
    first_line
}
