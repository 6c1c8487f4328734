//! The pragmas that ask something of the loop that follows. Each is put in the terms of `#pragma clang loop`.

use std::fmt;

use crate::lex::Token;
use crate::source::{Loc, Names};

/// One option of a pragma, such as `unroll_count(2 * 4)`.
pub struct LoopOption {
    pub loc: Loc,
    pub name: String,
    /// The spellings of its tokens.
    pub argument: Vec<String>,
}

impl fmt::Display for LoopOption {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "clang loop {}({})", self.name, self.argument.join(" "))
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
        // It still allows a sum in memory, and reading what an earlier statement stored in an earlier iteration. LLVM
        // has only the promise that iterations share nothing, under which both go wrong.
        ["GCC", "ivdep", ..] => Vec::new(),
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
