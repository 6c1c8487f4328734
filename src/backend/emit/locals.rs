//! A function's locals: their allocas, and the loads and stores that LLVM can be spared.

use cranelift_entity::SecondaryMap;
use inkwell::values::BasicValueEnum;

use super::body::{Body, built};
use crate::backend::llvm::raw;
use crate::ir::{Inst, LocalId, Op, Ty, Value};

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
            if !mentioned.contains(id) || function.assigned_once.contains(id) {
                continue;
            }
            let ty =
                local.ty.map_or_else(|| raw::bytes_type(self.emitter.context, local.size), |ty| self.emitter.ty(ty));
            let address = built(self.emitter.builder.build_alloca(ty, ""));
            raw::set_align(address, local.align);
            self.locals.addresses[id] = Some(address.into());
        }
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
            _ if function.debug.is_some() || held.len() == MOST_HELD => held.clear(),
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
            _ if inst.op.is_pure() || matches!(inst.op, Op::Nop) => {}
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
