//! The options that kilncc shares with gcc and clang: which it takes, and what they do.

#[path = "../support/mod.rs"]
pub mod support;

mod common;
mod side_outputs;
mod variants;
