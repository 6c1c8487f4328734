//! What a preprocessing number spells (C23 6.4.4). Its type is the attribute pass's business.

use crate::diagnostics::{Message, messages as msg};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntegerSuffix {
    None,
    Long,
    LongLong,
    BitPrecise,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatSuffix {
    None,
    Float,
    Long,
    Half,
    Quad,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    Integer {
        value: u128,
        radix: u32,
        unsigned: bool,
        suffix: IntegerSuffix,
        imaginary: bool,
    },
    /// `digits` has no separators or suffix, and is left to be rounded in the target's format.
    Float {
        digits: String,
        suffix: FloatSuffix,
        imaginary: bool,
    },
}

pub fn parse(spelling: &[u8]) -> Result<Number, Message> {
    let stripped: Vec<u8>;
    let mut text = spelling;
    if spelling.contains(&b'\'') {
        let hex = spelling.get(1).is_some_and(|byte| byte | 0x20 == b'x');
        let is_digit = |byte: u8| byte.is_ascii_digit() || (hex && byte.is_ascii_hexdigit());
        if spelling.windows(3).any(|three| three[1] == b'\'' && !(is_digit(three[0]) && is_digit(three[2]))) {
            return Err(msg::misplaced_digit_separator());
        }
        stripped = spelling.iter().copied().filter(|&byte| byte != b'\'').collect();
        text = &stripped;
    }
    let (radix, start) = match text {
        [b'0', b'x' | b'X', next, ..] if next.is_ascii_hexdigit() || *next == b'.' => (16, 2),
        [b'0', b'b' | b'B', b'0'..=b'9', ..] => (2, 2),
        [b'0', b'o' | b'O', b'0'..=b'9', ..] => (8, 2),
        [b'0', ..] => (8, 0),
        _ => (10, 0),
    };
    let end = digits_end(text, start, radix == 16);
    let exponent = if radix == 16 { b'p' } else { b'e' };
    if (start == 0 || radix == 16) && text.get(end).is_some_and(|&byte| byte == b'.' || byte | 0x20 == exponent) {
        return float(text, end, exponent);
    }
    let mut value = 0u128;
    for &digit in &text[start..end] {
        let digit = (digit as char).to_digit(radix).ok_or_else(|| msg::invalid_digit(digit as char, radix))?;
        let shifted = value.checked_mul(radix.into()).and_then(|shifted| shifted.checked_add(digit.into()));
        value = shifted.ok_or_else(msg::integer_too_large)?;
    }
    integer(value, radix, &text[end..])
}

fn digits_end(text: &[u8], start: usize, hex: bool) -> usize {
    start + text[start..].iter().take_while(|byte| byte.is_ascii_digit() || (hex && byte.is_ascii_hexdigit())).count()
}

fn integer(value: u128, radix: u32, whole_suffix: &[u8]) -> Result<Number, Message> {
    let (mut unsigned, mut suffix, mut imaginary) = (false, IntegerSuffix::None, false);
    let mut rest = whole_suffix;
    loop {
        let sized = suffix != IntegerSuffix::None;
        let len;
        match rest {
            [] => return Ok(Number::Integer { value, radix, unsigned, suffix, imaginary }),
            [b'u' | b'U', ..] if !unsigned => (unsigned, len) = (true, 1),
            [b'i' | b'I' | b'j' | b'J', ..] if !imaginary => (imaginary, len) = (true, 1),
            [b'l', b'l', ..] | [b'L', b'L', ..] if !sized => (suffix, len) = (IntegerSuffix::LongLong, 2),
            [b'l' | b'L', ..] if !sized => (suffix, len) = (IntegerSuffix::Long, 1),
            [b'w', b'b', ..] | [b'W', b'B', ..] if !sized => (suffix, len) = (IntegerSuffix::BitPrecise, 2),
            _ => return Err(msg::invalid_suffix(String::from_utf8_lossy(whole_suffix), "integer")),
        }
        rest = &rest[len..];
    }
}

fn float(text: &[u8], mut end: usize, exponent: u8) -> Result<Number, Message> {
    let hex = exponent == b'p';
    if text[end] == b'.' {
        end = digits_end(text, end + 1, hex);
    }
    if hex && end == 3 && text[2] == b'.' {
        return Err(msg::malformed_float("has no digits"));
    }
    if text.get(end).is_some_and(|byte| byte | 0x20 == exponent) {
        let first_digit = end + 1 + usize::from(matches!(text.get(end + 1), Some(b'+' | b'-')));
        end = digits_end(text, first_digit, false);
        if end == first_digit {
            return Err(msg::malformed_float("has no digits in its exponent"));
        }
    } else if hex {
        return Err(msg::malformed_float("in hexadecimal needs an exponent"));
    }
    let (letters, imaginary) = match &text[end..] {
        [b'i' | b'I' | b'j' | b'J', rest @ ..] | [rest @ .., b'i' | b'I' | b'j' | b'J'] => (rest, true),
        rest => (rest, false),
    };
    let suffix = match letters {
        b"" => FloatSuffix::None,
        b"f" | b"F" => FloatSuffix::Float,
        b"l" | b"L" => FloatSuffix::Long,
        b"f16" | b"F16" => FloatSuffix::Half,
        b"q" | b"Q" => FloatSuffix::Quad,
        _ => return Err(msg::invalid_suffix(String::from_utf8_lossy(&text[end..]), "floating")),
    };
    Ok(Number::Float { digits: String::from_utf8_lossy(&text[..end]).into_owned(), suffix, imaginary })
}
