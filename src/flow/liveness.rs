//! Liveness: a variable is live at a point if some path from there reads it before writing it.

use fixedbitset::FixedBitSet;

use super::{Analysis, Direction, Variables};
use crate::ir::Inst;

pub struct Liveness<'v>(pub &'v Variables);

impl Analysis for Liveness<'_> {
    const DIRECTION: Direction = Direction::Backward;

    fn fact_count(&self) -> usize {
        self.0.locals.len()
    }

    #[inline]
    fn transfer(&self, live: &mut FixedBitSet, inst: &Inst) {
        if let Some(variable) = self.0.written_by(&inst.op) {
            live.remove(variable);
        } else if let Some(variable) = self.0.read_by(&inst.op) {
            live.insert(variable);
        }
    }
}
