//! A flow graph as it is drawn: with an entry, labelled edges, and one node where all computed jumps meet.

use rustc_hash::FxHashMap;

use crate::flow::FlowGraph;
use crate::ir::{BlockId, Function, Op};

const MOST_CASES_NAMED: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Entry,
    Block(BlockId),
    /// Each computed jump may reach each label. Drawn directly, an interpreter would have thousands of edges.
    Dispatch,
    Exit,
}

impl Node {
    pub fn name(self) -> String {
        match self {
            Node::Entry => "entry".into(),
            Node::Block(block) => block.to_string(),
            Node::Dispatch => "dispatch".into(),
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
        let is_computed = |block: &BlockId| matches!(function.terminator_of(*block).op, Op::ComputedJump(..));
        let computed: Vec<_> = function.layout.iter().copied().filter(is_computed).collect();
        let node = |block| if block == graph.exit() { Node::Exit } else { Node::Block(block) };
        let onward = |from: Node| match from {
            Node::Entry => vec![(node(graph.entry()), String::new())],
            Node::Block(block) if computed.len() > 1 && is_computed(&block) => vec![(Node::Dispatch, String::new())],
            Node::Block(block) => {
                labelled(&function.terminator_of(block).op, graph.successors(block).iter().map(|&to| node(to)))
            }
            Node::Dispatch => {
                let targets = computed.iter().flat_map(|&block| graph.successors(block));
                labelled(&Op::Nop, targets.map(|&to| node(to)))
            }
            Node::Exit => Vec::new(),
        };
        let mut found = FxHashMap::from_iter([(Node::Entry, onward(Node::Entry)), (Node::Exit, Vec::new())]);
        let (mut nodes, mut path) = (vec![Node::Exit], vec![(Node::Entry, 0)]);
        while let Some((from, taken)) = path.last_mut() {
            *taken += 1;
            match found[from].iter().rev().nth(*taken - 1) {
                Some((to, _)) if found.contains_key(to) => {}
                Some(&(to, _)) => {
                    found.insert(to, onward(to));
                    path.push((to, 0));
                }
                None => nodes.extend(path.pop().map(|(done, _)| done)),
            }
        }
        nodes.reverse();
        let numbers: FxHashMap<_, _> = nodes.iter().zip(0..).collect();
        let mut edges = Vec::new();
        for (from, node) in nodes.iter().enumerate() {
            edges.extend(found.remove(node).into_iter().flatten().map(|(to, label)| Edge {
                from,
                to: numbers[&to],
                label,
            }));
        }
        Diagram { nodes, edges }
    }
}

/// Each of a terminator's successors once, with the outcomes that lead there.
fn labelled(op: &Op, successors: impl Iterator<Item = Node>) -> Vec<(Node, String)> {
    let outcome = |number: usize| match op {
        Op::Branch { .. } => Some(["true", "false"][number].to_owned()),
        Op::Switch(switch) => Some(switch.cases.get(number).map_or("default".into(), |(value, _)| value.to_string())),
        Op::Call(_) if number == 1 => Some("unwind".into()),
        _ => None,
    };
    let (mut edges, mut indices) = (Vec::<(Node, Vec<String>)>::new(), FxHashMap::default());
    for (number, target) in successors.enumerate() {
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
