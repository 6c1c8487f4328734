//! Removes what cannot matter before the back end spends time on it: unreachable blocks, dead computations and
//! unreferenced globals.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::assigned_once::assigned_once;
use super::batches::{Run, in_batches};
use super::{Analysis, FlowGraph, Liveness, Variables, solve};
use crate::ir::{BlockId, Function, GlobalKind, Inst, LocalId, Mark, Module, Op, TempId, Traits, Value};

/// Unreachable blocks go at every level, since programs rely on `if (0)` to drop calls to undefined functions.
pub fn clean(module: &mut Module, optimize: bool, run: Run) {
    let routines = module.globals.values_mut().filter_map(|global| match &mut global.kind {
        GlobalKind::Function(routine) => Some((routine.body.as_mut()?, routine.traits)),
        _ => None,
    });
    in_batches(
        &mut routines.collect::<Vec<_>>(),
        |(function, _)| function.insts.len(),
        run,
        |(function, traits)| clean_function(function, optimize && !traits.contains(Traits::OPTNONE)),
    );
    remove_unreferenced_globals(module);
}

fn clean_function(function: &mut Function, optimize: bool) {
    // A debugger steps onto `break`, `goto` and the like, so their jumps must stay. Optimized code is the same with a
    // description as without.
    let is_literal = function.debug.as_mut().is_some_and(|debug| {
        debug.is_literal |= !optimize;
        debug.is_literal
    });
    if !is_literal {
        forget_described_locals(function);
    }
    if !is_literal && !function.keeps_branches {
        bypass_empty_blocks(function);
    }
    let graph = FlowGraph::of(function);
    remove_unreachable_blocks(function, &graph);
    if optimize && !is_literal {
        let dead_stores = remove_dead_code(function, &graph);
        mark_assignments(function, dead_stores);
    }
    mark_labels(function, &graph);
    if !is_literal {
        join_straight_blocks(function, &graph);
    }
    if !optimize && function.debug.is_none() {
        function.assigned_once = assigned_once(function);
    }
    function.summarize();
}

/// A local's description keeps it in the frame though nothing else mentions it.
fn forget_described_locals(function: &mut Function) {
    if function.debug.is_some() {
        let describes_local = |inst: &&mut Inst| matches!(inst.op, Op::Describe { address: Value::Local(_), .. });
        function.insts.iter_mut().filter(describes_local).for_each(|inst| inst.op = Op::Nop);
    }
}

/// Otherwise a debugger would show the value before a store that was dropped.
fn mark_assignments(function: &mut Function, dead_stores: Vec<DeadStore>) {
    let Some(debug) = &mut function.debug else { return };
    let described = (0..).zip(&debug.variables).filter_map(|(index, variable)| Some((variable.local?, index)));
    let variables: FxHashMap<_, _> = described.collect();
    for DeadStore { inst, local, value } in dead_stores {
        debug.marks.extend(variables.get(&local).map(|&variable| (inst, Mark::Assignment { variable, value })));
    }
}

/// A label stays with its first instruction when its block is joined to another.
fn mark_labels(function: &mut Function, graph: &FlowGraph) {
    let Some(debug) = &mut function.debug else { return };
    for (index, label) in debug.labels.iter().enumerate().filter(|(_, label)| graph.is_reachable(label.block)) {
        debug.marks.push((function.blocks[label.block].insts.start as usize, Mark::Label(index)));
    }
    debug.marks.sort_by_key(|&(inst, _)| inst);
}

/// Sends jumps to a block that only jumps on straight to where it leads.
fn bypass_empty_blocks(function: &mut Function) {
    let mut onward = SecondaryMap::<BlockId, Option<BlockId>>::with_capacity(function.blocks.len());
    for &block in function.layout.iter().rev() {
        if let [rest @ .., Inst { op: Op::Jump(target), .. }] = function.insts_of(block)
            && rest.iter().all(|inst| matches!(inst.op, Op::Nop))
        {
            onward[block] = onward[*target].or(Some(*target));
        }
    }
    let bypass = |target: &mut BlockId| *target = onward[*target].unwrap_or(*target);
    function.debug.iter_mut().flat_map(|debug| &mut debug.labels).for_each(|label| bypass(&mut label.block));
    for &block in &function.layout {
        match &mut function.insts[function.blocks[block].insts.end as usize - 1].op {
            Op::Jump(target) => bypass(target),
            Op::Branch { then, otherwise, .. } => [then, otherwise].into_iter().for_each(bypass),
            Op::Switch(switch) => {
                switch.cases.iter_mut().map(|(_, target)| target).chain([&mut switch.default]).for_each(bypass)
            }
            _ => {}
        }
    }
}

/// Joins a block to the one before it, if that is the only way in.
fn join_straight_blocks(function: &mut Function, graph: &FlowGraph) {
    let Function { layout, blocks, insts, addressed_blocks, .. } = function;
    layout.dedup_by(|&mut next, &mut kept| {
        let (jump, range) = (blocks[kept].insts.end as usize - 1, blocks[next].insts.clone());
        let is_straight = matches!(insts[jump].op, Op::Jump(target) if target == next)
            && graph.predecessors(next).len() == 1
            && !addressed_blocks.contains(&next);
        if is_straight {
            insts[jump..range.start as usize].iter_mut().for_each(|inst| (inst.op, inst.result_count) = (Op::Nop, 0));
            blocks[kept].insts.end = range.end;
        }
        is_straight
    });
}

fn remove_unreachable_blocks(function: &mut Function, graph: &FlowGraph) {
    // A block whose address is taken must exist, though no jump may reach it.
    let stranded: Vec<_> =
        function.addressed_blocks.iter().copied().filter(|&block| !graph.is_reachable(block)).collect();
    function.layout.retain(|&block| graph.is_reachable(block));
    for block in stranded {
        let (last, index) = (function.terminator_of(block), function.insts.len() as u32);
        function.insts.push(Inst { op: Op::Unreachable, result_count: 0, ..*last });
        function.debug.iter_mut().for_each(|debug| debug.points.push(Default::default()));
        function.blocks[block].insts = index..index + 1;
        function.layout.push(block);
    }
}

struct DeadStore {
    inst: usize,
    local: LocalId,
    value: Value,
}

/// Drops stores to variables that are not live, and then whatever computed only their values. It lists those stores if
/// the function has a description.
fn remove_dead_code(function: &mut Function, graph: &FlowGraph) -> Vec<DeadStore> {
    let mut dead_stores = Vec::new();
    let variables = Variables::of(function);
    let liveness = Liveness(&variables);
    let Some(solution) = solve(&liveness, function, graph) else { return dead_stores };
    // A temporary's uses all come after its definition in the layout, so going backward finds them first.
    let mut is_used = SecondaryMap::<TempId, bool>::with_capacity(function.temps.len());
    for &block in function.layout.iter().rev().filter(|&&block| graph.is_reachable(block)) {
        let (mut live, range) = (solution.entering(block).clone(), function.blocks[block].insts.clone());
        for index in (range.start as usize..range.end as usize).rev() {
            let inst = &mut function.insts[index];
            let is_dead = variables
                .written_by(&inst.op)
                .map_or_else(|| inst.op.is_pure() && !is_used[inst.first_result], |variable| !live.contains(variable));
            if is_dead {
                if let (Op::Store { address: Value::Local(local), value, .. }, Some(_)) = (&inst.op, &function.debug) {
                    dead_stores.push(DeadStore { inst: index, local: *local, value: *value });
                }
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
    dead_stores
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
