//! The bytes of a logical line: those of the macros being expanded, then those of the file.

use std::sync::Arc;

use crate::source::{Loc, Symbol};

/// Stands for a comment in the text of a directive.
pub const COMMENT: u8 = 0;

pub fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

fn continues_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | COMMENT)
}

pub fn trim_start(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| is_blank(byte)).count()..]
}

/// The length of the name that `text` starts with, or zero.
pub fn name_len(text: &[u8]) -> usize {
    match text {
        [first, ..] if starts_name(*first) => text.iter().take_while(|&&byte| continues_name(byte)).count(),
        _ => 0,
    }
}

/// A place in a file, which is never at a line splice.
#[derive(Clone)]
pub struct Reader {
    text: Arc<Vec<u8>>,
    offset: usize,
    start: Loc,
    /// The text is a copy, so all of it has the one location.
    is_copy: bool,
    /// Where a comment starts that the file does not close.
    pub open_comment: Option<Loc>,
}

impl Reader {
    pub fn new(text: Arc<Vec<u8>>, start: Loc) -> Reader {
        let mut reader = Reader { text, offset: 0, start, is_copy: false, open_comment: None };
        reader.pass_splices();
        reader
    }

    pub fn within_line(text: Vec<u8>, loc: Loc) -> Reader {
        Reader { is_copy: true, ..Reader::new(text.into(), loc) }
    }

    pub fn loc(&self) -> Loc {
        if self.is_copy { self.start } else { Loc(self.start.0 + self.offset as u32) }
    }

    pub fn is_at_end(&self) -> bool {
        self.offset == self.text.len()
    }

    fn peek(&self) -> Option<u8> {
        self.text.get(self.offset).copied()
    }

    fn advance(&mut self) {
        self.offset += 1;
        self.pass_splices();
    }

    fn pass_splices(&mut self) {
        while let Some(len) = crate::lex::splice_len(&self.text[self.offset..]) {
            self.offset += len;
        }
    }

    /// Goes on to the next line. Returns false if the file has none.
    pub fn pass_newline(&mut self) -> bool {
        if !self.is_at_end() {
            self.advance();
        }
        !self.is_at_end()
    }

    /// Just after a slash, passes the comment that it starts, if any, and gives that comment's text.
    fn comment(&mut self) -> Option<Vec<u8>> {
        self.peek().filter(|&byte| byte == b'*')?;
        let start = self.loc();
        self.advance();

        let mut text = Vec::new();
        while !text.ends_with(b"*/") {
            let Some(byte) = self.peek() else {
                self.open_comment = Some(start);
                break;
            };
            text.push(byte);
            self.advance();
        }
        Some([b"/*", &text[..]].concat())
    }
}

struct Expansion {
    name: Symbol,
    text: Vec<u8>,
    offset: usize,
}

pub struct Input {
    pub reader: Reader,
    /// Innermost last. One that has been read to its end stays until a byte after it is read.
    expansions: Vec<Expansion>,
}

impl Input {
    pub fn new(reader: Reader) -> Input {
        Input { reader, expansions: Vec::new() }
    }

    /// The next byte of the logical line.
    pub fn next(&mut self) -> Option<u8> {
        while self.expansions.pop_if(|expansion| expansion.offset == expansion.text.len()).is_some() {}
        self.next_if(|_| true)
    }

    /// The next byte, if it is of the same macro or file as the last one, and `is_wanted`.
    pub fn next_if(&mut self, is_wanted: impl Fn(u8) -> bool) -> Option<u8> {
        if let Some(expansion) = self.expansions.last_mut() {
            let byte = expansion.text.get(expansion.offset).copied().filter(|&byte| is_wanted(byte))?;
            expansion.offset += 1;
            return Some(byte);
        }
        let byte = self.reader.peek().filter(|&byte| byte != b'\n' && is_wanted(byte))?;
        self.reader.advance();
        Some(byte)
    }

    /// The name that starts with `first`, the byte just read.
    pub fn name(&mut self, first: u8) -> Vec<u8> {
        std::iter::once(first).chain(std::iter::from_fn(|| self.next_if(continues_name))).collect()
    }

    /// Just after a slash, passes the comment that it starts, if any, and gives that comment's text.
    pub fn comment(&mut self) -> Option<Vec<u8>> {
        if self.expansions.is_empty() { self.reader.comment() } else { None }
    }

    /// Takes a `(` if only white space and comments come before it.
    pub fn take_left_paren(&mut self) -> bool {
        for (index, expansion) in self.expansions.iter_mut().enumerate().rev() {
            match trim_start(&expansion.text[expansion.offset..]) {
                [] => {}
                [b'(', rest @ ..] => {
                    expansion.offset = expansion.text.len() - rest.len();
                    self.expansions.truncate(index + 1);
                    return true;
                }
                _ => return false,
            }
        }

        let mut ahead = self.reader.clone();
        while let Some(byte) = ahead.peek() {
            ahead.advance();
            if byte == b'(' {
                self.reader = ahead;
                self.expansions.clear();
                return true;
            }
            if !(is_blank(byte) || byte == b'\n' || (byte == b'/' && ahead.comment().is_some())) {
                break;
            }
        }
        false
    }

    pub fn push(&mut self, name: Symbol, text: Vec<u8>) {
        self.expansions.push(Expansion { name, text, offset: 0 });
    }

    pub fn depth(&self) -> usize {
        self.expansions.len()
    }

    pub fn is_expanding(&self, name: Symbol) -> bool {
        self.expansions.iter().any(|expansion| expansion.name == name)
    }
}

/// Whether the text so far has an open quote. One that is never closed lasts to the end of its line.
#[derive(Default)]
pub struct Quoting {
    open: Option<u8>,
    is_escaped: bool,
}

impl Quoting {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn pass(&mut self, byte: u8) {
        let was_escaped = std::mem::take(&mut self.is_escaped);
        match byte {
            _ if was_escaped => {}
            b'\\' => self.is_escaped = true,
            b'"' | b'\'' if self.open.is_none() => self.open = Some(byte),
            _ if self.open == Some(byte) => self.open = None,
            _ => {}
        }
    }

    /// Opens the `<` of a header's name.
    pub fn open_angle(&mut self) {
        self.open = Some(b'>');
    }
}
