//! Reads the formats of `printf` and `scanf` (C23 7.23.6) into the arguments that they take.

use crate::attrs::properties::FormatKind;
use crate::attrs::types::{FloatKind, Type};
use crate::target::{IntKind, Target};

/// An integer of either signedness will do for one of these types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Value(Type),
    PointerTo(Type),
    Pointer,
    Anything,
}

/// Why reading stopped before the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault<'a> {
    Incomplete,
    Unknown(&'a [u8]),
    /// Numbered arguments, or an extension of some library.
    Unchecked,
}

const LENGTHS: [&[u8]; 9] = [b"hh", b"h", b"ll", b"l", b"q", b"L", b"j", b"z", b"t"];

/// Gives each argument that the format takes, with the text of its conversion.
pub fn parse<'a>(format: &'a [u8], kind: FormatKind, target: &Target) -> (Vec<(&'a [u8], Wanted)>, Option<Fault<'a>>) {
    let mut rest = &format[..memchr::memchr(0, format).unwrap_or(format.len())];
    let mut arguments = Vec::new();
    while let Some(start) = memchr::memchr(b'%', rest) {
        rest = &rest[start..];
        let options = &rest[1..][..rest[1..].iter().take_while(|byte| b"0123456789.*-+ #'".contains(byte)).count()];
        let length =
            LENGTHS.into_iter().find(|length| rest[1 + options.len()..].starts_with(length)).unwrap_or_default();
        let mut end = 1 + options.len() + length.len() + 1;
        let Some(&letter) = rest.get(end - 1) else { return (arguments, Some(Fault::Incomplete)) };
        if letter == b'[' && kind == FormatKind::Scanf {
            // A `]` that comes first is a member of the set.
            let first = end + usize::from(rest.get(end) == Some(&b'^'));
            let Some(close) = rest.get(first + 1..).and_then(|set| memchr::memchr(b']', set)) else {
                return (arguments, Some(Fault::Incomplete));
            };
            end = first + close + 2;
        }
        let text;
        (text, rest) = rest.split_at(end);
        let stars = options.iter().filter(|&&byte| byte == b'*').count();
        let wanted = match (letter, kind) {
            (b'%', _) | (b'm', FormatKind::Printf) if stars == 0 => continue,
            (b'y' | b'k' | b'v' | b'!' | b'\n', _) => return (arguments, Some(Fault::Unknown(text))),
            _ => wanted(letter, length, kind, target),
        };
        match (wanted, kind) {
            (None, _) => return (arguments, Some(Fault::Unchecked)),
            (Some(_), FormatKind::Scanf) if stars > 0 => {}
            (Some(wanted), _) => arguments.extend(
                std::iter::repeat_n(Wanted::Value(Type::INT), stars).chain([wanted]).map(|wanted| (text, wanted)),
            ),
        }
    }
    (arguments, None)
}

fn wanted(letter: u8, length: &[u8], kind: FormatKind, target: &Target) -> Option<Wanted> {
    let is_scanf = kind == FormatKind::Scanf;
    let integer = match length {
        b"hh" if is_scanf => IntKind::SignedChar,
        b"h" if is_scanf => IntKind::Short,
        b"l" => IntKind::Long,
        b"ll" | b"q" | b"L" => IntKind::LongLong,
        b"j" => target.int64_type,
        b"z" | b"t" => target.size_type.signed(),
        _ => IntKind::Int,
    };
    let floating = match length {
        b"L" => FloatKind::LongDouble,
        b"" if is_scanf => FloatKind::Float,
        _ => FloatKind::Double,
    };
    let number = if is_scanf { Wanted::PointerTo } else { Wanted::Value };
    Some(match (letter, length) {
        (b'd' | b'i', _) => number(Type::int(integer)),
        (b'u' | b'o' | b'x' | b'X' | b'b', _) => number(Type::int(integer.unsigned())),
        (b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'A', b"" | b"l" | b"L") => number(Type::float(floating)),
        (b'a', b"" | b"l" | b"L") if !is_scanf => number(Type::float(floating)),
        (b'c', b"") if !is_scanf => Wanted::Value(Type::INT),
        (b'c' | b's', b"") => Wanted::PointerTo(Type::CHAR),
        (b'[', b"") if is_scanf => Wanted::PointerTo(Type::CHAR),
        (b'p' | b'n', _) => Wanted::Pointer,
        (b'c' | b's' | b'C' | b'S', _) => Wanted::Anything,
        _ => return None,
    })
}
