//! The warnings that come from the flow graph. They are the same at every level of optimization.

use fixedbitset::FixedBitSet;

use super::{Analysis, Direction, FlowGraph, Variables, solve};
use crate::diagnostics::{Diagnostics, Warning, messages as msg};
use crate::ir::{Function, Inst, Module, Op, Traits};

pub fn check(module: &Module, diagnostics: &Diagnostics) {
    for global in module.globals.values() {
        let Some((routine, function)) = global.routine().zip(global.body()) else { continue };
        let is_implicit_return = |inst: &&Inst| matches!(inst.op, Op::Return { is_implicit: true, .. });
        let end = function
            .insts
            .last()
            .filter(is_implicit_return)
            .filter(|_| routine.traits.intersects(Traits::NEEDS_RESULT | Traits::NORETURN));
        if let Some(end) = end {
            check_end(&global.name, routine.traits, function, end, diagnostics);
        }
        if diagnostics.wants(Warning::Uninitialized) {
            check_initialization(function, diagnostics);
        }
    }
}

/// Reports a function that must not run off its end, if it can.
fn check_end(name: &str, traits: Traits, function: &Function, end: &Inst, diagnostics: &Diagnostics) {
    let graph = FlowGraph::with_edges_where(
        function,
        |op, edge| !matches!(op, Op::Switch(switch) if switch.is_exhaustive && edge == switch.cases.len()),
    );
    if function.layout.last().is_some_and(|&last| graph.is_reachable(last)) {
        let message = match graph.predecessors(graph.exit()).len() {
            _ if traits.contains(Traits::NORETURN) => msg::noreturn_returns(name),
            1 => msg::missing_return(name),
            _ => msg::missing_return_on_some_path(name),
        };
        diagnostics.report(message.at(end.loc));
    }
}

/// A variable may be initialized at a point if some path to there writes it.
struct Initialization<'v>(&'v Variables);

impl Analysis for Initialization<'_> {
    const DIRECTION: Direction = Direction::Forward;

    fn fact_count(&self) -> usize {
        self.0.locals.len()
    }

    fn transfer(&self, written: &mut FixedBitSet, inst: &Inst) {
        written.extend(self.0.written_by(&inst.op));
    }
}

/// Reports the first read of each variable that no path has written.
fn check_initialization(function: &Function, diagnostics: &Diagnostics) {
    let (graph, variables) = (FlowGraph::of(function), Variables::of(function));
    let analysis = Initialization(&variables);
    let Some(solution) = solve(&analysis, function, &graph) else { return };
    let mut is_used = FixedBitSet::with_capacity(function.temps.len());
    let mut reported = FixedBitSet::with_capacity(analysis.fact_count());
    function.all_insts().for_each(|inst| {
        inst.op.for_each_operand(|operand| {
            is_used.extend(if let crate::ir::Value::Temp(temp) = operand { Some(temp.as_u32() as usize) } else { None })
        })
    });
    for &block in function.layout.iter().filter(|&&block| graph.is_reachable(block)) {
        let mut written = solution.entering(block).clone();
        for inst in function.insts_of(block) {
            if let Some(variable) = variables.read_by(&inst.op).filter(|&variable| {
                !written.contains(variable) && is_used.contains(inst.first_result.as_u32() as usize)
            }) && let local @ crate::ir::Local { name: Some(name), .. } =
                &function.locals[variables.locals[variable]]
                && !reported.put(variable)
            {
                diagnostics
                    .report(msg::uninitialized(name).at(inst.loc).label(local.loc, "declared here with no value"));
            }
            analysis.transfer(&mut written, inst);
        }
    }
}
