//! Each sanitizer, on its real runtime: it sees a planted fault, and leaves a correct program alone.

#[path = "../support/mod.rs"]
pub mod support;

mod coverage;
mod memory;
mod options;
mod undefined;

use support::workspace::Workspace;

/// A workspace with this text in `a.c`.
fn with_program(text: &str) -> Workspace {
    Workspace::with(&[("a.c", text)])
}
