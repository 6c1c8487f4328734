//! Walks one file: white space, comments, line splices, and the fast skip over dead conditional groups.

use std::sync::Arc;

use super::scan::{Scanned, Syntax, character_at, scan};
use super::{Token, TokenFlags, TokenKind};
use crate::source::{Loc, Names, Symbol};

pub struct Lexer {
    /// Ends in a newline.
    text: Arc<Vec<u8>>,
    offset: usize,
    start: Loc,
    syntax: Syntax,
    at_line_start: bool,
    /// While set, a newline is an `EndOfLine` token, and is not passed.
    pub in_directive: bool,
    /// Where a comment starts that the file does not close.
    pub open_comment: Option<Loc>,
    /// When present, collects the comments that are passed.
    pub comments: Option<Vec<(Loc, Vec<u8>)>>,
    /// When present, collects each `/*` within a comment, and each `//` that the dialect lacks.
    pub odd_comments: Option<Vec<(Loc, OddComment)>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OddComment {
    Nested,
    Line,
}

/// The length of the line splice at the start of `bytes`. Blanks may follow the backslash.
#[inline]
pub fn splice_len(bytes: &[u8]) -> Option<usize> {
    let rest = bytes.strip_prefix(b"\\")?;
    let blanks = rest.iter().position(|byte| !matches!(byte, b' ' | b'\t'))?;
    (rest[blanks] == b'\n').then_some(blanks + 2)
}

/// Where the splice that ends with the newline at `newline` starts, if that newline is spliced.
#[inline]
fn splice_start(text: &[u8], newline: usize) -> Option<usize> {
    text[..newline].iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).filter(|&at| text[at] == b'\\')
}

fn past_splices(text: &[u8], mut offset: usize) -> usize {
    while let Some(len) = splice_len(&text[offset..]) {
        offset += len;
    }
    offset
}

/// The offset of the newline that ends the logical line around `offset`.
fn line_end(text: &[u8], offset: usize) -> usize {
    let mut ends = memchr::memchr_iter(b'\n', &text[offset..]).map(|at| offset + at);
    ends.find(|&at| splice_start(text, at).is_none()).unwrap_or(text.len())
}

/// The first byte that may end a line, or start a comment or a literal. Whole blocks are tested with vector operations.
#[inline]
fn next_mark(bytes: &[u8]) -> Option<usize> {
    let is_mark = |byte: &u8| (*byte == b'\n') | (*byte == b'/') | (*byte == b'"') | (*byte == b'\'');
    let (blocks, _) = bytes.as_chunks::<16>();
    let is_plain = |block: &&[u8; 16]| !block.iter().fold(false, |any, byte| any | is_mark(byte));
    let plain = blocks.iter().take_while(is_plain).count() * 16;
    bytes[plain..].iter().position(is_mark).map(|at| plain + at)
}

impl Lexer {
    pub fn new(text: Arc<Vec<u8>>, start: Loc, syntax: Syntax) -> Lexer {
        Lexer {
            text,
            offset: 0,
            start,
            syntax,
            at_line_start: true,
            in_directive: false,
            open_comment: None,
            comments: None,
            odd_comments: None,
        }
    }

    pub fn loc(&self) -> Loc {
        self.loc_at(self.offset)
    }

    fn loc_at(&self, offset: usize) -> Loc {
        Loc(self.start.0 + offset as u32)
    }

    #[inline]
    pub fn next(&mut self, names: &mut Names) -> Token {
        let mut flags = self.skip_blanks();
        let (start, loc) = (self.offset, self.loc());
        let rest = &self.text[start..];
        if rest.first().is_none_or(|&byte| byte == b'\n') {
            let kind = if self.in_directive { TokenKind::EndOfLine } else { TokenKind::EndOfFile };
            return Token { kind, flags, text: Symbol::EMPTY, loc };
        }
        self.at_line_start = false;
        let scanned = scan(rest, self.syntax);
        let after = &rest[scanned.len..];
        let ordinary = !scanned.respelled && scanned.kind != TokenKind::Stray;
        if after.first() == Some(&b'"')
            && self.syntax.raw_strings
            && let Some((spelling, len)) = raw_string(&rest[..scanned.len], after)
        {
            self.offset += scanned.len + len;
            return Token { kind: TokenKind::String, flags, text: names.intern(&spelling), loc };
        }
        // A splice may continue the token. `..` and a digit separator need one more byte to decide.
        if !ordinary || matches!(after, [b'\\', ..] | [b'.' | b'\'', b'\\', ..]) {
            let (scanned, text) = self.unusual_token(names);
            flags.set(TokenFlags::DIGRAPH, scanned.respelled && scanned.kind != TokenKind::Identifier);
            return Token { kind: scanned.kind, flags, text, loc };
        }
        self.offset += scanned.len;
        let text = match scanned.kind {
            TokenKind::Identifier | TokenKind::Number => names.intern_word(rest, scanned.len),
            TokenKind::Character | TokenKind::String => names.intern(&rest[..scanned.len]),
            _ => Symbol::EMPTY,
        };
        Token { kind: scanned.kind, flags, text, loc }
    }

    /// Scans a copy of the line without its splices, then finds where that token ends in the file. The copy grows
    /// only while the token reaches its end, so that a line of many splices costs no more than its length.
    #[cold]
    fn unusual_token(&mut self, names: &mut Names) -> (Scanned, Symbol) {
        let (mut line, mut ends) = (Vec::new(), Vec::new());
        let mut offset = self.offset;
        let scanned = loop {
            let wanted = line.len() * 2 + 64;
            while line.len() < wanted && self.text.get(offset).is_some_and(|&byte| byte != b'\n') {
                line.push(self.text[offset]);
                ends.push(offset + 1);
                offset = past_splices(&self.text, offset + 1);
            }
            let scanned = scan(&line, self.syntax);
            if line.len() < wanted || scanned.len + 10 < line.len() {
                break scanned;
            }
        };
        let unpaired_quote_in_assembly = !self.syntax.dollars && scanned.kind == TokenKind::Stray && line[0] == b'\'';
        line.truncate(if unpaired_quote_in_assembly { 1 } else { scanned.len });
        self.offset = ends[line.len() - 1];
        if scanned.kind.punctuator().is_some() {
            return (scanned, Symbol::EMPTY);
        }
        if scanned.respelled {
            let (mut name, mut rest) = (String::new(), &line[..]);
            while let Some((character, len)) = character_at(rest) {
                name.push(character);
                rest = &rest[len..];
            }
            line = name.into_bytes();
        }
        (scanned, names.intern(&line))
    }

    /// Passes white space and comments, and tells how the next token is set off.
    #[inline]
    fn skip_blanks(&mut self) -> TokenFlags {
        let mut space = false;
        loop {
            match self.text.get(self.offset).copied() {
                Some(b' ' | b'\t' | 0x0b | 0x0c | 0) => self.offset += 1,
                Some(b'\n') if !self.in_directive => {
                    self.at_line_start = true;
                    self.offset += 1;
                }
                Some(b'/')
                    if let start = self.offset
                        && self.skip_comment() =>
                {
                    if self.odd_comments.is_some() {
                        self.inspect_comment(start);
                    }
                }
                Some(b'\\') => match splice_len(&self.text[self.offset..]) {
                    Some(len) => {
                        self.offset += len;
                        continue;
                    }
                    None => break,
                },
                _ => break,
            }
            space = true;
        }
        let mut flags = TokenFlags::empty();
        flags.set(TokenFlags::SPACE_BEFORE, space);
        flags.set(TokenFlags::LINE_START, self.at_line_start);
        flags
    }

    /// At a slash, passes the comment that it starts, if any.
    fn skip_comment(&mut self) -> bool {
        let (text, start) = (&self.text[..], self.offset);
        let second = past_splices(text, start + 1);
        self.offset = match text.get(second) {
            Some(b'/') if self.syntax.line_comments || text[second + 1] != b'*' => line_end(text, second),
            Some(b'*') => block_comment_end(text, second + 1).unwrap_or_else(|| {
                self.open_comment = Some(Loc(self.start.0 + start as u32));
                text.len()
            }),
            _ => return false,
        };
        if let Some(comments) = &mut self.comments
            && !self.in_directive
        {
            comments.push((Loc(self.start.0 + start as u32), text[start..self.offset].to_vec()));
        }
        true
    }

    /// For the comment that has just been passed.
    #[cold]
    fn inspect_comment(&mut self, start: usize) {
        let odd = match &self.text[start..self.offset] {
            [_, b'/', ..] => (!self.syntax.line_comments).then_some((0, OddComment::Line)),
            [_, _, body @ .., _, _] => memchr::memchr_iter(b'/', body)
                .find(|at| body.get(at + 1) == Some(&b'*'))
                .map(|at| (at + 2, OddComment::Nested)),
            _ => None,
        };
        let odd = odd.map(|(offset, kind)| (self.loc_at(start + offset), kind));
        self.odd_comments.iter_mut().for_each(|all| all.extend(odd));
    }

    /// In a directive, reads `<name>` or `"name"` without tokenizing it. Returns the name and whether it is angled.
    pub fn header_name(&mut self) -> Option<(Vec<u8>, bool)> {
        self.skip_blanks();
        let close = match self.text.get(self.offset)? {
            b'<' => b'>',
            b'"' => b'"',
            _ => return None,
        };
        let (mut name, mut offset) = (Vec::new(), self.offset);
        loop {
            offset = past_splices(&self.text, offset + 1);
            match *self.text.get(offset)? {
                b'\n' => return None,
                byte if byte == close => break,
                byte => name.push(byte),
            }
        }
        self.offset = offset + 1;
        Some((name, close == b'>'))
    }

    /// Passes the rest of the logical line, up to its newline, without making tokens.
    pub fn skip_line(&mut self) {
        while let Some(found) = next_mark(&self.text[self.offset..]) {
            self.offset += found;
            let byte = self.text[self.offset];
            match byte {
                b'\n' if splice_start(&self.text, self.offset).is_none() => return,
                b'/' if self.skip_comment() => {}
                b'\'' if self.syntax.c23 && self.in_number() => self.offset += 1,
                quote @ (b'"' | b'\'') => self.skip_quoted(quote),
                _ => self.offset += 1,
            }
        }
        self.offset = self.text.len();
    }

    fn in_number(&self) -> bool {
        let word =
            self.text[..self.offset].iter().rev().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'\'');
        word.last().is_some_and(u8::is_ascii_digit)
    }

    fn skip_quoted(&mut self, quote: u8) {
        let mut escaped = false;
        loop {
            self.offset = past_splices(&self.text, self.offset + 1);
            match self.text.get(self.offset) {
                None | Some(b'\n') => return,
                Some(&byte) if byte == quote && !escaped => return self.offset += 1,
                Some(&byte) => escaped = byte == b'\\' && !escaped,
            }
        }
    }

    /// From within a line of a dead group, moves to the `#` of the next directive, or to the end of the file.
    pub fn skip_to_directive(&mut self) {
        let comments = (self.comments.take(), self.odd_comments.take());
        self.in_directive = false;
        loop {
            self.skip_line();
            self.skip_blanks();
            if matches!(self.text[self.offset..], [] | [b'#', ..] | [b'%', b':', ..]) {
                (self.comments, self.odd_comments) = comments;
                return;
            }
        }
    }
}

/// Respells GNU C's `R"mark(…)mark"` as an ordinary literal. Also gives its length from the quote that starts `rest`.
#[cold]
fn raw_string(prefix: &[u8], rest: &[u8]) -> Option<(Vec<u8>, usize)> {
    const LONGEST_MARK: usize = 16;
    let prefix = prefix.strip_suffix(b"R").filter(|prefix| matches!(*prefix, b"" | b"L" | b"u" | b"U" | b"u8"))?;
    let open =
        rest.iter().take(LONGEST_MARK + 2).take_while(|byte| byte.is_ascii_graphic()).position(|&byte| byte == b'(')?;
    let closing = [b")", &rest[1..open], b"\""].concat();
    let body = &rest[open + 1..][..memchr::memmem::find(&rest[open + 1..], &closing)?];
    Some(([prefix, &super::quoted::quote(body)].concat(), open + 1 + body.len() + closing.len()))
}

/// The offset just past the `*/` that closes a comment whose text starts at `body`.
fn block_comment_end(text: &[u8], body: usize) -> Option<usize> {
    let closes = |&slash: &usize| {
        let mut end = slash;
        while text[end - 1] == b'\n'
            && let Some(start) = splice_start(text, end - 1)
        {
            end = start;
        }
        end > body && text[end - 1] == b'*'
    };
    memchr::memchr_iter(b'/', &text[body..]).map(|at| body + at).find(closes).map(|slash| slash + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spellings(source: &str) -> Vec<String> {
        let mut names = Names::default();
        let mut lexer = Lexer::new(Arc::new(format!("{source}\n").into_bytes()), Loc(1), Syntax::WIDEST);
        std::iter::from_fn(|| {
            let token = lexer.next(&mut names);
            (token.kind != TokenKind::EndOfFile).then(|| String::from_utf8_lossy(token.spelling(&names)).into_owned())
        })
        .collect()
    }

    #[test]
    fn splices_join_tokens_and_comments() {
        assert_eq!(spellings("in\\\nt +\\ \n= ..\\\n. /\\\n* a *\\\n/ \"x\\\ny\""), ["int", "+=", "...", "\"xy\""]);
    }

    #[test]
    fn a_stray_character_is_one_token() {
        assert_eq!(spellings("a @ “ caf\\u00e9 1'0e+1"), ["a", "@", "“", "café", "1'0e+1"]);
    }
}
