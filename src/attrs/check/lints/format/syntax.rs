//! Reads the formats of `printf` and `scanf` (C23 7.23.6, with POSIX's, GNU's and Microsoft's additions).

use crate::attrs::properties::FormatKind;
use crate::attrs::types::{FloatKind, Type};
use crate::target::{IntKind, Os, Target};

/// An integer of either signedness will do for one of these types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Value(Type),
    /// What `%s` reads.
    Text(Type),
    /// What `scanf` and `%n` store through.
    PointerTo(Type),
    Pointer,
    Anything,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amount {
    Absent,
    Given(usize),
    /// `*`, or `*2$` with the argument's number.
    Argument(Option<usize>),
}

/// One conversion specification.
#[derive(Clone, Copy)]
pub struct Conversion<'a> {
    pub text: &'a [u8],
    /// Where it starts in the format.
    pub offset: usize,
    /// The 2 of `%2$d`.
    pub number: Option<usize>,
    pub flags: &'a [u8],
    pub width: Amount,
    pub precision: Amount,
    pub length: &'a [u8],
    /// `None` if the format ends first.
    pub letter: Option<u8>,
}

const LENGTHS: [&[u8]; 9] = [b"hh", b"h", b"ll", b"l", b"q", b"L", b"j", b"z", b"t"];
const MICROSOFT_LENGTHS: [&[u8]; 3] = [b"I64", b"I32", b"I"];
const INTEGERS: &[u8] = b"diouxXbB";
const FLOATS: &[u8] = b"fFeEgGaA";

fn take_while<'a>(rest: &mut &'a [u8], belongs: impl Fn(&u8) -> bool) -> &'a [u8] {
    let taken;
    (taken, *rest) = rest.split_at(rest.iter().take_while(|byte| belongs(byte)).count());
    taken
}

fn take(rest: &mut &[u8], prefix: &[u8]) -> bool {
    rest.strip_prefix(prefix).map(|after| *rest = after).is_some()
}

fn take_number(rest: &mut &[u8]) -> Option<usize> {
    let digits = Some(take_while(rest, u8::is_ascii_digit)).filter(|digits| !digits.is_empty())?;
    Some(digits.iter().fold(0u32, |all, digit| all.saturating_mul(10).saturating_add((digit - b'0').into())) as usize)
}

fn take_position(rest: &mut &[u8]) -> Option<usize> {
    let mut ahead = *rest;
    take_number(&mut ahead).filter(|_| take(&mut ahead, b"$")).inspect(|_| *rest = ahead)
}

fn take_amount(rest: &mut &[u8]) -> Amount {
    if take(rest, b"*") {
        Amount::Argument(take_position(rest))
    } else {
        take_number(rest).map_or(Amount::Absent, Amount::Given)
    }
}

pub fn conversions<'a>(format: &'a [u8], kind: FormatKind, target: &Target) -> impl Iterator<Item = Conversion<'a>> {
    let (mut end, is_printf) = (0, kind == FormatKind::Printf);
    let lengths = LENGTHS.iter().chain(if target.os == Os::Windows { &MICROSOFT_LENGTHS[..] } else { &[] });
    std::iter::from_fn(move || {
        let offset = end + memchr::memchr(b'%', &format[end..])?;
        let rest = &mut &format[offset + 1..];
        let number = take_position(rest);
        let flags = take_while(rest, |byte| if is_printf { b"-+ #0'".contains(byte) } else { *byte == b'*' });
        let width = take_amount(rest);
        let precision = match is_printf && take(rest, b".") {
            true => Some(take_amount(rest)).filter(|&amount| amount != Amount::Absent).unwrap_or(Amount::Given(0)),
            false => Amount::Absent,
        };
        let length = lengths.clone().copied().find(|length| take(rest, length)).unwrap_or_default();
        let mut letter = rest.split_off_first().copied();
        if letter == Some(b'[') && !is_printf {
            // A `]` that comes first is a member of the set.
            _ = (take(rest, b"^"), take(rest, b"]"), take_while(rest, |&byte| byte != b']'));
            letter = letter.filter(|_| take(rest, b"]"));
        }
        end = format.len() - rest.len();
        Some(Conversion { text: &format[offset..end], offset, number, flags, width, precision, length, letter })
    })
}

impl Conversion<'_> {
    /// Whether some C library gives it a meaning that is not known here, so that nothing after it can be checked.
    pub fn is_extension(&self, kind: FormatKind) -> bool {
        let letters: &[u8] = if kind == FormatKind::Printf { b"IwHDOUZP@{rRkK" } else { b"IwHDOUm'" };
        // Before C99, GNU's `%as` allocated a string.
        self.letter.is_some_and(|letter| letters.contains(&letter) || (letter == b'a' && kind == FormatKind::Scanf))
    }

    pub fn is_known(&self, kind: FormatKind) -> bool {
        let others: &[u8] = if kind == FormatKind::Printf { b"csCSpnm%" } else { b"csCSpn[%" };
        self.letter.is_some_and(|letter| [INTEGERS, FLOATS, others].iter().any(|letters| letters.contains(&letter)))
    }

    /// Whether C itself has it, and not only POSIX or one library.
    pub fn is_standard(&self) -> bool {
        let is_integer = self.letter.is_some_and(|letter| INTEGERS.contains(&letter));
        let has_odd_length = self.length == b"q" || (self.length == b"L" && is_integer);
        self.number.is_none() && !has_odd_length && !matches!(self.letter, Some(b'C' | b'S'))
    }

    pub fn takes_argument(&self) -> bool {
        !matches!(self.letter, Some(b'%' | b'm')) && !self.flags.contains(&b'*')
    }

    /// What is wrong with the flags, width or precision.
    pub fn fault(&self, kind: FormatKind) -> Option<String> {
        let letter = self.letter.filter(|_| self.takes_argument())?;
        if kind == FormatKind::Scanf {
            return (self.width == Amount::Given(0)).then(|| "a width of 0 has no effect".into());
        }
        let is_number = INTEGERS.contains(&letter) || FLOATS.contains(&letter);
        let suits = |flag: u8| match flag {
            b'+' | b' ' => FLOATS.contains(&letter) || b"di".contains(&letter),
            b'#' => is_number && !b"diu".contains(&letter),
            b'0' => is_number,
            b'\'' => b"diufFgG".contains(&letter),
            _ => letter != b'n',
        };
        let overruled = [(b' ', b'+'), (b'0', b'-')];
        if let Some(&flag) = self.flags.iter().find(|&&flag| !suits(flag)) {
            Some(format!("the flag '{}' does not apply", char::from(flag)))
        } else if self.precision != Amount::Absent && !is_number && !b"sS".contains(&letter) {
            Some("a precision does not apply".into())
        } else {
            let (weak, strong) =
                overruled.into_iter().find(|(a, b)| self.flags.contains(a) && self.flags.contains(b))?;
            Some(format!("the flag '{}' has no effect beside '{}'", char::from(weak), char::from(strong)))
        }
    }

    /// Gives `None` if the length does not go with the letter.
    pub fn wanted(&self, kind: FormatKind, target: &Target) -> Option<Wanted> {
        let (letter, is_scanf) = (self.letter?, kind == FormatKind::Scanf);
        let integer = match self.length {
            b"hh" => IntKind::SignedChar,
            b"h" => IntKind::Short,
            b"l" => IntKind::Long,
            b"ll" | b"q" | b"L" | b"I64" => IntKind::LongLong,
            b"j" => target.intmax_type(),
            b"z" | b"t" | b"I" => target.size_type.signed(),
            _ => IntKind::Int,
        };
        let floating = match self.length {
            b"L" => FloatKind::LongDouble,
            b"" if is_scanf => FloatKind::Float,
            _ => FloatKind::Double,
        };
        let number = if is_scanf { Wanted::PointerTo } else { Wanted::Value };
        let text = if is_scanf { Wanted::PointerTo } else { Wanted::Text };
        Some(match (letter, self.length) {
            (b'd' | b'i', _) => number(Type::int(integer)),
            (b'n', _) => Wanted::PointerTo(Type::int(integer)),
            _ if INTEGERS.contains(&letter) => number(Type::int(integer.unsigned())),
            (_, b"" | b"l" | b"L") if FLOATS.contains(&letter) => number(Type::float(floating)),
            (b'c', b"") if !is_scanf => Wanted::Value(Type::INT),
            (b'c', b"l") if !is_scanf => Wanted::Anything,
            (b'c' | b's' | b'[', b"") => text(Type::CHAR),
            (b'c' | b's' | b'[', b"l") => text(Type::int(target.wchar_type)),
            (b'p', b"") if is_scanf => Wanted::PointerTo(Type::VOID_POINTER),
            (b'p', b"") => Wanted::Pointer,
            (b'C' | b'S', _) | (b'c' | b's', b"h") if target.os == Os::Windows => Wanted::Anything,
            (b'C' | b'S', b"") => Wanted::Anything,
            _ => return None,
        })
    }

    /// The fewest characters that `printf` may write for it.
    pub fn least_output(&self) -> usize {
        let width = if let Amount::Given(width) = self.width { width } else { 0 };
        let is_never_empty =
            self.precision == Amount::Absent && !matches!(self.letter, Some(b's' | b'S' | b'n' | b'm'));
        width.max(is_never_empty.into())
    }
}
