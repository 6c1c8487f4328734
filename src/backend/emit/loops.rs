//! Marks the instructions of the loops that have hints.

use cranelift_entity::EntitySet;

use super::body::Body;
use crate::backend::llvm::{LoopNodes, raw};
use crate::ir::{Op, TempId, Value};

pub struct HintedLoops<'c> {
    /// For each of the function's.
    nodes: Vec<LoopNodes<'c>>,
    /// The temporaries that point into a local.
    in_locals: EntitySet<TempId>,
}

impl HintedLoops<'_> {
    fn is_in_local(&self, address: Value) -> bool {
        match address {
            Value::Temp(temp) => self.in_locals.contains(temp),
            _ => matches!(address, Value::Local(_)),
        }
    }
}

impl<'c> Body<'_, 'c, '_> {
    /// Gives `None` if the function has none.
    pub fn hinted_loops(&self) -> Option<HintedLoops<'c>> {
        self.function.hinted_loops.first()?;
        let nodes = self.function.hinted_loops.iter().map(|hinted| LoopNodes::of(self.emitter.context, hinted));
        let mut loops = HintedLoops { nodes: nodes.collect(), in_locals: EntitySet::new() };
        for inst in self.function.all_insts() {
            if matches!(inst.op, Op::Offset { base, .. } if loops.is_in_local(base)) {
                loops.in_locals.insert(inst.first_result);
            }
        }
        Some(loops)
    }

    /// Marks the instruction that has just been built, if it closes a hinted loop or is one's independent access.
    pub fn mark_in_loops(&self, index: usize, loops: &HintedLoops<'c>) {
        let op = &self.function.insts[index].op;
        let all = self.function.hinted_loops.iter().zip(&loops.nodes);
        let mut around = all.filter(|(it, _)| it.insts.contains(&(index as u32)));
        let mark = match *op {
            // Each iteration has the same stack slot for a variable, whatever the source promises.
            Op::Load { address, .. } | Op::Store { address, .. } if loops.is_in_local(address) => None,
            Op::Load { access, .. } | Op::Store { access, .. } if !access.volatile && access.order.is_none() => {
                around.find(|(it, _)| it.is_independent).map(|(_, nodes)| ("llvm.access.group", nodes.access_group))
            }
            Op::Jump(_) | Op::Branch { .. } | Op::Switch(_) => {
                let mut targets = Vec::new();
                op.for_each_successor(|target| targets.push(target));
                around.find(|(it, _)| targets.contains(&it.header)).map(|(_, nodes)| ("llvm.loop", nodes.identity))
            }
            _ => None,
        };
        let built = self.emitter.builder.get_insert_block().and_then(|block| block.get_last_instruction());
        if let Some(((kind, node), built)) = mark.zip(built) {
            raw::set_metadata(built, self.emitter.context.get_kind_id(kind), node);
        }
    }
}
