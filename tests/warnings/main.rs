//! kilncc's warnings against clang's, and its diagnostics as people and tools read them.

#[path = "../support/mod.rs"]
pub mod support;

mod against_clang;
mod options;
mod output;
mod system_macros;
