//! Dominators: one block dominates another if every path from the entry to the other passes through it.
//!
//! This is the iterative algorithm of Cooper, Harvey and Kennedy, on positions in reverse postorder.

use super::FlowGraph;
use crate::ir::BlockId;

pub struct Dominators<'g> {
    graph: &'g FlowGraph,
    /// By position: the position of the immediate dominator.
    parents: Vec<usize>,
}

impl<'g> Dominators<'g> {
    pub fn of(graph: &'g FlowGraph) -> Dominators<'g> {
        const UNKNOWN: usize = usize::MAX;
        let mut parents = vec![UNKNOWN; graph.reverse_postorder().len()];
        parents[0] = 0;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (position, &block) in graph.reverse_postorder().iter().enumerate().skip(1) {
                let known = graph
                    .predecessors(block)
                    .iter()
                    .map(|&before| graph.position(before))
                    .filter(|&before| parents[before] != UNKNOWN);
                let common = known.reduce(|mut one, mut other| {
                    while one != other {
                        if one > other { one = parents[one] } else { other = parents[other] }
                    }
                    one
                });
                let common = common.expect("a reachable block has a predecessor earlier in the order");
                changed |= std::mem::replace(&mut parents[position], common) != common;
            }
        }
        Dominators { graph, parents }
    }

    /// For reachable blocks. A block dominates itself.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let (wanted, mut position) = (self.graph.position(dominator), self.graph.position(block));
        while position > wanted && wanted > 0 {
            position = self.parents[position];
        }
        position == wanted || wanted == 0
    }
}
