//! The variables that dataflow follows: the locals that are only ever loaded and stored whole, so that nothing else
//! can reach them.

use cranelift_entity::SecondaryMap;

use crate::ir::{Function, LocalId, Op, Value};

pub struct Variables {
    numbers: SecondaryMap<LocalId, Option<u32>>,
    pub locals: Vec<LocalId>,
}

impl Variables {
    pub fn of(function: &Function) -> Variables {
        let mut escapes = SecondaryMap::<LocalId, bool>::with_capacity(function.locals.len());
        for inst in function.all_insts().filter(|inst| !matches!(inst.op, Op::Describe { .. })) {
            let accessed = match inst.op {
                Op::Load { address: Value::Local(local), access } => {
                    Some((local, function.temps[inst.first_result], access))
                }
                Op::Store { address: Value::Local(local), value, access } => {
                    Some((local, function.type_of(value), access))
                }
                _ => None,
            };
            let mut is_plain = accessed.is_some_and(|(local, ty, access)| {
                function.locals[local].ty == Some(ty) && !access.volatile && access.order.is_none()
            });
            // The address comes first among the operands.
            inst.op.for_each_operand(|operand| {
                if let (Value::Local(local), false) = (operand, std::mem::take(&mut is_plain)) {
                    escapes[local] = true;
                }
            });
        }
        let locals: Vec<_> = function
            .locals
            .iter()
            .filter(|(id, local)| local.ty.is_some() && !escapes[*id])
            .map(|(id, _)| id)
            .collect();
        let mut numbers = SecondaryMap::with_capacity(function.locals.len());
        (0..).zip(&locals).for_each(|(number, &local)| numbers[local] = Some(number));
        Variables { numbers, locals }
    }

    /// Its name in the source, or nothing for a place that lowering needed.
    pub fn name<'f>(&self, function: &'f Function, variable: usize) -> Option<&'f str> {
        function.locals[self.locals[variable]].name.as_deref()
    }

    /// The variable at an address.
    #[inline]
    pub fn number(&self, address: Value) -> Option<usize> {
        if let Value::Local(local) = address { self.numbers[local].map(|number| number as usize) } else { None }
    }

    /// The variable that an instruction reads.
    #[inline]
    pub fn read_by(&self, op: &Op) -> Option<usize> {
        if let Op::Load { address, .. } = op { self.number(*address) } else { None }
    }

    #[inline]
    pub fn written_by(&self, op: &Op) -> Option<usize> {
        if let Op::Store { address, .. } = op { self.number(*address) } else { None }
    }
}
