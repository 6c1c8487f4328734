//! Flow analysis on the IR: the flow graph, dominators, one dataflow solver, and what is built on them. It knows
//! nothing of the front end or of LLVM.

mod assigned_once;
mod batches;
mod checks;
mod clean;
mod dominators;
mod graph;
mod liveness;
mod memory;
mod next_use;
mod solver;
mod variables;
mod whole_program;

pub use checks::check;
pub use clean::clean;
pub use dominators::Dominators;
pub use graph::FlowGraph;
pub use liveness::Liveness;
pub use next_use::{NextUse, NextUses};
pub use solver::{Analysis, Direction, Solution, solve, solve_by_blocks};
pub use variables::Variables;
pub use whole_program::internalize;

use cranelift_entity::SecondaryMap;

use crate::ir::{Module, Value};

/// Checks all that `ir::verify` does, and that each temporary's definition dominates its uses.
pub fn verify(module: &Module) -> Result<(), String> {
    crate::ir::verify(module)?;
    for (global, function) in module.globals.values().filter_map(|global| Some((global, global.body()?))) {
        let graph = FlowGraph::of(function);
        let dominators = Dominators::of(&graph);
        let mut homes = SecondaryMap::with_default(graph.entry());
        for &block in function.layout.iter().filter(|&&block| graph.is_reachable(block)) {
            for inst in function.insts_of(block) {
                let mut stray = None;
                inst.op.for_each_operand(|operand| {
                    stray = stray.or(Some(operand).filter(
                        |&operand| matches!(operand, Value::Temp(temp) if !dominators.dominates(homes[temp], block)),
                    ))
                });
                if let Some(operand) = stray {
                    return Err(format!("@{}: {block} is not dominated by the definition of {operand:?}", global.name));
                }
                inst.results().for_each(|temp| homes[temp] = block);
            }
        }
    }
    Ok(())
}
