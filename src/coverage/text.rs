//! What the tree does not say of a file's text: where tokens end, and which lines have none.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::lex::{Syntax, scan};
use crate::source::{FileId, SourceFile};

/// The offset after the token at `offset`.
pub fn token_end(text: &[u8], offset: u32) -> u32 {
    match &text[offset as usize..] {
        [] => offset,
        rest => offset + scan(rest, Syntax::WIDEST).len.clamp(1, rest.len()) as u32,
    }
}

/// The tokens from `offset` on.
pub fn tokens(text: &[u8], offset: u32) -> impl Iterator<Item = Range<u32>> {
    let next = |after: u32| {
        let start = token_start(text, after as usize)? as u32;
        Some(start..token_end(text, start))
    };
    std::iter::successors(next(offset), move |token| next(token.end))
}

fn token_start(text: &[u8], mut offset: usize) -> Option<usize> {
    loop {
        offset += match text.get(offset..)? {
            [] => return None,
            [b'/', b'*', comment @ ..] => "/**/".len() + memchr::memmem::find(comment, b"*/")?,
            [b'/', b'/', comment @ ..] => "//".len() + memchr::memchr(b'\n', comment)?,
            [b'\\', b'\n' | b'\r', ..] => 1,
            [blank, ..] if blank.is_ascii_whitespace() => 1,
            _ => return Some(offset),
        };
    }
}

/// Reads each file once.
#[derive(Default)]
pub struct Texts(FxHashMap<FileId, Vec<Range<u32>>>);

impl Texts {
    /// Each run of lines that have only blanks and comments, without its last newline.
    pub fn empty_lines(&mut self, id: FileId, file: &SourceFile) -> &[Range<u32>] {
        self.0.entry(id).or_insert_with(|| {
            let mut runs = Vec::new();
            let length = file.text.len() as u32;
            let mut end = 0;
            for token in tokens(&file.text, 0).chain(std::iter::once(length..length)) {
                let between = &file.text[end as usize..token.start as usize];
                let mut newlines = memchr::memchr_iter(b'\n', between).map(|at| end + at as u32);
                let start = if end == 0 { Some(0) } else { newlines.next().map(|newline| newline + 1) };
                runs.extend(start.zip(newlines.next_back()).map(|(start, last)| start..last));
                end = token.end;
            }
            runs
        })
    }
}
