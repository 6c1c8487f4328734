//! The pragmas that ask something of the loop that follows. Each is put in the terms of `#pragma clang loop`.

use std::fmt;

use crate::lex::Token;
use crate::source::{Loc, Names};

/// gcc's promise that iterations are independent. Unlike clang's, it does not ask for vectors.
pub const INDEPENDENT: &str = "ivdep";

/// One option of a pragma, such as `unroll_count(2 * 4)`.
pub struct LoopOption {
    pub loc: Loc,
    pub name: String,
    /// The spellings of its tokens.
    pub argument: Vec<String>,
}

impl fmt::Display for LoopOption {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.name.as_str() {
            INDEPENDENT => write!(out, "GCC {INDEPENDENT}"),
            name => write!(out, "clang loop {name}({})", self.argument.join(" ")),
        }
    }
}

/// Gives `None` for a pragma of another kind.
pub fn read(tokens: &[Token], names: &Names) -> Option<Vec<LoopOption>> {
    let words: Vec<_> = tokens.iter().map(|token| std::str::from_utf8(token.spelling(names)).unwrap_or("")).collect();
    let option = |name: &str, argument: &[&str]| LoopOption {
        loc: tokens[0].loc,
        name: name.into(),
        argument: argument.iter().map(|&word| word.into()).collect(),
    };
    Some(match words[..] {
        ["unroll"] | ["GCC", "unroll"] => vec![option("unroll", &["enable"])],
        ["unroll", ref count @ ..] | ["GCC", "unroll", ref count @ ..] => vec![option("unroll_count", count)],
        ["nounroll", ..] | ["GCC", "nounroll", ..] => vec![option("unroll", &["disable"])],
        ["GCC", "novector", ..] => vec![option("vectorize", &["disable"])],
        ["GCC", INDEPENDENT, ..] => vec![option(INDEPENDENT, &[])],
        ["clang", "loop", ref rest @ ..] => {
            let mut depth = 0;
            let ends_option = |word: &&str| {
                depth += i32::from(*word == "(") - i32::from(*word == ")");
                depth == 0 && *word == ")"
            };
            let options = rest.split_inclusive(ends_option).map(|words| match words {
                [name, "(", argument @ .., ")"] => option(name, argument),
                _ => option(words[0], &[]),
            });
            options.collect()
        }
        _ => return None,
    })
}
