//! Removes what cannot matter before the back end spends time on it: unreachable blocks, dead computations and
//! unreferenced globals.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::{Analysis, FlowGraph, Liveness, Variables, solve};
use crate::ir::{Function, GlobalKind, Module, Op, TempId, Value};

/// Unreachable blocks go at every level, since programs rely on `if (0)` to drop calls to undefined functions.
pub fn clean(module: &mut Module, optimize: bool) {
    for global in module.globals.values_mut() {
        let GlobalKind::Function(routine) = &mut global.kind else { continue };
        let Some(function) = &mut routine.body else { continue };
        let graph = FlowGraph::of(function);
        remove_unreachable_blocks(function, &graph);
        if optimize && !routine.traits.contains(crate::ir::Traits::OPTNONE) {
            remove_dead_code(function, &graph);
        }
    }
    remove_unreferenced_globals(module);
}

fn remove_unreachable_blocks(function: &mut Function, graph: &FlowGraph) {
    // A block whose address is taken must exist, though no jump may reach it.
    let stranded: Vec<_> =
        function.addressed_blocks.iter().copied().filter(|&block| !graph.is_reachable(block)).collect();
    function.layout.retain(|&block| graph.is_reachable(block));
    for block in stranded {
        let insts = &mut function.blocks[block].insts;
        insts.start = insts.end - 1;
        let last = &mut function.insts[insts.start as usize];
        (last.op, last.result_count) = (Op::Unreachable, 0);
        function.layout.push(block);
    }
}

/// Drops stores to variables that are not live, and then whatever computed only their values.
fn remove_dead_code(function: &mut Function, graph: &FlowGraph) {
    let variables = Variables::of(function);
    let liveness = Liveness(&variables);
    let Some(solution) = solve(&liveness, function, graph) else { return };
    // A temporary's uses all come after its definition in the layout, so going backward finds them first.
    let mut is_used = SecondaryMap::<TempId, bool>::with_capacity(function.temps.len());
    for &block in function.layout.iter().rev().filter(|&&block| graph.is_reachable(block)) {
        let (mut live, range) = (solution.entering(block).clone(), function.blocks[block].insts.clone());
        for inst in function.insts[range.start as usize..range.end as usize].iter_mut().rev() {
            let is_dead = variables
                .written_by(&inst.op)
                .map_or_else(|| inst.op.is_pure() && !is_used[inst.first_result], |variable| !live.contains(variable));
            if is_dead {
                (inst.op, inst.result_count) = (Op::Nop, 0);
                continue;
            }
            liveness.transfer(&mut live, inst);
            inst.op.for_each_operand(|operand| {
                if let Value::Temp(temp) = operand {
                    is_used[temp] = true;
                }
            });
        }
    }
}

fn remove_unreferenced_globals(module: &mut Module) {
    let mut pending: Vec<_> = module.globals.iter().filter(|(_, global)| global.is_root()).map(|(id, _)| id).collect();
    let mut kept = EntitySet::new();
    while let Some(id) = pending.pop() {
        if kept.insert(id) {
            module.globals[id]
                .for_each_reference(|target, _| pending.extend((!kept.contains(target)).then_some(target)));
        }
    }
    module
        .globals
        .iter_mut()
        .filter(|(id, _)| !kept.contains(*id))
        .for_each(|(_, global)| global.kind = GlobalKind::Removed);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Access, Binary, Builder, Ty};

    #[test]
    fn a_dead_store_goes_with_what_computed_it() {
        let mut b = Builder::default();
        let parameter = Value::Temp(b.function.temps.push(Ty::I32));
        let variable = b.slot(Some(Ty::I32), 4, 4);
        let unused = b.binary_with(Binary::Multiply, parameter, 3);
        b.store(variable, unused, Access::default());
        b.store(variable, parameter, Access::default());
        let result = b.load(Ty::I32, variable, Access::default());
        b.effect(Op::Return { values: [result].into(), is_implicit: false });
        b.effect(Op::Unreachable);
        let (graph, mut function) = (FlowGraph::of(&b.function), b.function);
        remove_unreachable_blocks(&mut function, &graph);
        remove_dead_code(&mut function, &graph);
        let ops: Vec<_> = function.all_insts().map(|inst| &inst.op).collect();
        assert!(matches!(ops[..], [Op::Nop, Op::Nop, Op::Store { .. }, Op::Load { .. }, Op::Return { .. }]));
    }
}
