//! The flow graph as clang's warnings see it. It differs from the true one in four ways:
//!
//! - A `switch` that names every enumerator never takes its default edge.
//! - A condition with side effects but a constant value, like `(f(), 1)`, has one edge.
//! - A call to an `analyzer_noreturn` function leads nowhere.
//! - Under `!`, and in `do … while`, the branches of `&&` and `||` meet in a block of their own, which branches again.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Subject;
use crate::flow::FlowGraph;
use crate::ir::{BlockId, Function, Inst, NoteKind, Op, Relation, Value};
use crate::source::Span;

pub struct SourceGraph {
    pub flow: FlowGraph,
    /// The condition that each block branches on, and whether it is false on the first edge.
    pub conditions: SecondaryMap<BlockId, Option<(Span, bool)>>,
}

impl SourceGraph {
    pub fn of(subject: &Subject) -> SourceGraph {
        let function = subject.function;
        let mut conditions = SecondaryMap::new();
        let mut computed =
            function.notes.iter().filter(|note| matches!(note.kind, NoteKind::Computed { .. })).peekable();
        let (mut edges, mut returning) = (Vec::with_capacity(2 * function.layout.len()), Vec::new());
        // Where each block's instructions end, and where its edges start.
        let mut starts = Vec::with_capacity(function.layout.len());
        let mut count = function.blocks.len();
        for &block in &function.layout {
            let end = function.blocks[block].insts.end;
            starts.push((end, edges.len()));
            match &function.terminator_of(block).op {
                _ if subject.has_path_ends && ends_path(subject, block) => {}
                Op::Return { .. } => returning.push(block),
                Op::Switch(switch) if switch.is_exhaustive => {
                    edges.extend(switch.cases.iter().map(|case| (block, case.1)))
                }
                &Op::Branch { then, otherwise, .. } if let Some(holds) = constant_outcome(function, block) => {
                    edges.push((block, if holds { then } else { otherwise }))
                }
                op => op.for_each_successor(|target| edges.push((block, target))),
            }
            while let Some(note) = computed.next_if(|note| note.before <= end) {
                let NoteKind::Computed { first, then, otherwise } = note.kind else { continue };
                let inside = &mut edges[starts[starts.partition_point(|&(end, _)| end <= first)].1..];
                // With one outcome only, the value is constant.
                if [then, otherwise].iter().all(|&target| reaches(inside, target)) {
                    let meeting = BlockId::new(count);
                    inside
                        .iter_mut()
                        .filter(|(_, to)| [then, otherwise].contains(to))
                        .for_each(|edge| edge.1 = meeting);
                    edges.extend([(meeting, then), (meeting, otherwise)]);
                    (conditions[meeting], count) = (Some((note.span, false)), count + 1);
                }
            }
        }
        for note in &function.notes {
            if let (NoteKind::Condition { is_negated }, Some(block)) = (note.kind, note.block) {
                conditions[block] = Some((note.span, is_negated));
            }
        }
        edges.extend(returning.into_iter().map(|block| (block, BlockId::new(count))));
        SourceGraph { flow: FlowGraph::new(count + 1, function.layout[0], &edges), conditions }
    }
}

/// Whether `edges`, which go forward and start at the first one's block, lead to `target`.
fn reaches(edges: &[(BlockId, BlockId)], target: BlockId) -> bool {
    let mut reached: rustc_hash::FxHashSet<_> = edges.first().map(|edge| edge.0).into_iter().collect();
    edges.iter().for_each(|(from, to)| reached.extend(reached.contains(from).then_some(*to)));
    reached.contains(&target)
}

fn ends_path(subject: &Subject, block: BlockId) -> bool {
    subject.function.insts_of(block).iter().any(|inst| {
        matches!(&inst.op, Op::Call(call) if matches!(call.callee, Value::Global(callee)
            if subject.module.globals[callee].routine().is_some_and(|routine| routine.contract.ends_path)))
    })
}

/// Which way a block branches, if it tests a constant.
fn constant_outcome(function: &Function, block: BlockId) -> Option<bool> {
    let [.., Inst { op: Op::Compare { relation: Relation::NOT_EQUAL, left, right, .. }, first_result, .. }, branch] =
        function.insts_of(block)
    else {
        return None;
    };
    let differs = function.int_value(*left)? != function.int_value(*right)?;
    matches!(branch.op, Op::Branch { test, .. } if test == Value::Temp(*first_result)).then_some(differs)
}
