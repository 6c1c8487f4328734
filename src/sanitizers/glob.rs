//! The patterns of sanitizer lists: `*`, `?`, `[a-z]`, `[^a-z]`, `{one,other}`, and `\` before any of these.

use std::ops::RangeInclusive;

/// Each pair of braces multiplies the alternatives, so a short pattern could otherwise fill the memory.
const MOST_ALTERNATIVES: usize = 1024;

#[derive(Clone, Debug)]
enum Piece {
    Byte(u8),
    Class { ranges: Vec<RangeInclusive<u8>>, is_negated: bool },
    Anything,
}

#[derive(Clone, Debug)]
pub struct Glob {
    alternatives: Vec<Vec<Piece>>,
}

/// What is wrong with a pattern.
type Fault = &'static str;

impl Glob {
    pub fn new(mut text: &[u8]) -> Result<Glob, Fault> {
        let mut alternatives = vec![Vec::new()];
        while !text.is_empty() {
            let choices = match text.strip_prefix(b"{") {
                Some(rest) => {
                    text = rest;
                    choices(&mut text)?
                }
                None => vec![vec![piece(&mut text)?]],
            };
            if alternatives.len() * choices.len() > MOST_ALTERNATIVES {
                return Err("its braces make too many alternatives");
            }
            if let [only] = &choices[..] {
                alternatives.iter_mut().for_each(|start| start.extend_from_slice(only));
                continue;
            }
            let continued = |start: &Vec<Piece>| choices.iter().map(|choice| [&start[..], choice].concat()).collect();
            alternatives = alternatives.iter().flat_map(|start| -> Vec<_> { continued(start) }).collect();
        }
        Ok(Glob { alternatives })
    }

    pub fn matches(&self, text: &[u8]) -> bool {
        self.alternatives.iter().any(|pieces| matches(pieces, text))
    }
}

/// Reads what follows a `{`, through its `}`.
fn choices(text: &mut &[u8]) -> Result<Vec<Vec<Piece>>, Fault> {
    let mut choices = Vec::new();
    let mut current = Vec::new();
    loop {
        match **text {
            [] => return Err("a '{' is not closed"),
            [b'{', ..] => return Err("braces cannot be nested"),
            [end @ (b',' | b'}'), ..] => {
                *text = &text[1..];
                choices.push(std::mem::take(&mut current));
                if end == b'}' {
                    return Ok(choices);
                }
            }
            _ => current.push(piece(text)?),
        }
    }
}

fn piece(text: &mut &[u8]) -> Result<Piece, Fault> {
    let (piece, rest) = match *text {
        [] | [b'\\'] => return Err("a '\\' ends it"),
        [b'\\', byte, rest @ ..] => (Piece::Byte(*byte), rest),
        [b'*', rest @ ..] => (Piece::Anything, rest),
        [b'?', rest @ ..] => (Piece::Class { ranges: Vec::new(), is_negated: true }, rest),
        [b'[', b'^' | b'!', rest @ ..] => class(rest, true)?,
        [b'[', rest @ ..] => class(rest, false)?,
        [byte, rest @ ..] => (Piece::Byte(*byte), rest),
    };
    *text = rest;
    Ok(piece)
}

/// Reads what follows a `[`, and gives what follows its `]` too.
fn class(mut text: &[u8], is_negated: bool) -> Result<(Piece, &[u8]), Fault> {
    let mut ranges = Vec::new();
    loop {
        let (range, rest) = match text {
            [] => return Err("a '[' is not closed"),
            [b']', rest @ ..] if !ranges.is_empty() => return Ok((Piece::Class { ranges, is_negated }, rest)),
            [first, b'-', last, rest @ ..] if *last != b']' => (*first..=*last, rest),
            [byte, rest @ ..] => (*byte..=*byte, rest),
        };
        ranges.push(range);
        text = rest;
    }
}

/// After a mismatch only the latest `*` needs to take another byte, so the time is at most the product of the lengths.
fn matches(mut pieces: &[Piece], mut text: &[u8]) -> bool {
    let mut after_star = None;
    while let [byte, rest @ ..] = text {
        let fits = match pieces.first() {
            Some(Piece::Anything) => {
                pieces = &pieces[1..];
                after_star = Some((pieces, text));
                continue;
            }
            Some(Piece::Byte(wanted)) => wanted == byte,
            Some(Piece::Class { ranges, is_negated }) => ranges.iter().any(|it| it.contains(byte)) != *is_negated,
            None => false,
        };
        (pieces, text) = match &mut after_star {
            _ if fits => (&pieces[1..], rest),
            Some((pieces, text)) => {
                *text = &text[1..];
                (*pieces, *text)
            }
            None => return false,
        };
    }
    pieces.iter().all(|piece| matches!(piece, Piece::Anything))
}

#[cfg(test)]
mod tests {
    use super::Glob;

    #[test]
    fn patterns_match_whole_names() {
        for (pattern, name, expected) in [
            ("a*b*c", "a/bb/c", true),
            ("a*b", "abc", false),
            ("*", "", true),
            ("a?", "a", false),
            ("[a-c]x[^0-9]", "bxy", true),
            ("[]-]", "-", true),
            ("{get,set}_*", "set_x", true),
            ("{get,set}_*", "let_x", false),
            (r"a\*", "ab", false),
        ] {
            assert_eq!(Glob::new(pattern.as_bytes()).unwrap().matches(name.as_bytes()), expected, "{pattern} {name}");
        }
    }

    #[test]
    fn malformed_patterns_are_refused() {
        for pattern in ["[a", "{a,b", "{a,{b}}", "a\\", &"{a,b}".repeat(11)] {
            assert!(Glob::new(pattern.as_bytes()).is_err(), "{pattern}");
        }
    }
}
