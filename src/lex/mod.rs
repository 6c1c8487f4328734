//! Bytes to preprocessing tokens, on demand, and the values that literals spell. It knows no keywords or macros.

mod lexer;
pub mod number;
pub mod quoted;
mod scan;
pub mod stray;
mod token;

pub use lexer::{Lexer, OddComment, splice_len};
pub use scan::{Scanned, Syntax, scan};
pub use token::{Token, TokenFlags, TokenKind};
