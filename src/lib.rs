//! kilncc, a C compiler that stands in for `cc`.
//!
//! The product is the `kilncc` command, and [`driver::main`] is all of the supported API. The phases are public only
//! for the project's tests and benchmarks; `docs/architecture.md` describes them.

pub mod driver;

#[doc(hidden)]
pub mod attrs;
#[doc(hidden)]
pub mod backend;
#[doc(hidden)]
pub mod coverage;
#[doc(hidden)]
pub mod diagnostics;
#[doc(hidden)]
pub mod dialect;
#[doc(hidden)]
pub mod flow;
#[doc(hidden)]
pub mod inspect;
#[doc(hidden)]
pub mod ir;
#[doc(hidden)]
pub mod lex;
#[doc(hidden)]
pub mod link;
#[doc(hidden)]
pub mod lower;
#[doc(hidden)]
pub mod preprocess;
#[doc(hidden)]
pub mod sanitizers;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod target;
