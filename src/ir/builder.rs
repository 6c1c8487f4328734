//! Appends instructions to a function. Blocks are filled one at a time; code after a terminator opens a block that
//! nothing reaches.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::*;
use crate::dialect::floating::FastMath;
use crate::source::{Loc, Span};

#[derive(Default)]
pub struct Builder {
    pub function: Function,
    /// Given to the instructions that follow.
    pub loc: Loc,
    pub liberties: FastMath,
    /// The floating operations that follow will be constrained.
    pub is_strict: bool,
    open: Option<BlockId>,
}

impl Builder {
    /// Gives the function and starts another. Each is built in the same room, and keeps only what it fills.
    pub fn finish(&mut self) -> Function {
        const USUAL_COUNT: usize = 32;
        let mut function = std::mem::take(self).function;
        let mut exact = Vec::with_capacity(function.insts.len());
        exact.append(&mut function.insts);
        self.function.insts = std::mem::replace(&mut function.insts, exact);
        self.function.temps.reserve(2 * USUAL_COUNT);
        self.function.blocks.reserve(USUAL_COUNT);
        self.function.layout.reserve(USUAL_COUNT);
        function
    }

    pub fn new_block(&mut self) -> BlockId {
        self.function.blocks.push(Block::default())
    }

    /// Goes on in `block`. The block before, unless it has ended, falls into it.
    pub fn start(&mut self, block: BlockId) {
        self.jump(block);
        self.function.blocks[block].insts.start = self.function.insts.len() as u32;
        self.function.layout.push(block);
        self.open = Some(block);
    }

    /// Whether the last instruction was not a terminator.
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    #[inline]
    fn push(&mut self, op: Op, first_result: TempId, result_count: u16) {
        let block = self.open.unwrap_or_else(|| self.open_unreached_block());
        if op.is_terminator() {
            self.function.blocks[block].insts.end = self.function.insts.len() as u32 + 1;
            self.open = None;
        }
        self.function.insts.push(Inst { op, first_result, result_count, liberties: self.liberties, loc: self.loc });
    }

    #[cold]
    fn open_unreached_block(&mut self) -> BlockId {
        let (block, next) = (self.new_block(), self.function.insts.len() as u32);
        self.start(block);
        let waiting = self.function.notes.iter_mut().rev().take_while(|note| note.before == next);
        waiting.for_each(|note| note.block = Some(block));
        block
    }

    /// Leaves a note before the next instruction.
    pub fn note(&mut self, kind: NoteKind, span: Span) {
        self.function.notes.push(Note { kind, span, before: self.function.insts.len() as u32, block: self.open });
    }

    /// Appends an instruction that has no result.
    #[inline]
    pub fn effect(&mut self, op: Op) {
        self.push(op, self.function.temps.next_key(), 0);
    }

    #[inline]
    pub fn compute(&mut self, ty: Ty, op: Op) -> Value {
        let result = self.function.temps.push(ty);
        self.push(op, result, 1);
        Value::Temp(result)
    }

    pub fn compute_all(&mut self, types: impl IntoIterator<Item = Ty>, op: Op) -> SmallVec<[Value; 2]> {
        let first = self.function.temps.next_key();
        let mut results = SmallVec::new();
        types.into_iter().for_each(|ty| results.push(Value::Temp(self.function.temps.push(ty))));
        self.push(op, first, results.len() as u16);
        results
    }

    #[inline]
    pub fn type_of(&self, value: Value) -> Ty {
        self.function.type_of(value)
    }

    pub fn constant(&mut self, constant: Constant) -> Value {
        Value::Constant(self.function.constants.push(constant))
    }

    /// An integer, cut to its type, or a vector of it in every lane.
    #[inline]
    pub fn int(&mut self, ty: Ty, value: i128) -> Value {
        if ty.is_vector() {
            let lane = self.int(ty.element(), value);
            return self.constant(Constant::Vector(ty, vec![lane; ty.lanes.into()].into()));
        }
        let spare = 128u32.saturating_sub(ty.bits());
        let value = value << spare >> spare;
        i32::try_from(value).map_or_else(
            |_| self.constant(Constant::Bits(ty, value)),
            |value| Value::Int { bits: ty.bits() as u16, value },
        )
    }

    pub fn zero(&mut self, ty: Ty) -> Value {
        match ty {
            Ty::POINTER => Value::Null,
            _ if ty.is_int() && !ty.is_vector() => self.int(ty, 0),
            _ => self.constant(Constant::Zero(ty)),
        }
    }

    pub fn undefined(&mut self, ty: Ty) -> Value {
        self.constant(Constant::Undefined(ty))
    }

    /// A nameless local.
    pub fn slot(&mut self, ty: Option<Ty>, size: u64, align: u64) -> Value {
        Value::Local(self.function.locals.push(Local {
            name: None,
            loc: self.loc,
            ty,
            size,
            align,
            longest_arrays: None,
        }))
    }

    pub fn load(&mut self, ty: Ty, address: Value, access: Access) -> Value {
        self.compute(ty, Op::Load { address, access })
    }

    pub fn store(&mut self, address: Value, value: Value, access: Access) {
        self.effect(Op::Store { address, value, access });
    }

    pub fn binary(&mut self, op: Binary, left: Value, right: Value) -> Value {
        self.promised(op, Promise::None, left, right)
    }

    pub fn promised(&mut self, op: Binary, promise: Promise, left: Value, right: Value) -> Value {
        self.compute(self.type_of(left), Op::Binary { op, promise, left, right })
    }

    /// A binary operation whose right operand is a constant.
    pub fn binary_with(&mut self, op: Binary, left: Value, right: i128) -> Value {
        let right = self.int(self.type_of(left), right);
        self.binary(op, left, right)
    }

    pub fn not(&mut self, value: Value) -> Value {
        self.binary_with(Binary::Xor, value, -1)
    }

    pub fn compare(&mut self, relation: Relation, signed: bool, left: Value, right: Value) -> Value {
        self.compute(comparison_type(self.type_of(left)), Op::Compare { relation, signed, left, right })
    }

    pub fn is_nonzero(&mut self, value: Value) -> Value {
        if self.type_of(value) == Ty::BOOL {
            return value;
        }
        let zero = self.zero(self.type_of(value));
        self.compare(Relation::NOT_EQUAL, false, value, zero)
    }

    /// Converts keeping the value; see [`Cast::Convert`].
    #[inline]
    pub fn convert(&mut self, value: Value, to: Ty, signed: bool) -> Value {
        match value {
            _ if self.type_of(value) == to => value,
            Value::Int { value, .. } if to.is_int() && (signed || value >= 0) => self.int(to, value.into()),
            Value::Int { value: 0, .. } if to == Ty::POINTER => Value::Null,
            _ => self.compute(to, Op::Cast(Cast::Convert { signed }, value)),
        }
    }

    pub fn reinterpret(&mut self, value: Value, to: Ty) -> Value {
        match self.type_of(value) {
            from if from == to || from == Ty::POINTER || to == Ty::POINTER => self.convert(value, to, false),
            _ => self.compute(to, Op::Cast(Cast::Reinterpret, value)),
        }
    }

    pub fn select(&mut self, test: Value, then: Value, otherwise: Value) -> Value {
        self.compute(self.type_of(then), Op::Select { test, then, otherwise })
    }

    /// The address `bytes` further on, within the same object.
    pub fn field(&mut self, base: Value, bytes: u64) -> Value {
        if bytes == 0 {
            return base;
        }
        let index = self.int(Ty::I64, bytes.into());
        self.compute(Ty::POINTER, Op::Offset { base, index, scale: 1, in_bounds: true })
    }

    pub fn extract(&mut self, vector: Value, lane: Value) -> Value {
        self.compute(self.type_of(vector).element(), Op::Extract { vector, lane })
    }

    pub fn insert(&mut self, vector: Value, lane: Value, value: Value) -> Value {
        self.compute(self.type_of(vector), Op::Insert { vector, lane, value })
    }

    pub fn shuffle(&mut self, first: Value, second: Value, lanes: Vec<i32>) -> Value {
        self.compute(self.type_of(first).with_lanes(lanes.len() as u16), Op::Shuffle(Box::new((first, second, lanes))))
    }

    pub fn splat(&mut self, value: Value, lanes: u16) -> Value {
        let (empty, first) = (self.undefined(self.type_of(value).with_lanes(lanes)), self.int(Ty::I32, 0));
        let vector = self.insert(empty, first, value);
        self.shuffle(vector, empty, vec![0; lanes.into()])
    }

    pub fn intrinsic_all(
        &mut self,
        name: impl Into<Cow<'static, str>>,
        arguments: &[Value],
        results: &[Ty],
    ) -> SmallVec<[Value; 2]> {
        self.compute_all(
            results.iter().copied(),
            Op::Intrinsic(Box::new(IntrinsicCall { name: name.into(), arguments: arguments.into() })),
        )
    }

    pub fn intrinsic(&mut self, name: impl Into<Cow<'static, str>>, arguments: &[Value], result: Ty) -> Value {
        self.intrinsic_all(name, arguments, &[result])[0]
    }

    /// Does nothing if the block has ended.
    pub fn jump(&mut self, target: BlockId) {
        if self.is_open() {
            self.effect(Op::Jump(target));
        }
    }

    pub fn branch(&mut self, test: Value, then: BlockId, otherwise: BlockId) {
        self.effect(match test {
            Value::Int { value, .. } => Op::Jump(if value != 0 { then } else { otherwise }),
            _ => Op::Branch { test, then, otherwise },
        });
    }
}
