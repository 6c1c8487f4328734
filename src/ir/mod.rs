//! Typed three-address code in basic blocks.
//!
//! A temporary is assigned once, by an instruction that dominates its uses. Whatever varies lives in a local, reached
//! by loads and stores, so there are no phi nodes. Values are scalars and vectors; aggregates stay in memory, and the
//! calling convention has been applied. A module needs nothing from the front end, so its functions can go to threads.
//!
//! ```text
//! function @twice(i32 %0) -> i32 {
//!   local $0.x: i32, align 4
//! b0:
//!   store $0.x, %0
//!   %1: i32 = load $0.x
//!   %2: i32 = add nsw %1, %1
//!   return %2
//! }
//! ```

mod builder;
mod constrained;
mod coverage;
mod debug;
mod function;
pub mod hooks;
mod instruction;
mod module;
mod notes;
mod print;
mod summary;
mod verify;

pub use builder::Builder;
pub use constrained::{Constrained, can_constrain, can_constrain_fma};
pub use coverage::*;
pub use debug::*;
pub use function::{
    Block, BlockId, Constant, ConstantId, Function, Local, LocalId, LongestArrays, Loop, TempId, Value,
};
pub use instruction::*;
pub use module::*;
pub use notes::{Contract, Note, NoteKind};
pub use print::Printer;
pub use summary::Summary;
pub use verify::verify;

pub use crate::target::Ty;
