//! Assignments whose value no path reads: the variable is not live after them.

use fixedbitset::FixedBitSet;

use super::Subject;
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::flow::{Analysis, FlowGraph, Liveness, Variables, solve};
use crate::ir::{BlockId, Function, Inst, NoteKind, Op, Traits, Value};

pub fn check(subject: &Subject, found: &mut Vec<Diagnostic>) {
    let function = subject.function;
    let mut assignments =
        function.notes.iter().filter(|note| matches!(note.kind, NoteKind::Assigned { .. })).peekable();
    if assignments.peek().is_none() || function.insts.iter().any(|inst| returns_twice(subject, inst)) {
        return;
    }
    let (graph, variables) = (configurable_graph(function), Variables::of(function));
    let liveness = Liveness(&variables);
    let Some(solution) = solve(&liveness, function, &graph) else { return };
    // Going backward through a block, `live` holds just before instruction `passed`.
    let (mut live, mut current, mut passed) = (FixedBitSet::new(), None, 0);
    for note in assignments.rev() {
        let Some(block) = note.block.filter(|&block| graph.is_reachable(block)) else { continue };
        if current.replace(block) != Some(block) {
            live.clone_from(solution.entering(block));
            passed = function.blocks[block].insts.end;
        }
        function.insts[note.before as usize..passed as usize]
            .iter()
            .rev()
            .for_each(|inst| liveness.transfer(&mut live, inst));
        passed = note.before;
        let (before, after) = function.insts_of(block).split_at((passed - function.blocks[block].insts.start) as usize);
        if let Some(store @ Inst { op: Op::Store { value, .. }, .. }) = before.last()
            && let Some(variable) = variables.written_by(&store.op).filter(|&variable| !live.contains(variable))
            && let Some(name) = variables.name(function, variable)
            && !subject.sources.is_in_macro_call(note.span.first)
        {
            let overwrite = after.iter().find(|inst| variables.written_by(&inst.op) == Some(variable));
            let is_initializer = note.kind == NoteKind::Assigned { is_initializer: true };
            let copies_itself = before.iter().rev().nth(1).is_some_and(|load| {
                variables.read_by(&load.op) == Some(variable) && *value == Value::Temp(load.first_result)
            });
            if !copies_itself
                && !is_stepped_past(&variables, variable, before, after)
                && !is_defensive(function, *value, is_initializer, overwrite.is_some())
            {
                let diagnostic = msg::dead_store(name).at(note.span).step(note.span, "stored here");
                found.push(match overwrite.or_else(|| next_store(function, &graph, &variables, block, variable)) {
                    Some(store) => diagnostic.step(store.loc, "overwritten here"),
                    None => diagnostic,
                });
            }
        }
    }
}

/// After `longjmp`, control comes back by an edge that the graph lacks.
fn returns_twice(subject: &Subject, inst: &Inst) -> bool {
    matches!(&inst.op, Op::Call(call) if matches!(call.callee, Value::Global(callee)
        if subject.module.globals[callee].routine().is_some_and(|it| it.traits.contains(Traits::RETURNS_TWICE))))
}

/// The flow graph with the edges that another configuration would have, since code there may read a value.
fn configurable_graph(function: &Function) -> FlowGraph {
    let mut edges = Vec::with_capacity(2 * function.layout.len());
    for &block in &function.layout {
        function.terminator_of(block).op.for_each_successor(|next| edges.push((block, next)));
    }
    edges.extend(function.notes.iter().filter_map(|note| match note.kind {
        NoteKind::Configured(target) => Some((note.block?, target)),
        _ => None,
    }));
    FlowGraph::new(function.blocks.len() + 1, function.layout[0], &edges)
}

/// Whether the old value is put to use after the store, as by the last of a series of `*p++`. Returning it is no use.
fn is_stepped_past(variables: &Variables, variable: usize, before: &[Inst], after: &[Inst]) -> bool {
    const NEAR: usize = 16;
    let load = before.iter().rev().take(NEAR).find(|inst| variables.read_by(&inst.op) == Some(variable));
    let (old, mut is_used) = (load.map(|load| Value::Temp(load.first_result)), false);
    for inst in after.iter().take(NEAR).filter(|inst| !matches!(inst.op, Op::Return { .. })) {
        inst.op.for_each_operand(|operand| is_used |= Some(operand) == old);
    }
    is_used
}

/// Whether a store is of the kind that people make just in case: a null pointer, or a constant to start with.
fn is_defensive(function: &Function, value: Value, is_initializer: bool, is_overwritten_at_once: bool) -> bool {
    match value {
        Value::Null => true,
        Value::Temp(_) => false,
        _ => is_initializer && !(is_overwritten_at_once && function.int_value(value).is_some_and(|value| value != 0)),
    }
}

/// A store to the variable that control may come to soon after a block.
fn next_store<'f>(
    function: &'f Function,
    graph: &FlowGraph,
    variables: &Variables,
    block: BlockId,
    variable: usize,
) -> Option<&'f Inst> {
    const MOST_BLOCKS: usize = 64;
    let mut ahead = graph.successors(block).to_vec();
    for index in 0..MOST_BLOCKS {
        let next = *ahead.get(index)?;
        let store = function.insts_of(next).iter().find(|inst| variables.written_by(&inst.op) == Some(variable));
        if store.is_some() && next != block {
            return store;
        }
        let new: Vec<_> = graph.successors(next).iter().take(MOST_BLOCKS).filter(|it| !ahead.contains(it)).collect();
        ahead.extend(new);
    }
    None
}
