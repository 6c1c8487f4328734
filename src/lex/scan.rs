//! Recognizes the one token at the start of some bytes. Line splices and comments are the lexer's business.

use super::TokenKind::{self, *};
use crate::dialect::Dialect;

/// What the dialect changes about tokens.
#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    pub digraphs: bool,
    pub unicode_literals: bool,
    /// Digit separators, `::` and `u8` characters.
    pub c23: bool,
    pub dollars: bool,
    /// Without them `//` still starts a comment, except in `//*`, which valid C89 may hold.
    pub line_comments: bool,
    pub raw_strings: bool,
}

impl Syntax {
    /// The reading with the longest tokens.
    pub const WIDEST: Syntax = Syntax {
        digraphs: true,
        unicode_literals: true,
        c23: true,
        dollars: true,
        line_comments: true,
        raw_strings: true,
    };

    pub fn of(dialect: &Dialect) -> Syntax {
        let (digraphs, dollars) = (dialect.has_digraphs(), !dialect.assembly && !dialect.no_dollars);
        Syntax {
            digraphs,
            unicode_literals: dialect.c11(),
            c23: dialect.c23(),
            dollars,
            line_comments: dialect.gnu || dialect.c99(),
            raw_strings: dialect.gnu && dialect.c99() && !dialect.assembly,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Scanned {
    pub kind: TokenKind,
    pub len: usize,
    /// A digraph, or an identifier with a universal character name.
    pub respelled: bool,
}

static IS_WORD_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

#[inline]
fn at(bytes: &[u8], index: usize) -> u8 {
    bytes.get(index).copied().unwrap_or(b'\n')
}

fn plain(kind: TokenKind, len: usize) -> Scanned {
    Scanned { kind, len, respelled: false }
}

/// The longest token at the start of `bytes`, which must not be empty.
#[inline]
pub fn scan(bytes: &[u8], syntax: Syntax) -> Scanned {
    let second = at(bytes, 1);
    let or_assigning = |kind, assigning| if second == b'=' { plain(assigning, 2) } else { plain(kind, 1) };
    let digraph = |kind, len| Scanned { kind, len, respelled: true };
    match bytes[0] {
        b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' | b'\\' | 0x80.. => word(bytes, syntax),
        b'0'..=b'9' => number(bytes, syntax),
        b'"' | b'\'' => quoted(bytes, 0),
        b'(' => plain(LeftParen, 1),
        b')' => plain(RightParen, 1),
        b'[' => plain(LeftBracket, 1),
        b']' => plain(RightBracket, 1),
        b'{' => plain(LeftBrace, 1),
        b'}' => plain(RightBrace, 1),
        b',' => plain(Comma, 1),
        b';' => plain(Semicolon, 1),
        b'?' => plain(Question, 1),
        b'~' => plain(Tilde, 1),
        b'.' if second.is_ascii_digit() => number(bytes, syntax),
        b'.' if second == b'.' && at(bytes, 2) == b'.' => plain(Ellipsis, 3),
        b'.' => plain(Dot, 1),
        b'-' if second == b'>' => plain(Arrow, 2),
        b'-' if second == b'-' => plain(MinusMinus, 2),
        b'-' => or_assigning(Minus, MinusEqual),
        b'+' if second == b'+' => plain(PlusPlus, 2),
        b'+' => or_assigning(Plus, PlusEqual),
        b'&' if second == b'&' => plain(AmpAmp, 2),
        b'&' => or_assigning(Amp, AmpEqual),
        b'|' if second == b'|' => plain(PipePipe, 2),
        b'|' => or_assigning(Pipe, PipeEqual),
        b'*' => or_assigning(Star, StarEqual),
        b'/' => or_assigning(Slash, SlashEqual),
        b'^' => or_assigning(Caret, CaretEqual),
        b'!' => or_assigning(Bang, BangEqual),
        b'=' => or_assigning(Equal, EqualEqual),
        b'#' if second == b'#' => plain(HashHash, 2),
        b'#' => plain(Hash, 1),
        b'<' if second == b'<' && at(bytes, 2) == b'=' => plain(ShiftLeftEqual, 3),
        b'<' if second == b'<' => plain(ShiftLeft, 2),
        b'<' if second == b':' && syntax.digraphs => digraph(LeftBracket, 2),
        b'<' if second == b'%' && syntax.digraphs => digraph(LeftBrace, 2),
        b'<' => or_assigning(Less, LessEqual),
        b'>' if second == b'>' && at(bytes, 2) == b'=' => plain(ShiftRightEqual, 3),
        b'>' if second == b'>' => plain(ShiftRight, 2),
        b'>' => or_assigning(Greater, GreaterEqual),
        b'%' if syntax.digraphs && bytes.starts_with(b"%:%:") => digraph(HashHash, 4),
        b'%' if second == b':' && syntax.digraphs => digraph(Hash, 2),
        b'%' if second == b'>' && syntax.digraphs => digraph(RightBrace, 2),
        b'%' => or_assigning(Percent, PercentEqual),
        b':' if second == b'>' && syntax.digraphs => digraph(RightBracket, 2),
        b':' if second == b':' && syntax.c23 => plain(ColonColon, 2),
        b':' => plain(Colon, 1),
        _ => plain(Stray, 1),
    }
}

/// An identifier, or a literal with an encoding prefix.
#[inline]
fn word(bytes: &[u8], syntax: Syntax) -> Scanned {
    let len = bytes.iter().position(|&byte| !IS_WORD_BYTE[byte as usize]).unwrap_or(bytes.len());
    match at(bytes, len) {
        b'$' | b'\\' | 0x80.. => extended_word(bytes, len, syntax),
        quote @ (b'"' | b'\'') => match &bytes[..len] {
            b"L" => quoted(bytes, len),
            b"u" | b"U" if syntax.unicode_literals => quoted(bytes, len),
            b"u8" if syntax.unicode_literals && (quote == b'"' || syntax.c23) => quoted(bytes, len),
            _ => plain(Identifier, len),
        },
        _ => plain(Identifier, len),
    }
}

#[cold]
fn extended_word(bytes: &[u8], mut len: usize, syntax: Syntax) -> Scanned {
    let mut respelled = false;
    while let Some((character, width)) = character_at(&bytes[len..]) {
        let allowed = if len == 0 { unicode_ident::is_xid_start } else { unicode_ident::is_xid_continue };
        // C11's Annex D also admits the supplementary planes, emoji among them.
        let supplementary = !syntax.c23 && (0x1_0000..0xe_fffe).contains(&(character as u32));
        if !(allowed(character) || supplementary || character == '_' || (character == '$' && syntax.dollars)) {
            return if len == 0 { plain(Stray, width) } else { Scanned { kind: Identifier, len, respelled } };
        }
        respelled |= bytes[len] == b'\\';
        len += width;
    }
    if len == 0 { plain(Stray, 1) } else { Scanned { kind: Identifier, len, respelled } }
}

/// The UTF-8 character or universal character name at the start of `bytes`, and its length.
pub(super) fn character_at(bytes: &[u8]) -> Option<(char, usize)> {
    if let [b'\\', marker @ (b'u' | b'U'), rest @ ..] = bytes {
        let digits = rest.get(..if *marker == b'u' { 4 } else { 8 })?;
        let value = digits.iter().try_fold(0, |value, &digit| Some(value << 4 | (digit as char).to_digit(16)?))?;
        return char::from_u32(value)
            .filter(|&named| !named.is_ascii() || named == '$')
            .map(|named| (named, digits.len() + 2));
    }
    let character = bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
    Some((character, character.len_utf8()))
}

fn number(bytes: &[u8], syntax: Syntax) -> Scanned {
    let mut len = 1;
    loop {
        match at(bytes, len) {
            byte if IS_WORD_BYTE[byte as usize] || byte == b'.' => len += 1,
            b'+' | b'-' if matches!(bytes[len - 1], b'e' | b'E' | b'p' | b'P') => len += 1,
            b'\'' if syntax.c23 && IS_WORD_BYTE[at(bytes, len + 1) as usize] => len += 2,
            _ => return plain(Number, len),
        }
    }
}

/// A literal whose opening quote is at `open`. One that is not closed is a stray token up to the end of its line.
fn quoted(bytes: &[u8], open: usize) -> Scanned {
    let quote = bytes[open];
    let mut len = open + 1;
    loop {
        match at(bytes, len) {
            b'\n' => return plain(Stray, len.min(bytes.len())),
            b'\\' if at(bytes, len + 1) != b'\n' => len += 2,
            byte if byte == quote => return plain(if quote == b'"' { String } else { Character }, len + 1),
            _ => len += 1,
        }
    }
}
