//! A function's body, instruction by instruction. Temporaries become LLVM's own values.

use cranelift_entity::{EntityRef, SecondaryMap};
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::basic_block::BasicBlock;
use inkwell::builder::BuilderError;
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue, InstructionOpcode as Opcode};

use super::Emitter;
use super::locals::Locals;
use crate::backend::llvm::raw;
use crate::ir::{
    Binary, BlockId, Cast, Constant, Function, GlobalId, Inst, Op, Order, Promise, Routine, TempId, Ty, Value,
};
use crate::target::Scalar;

pub(super) struct Body<'e, 'c, 'j> {
    pub emitter: &'e mut Emitter<'c, 'j>,
    pub routine: &'j Routine,
    pub function: &'j Function,
    pub value: FunctionValue<'c>,
    pub temps: SecondaryMap<TempId, Option<BasicValueEnum<'c>>>,
    pub locals: Locals<'c>,
    blocks: SecondaryMap<BlockId, Option<BasicBlock<'c>>>,
    /// The results of a call that ends its block, to be taken apart where control arrives.
    pub arriving: Vec<(BlockId, &'j Inst, BasicValueEnum<'c>)>,
    /// The result of a `musttail` call, which must be returned as it is.
    pub tail_result: Option<BasicValueEnum<'c>>,
}

/// The builder fails only when it has no position or is given the wrong types.
pub(super) fn built<T>(result: Result<T, BuilderError>) -> T {
    result.expect("verified IR can be built")
}

impl<'c, 'j> Emitter<'c, 'j> {
    pub(super) fn define_function(&mut self, id: GlobalId, routine: &'j Routine, function: &'j Function) {
        let value = raw::as_function(self.global(id));
        let summary = function.summary();
        if summary.has_rare_operations || summary.has_assembly || routine.target.is_some() {
            self.out.is_ordinary.set(false);
        }
        let (temps, locals, blocks) = (
            SecondaryMap::with_capacity(function.temps.len()),
            Locals::default(),
            SecondaryMap::with_capacity(function.blocks.len()),
        );
        let mut body = Body {
            emitter: self,
            routine,
            function,
            value,
            temps,
            locals,
            blocks,
            arriving: Vec::new(),
            tail_result: None,
        };
        for &block in &function.layout {
            body.blocks[block] = Some(body.emitter.context.append_basic_block(value, ""));
        }
        for &block in &function.addressed_blocks {
            let address = body.block(block);
            body.emitter.addressed_blocks.insert((id, block), address);
        }
        body.emitter.builder.position_at_end(body.block(function.layout[0]));
        if let Some(describer) = &mut body.emitter.describer {
            describer.move_to(&body.emitter.builder, None);
            function.debug.iter().for_each(|debug| describer.begin_function(id, value, debug));
        }
        body.allocate_locals();
        body.describe_locals();
        body.receive_parameters();
        let hinted_loops = body.hinted_loops();
        for &block in &function.layout {
            body.emitter.builder.position_at_end(body.block(block));
            if let Some(index) = body.arriving.iter().position(|(target, ..)| *target == block) {
                let (_, call, results) = body.arriving.swap_remove(index);
                body.unpack(call, results);
            }
            for index in function.blocks[block].insts.clone().map(|index| index as usize) {
                if function.debug.is_some() {
                    body.describe_place(index);
                }
                body.instruction(&function.insts[index]);
                if let Some(loops) = &hinted_loops {
                    body.mark_in_loops(index, loops);
                }
            }
        }
    }
}

impl<'c, 'j> Body<'_, 'c, 'j> {
    fn receive_parameters(&mut self) {
        // Only its `asm` knows where they are, and LLVM forbids any other use.
        if self.value.get_enum_attribute(AttributeLoc::Function, Attribute::get_named_enum_kind_id("naked")).is_some() {
            return;
        }
        let mut next = 0;
        let mut define = |value| {
            self.temps[TempId::new(next)] = Some(value);
            next += 1;
        };
        for parameter in self.value.get_param_iter() {
            match parameter {
                BasicValueEnum::ArrayValue(array) => (0..array.get_type().len())
                    .for_each(|index| define(built(self.emitter.builder.build_extract_value(array, index, "")))),
                _ => define(parameter),
            }
        }
    }

    pub fn block(&self, block: BlockId) -> BasicBlock<'c> {
        self.blocks[block].expect("jumps go to blocks that exist")
    }

    #[inline]
    pub fn operand(&mut self, value: Value) -> BasicValueEnum<'c> {
        match value {
            Value::Temp(temp) => self.temps[temp].expect("a temporary is defined before it is used"),
            Value::Local(local) => self.locals.addresses[local].expect("a local that is used has been allocated"),
            Value::Int { bits, value } => self.emitter.bits(Ty::int(bits.into()), value.into()),
            Value::Null => self.emitter.ty(Ty::POINTER).const_zero(),
            Value::Global(global) => self.emitter.global(global).as_basic_value_enum(),
            Value::Constant(constant) => match &self.function.constants[constant] {
                Constant::Bits(ty, bits) => self.emitter.bits(*ty, *bits),
                Constant::Zero(ty) => self.emitter.ty(*ty).const_zero(),
                Constant::Undefined(ty) => raw::undefined(self.emitter.ty(*ty)),
                Constant::Vector(_, lanes) => {
                    raw::constant_vector(&lanes.iter().map(|&lane| self.operand(lane)).collect::<Vec<_>>())
                }
                Constant::Block(block) => raw::block_address(self.value.as_global_value(), self.block(*block)),
            },
        }
    }

    /// Gives an instruction's temporaries their values. Several come as one structure.
    pub fn unpack(&mut self, inst: &Inst, results: BasicValueEnum<'c>) {
        if inst.result_count == 1 {
            return self.temps[inst.first_result] = Some(results);
        }
        for (index, temp) in (0..).zip(inst.results()) {
            self.temps[temp] =
                Some(built(self.emitter.builder.build_extract_value(results.into_struct_value(), index, "")));
        }
    }

    fn instruction(&mut self, inst: &'j Inst) {
        if self.bypasses_memory(inst) {
            return;
        }
        let Some(result) = self.computation(inst) else { return self.effect(inst) };
        if !inst.liberties.is_empty() {
            raw::set_fast_math(result, inst.liberties.bits().into());
        }
        self.unpack(inst, result);
        self.hold(inst, result);
    }

    /// Builds an instruction that has a result and does not end its block. Gives `None` for any other.
    fn computation(&mut self, inst: &'j Inst) -> Option<BasicValueEnum<'c>> {
        let function = self.function;
        let result_type = || function.temps[inst.first_result];
        Some(match inst.op {
            Op::Load { address, access } => {
                let address = self.operand(address).into_pointer_value();
                let load = built(self.emitter.builder.build_load(self.emitter.ty(result_type()), address, ""));
                self.emitter.mark_access(load, access);
                access.order.into_iter().for_each(|order| raw::set_order(load, order));
                load
            }
            Op::Binary { op, promise, left, right } => {
                let (left, right) = (self.operand(left), self.operand(right));
                let result =
                    built(self.emitter.builder.build_binop(opcode(op, result_type().is_float()), left, right, ""));
                match promise {
                    Promise::None => {}
                    Promise::NoSignedWrap => raw::set_no_signed_wrap(result),
                    Promise::Exact => raw::set_exact(result),
                }
                result
            }
            Op::Negate(value) => {
                let value = self.operand(value);
                raw::negate(&self.emitter.builder, value)
            }
            Op::Compare { relation, signed, left, right } => {
                let (is_float, left, right) =
                    (function.type_of(left).is_float(), self.operand(left), self.operand(right));
                if is_float {
                    raw::compare_floats(&self.emitter.builder, relation, left, right)
                } else {
                    raw::compare_integers(&self.emitter.builder, relation, signed, left, right)
                }
            }
            Op::Cast(cast, value) => {
                let operand = self.operand(value);
                self.cast(cast, operand, function.type_of(value), result_type())
            }
            Op::Select { test, then, otherwise } => {
                let [test, then, otherwise] = [test, then, otherwise].map(|value| self.operand(value));
                raw::select(&self.emitter.builder, test, then, otherwise)
            }
            Op::Offset { base, index, scale, in_bounds } => {
                let element =
                    if scale == 1 { self.emitter.ty(Ty::I8) } else { raw::bytes_type(self.emitter.context, scale) };
                let (base, index) = (self.operand(base), self.operand(index));
                raw::offset(&self.emitter.builder, element, base, index, in_bounds)
            }
            Op::Extract { vector, lane } => {
                let (vector, lane) = (self.operand(vector).into_vector_value(), self.operand(lane).into_int_value());
                built(self.emitter.builder.build_extract_element(vector, lane, ""))
            }
            Op::Insert { vector, lane, value } => {
                let [vector, lane, value] = [vector, lane, value].map(|value| self.operand(value));
                built(self.emitter.builder.build_insert_element(
                    vector.into_vector_value(),
                    value,
                    lane.into_int_value(),
                    "",
                ))
                .into()
            }
            Op::Shuffle(ref shuffle) => {
                let lane = |&lane: &i32| {
                    if lane < 0 {
                        raw::poison(self.emitter.ty(Ty::I32))
                    } else {
                        self.emitter.bits(Ty::I32, lane.into())
                    }
                };
                let mask = raw::constant_vector(&shuffle.2.iter().map(lane).collect::<Vec<_>>());
                let [first, second, mask] =
                    [self.operand(shuffle.0), self.operand(shuffle.1), mask].map(BasicValueEnum::into_vector_value);
                built(self.emitter.builder.build_shuffle_vector(first, second, mask, "")).into()
            }
            Op::Update { op, address, value, access } => {
                let (address, value) = (self.operand(address), self.operand(value));
                let update = raw::atomic_update(
                    &self.emitter.builder,
                    op,
                    address,
                    value,
                    access.order.unwrap_or(Order::Sequential),
                );
                self.emitter.mark_access(update, access);
                update
            }
            Op::CompareExchange(ref exchange) => {
                let operands = [exchange.address, exchange.expected, exchange.desired].map(|value| self.operand(value));
                let result = raw::compare_exchange(
                    &self.emitter.builder,
                    operands,
                    [exchange.access.order.unwrap_or(Order::Sequential), exchange.failure],
                    exchange.weak,
                );
                self.emitter.mark_access(result, exchange.access);
                result
            }
            Op::Allocate { size, align } => {
                let size = self.operand(size).into_int_value();
                let address = built(self.emitter.builder.build_array_alloca(self.emitter.ty(Ty::I8), size, ""));
                raw::set_align(address, align);
                address.into()
            }
            Op::Landing => self.landing_pad(),
            _ => return None,
        })
    }

    fn cast(&self, cast: Cast, value: BasicValueEnum<'c>, from: Ty, to: Ty) -> BasicValueEnum<'c> {
        let by_sign = |signed, unsigned| if cast == (Cast::Convert { signed: true }) { signed } else { unsigned };
        let opcode = match (from.scalar, to.scalar, from.element_bits().cmp(&to.element_bits())) {
            _ if cast == Cast::Reinterpret => Opcode::BitCast,
            (Scalar::Pointer, ..) => Opcode::PtrToInt,
            (_, Scalar::Pointer, _) => Opcode::IntToPtr,
            (Scalar::Int(_), Scalar::Int(_), std::cmp::Ordering::Less) => by_sign(Opcode::SExt, Opcode::ZExt),
            (Scalar::Int(_), Scalar::Int(_), _) => Opcode::Trunc,
            (Scalar::Int(_), ..) => by_sign(Opcode::SIToFP, Opcode::UIToFP),
            (_, Scalar::Int(_), _) => by_sign(Opcode::FPToSI, Opcode::FPToUI),
            (.., std::cmp::Ordering::Less) => Opcode::FPExt,
            (.., std::cmp::Ordering::Greater) => Opcode::FPTrunc,
            // Between the two 16-bit formats.
            (.., std::cmp::Ordering::Equal) => {
                let single = Ty::float(crate::target::FloatFormat::Single).with_lanes(from.lanes);
                return self.cast(cast, self.cast(cast, value, from, single), single, to);
            }
        };
        built(self.emitter.builder.build_cast(opcode, value, self.emitter.ty(to), ""))
    }

    fn effect(&mut self, inst: &'j Inst) {
        match &inst.op {
            Op::Store { address, value, access } => {
                let (address, value) = (self.operand(*address).into_pointer_value(), self.operand(*value));
                let store = built(self.emitter.builder.build_store(address, value));
                self.emitter.mark_access(store, *access);
                access.order.into_iter().for_each(|order| raw::set_order(store, order));
            }
            Op::Transfer(transfer) => self.transfer(transfer),
            Op::Fence { order, within_thread } => raw::fence(&self.emitter.builder, *order, *within_thread),
            Op::Require(needed) => self.require(inst, needed),
            Op::Lifetime { local, starts } if self.locals.addresses[*local].is_some() => {
                self.intrinsic(
                    if *starts { "llvm.lifetime.start" } else { "llvm.lifetime.end" },
                    &[Value::Local(*local)],
                    &[],
                );
            }
            Op::Describe { variable, address: address @ Value::Temp(_) } => {
                let address = self.operand(*address);
                if let (Some(describer), Some(debug)) = (&mut self.emitter.describer, &self.function.debug) {
                    describer.declare(&self.emitter.builder, debug, *variable, address);
                }
            }
            Op::Call(call) => self.call(inst, call),
            Op::Intrinsic(call) => self.intrinsic_call(inst, call),
            Op::Assembly(assembly) => self.assembly(inst, assembly),
            Op::Jump(target) => drop(built(self.emitter.builder.build_unconditional_branch(self.block(*target)))),
            Op::Branch { test, then, otherwise } => {
                let test = self.operand(*test).into_int_value();
                built(self.emitter.builder.build_conditional_branch(test, self.block(*then), self.block(*otherwise)));
            }
            Op::Switch(switch) => self.switch(switch),
            Op::ComputedJump(address, targets) => {
                let (address, targets) =
                    (self.operand(*address), targets.iter().map(|&block| self.block(block)).collect::<Vec<_>>());
                built(self.emitter.builder.build_indirect_branch(address, &targets));
            }
            Op::Return { values, .. } => {
                let value = self.packed(values);
                built(self.emitter.builder.build_return(value.as_ref().map(|value| value as &dyn BasicValue)));
            }
            Op::Resume(exception) => {
                let exception = self.packed(exception).expect("an exception is two values");
                built(self.emitter.builder.build_resume(exception));
            }
            Op::Unreachable => drop(built(self.emitter.builder.build_unreachable())),
            _ => {}
        }
    }

    /// Several values as one structure.
    fn packed(&mut self, values: &[Value]) -> Option<BasicValueEnum<'c>> {
        if let Some(call) = self.tail_result.take() {
            return Some(call);
        }
        let values: Vec<_> = values.iter().map(|&value| self.operand(value)).collect();
        if values.len() < 2 {
            return values.first().copied();
        }
        let empty = self
            .emitter
            .context
            .struct_type(&values.iter().map(|value| value.get_type()).collect::<Vec<_>>(), false)
            .get_poison();
        let whole = (0..).zip(values).fold(empty, |whole, (index, value)| {
            built(self.emitter.builder.build_insert_value(whole, value, index, "")).into_struct_value()
        });
        Some(whole.into())
    }
}

fn opcode(op: Binary, is_float: bool) -> Opcode {
    match (op, is_float) {
        (Binary::Add, true) => Opcode::FAdd,
        (Binary::Subtract, true) => Opcode::FSub,
        (Binary::Multiply, true) => Opcode::FMul,
        (_, true) => Opcode::FDiv,
        (Binary::Add, _) => Opcode::Add,
        (Binary::Subtract, _) => Opcode::Sub,
        (Binary::Multiply, _) => Opcode::Mul,
        (Binary::Divide, _) => Opcode::SDiv,
        (Binary::DivideUnsigned, _) => Opcode::UDiv,
        (Binary::Remainder, _) => Opcode::SRem,
        (Binary::RemainderUnsigned, _) => Opcode::URem,
        (Binary::ShiftLeft, _) => Opcode::Shl,
        (Binary::ShiftRight, _) => Opcode::AShr,
        (Binary::ShiftRightUnsigned, _) => Opcode::LShr,
        (Binary::And, _) => Opcode::And,
        (Binary::Or, _) => Opcode::Or,
        (Binary::Xor, _) => Opcode::Xor,
    }
}
