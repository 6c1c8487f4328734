//! Profilers and coverage: each test runs a program, and has the real tool read what it wrote.

#[path = "../support/mod.rs"]
pub mod support;

mod coverage;
mod gprof;
mod guided;
mod tracing;
