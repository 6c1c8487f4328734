//! What character constants and string literals spell (C23 6.4.4.5, 6.4.5), and how to spell bytes as a literal.

use super::scan::character_at;
use crate::diagnostics::{Message, messages as msg};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    None,
    Utf8,
    Utf16,
    Utf32,
    Wide,
}

impl Prefix {
    /// Splits a literal into its prefix and the text between its quotes.
    pub fn split(spelling: &[u8]) -> (Prefix, &[u8]) {
        let (prefix, len) = match spelling {
            [b'u', b'8', ..] => (Prefix::Utf8, 2),
            [b'u', ..] => (Prefix::Utf16, 1),
            [b'U', ..] => (Prefix::Utf32, 1),
            [b'L', ..] => (Prefix::Wide, 1),
            _ => (Prefix::None, 0),
        };
        (prefix, &spelling[len + 1..spelling.len() - 1])
    }

    /// The size in bytes of one code unit.
    pub fn unit_size(self, wchar_size: u64) -> u64 {
        match self {
            Prefix::None | Prefix::Utf8 => 1,
            Prefix::Utf16 => 2,
            Prefix::Utf32 => 4,
            Prefix::Wide => wchar_size,
        }
    }
}

/// Appends the code units, of `unit_size` bytes each, that the text between a literal's quotes stands for.
pub fn decode(mut text: &[u8], unit_size: u64, units: &mut Vec<u32>, report: &mut dyn FnMut(Message)) {
    while let [first, rest @ ..] = text {
        text = if *first == b'\\' {
            escape(rest, unit_size, units, report)
        } else if first.is_ascii() || unit_size == 1 {
            units.push((*first).into());
            rest
        } else if let Some((character, len)) = character_at(text) {
            encode(character, unit_size, units);
            &text[len..]
        } else {
            return report(msg::wide_literal_not_utf8());
        };
    }
}

fn encode(character: char, unit_size: u64, units: &mut Vec<u32>) {
    match unit_size {
        1 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
        2 => units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&unit| u32::from(unit))),
        _ => units.push(character.into()),
    }
}

/// Reads up to `most` digits, or any number of them in braces. Returns the value, the digit count and the rest.
fn digits(text: &[u8], radix: u32, most: usize) -> (u64, usize, &[u8]) {
    if let Some(inner) = text.strip_prefix(b"{")
        && let (value, 1.., [b'}', rest @ ..]) = digits(inner, radix, usize::MAX)
    {
        return (value, most, rest);
    }
    let values = text.iter().take(most).map_while(|&byte| (byte as char).to_digit(radix));
    let (value, count) = values.fold((0u64, 0), |(value, count), digit| {
        (value.saturating_mul(radix.into()).saturating_add(digit.into()), count + 1)
    });
    (value, count, &text[count..])
}

/// Decodes the escape sequence that follows a backslash, and returns the text after it.
fn escape<'a>(text: &'a [u8], unit_size: u64, units: &mut Vec<u32>, report: &mut dyn FnMut(Message)) -> &'a [u8] {
    let [letter, after @ ..] = text else { return text };
    let (value, count, rest) = match letter {
        b'0'..=b'7' => digits(text, 8, 3),
        b'o' if after.starts_with(b"{") => digits(after, 8, 3),
        b'x' => digits(after, 16, usize::MAX),
        b'u' | b'U' => {
            let wanted = if *letter == b'u' { 4 } else { 8 };
            let (value, count, rest) = digits(after, 16, wanted);
            match u32::try_from(value).ok().and_then(char::from_u32).filter(|_| count == wanted) {
                Some(character) => encode(character, unit_size, units),
                None => report(msg::invalid_universal_character()),
            }
            return rest;
        }
        _ => match memchr::memchr(*letter, b"abfnrtveE\\'\"?") {
            Some(index) => (b"\x07\x08\x0c\n\r\t\x0b\x1b\x1b\\'\"?"[index].into(), 1, after),
            None => {
                report(msg::unknown_escape(*letter as char));
                return text;
            }
        },
    };
    if count == 0 {
        report(msg::escape_without_digits());
    } else if value >> (unit_size * 8) != 0 {
        report(msg::escape_out_of_range());
    }
    units.push(value as u32);
    rest
}

/// Whether a literal has a universal character name below U+00A0, other than those for `$`, `@` and the grave accent.
pub fn names_basic_character(mut text: &[u8]) -> bool {
    while let Some([letter, rest @ ..]) = memchr::memchr(b'\\', text).map(|at| &text[at + 1..]) {
        let wanted = if *letter == b'u' { 4 } else { 8 };
        if matches!(letter, b'u' | b'U')
            && let (value @ ..0xa0, count, _) = digits(rest, 16, wanted)
            && count == wanted
            && !b"$@`".contains(&(value as u8))
        {
            return true;
        }
        text = rest;
    }
    false
}

/// The value of a character constant, before it is converted to the constant's type.
pub fn character_value(
    spelling: &[u8],
    wchar_size: u64,
    char_is_signed: bool,
    report: &mut dyn FnMut(Message),
) -> (Prefix, i64) {
    let (prefix, text) = Prefix::split(spelling);
    let mut units = Vec::new();
    decode(text, prefix.unit_size(wchar_size), &mut units, report);
    let value = match units[..] {
        [] if text.is_empty() => {
            report(msg::empty_character());
            0
        }
        [] => 0,
        [unit] if prefix == Prefix::None && char_is_signed => (unit as i8).into(),
        [unit] => unit.into(),
        _ if prefix != Prefix::None || character_at(text).is_some_and(|(first, _)| !first.is_ascii()) => {
            report(msg::character_too_wide());
            0
        }
        _ => {
            report(if units.len() == 4 { msg::four_character_constant() } else { msg::multicharacter_constant() });
            units.iter().fold(0i32, |value, &unit| value << 8 | unit as i32).into()
        }
    };
    (prefix, value)
}

/// The bytes that an unprefixed reading of a string literal stands for. Faulty escapes are read leniently.
pub fn narrow_bytes(spelling: &[u8]) -> Vec<u8> {
    let mut units = Vec::new();
    decode(Prefix::split(spelling).1, 1, &mut units, &mut |_| {});
    units.into_iter().map(|unit| unit as u8).collect()
}

/// Spells `bytes` as a string literal.
pub fn quote(bytes: &[u8]) -> Vec<u8> {
    let mut literal = vec![b'"'];
    for &byte in bytes {
        match byte {
            b'"' | b'\\' => literal.extend([b'\\', byte]),
            0..0x20 | 0x7f => literal.extend(format!("\\{byte:03o}").bytes()),
            _ => literal.push(byte),
        }
    }
    literal.push(b'"');
    literal
}
