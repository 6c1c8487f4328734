//! A function's body: its locals, temporaries and blocks.

use std::ops::Range;
use std::sync::OnceLock;

use cranelift_entity::{EntitySet, PrimaryMap, entity_impl};

use super::{GlobalId, Inst, Summary, Ty};
use crate::source::Loc;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(u32);
entity_impl!(BlockId, "b");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TempId(u32);
entity_impl!(TempId, "%");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LocalId(u32);
entity_impl!(LocalId, "$");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ConstantId(u32);
entity_impl!(ConstantId, "constant");

/// An operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Temp(TempId),
    /// A small integer, to be sign-extended or cut to `bits`.
    Int {
        bits: u16,
        value: i32,
    },
    Null,
    Constant(ConstantId),
    /// The address of a local.
    Local(LocalId),
    /// The address of a global.
    Global(GlobalId),
}

#[derive(Clone, Debug)]
pub enum Constant {
    /// An integer, sign-extended to its type, or the bits of a floating value.
    Bits(Ty, i128),
    Zero(Ty),
    /// Any value of the type.
    Undefined(Ty),
    Vector(Ty, Box<[Value]>),
    /// The address of a block, for a computed jump.
    Block(BlockId),
}

pub struct Local {
    /// The variable's name, or nothing for a place that lowering needed.
    pub name: Option<Box<str>>,
    pub loc: Loc,
    /// The type of what it holds, unless that is an aggregate.
    pub ty: Option<Ty>,
    pub size: u64,
    pub align: u64,
    /// Present for a declared aggregate, if the stack is guarded.
    pub longest_arrays: Option<LongestArrays>,
}

/// The sizes of the largest arrays within an object, which decide whether and how a stack protector guards it.
#[derive(Clone, Copy, Default)]
pub struct LongestArrays {
    pub of_characters: Option<u64>,
    pub of_any_type: Option<u64>,
}

impl Local {
    /// Where sharing the stack would take too long to work out, a local of up to this size has a place of its own.
    pub const LARGEST_UNSHARED: u64 = 64;
}

/// A run of instructions, of which the last alone is a terminator.
#[derive(Clone, Default)]
pub struct Block {
    pub insts: Range<u32>,
}

/// A loop that the source has asked something of.
pub struct Loop {
    /// The block that each iteration starts in.
    pub header: BlockId,
    pub insts: Range<u32>,
    /// LLVM's names for what is asked, after `llvm.loop.`, each with its operand if it takes one.
    pub properties: Vec<(&'static str, Option<(Ty, u32)>)>,
    /// No iteration depends on another through memory.
    pub is_independent: bool,
}

#[derive(Default)]
pub struct Function {
    pub locals: PrimaryMap<LocalId, Local>,
    /// The first temporaries are the parameters.
    pub temps: PrimaryMap<TempId, Ty>,
    pub constants: PrimaryMap<ConstantId, Constant>,
    pub insts: Vec<Inst>,
    pub blocks: PrimaryMap<BlockId, Block>,
    /// The blocks that exist, the entry first. A temporary is defined earlier in this order than it is used.
    pub layout: Vec<BlockId>,
    /// The blocks whose address is taken.
    pub addressed_blocks: Vec<BlockId>,
    /// An inner one comes before the one around it.
    pub hinted_loops: Vec<Loop>,
    pub debug: Option<Box<super::FunctionDebug>>,
    /// A sanitizer watches its branches, even those that lead to nothing.
    pub keeps_branches: bool,
    /// Warnings are to be found in this form of the function.
    pub is_checked: bool,
    /// In the order of the instructions. Cleaning up makes them stale.
    pub notes: Vec<super::Note>,
    /// Locals that need no memory: one store of a temporary comes before every load, in the layout and on every path.
    pub assigned_once: EntitySet<LocalId>,
    summary: OnceLock<Summary>,
}

impl Function {
    /// Whatever changes the instructions after this has been asked for must call [`Function::summarize`].
    pub fn summary(&self) -> &Summary {
        self.summary.get_or_init(|| Summary::of(self))
    }

    pub fn summarize(&mut self) {
        self.summary = Summary::of(self).into();
    }

    pub fn insts_of(&self, block: BlockId) -> &[Inst] {
        let range = &self.blocks[block].insts;
        &self.insts[range.start as usize..range.end as usize]
    }

    pub fn terminator_of(&self, block: BlockId) -> &Inst {
        &self.insts[self.blocks[block].insts.end as usize - 1]
    }

    /// Every instruction of the blocks that exist.
    pub fn all_insts(&self) -> impl Iterator<Item = &Inst> {
        self.layout.iter().flat_map(|&block| self.insts_of(block))
    }

    #[inline]
    pub fn type_of(&self, value: Value) -> Ty {
        match value {
            Value::Temp(temp) => self.temps[temp],
            Value::Int { bits, .. } => Ty::int(bits.into()),
            Value::Null | Value::Local(_) | Value::Global(_) => Ty::POINTER,
            Value::Constant(constant) => match self.constants[constant] {
                Constant::Bits(ty, _) | Constant::Zero(ty) | Constant::Undefined(ty) | Constant::Vector(ty, _) => ty,
                Constant::Block(_) => Ty::POINTER,
            },
        }
    }

    /// The value of an integer constant, sign-extended.
    pub fn int_value(&self, value: Value) -> Option<i128> {
        match value {
            Value::Int { value, .. } => Some(value.into()),
            Value::Constant(constant) => match self.constants[constant] {
                Constant::Bits(ty, value) if ty.is_int() => Some(value),
                _ => None,
            },
            _ => None,
        }
    }
}
