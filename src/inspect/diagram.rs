//! A flow graph as it is drawn: with an entry, and one labelled edge for all the ways from one block to another.

use rustc_hash::FxHashMap;

use crate::flow::FlowGraph;
use crate::ir::{BlockId, Function, Op};

const MOST_CASES_NAMED: usize = 4;

#[derive(Clone, Copy)]
pub enum Node {
    Entry,
    Block(BlockId),
    Exit,
}

impl Node {
    pub fn name(self) -> String {
        match self {
            Node::Entry => "entry".into(),
            Node::Block(block) => block.to_string(),
            Node::Exit => "exit".into(),
        }
    }
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// The outcomes that lead this way.
    pub label: String,
}

impl Edge {
    pub fn is_back(&self) -> bool {
        self.to <= self.from
    }
}

pub struct Diagram {
    /// In reverse postorder, so only an edge that closes a loop leads to an earlier one. The exit is last.
    pub nodes: Vec<Node>,
    /// By source.
    pub edges: Vec<Edge>,
}

impl Diagram {
    pub fn of(function: &Function) -> Diagram {
        let graph = FlowGraph::of(function);
        let blocks = graph.reverse_postorder().iter().copied().filter(|&block| block != graph.exit());
        let numbers: FxHashMap<_, _> = blocks.clone().chain([graph.exit()]).zip(1..).collect();
        let mut edges = vec![Edge { from: 0, to: numbers[&graph.entry()], label: String::new() }];
        for block in blocks.clone() {
            let onward = labelled(&function.terminator_of(block).op, graph.successors(block));
            edges.extend(onward.into_iter().map(|(to, label)| Edge { from: numbers[&block], to: numbers[&to], label }));
        }
        let nodes = [Node::Entry].into_iter().chain(blocks.map(Node::Block)).chain([Node::Exit]).collect();
        Diagram { nodes, edges }
    }
}

/// Each of a terminator's successors once, with the outcomes that lead there.
fn labelled(op: &Op, successors: &[BlockId]) -> Vec<(BlockId, String)> {
    let outcome = |number: usize| match op {
        Op::Branch { .. } => Some(["true", "false"][number].to_owned()),
        Op::Switch(switch) => Some(switch.cases.get(number).map_or("default".into(), |(value, _)| value.to_string())),
        Op::Call(_) if number == 1 => Some("unwind".into()),
        _ => None,
    };
    let (mut edges, mut indices) = (Vec::<(BlockId, Vec<String>)>::new(), FxHashMap::default());
    for (number, &target) in successors.iter().enumerate() {
        let index = *indices.entry(target).or_insert(edges.len());
        edges.extend((index == edges.len()).then_some((target, Vec::new())));
        edges[index].1.extend(outcome(number));
    }
    let label = |mut outcomes: Vec<String>| {
        if outcomes.len() > MOST_CASES_NAMED {
            outcomes.splice(MOST_CASES_NAMED - 2..outcomes.len() - 1, ["…".to_owned()]);
        }
        outcomes.join(", ")
    };
    edges.into_iter().map(|(target, outcomes)| (target, label(outcomes))).collect()
}
