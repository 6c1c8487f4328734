//! A function's locals: their allocas, and the loads and stores that LLVM can be spared.

use cranelift_entity::SecondaryMap;
use inkwell::context::Context;
use inkwell::types::{BasicType, BasicTypeEnum};
use inkwell::values::BasicValueEnum;

use super::body::{Body, built};
use crate::backend::llvm::raw;
use crate::ir::{Constant, Inst, LocalId, LongestArrays, Mark, Op, Ty, Value};

const MOST_HELD: usize = 16;

#[derive(Default)]
pub(super) struct Locals<'c> {
    pub addresses: SecondaryMap<LocalId, Option<BasicValueEnum<'c>>>,
    /// The values of those that are assigned once, and have no address.
    values: SecondaryMap<LocalId, Option<BasicValueEnum<'c>>>,
    /// What the others were last loaded or stored as, since the block began or memory may have changed.
    held: Vec<(LocalId, Ty, BasicValueEnum<'c>)>,
}

impl<'c> Body<'_, 'c, '_> {
    pub fn allocate_locals(&mut self) {
        let function = self.function;
        let mentioned = &function.summary().locals;
        let count = function.locals.len();
        (self.locals.addresses, self.locals.values) =
            (SecondaryMap::with_capacity(count), SecondaryMap::with_capacity(count));
        for (id, local) in &function.locals {
            // Builds probe for the stack protector with an array that nothing uses.
            let is_guarded = local.longest_arrays.is_some_and(|arrays| arrays.of_any_type.is_some());
            let is_wanted = mentioned.contains(id) || (is_guarded && !self.emitter.optimizes());
            if !is_wanted || function.assigned_once.contains(id) {
                continue;
            }
            let ty = match (local.ty, local.longest_arrays) {
                (Some(ty), _) => self.emitter.ty(ty),
                (None, Some(arrays)) => type_with_arrays(self.emitter.context, local.size, arrays),
                (None, None) => raw::bytes_type(self.emitter.context, local.size),
            };
            let name = local.name.as_deref().filter(|_| self.emitter.options.sanitizers.names_variables());
            let address = built(self.emitter.builder.build_alloca(ty, name.unwrap_or_default()));
            raw::set_align(address, local.align);
            self.locals.addresses[id] = Some(address.into());
        }
    }

    /// This is done on entry, since a jump may pass a declaration.
    pub fn describe_locals(&mut self) {
        let (Some(describer), Some(debug)) = (&mut self.emitter.describer, &self.function.debug) else { return };
        for (index, variable) in (0..).zip(&debug.variables) {
            if let Some(address) = variable.local.and_then(|local| self.locals.addresses[local]) {
                describer.declare(&self.emitter.builder, debug, index, address);
            }
        }
    }

    /// Tells a debugger what it is to know before an instruction: the place in the source, and any marks.
    pub fn describe_place(&mut self, inst: usize) {
        let Some(debug) = self.function.debug.as_deref().filter(|_| self.emitter.describer.is_some()) else { return };
        for mark in debug.marks_before(inst) {
            match mark {
                Mark::Label(label) => {
                    let describer = self.emitter.describer.as_mut().expect("it was just found");
                    describer.place_label(&self.emitter.builder, debug, label);
                }
                Mark::Assignment { variable, value } => {
                    let value = self.value_at_hand(value);
                    let describer = self.emitter.describer.as_mut().expect("it was just found");
                    describer.assign(&self.emitter.builder, debug, variable, value);
                }
            }
        }
        let describer = self.emitter.describer.as_mut().expect("it was just found");
        describer.move_to(&self.emitter.builder, Some(debug.points[inst]).filter(|(_, point)| point.line != 0));
    }

    /// A value that no instruction uses. It is poison if naming it would add anything to the module.
    fn value_at_hand(&mut self, value: Value) -> BasicValueEnum<'c> {
        let known = match value {
            Value::Temp(temp) => self.temps[temp],
            Value::Local(local) => self.locals.addresses[local],
            Value::Int { .. } | Value::Null => Some(self.operand(value)),
            Value::Constant(id) => {
                let is_number = matches!(self.function.constants[id], Constant::Bits(..) | Constant::Zero(_));
                is_number.then(|| self.operand(value))
            }
            Value::Global(_) => None,
        };
        known.unwrap_or_else(|| raw::poison(self.emitter.ty(self.function.type_of(value))))
    }

    /// Tells whether an instruction is a load of a local whose value is at hand, or a store that needs no memory. If
    /// so, it has been dealt with. Under a debugger, a variable may be changed between any two instructions.
    #[inline]
    pub fn bypasses_memory(&mut self, inst: &Inst) -> bool {
        let (function, Locals { values, held, .. }) = (self.function, &mut self.locals);
        match inst.op {
            Op::Load { address: Value::Local(local), .. } if function.assigned_once.contains(local) => {
                self.temps[inst.first_result] = values[local];
                return true;
            }
            Op::Store { address: Value::Local(local), value: Value::Temp(temp), .. }
                if function.assigned_once.contains(local) =>
            {
                values[local] = self.temps[temp];
                return true;
            }
            _ if function.debug.as_ref().is_some_and(|debug| debug.is_literal) || held.len() == MOST_HELD => {
                held.clear()
            }
            Op::Load { address: Value::Local(local), .. } if inst.op.is_pure() => {
                let wanted = (local, function.temps[inst.first_result]);
                let found = held.iter().find(|(local, ty, _)| (*local, *ty) == wanted).map(|(.., value)| *value);
                self.temps[inst.first_result] = found;
                return found.is_some();
            }
            Op::Store { address: Value::Local(local), value, access } if !access.volatile && access.order.is_none() => {
                held.retain(|(other, ..)| *other != local);
                // On the x87, it is the store that rounds a floating value.
                if let Value::Temp(temp) = value
                    && !function.temps[temp].is_float()
                {
                    held.extend(self.temps[temp].map(|value| (local, function.temps[temp], value)));
                }
            }
            _ if inst.op.is_pure() || matches!(inst.op, Op::Nop | Op::Describe { .. }) => {}
            _ => held.clear(),
        }
        false
    }

    /// Keeps the result of an instruction at hand, if it is a local's value.
    #[inline]
    pub fn hold(&mut self, inst: &Inst, result: BasicValueEnum<'c>) {
        if let Op::Load { address: Value::Local(local), .. } = inst.op
            && inst.op.is_pure()
        {
            self.locals.held.push((local, self.function.temps[inst.first_result], result));
        }
    }
}

/// A type of `size` bytes that has such arrays and no others. LLVM guards a frame by the arrays in its locals' types,
/// and puts them where an overflow meets the guard before any other variable.
fn type_with_arrays(context: &Context, size: u64, arrays: LongestArrays) -> BasicTypeEnum<'_> {
    let (array, array_size) = match (arrays.of_characters, arrays.of_any_type) {
        (Some(length), _) => (raw::bytes_type(context, length), length),
        (None, Some(length)) => (type_without_arrays(context, length).array_type(1).into(), length),
        (None, None) => return type_without_arrays(context, size),
    };
    if array_size >= size {
        return array;
    }
    context.struct_type(&[array, type_without_arrays(context, size - array_size)], true).into()
}

/// A structure with a member for each bit of `size`, each made of two of the one before.
fn type_without_arrays(context: &Context, size: u64) -> BasicTypeEnum<'_> {
    let doubled = |&half: &BasicTypeEnum| Some(context.struct_type(&[half, half], true).into());
    let powers = std::iter::successors(Some(context.i8_type().into()), doubled);
    let bits = (0..u64::BITS - size.leading_zeros()).map(|bit| size >> bit & 1 == 1);
    let members: Vec<_> = bits.zip(powers).filter_map(|(is_set, power)| is_set.then_some(power)).collect();
    context.struct_type(&members, true).into()
}
