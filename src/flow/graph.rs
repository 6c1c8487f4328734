//! The flow graph of a function: its blocks, one more for the exit, and the edges between them.

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::ir::{BlockId, Function, Op};

/// For each block, a run of one shared list.
struct Adjacency {
    starts: Vec<u32>,
    blocks: Vec<BlockId>,
}

impl Adjacency {
    fn new(count: usize, edges: impl DoubleEndedIterator<Item = (BlockId, BlockId)> + Clone) -> Adjacency {
        let mut starts = vec![0u32; count + 1];
        edges.clone().for_each(|(from, _)| starts[from.index()] += 1);
        (1..=count).for_each(|index| starts[index] += starts[index - 1]);
        let mut blocks = vec![BlockId::new(0); starts[count] as usize];
        for (from, to) in edges.rev() {
            starts[from.index()] -= 1;
            blocks[starts[from.index()] as usize] = to;
        }
        Adjacency { starts, blocks }
    }

    fn of(&self, block: BlockId) -> &[BlockId] {
        &self.blocks[self.starts[block.index()] as usize..self.starts[block.index() + 1] as usize]
    }
}

pub struct FlowGraph {
    successors: Adjacency,
    predecessors: Adjacency,
    /// The reachable blocks in reverse postorder.
    order: Vec<BlockId>,
    /// Each block's place in that order.
    positions: SecondaryMap<BlockId, u32>,
}

const UNREACHED: u32 = u32::MAX;

impl FlowGraph {
    pub fn of(function: &Function) -> FlowGraph {
        let exit = function.blocks.next_key();
        let mut edges = Vec::with_capacity(function.layout.len() * 2);
        for &block in &function.layout {
            let op = &function.terminator_of(block).op;
            op.for_each_successor(|target| edges.push((block, target)));
            edges.extend(matches!(op, Op::Return { .. } | Op::Resume(_)).then_some((block, exit)));
        }
        FlowGraph::new(exit.index() + 1, function.layout[0], &edges)
    }

    /// A graph of `count` blocks, of which the last is the exit.
    pub fn new(count: usize, entry: BlockId, edges: &[(BlockId, BlockId)]) -> FlowGraph {
        let successors = Adjacency::new(count, edges.iter().copied());
        let (mut positions, mut order) = (SecondaryMap::with_default(UNREACHED), Vec::with_capacity(count));
        positions.resize(count);
        positions[entry] = 0;
        let mut path = vec![(entry, successors.of(entry).iter())];
        while let Some((block, rest)) = path.last_mut() {
            match rest.rfind(|&&next| positions[next] == UNREACHED) {
                Some(&next) => {
                    positions[next] = 0;
                    path.push((next, successors.of(next).iter()));
                }
                None => {
                    order.push(*block);
                    path.pop();
                }
            }
        }
        order.reverse();
        (0..).zip(&order).for_each(|(position, &block)| positions[block] = position);
        let predecessors = Adjacency::new(
            count,
            edges.iter().filter(|(from, _)| positions[*from] != UNREACHED).map(|&(from, to)| (to, from)),
        );
        FlowGraph { successors, predecessors, order, positions }
    }

    pub fn entry(&self) -> BlockId {
        self.order[0]
    }

    /// The block that every return leads to. It has no instructions.
    pub fn exit(&self) -> BlockId {
        BlockId::new(self.successors.starts.len() - 2)
    }

    /// How many blocks there are, reachable or not, with the exit.
    pub fn block_count(&self) -> usize {
        self.successors.starts.len() - 1
    }

    pub fn successors(&self, block: BlockId) -> &[BlockId] {
        self.successors.of(block)
    }

    /// Only those that are reachable.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        self.predecessors.of(block)
    }

    pub fn reverse_postorder(&self) -> &[BlockId] {
        &self.order
    }

    pub fn position(&self, block: BlockId) -> usize {
        self.positions[block] as usize
    }

    pub fn is_reachable(&self, block: BlockId) -> bool {
        self.positions[block] != UNREACHED
    }
}
