//! Instructions.

use std::borrow::Cow;

use cranelift_entity::EntityRef;
use cranelift_entity::packed_option::PackedOption;

use super::{AliasTagId, BlockId, LocalId, SignatureId, TempId, Traits, Ty, Value};
use crate::dialect::floating::FastMath;
use crate::source::Loc;

pub struct Inst {
    pub op: Op,
    /// It defines `result_count` temporaries, from this one on.
    pub first_result: TempId,
    pub result_count: u16,
    /// What it may assume, if it is a floating operation.
    pub liberties: FastMath,
    pub loc: Loc,
}

/// Whether it is an integer or a floating operation follows from the operands. Those that need a sign have one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// Signed, or floating.
    Divide,
    DivideUnsigned,
    Remainder,
    RemainderUnsigned,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    And,
    Or,
    Xor,
}

/// What the program promises about a binary operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    None,
    NoSignedWrap,
    /// A division leaves no remainder.
    Exact,
}

bitflags::bitflags! {
    /// A comparison, as the set of outcomes for which it holds. The bits are those of LLVM's floating predicates.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Relation: u8 {
        const EQUAL = 1;
        const GREATER = 2;
        const LESS = 4;
        const UNORDERED = 8;
        const NOT_EQUAL = Self::GREATER.bits() | Self::LESS.bits() | Self::UNORDERED.bits();
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cast {
    /// Keeps the value, between any two of integers, floating types and pointers. The flag tells whether the integer
    /// side is signed: the source if that is an integer, else the result.
    Convert { signed: bool },
    /// Keeps the bits.
    Reinterpret,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    Relaxed,
    Acquire,
    Release,
    AcquireRelease,
    Sequential,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    Exchange,
    Add,
    Subtract,
    And,
    Or,
    Xor,
    Nand,
    Min,
    Max,
    MinUnsigned,
    MaxUnsigned,
}

/// How memory is touched.
#[derive(Clone, Copy, Debug, Default)]
pub struct Access {
    pub align_log2: u8,
    pub volatile: bool,
    pub hint: AccessHint,
    /// Makes it atomic.
    pub order: Option<Order>,
    /// Without a tag it may touch anything.
    pub alias: PackedOption<AliasTagId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AccessHint {
    #[default]
    None,
    /// The byte holds 0 or 1.
    Boolean,
    Nontemporal,
}

impl Access {
    pub fn aligned(align: u64) -> Access {
        Access { align_log2: align.trailing_zeros() as u8, ..Access::default() }
    }

    pub fn align(self) -> u32 {
        1 << self.align_log2.min(31)
    }
}

pub struct Call {
    pub callee: Value,
    pub signature: SignatureId,
    pub arguments: Vec<Value>,
    pub must_be_tail: bool,
    /// What is asked of this one call: `NOINLINE`, `ALWAYS_INLINE`, `NO_MERGE` or `UNTRACKED`.
    pub traits: Traits,
    /// For a call through a pointer, the arguments whose product is the size of the object returned.
    pub allocates: Option<(u32, Option<u32>)>,
    /// Makes the call a terminator: where it returns to, and where an exception goes.
    pub unwinding: Option<(BlockId, BlockId)>,
}

/// An operation that the code generator knows by name. Overloads follow from the types of operands and results.
pub struct IntrinsicCall {
    pub name: Cow<'static, str>,
    pub arguments: Vec<Value>,
}

/// The target features that a builtin needs. Of those written `a|b`, either will do.
pub struct Requirement {
    pub builtin: String,
    pub features: Vec<&'static str>,
}

/// Copies bytes, or fills them with one byte.
pub struct Transfer {
    pub to: (Value, Access),
    /// An address to copy from, or the byte to fill with.
    pub from: (Value, Access),
    pub size: Value,
    pub may_overlap: bool,
}

/// Gives the old value, and whether it was replaced.
pub struct CompareExchange {
    pub address: Value,
    pub expected: Value,
    pub desired: Value,
    pub access: Access,
    pub failure: Order,
    pub weak: bool,
}

/// Inline assembly, with the template and constraints in LLVM's syntax.
pub struct Assembly {
    pub template: Vec<u8>,
    pub constraints: String,
    /// An argument that is the address of a memory operand comes with that operand's size.
    pub arguments: Vec<(Value, Option<u64>)>,
    pub has_side_effects: bool,
    /// For `asm goto`, which is a terminator: the block that follows, then the labels.
    pub successors: Vec<BlockId>,
}

pub struct Switch {
    pub value: Value,
    pub cases: Vec<(i128, BlockId)>,
    pub default: BlockId,
    /// It names every constant of an enumeration, so clang's warnings take the default edge for impossible.
    pub is_exhaustive: bool,
}

pub enum Op {
    Nop,
    Load {
        address: Value,
        access: Access,
    },
    Store {
        address: Value,
        value: Value,
        access: Access,
    },
    Binary {
        op: Binary,
        promise: Promise,
        left: Value,
        right: Value,
    },
    /// Of a floating value.
    Negate(Value),
    Compare {
        relation: Relation,
        signed: bool,
        left: Value,
        right: Value,
    },
    Cast(Cast, Value),
    Select {
        test: Value,
        then: Value,
        otherwise: Value,
    },
    /// `base + index * scale`
    Offset {
        base: Value,
        index: Value,
        scale: u64,
        in_bounds: bool,
    },
    Extract {
        vector: Value,
        lane: Value,
    },
    Insert {
        vector: Value,
        lane: Value,
        value: Value,
    },
    /// Picks lanes from the two vectors laid end to end. A negative lane is any value.
    Shuffle(Box<(Value, Value, Vec<i32>)>),
    Transfer(Box<Transfer>),
    /// Atomically combines memory with a value, and gives the old contents.
    Update {
        op: Update,
        address: Value,
        value: Value,
        access: Access,
    },
    CompareExchange(Box<CompareExchange>),
    Fence {
        order: Order,
        within_thread: bool,
    },
    /// Takes bytes from the stack.
    Allocate {
        size: Value,
        align: u64,
    },
    Lifetime {
        local: LocalId,
        starts: bool,
    },
    /// Tells a debugger where one of the variables in the function's description lives.
    Describe {
        variable: u32,
        address: Value,
    },
    Call(Box<Call>),
    Intrinsic(Box<IntrinsicCall>),
    Assembly(Box<Assembly>),
    /// It is an error if the function is compiled without these.
    Require(Box<Requirement>),
    /// Starts a block that an exception enters, and gives the exception's two words.
    Landing,

    Jump(BlockId),
    Branch {
        test: Value,
        then: BlockId,
        otherwise: BlockId,
    },
    Switch(Box<Switch>),
    ComputedJump(Value, Box<[BlockId]>),
    /// `is_implicit` tells that control fell off the end of the function.
    Return {
        values: Box<[Value]>,
        is_implicit: bool,
    },
    Resume([Value; 2]),
    Unreachable,
}

impl Inst {
    pub fn results(&self) -> impl Iterator<Item = TempId> + use<> {
        (self.first_result.index()..).take(self.result_count.into()).map(TempId::new)
    }
}

impl Op {
    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        match self {
            Op::Nop
            | Op::Require(_)
            | Op::Fence { .. }
            | Op::Lifetime { .. }
            | Op::Landing
            | Op::Jump(_)
            | Op::Unreachable => {}
            Op::Load { address: one, .. }
            | Op::Describe { address: one, .. }
            | Op::Negate(one)
            | Op::Cast(_, one)
            | Op::Allocate { size: one, .. }
            | Op::Branch { test: one, .. }
            | Op::ComputedJump(one, _) => visit(*one),
            Op::Store { address: one, value: two, .. }
            | Op::Binary { left: one, right: two, .. }
            | Op::Compare { left: one, right: two, .. }
            | Op::Offset { base: one, index: two, .. }
            | Op::Extract { vector: one, lane: two }
            | Op::Update { address: one, value: two, .. }
            | Op::Resume([one, two]) => [*one, *two].into_iter().for_each(visit),
            Op::Select { test: one, then: two, otherwise: three }
            | Op::Insert { vector: one, lane: two, value: three } => [*one, *two, *three].into_iter().for_each(visit),
            Op::Shuffle(shuffle) => [shuffle.0, shuffle.1].into_iter().for_each(visit),
            Op::Transfer(transfer) => [transfer.to.0, transfer.from.0, transfer.size].into_iter().for_each(visit),
            Op::CompareExchange(exchange) => {
                [exchange.address, exchange.expected, exchange.desired].into_iter().for_each(visit)
            }
            Op::Call(call) => [call.callee].iter().chain(&call.arguments).copied().for_each(visit),
            Op::Intrinsic(call) => call.arguments.iter().copied().for_each(visit),
            Op::Assembly(assembly) => assembly.arguments.iter().for_each(|(value, _)| visit(*value)),
            Op::Switch(switch) => visit(switch.value),
            Op::Return { values, .. } => values.iter().copied().for_each(visit),
        }
    }

    pub fn for_each_successor(&self, mut visit: impl FnMut(BlockId)) {
        match self {
            Op::Jump(target) => visit(*target),
            Op::Branch { then, otherwise, .. } => [*then, *otherwise].into_iter().for_each(visit),
            Op::Switch(switch) => {
                switch.cases.iter().map(|(_, target)| *target).chain([switch.default]).for_each(visit)
            }
            Op::ComputedJump(_, targets) => targets.iter().copied().for_each(visit),
            Op::Call(call) => call.unwinding.into_iter().flat_map(<[BlockId; 2]>::from).for_each(visit),
            Op::Assembly(assembly) => assembly.successors.iter().copied().for_each(visit),
            _ => {}
        }
    }

    #[inline]
    pub fn is_terminator(&self) -> bool {
        match self {
            Op::Call(call) => call.unwinding.is_some(),
            Op::Assembly(assembly) => !assembly.successors.is_empty(),
            _ => matches!(
                self,
                Op::Jump(_)
                    | Op::Branch { .. }
                    | Op::Switch(_)
                    | Op::ComputedJump(..)
                    | Op::Return { .. }
                    | Op::Resume(_)
                    | Op::Unreachable
            ),
        }
    }

    /// Whether it can be dropped when nothing uses its result.
    pub fn is_pure(&self) -> bool {
        match self {
            Op::Load { access, .. } => !access.volatile && access.order.is_none(),
            Op::Binary { .. }
            | Op::Negate(_)
            | Op::Compare { .. }
            | Op::Cast(..)
            | Op::Select { .. }
            | Op::Offset { .. } => true,
            _ => matches!(self, Op::Extract { .. } | Op::Insert { .. } | Op::Shuffle(_)),
        }
    }
}

/// The type of a comparison of two values of type `ty`.
pub fn comparison_type(ty: Ty) -> Ty {
    Ty::BOOL.with_lanes(ty.lanes)
}
