//! Dominators, liveness and next use on random graphs, irreducible ones among them, against their definitions.

pub mod support;

use std::collections::BTreeSet;

use kilncc::flow::{Analysis, Dominators, FlowGraph, Liveness, NextUse, NextUses, Variables, solve};
use kilncc::ir::{Access, BlockId, Builder, Function, Op, Ty, Value};
use support::random::Random;

const VARIABLES: usize = 4;

fn random_function(random: &mut Random) -> Function {
    let mut b = Builder::default();
    let test = Value::Temp(b.function.temps.push(Ty::BOOL));
    let variables = [(); VARIABLES].map(|()| b.slot(Some(Ty::BOOL), 1, 1));
    let blocks: Vec<_> = (0..random.within(2..=12)).map(|_| b.new_block()).collect();
    for &block in &blocks {
        b.start(block);
        for _ in 0..random.below(4) {
            if random.chance(50) {
                b.load(Ty::BOOL, random.pick(&variables), Access::default());
            } else {
                b.store(random.pick(&variables), test, Access::default());
            }
        }
        match random.below(6) {
            0 => b.effect(Op::Return { values: [].into(), is_implicit: false }),
            1 => b.jump(random.pick(&blocks[1..])),
            _ => b.branch(test, random.pick(&blocks[1..]), random.pick(&blocks[1..])),
        }
    }
    b.function
}

/// The blocks that paths from `starts` reach, going on only from those that `passes`.
fn reached(function: &Function, starts: &[BlockId], passes: impl Fn(BlockId) -> bool) -> Vec<BlockId> {
    let (mut pending, mut seen) = (starts.to_vec(), Vec::new());
    while let Some(block) = pending.pop() {
        if !seen.contains(&block) {
            seen.push(block);
            if passes(block) {
                function.terminator_of(block).op.for_each_successor(|next| pending.push(next));
            }
        }
    }
    seen
}

#[test]
fn a_dominator_lies_on_every_path() {
    for seed in 0..2000 {
        let function = random_function(&mut Random::new(seed));
        let graph = FlowGraph::of(&function);
        let (dominators, entry) = (Dominators::of(&graph), [function.layout[0]]);
        let reachable = reached(&function, &entry, |_| true);
        for &block in &function.layout {
            assert_eq!(graph.is_reachable(block), reachable.contains(&block), "seed {seed}");
        }
        for &dominator in &reachable {
            let avoiding = reached(&function, &entry, |block| block != dominator);
            for &block in &reachable {
                let expected = block == dominator || !avoiding.contains(&block);
                assert_eq!(dominators.dominates(dominator, block), expected, "seed {seed}: {dominator}, {block}");
            }
        }
    }
}

#[test]
fn a_variable_is_live_if_a_path_reads_it_first() {
    for seed in 0..2000 {
        let function = random_function(&mut Random::new(seed));
        let (graph, variables) = (FlowGraph::of(&function), Variables::of(&function));
        let solution = solve(&Liveness(&variables), &function, &graph).expect("the problem is small");
        for variable in 0..VARIABLES {
            let is_first_use_a_read = |block| {
                function.insts_of(block).iter().find_map(|inst| {
                    let reads = variables.read_by(&inst.op) == Some(variable);
                    (reads || variables.written_by(&inst.op) == Some(variable)).then_some(reads)
                })
            };
            for &block in function.layout.iter().filter(|&&block| graph.is_reachable(block)) {
                let mut successors = Vec::new();
                function.terminator_of(block).op.for_each_successor(|next| successors.push(next));
                let ahead = reached(&function, &successors, |block| is_first_use_a_read(block).is_none());
                let expected = ahead.into_iter().any(|block| is_first_use_a_read(block) == Some(true));
                assert_eq!(solution.entering(block).contains(variable), expected, "seed {seed}: {block}, {variable}");
            }
        }
    }
}

/// The instructions that may run right after the one at `index`.
fn following(function: &Function, index: u32) -> Vec<u32> {
    let op = &function.insts[index as usize].op;
    let mut next = if op.is_terminator() { Vec::new() } else { vec![index + 1] };
    op.for_each_successor(|block| next.push(function.blocks[block].insts.start));
    next
}

/// Walks all paths from just after an instruction in step, until one reads the variable.
fn nearest_read(function: &Function, variables: &Variables, variable: usize, after: u32) -> Option<NextUse> {
    let op = |index: u32| &function.insts[index as usize].op;
    let mut front = BTreeSet::from_iter(following(function, after));
    for distance in 0..function.insts.len() as u32 {
        if let Some(&inst) = front.iter().find(|&&index| variables.read_by(op(index)) == Some(variable)) {
            return Some(NextUse { distance, inst });
        }
        front.retain(|&index| variables.written_by(op(index)) != Some(variable));
        front = front.iter().flat_map(|&index| following(function, index)).collect();
    }
    None
}

#[test]
fn the_next_use_is_the_nearest_read_and_exists_where_the_variable_is_live() {
    for seed in 0..500 {
        let function = random_function(&mut Random::new(seed));
        let (graph, variables) = (FlowGraph::of(&function), Variables::of(&function));
        let uses = NextUses::of(&function, &graph, &variables).expect("the problem is small");
        let liveness = Liveness(&variables);
        let solution = solve(&liveness, &function, &graph).expect("the problem is small");
        for &block in function.layout.iter().filter(|&&block| graph.is_reachable(block)) {
            let mut live = solution.entering(block).clone();
            uses.walk_backward(block, |index, after| {
                for (variable, &next) in after.iter().enumerate() {
                    let expected = nearest_read(&function, &variables, variable, index);
                    assert_eq!(next, expected, "seed {seed}: {index}, {variable}");
                    assert_eq!(live.contains(variable), expected.is_some(), "seed {seed}: {index}, {variable}");
                }
                liveness.transfer(&mut live, &function.insts[index as usize]);
            });
        }
    }
}

/// A graph is irreducible if an edge goes back in the order to a block that does not dominate its source.
#[test]
fn the_random_graphs_include_irreducible_ones() {
    let is_irreducible = |&seed: &u64| {
        let graph = FlowGraph::of(&random_function(&mut Random::new(seed)));
        let dominators = Dominators::of(&graph);
        graph.reverse_postorder().iter().any(|&from| {
            let goes_back = |to| graph.position(to) <= graph.position(from);
            graph.successors(from).iter().any(|&to| goes_back(to) && !dominators.dominates(to, from))
        })
    };
    assert!((0..500).filter(is_irreducible).count() >= 100);
}
