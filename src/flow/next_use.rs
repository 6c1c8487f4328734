//! Next use: for a variable at a point, the nearest instruction that reads the value it holds there.
//!
//! Nearest means by the fewest instructions on any path, across blocks and around loops. Of two that are equally near,
//! the earlier in the function counts. A variable has a next use exactly where it is live.

use super::{FlowGraph, Variables};
use crate::ir::{BlockId, Function, Op};

/// A problem with more entries than this, in blocks times variables, is not solved.
const MOST_ENTRIES: usize = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NextUse {
    /// How many instructions run before the one that reads.
    pub distance: u32,
    /// The index in `Function::insts` of the one that reads.
    pub inst: u32,
}

pub struct NextUses<'a> {
    function: &'a Function,
    graph: &'a FlowGraph,
    variables: &'a Variables,
    /// By the position of a block, then by variable.
    at_ends: Vec<Vec<Option<NextUse>>>,
}

impl<'a> NextUses<'a> {
    pub fn of(function: &'a Function, graph: &'a FlowGraph, variables: &'a Variables) -> Option<NextUses<'a>> {
        let (order, count) = (graph.reverse_postorder(), variables.locals.len());
        if order.len().saturating_mul(count) > MOST_ENTRIES {
            return None;
        }
        let mut uses = NextUses { function, graph, variables, at_ends: vec![vec![None; count]; order.len()] };
        let mut is_stale = vec![true; order.len()];
        while is_stale.contains(&true) {
            for (position, &block) in order.iter().enumerate().rev() {
                if !std::mem::take(&mut is_stale[position]) || block == graph.exit() {
                    continue;
                }
                let at_start = uses.at_start(block);
                for before in graph.predecessors(block).iter().map(|&before| graph.position(before)) {
                    for (known, &offered) in uses.at_ends[before].iter_mut().zip(&at_start) {
                        if offered.is_some() && (known.is_none() || offered < *known) {
                            (*known, is_stale[before]) = (offered, true);
                        }
                    }
                }
            }
        }
        Some(uses)
    }

    /// By variable, at the end of a reachable block. Those with a next use are live-out.
    pub fn at_end(&self, block: BlockId) -> &[Option<NextUse>] {
        &self.at_ends[self.graph.position(block)]
    }

    /// By variable, at the start of a reachable block. Those with a next use are live-in.
    pub fn at_start(&self, block: BlockId) -> Vec<Option<NextUse>> {
        self.walk_backward(block, |_, _| {})
    }

    /// Gives `visit` the index of each instruction of a reachable block, last first, and the next uses just after it.
    /// Returns those at the start of the block.
    pub fn walk_backward(
        &self,
        block: BlockId,
        mut visit: impl FnMut(u32, &[Option<NextUse>]),
    ) -> Vec<Option<NextUse>> {
        let mut uses = self.at_end(block).to_vec();
        for index in self.function.blocks[block].insts.clone().rev() {
            visit(index, &uses);
            let op = &self.function.insts[index as usize].op;
            if !matches!(op, Op::Nop) {
                uses.iter_mut().flatten().for_each(|next| next.distance += 1);
            }
            if let Some(variable) = self.variables.written_by(op) {
                uses[variable] = None;
            } else if let Some(variable) = self.variables.read_by(op) {
                uses[variable] = Some(NextUse { distance: 0, inst: index });
            }
        }
        uses
    }
}
