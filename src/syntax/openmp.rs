//! `#pragma omp` under `-fopenmp-simd`.
//!
//! A `simd` directive allows a loop's iterations to overlap, and running them in order is one of the ways that it
//! allows. Only the clauses that give a variable another value than it would have without them are lost.

use super::loop_pragmas::LoopOption;
use crate::diagnostics::{Message, messages as msg};
use crate::lex::{Token, TokenKind};
use crate::source::{Loc, Names};

const CLAUSES_WITH_MEANING: [&str; 2] = ["private", "linear"];

pub struct Directive {
    loc: Loc,
    /// The names of its constructs and clauses.
    words: Vec<String>,
}

impl Directive {
    pub fn read(tokens: &[Token], names: &Names) -> Directive {
        let mut depth = 0;
        let mut words = Vec::new();
        for token in tokens {
            match token.kind {
                TokenKind::LeftParen => depth += 1,
                TokenKind::RightParen => depth -= 1,
                TokenKind::Identifier if depth == 0 => words.push(names.text(token.text).into_owned()),
                _ => {}
            }
        }
        Directive { loc: tokens[0].loc, words }
    }

    fn has(&self, wanted: &str) -> bool {
        self.words.iter().any(|word| word == wanted)
    }

    fn is_simd_loop(&self) -> bool {
        self.has("simd") && !self.has("declare")
    }

    /// Unasked, the vectorizer would not regroup a floating reduction. It takes only innermost loops.
    pub fn loop_option(&self) -> Option<LoopOption> {
        let may_regroup = self.is_simd_loop() && self.has("reduction") && !self.has("if") && !self.has("collapse");
        may_regroup.then(|| LoopOption { loc: self.loc, name: "vectorize".into(), argument: vec!["enable".into()] })
    }

    pub fn complaint(&self) -> Option<Message> {
        let lost = CLAUSES_WITH_MEANING.into_iter().find(|clause| self.is_simd_loop() && self.has(clause));
        lost.map(msg::simd_clause_ignored)
    }
}
