//! `#pragma omp` under `-fopenmp-simd`.
//!
//! A `simd` directive allows a loop's iterations to overlap, and running them in order is one of the ways that it
//! allows. Only the clauses that give a variable another value than it would have without them are lost.

use crate::diagnostics::{Message, messages as msg};
use crate::lex::{Token, TokenKind};
use crate::source::Names;

const CLAUSES_WITH_MEANING: [&str; 2] = ["private", "linear"];

/// The warning for a directive that means more than its loop does. `tokens` follow `omp`.
pub fn check(tokens: &[Token], names: &Names) -> Option<Message> {
    let mut depth = 0;
    let mut words = Vec::new();
    for token in tokens {
        match token.kind {
            TokenKind::LeftParen => depth += 1,
            TokenKind::RightParen => depth -= 1,
            TokenKind::Identifier if depth == 0 => words.push(names.text(token.text)),
            _ => {}
        }
    }
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    let is_for_loop = has("simd") && !has("declare");
    CLAUSES_WITH_MEANING.into_iter().find(|clause| is_for_loop && has(clause)).map(msg::simd_clause_ignored)
}
