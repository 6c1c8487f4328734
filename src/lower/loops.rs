//! The hints of loops, in LLVM's terms.

use super::Lowerer;
use crate::attrs::LoopHint;
use crate::ir::{BlockId, Loop, Ty};
use crate::syntax::ast::StmtId;

fn property(hint: LoopHint) -> Option<(&'static str, Option<(Ty, u32)>)> {
    let count = |count| Some((Ty::I32, count));
    let flag = |is_on: bool| Some((Ty::BOOL, is_on.into()));
    Some(match hint {
        LoopHint::Unroll => ("unroll.enable", None),
        LoopHint::UnrollFully => ("unroll.full", None),
        LoopHint::UnrollBy(1) => ("unroll.disable", None),
        LoopHint::UnrollBy(copies) => ("unroll.count", count(copies)),
        LoopHint::Vectorize => ("vectorize.enable", flag(true)),
        LoopHint::Width(lanes) => ("vectorize.width", count(lanes)),
        LoopHint::InterleaveBy(copies) => ("interleave.count", count(copies)),
        LoopHint::Predicate(is_on) => ("vectorize.predicate.enable", flag(is_on)),
        LoopHint::Distribute(is_on) => ("distribute.enable", flag(is_on)),
        LoopHint::NoPipeline => ("pipeline.disable", flag(true)),
        LoopHint::PipelineEvery(cycles) => ("pipeline.initiationinterval", count(cycles)),
        LoopHint::Align(bytes) => ("align", count(bytes)),
        LoopHint::Independent => return None,
    })
}

impl Lowerer<'_> {
    /// Notes the hints of the loop that has just been lowered, from `header` on.
    pub(super) fn note_loop_hints(&mut self, stmt: StmtId, header: BlockId) {
        let Some(hints) = self.attrs.loop_hints.get(&stmt).filter(|_| self.options.optimize) else { return };
        let function = &mut self.b.function;
        // To turn vectors off prevails over the options that imply them.
        let is_scalar = hints.contains(&LoopHint::Width(1));
        let asks_for_vectors = |hint| matches!(hint, LoopHint::Vectorize | LoopHint::Width(2..));
        let wanted = hints.iter().copied().filter(|&hint| !(is_scalar && asks_for_vectors(hint)));
        function.hinted_loops.push(Loop {
            header,
            insts: function.blocks[header].insts.start..function.insts.len() as u32,
            properties: wanted.filter_map(property).collect(),
            is_independent: hints.contains(&LoopHint::Independent),
        });
    }
}
