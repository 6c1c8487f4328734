//! What later phases ask of a function's instructions as a whole, found in one walk.

use cranelift_entity::EntitySet;

use super::{Function, GlobalId, LocalId, Op, Traits, Value};

#[derive(Default)]
pub struct Summary {
    /// The instructions that give code.
    pub size: usize,
    /// Each mention of a global, in order, and whether it is a direct call.
    pub globals: Vec<(GlobalId, bool)>,
    /// The functions that single calls ask to have inlined.
    pub forced_callees: Vec<GlobalId>,
    /// The locals that are mentioned.
    pub locals: EntitySet<LocalId>,
    pub has_assembly: bool,
    /// It has atomic operations, computed jumps or exception handling.
    pub has_rare_operations: bool,
}

impl Summary {
    pub(super) fn of(function: &Function) -> Summary {
        let mut summary = Summary { locals: EntitySet::with_capacity(function.locals.len()), ..Summary::default() };
        function.all_insts().for_each(|inst| {
            summary.size += usize::from(!matches!(inst.op, Op::Nop | Op::Describe { .. }));
            summary.has_assembly |= matches!(inst.op, Op::Assembly(_));
            summary.has_rare_operations |= match inst.op {
                Op::Load { access, .. } | Op::Store { access, .. } => access.order.is_some(),
                Op::Update { .. } | Op::CompareExchange(_) | Op::Fence { .. } => true,
                _ => matches!(inst.op, Op::ComputedJump(..) | Op::Landing | Op::Resume(_)),
            };
            if let Op::Call(call) = &inst.op
                && let (Value::Global(callee), true) = (call.callee, call.traits.contains(Traits::ALWAYS_INLINE))
            {
                summary.forced_callees.push(callee);
            }
            let mut is_callee = matches!(inst.op, Op::Call(_));
            inst.op.for_each_operand(|operand| match (operand, std::mem::take(&mut is_callee)) {
                (Value::Global(global), is_callee) => summary.globals.push((global, is_callee)),
                (Value::Local(local), _) => _ = summary.locals.insert(local),
                _ => {}
            });
        });
        summary
    }
}
