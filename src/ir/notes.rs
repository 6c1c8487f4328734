//! What warnings need to know of the source, beyond what the instructions say.
//!
//! Notes lie beside a function's instructions, not among them, so they cannot change its code. Lowering makes only
//! those that an enabled warning reads.

use super::{BlockId, LocalId};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub kind: NoteKind,
    pub span: Span,
    /// The index of the instruction that follows.
    pub before: u32,
    /// Nothing if it lies after a jump, where no instruction follows before the next label.
    pub block: Option<BlockId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteKind {
    /// The function's body.
    Body,
    /// A statement that does something. One that is `harmless` is often written where it cannot run, like `break`.
    Statement { is_harmless: bool },
    /// The third clause of a `for`.
    LoopStep,
    /// A constant condition leaves out the edge to this block, but another configuration may have it.
    Configured(BlockId),
    /// A constant `?:` has chosen an arm that does not return, as in `assert(0)`. Another configuration may go on.
    ConfiguredEnd,
    /// The next jump is a `switch` on a constant, which ends at this block.
    Dispatch(BlockId),
    /// The block starts with `case` or `default`. It is stacked if another label comes just before.
    Case { is_stacked: bool },
    /// The `fallthrough` attribute.
    Fallthrough,
    /// The block's branch tests this expression. If negated, its first edge is taken when the expression is false.
    Condition { is_negated: bool },
    /// The branches since instruction `first` compute one truth value, which then picks one of two blocks.
    Computed { first: u32, then: BlockId, otherwise: BlockId },
    /// A variable's declaration, before any initializer.
    Declared(LocalId),
    /// `int x = x;`, which by custom says that the variable needs no value.
    SelfInitialized(LocalId),
    /// The variable's value is used.
    Read(LocalId),
    /// The next store only changes the value that was read, as in `x++`.
    Updated,
    /// The variable's address is taken. It is read-only if it goes straight to a pointer-to-`const` parameter.
    Addressed { local: LocalId, is_read_only: bool },
    /// The instruction before is the store of an assignment or an initializer.
    Assigned { is_initializer: bool },
    /// The instructions that follow read or write this lvalue.
    Access { reads_member: bool },
    /// The instructions before make this call.
    Called,
}

/// What a function's declaration promises about memory. Masks have a bit for each of the first machine parameters.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contract {
    /// It is not the program's own definition, so a name from the C library tells what it does.
    pub is_library: bool,
    /// Warnings take it not to return, though it may.
    pub ends_path: bool,
    /// The caller must release what it returns.
    pub allocates: bool,
    pub frees: u64,
    /// Pointers to `const` objects.
    pub only_reads: u64,
}
