//! The dataflow solver. An analysis gives a direction and a transfer function on sets; paths meet by union.

use fixedbitset::FixedBitSet;

use super::FlowGraph;
use crate::ir::{BlockId, Function, Inst};

/// A problem with more bits than this, in blocks times facts, is not solved. Only generated code gets there.
const MOST_BITS: usize = 1 << 28;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

pub trait Analysis {
    const DIRECTION: Direction;

    fn fact_count(&self) -> usize;

    /// Turns the facts on one side of an instruction into those on the other. It must be monotone.
    fn transfer(&self, facts: &mut FixedBitSet, inst: &Inst);
}

/// The least fixed point.
pub struct Solution<'g> {
    graph: &'g FlowGraph,
    facts: Vec<FixedBitSet>,
}

impl Solution<'_> {
    /// The facts where the analysis enters a reachable block: at its start going forward, at its end going backward.
    pub fn entering(&self, block: BlockId) -> &FixedBitSet {
        &self.facts[self.graph.position(block)]
    }
}

pub fn solve<'g, A: Analysis>(analysis: &A, function: &Function, graph: &'g FlowGraph) -> Option<Solution<'g>> {
    solve_by_blocks(A::DIRECTION, FixedBitSet::with_capacity(analysis.fact_count()), graph, |facts, block| {
        let (insts, apply) = (function.insts_of(block).iter(), |inst| analysis.transfer(facts, inst));
        if A::DIRECTION == Direction::Forward { insts.for_each(apply) } else { insts.rev().for_each(apply) }
    })
}

/// Solves a problem that is given by the effect of whole blocks. Going forward, `initial` holds at the entry.
pub fn solve_by_blocks(
    direction: Direction,
    initial: FixedBitSet,
    graph: &FlowGraph,
    transfer: impl Fn(&mut FixedBitSet, BlockId),
) -> Option<Solution<'_>> {
    let (order, forward) = (graph.reverse_postorder(), direction == Direction::Forward);
    if order.len().saturating_mul(initial.len()) > MOST_BITS {
        return None;
    }
    let mut current = FixedBitSet::with_capacity(initial.len());
    let (mut facts, mut is_stale) = (vec![current.clone(); order.len()], vec![true; order.len()]);
    facts[0] = initial;
    while is_stale.contains(&true) {
        for step in 0..order.len() {
            let position = if forward { step } else { order.len() - 1 - step };
            let block = order[position];
            if !std::mem::take(&mut is_stale[position]) || block == graph.exit() {
                continue;
            }
            current.clone_from(&facts[position]);
            transfer(&mut current, block);
            for &next in if forward { graph.successors(block) } else { graph.predecessors(block) } {
                let next = graph.position(next);
                if !current.is_subset(&facts[next]) {
                    facts[next].union_with(&current);
                    is_stale[next] = true;
                }
            }
        }
    }
    Some(Solution { graph, facts })
}
