//! What must be undone when a scope is left.
//!
//! Each way out has its own copy of the clean-ups, which keeps paths apart for the optimizer and the warnings. As that
//! is variables times exits, a function that has made many copies shares one chain of calls among its later returns,
//! and another among its landing pads.

use super::Lowerer;
use crate::attrs::decls::DeclId;
use crate::ir::{Access, BlockId, LocalId, Op, Ty, Value};

const MOST_COPIED_CALLS: usize = 1_000;

#[derive(Clone, Copy)]
pub enum Cleanup {
    EndLifetime(LocalId),
    /// Releases a variable-length array. `guards` counts the guards in force once its variable is declared.
    RestoreStack {
        saved: Value,
        guards: u32,
    },
    Call {
        function: DeclId,
        variable: Value,
        guards: u32,
        /// For each [`Way`], the shared block that makes this call and those outside it, and then leaves.
        chains: [Option<BlockId>; 2],
    },
}

impl Cleanup {
    pub fn is_call(&self) -> bool {
        matches!(self, Cleanup::Call { .. })
    }

    /// Whether a jump to a label with that many guards leaves its scope. No block with a label has lifetimes.
    pub fn is_left_for(&self, label_guards: u32) -> bool {
        match *self {
            Cleanup::EndLifetime(_) => true,
            Cleanup::RestoreStack { guards, .. } | Cleanup::Call { guards, .. } => guards > label_guards,
        }
    }
}

/// A way out of the function.
#[derive(Clone, Copy)]
pub enum Way {
    Return,
    Unwind,
}

#[derive(Default)]
pub struct Sharing {
    calls_made: usize,
    /// For each [`Way`], where its values wait while the chain runs.
    slots: [Vec<(Ty, Value)>; 2],
}

/// Enough for a value of the type, as a size and as an alignment. A pointer has no width of its own.
fn room_for(ty: Ty) -> u64 {
    u64::from(ty.bits().div_ceil(8).next_power_of_two()).max(8)
}

impl Lowerer<'_> {
    /// Runs the clean-ups that `applies` picks, innermost first.
    pub(super) fn run_cleanups(&mut self, applies: impl Fn(usize, &Cleanup) -> bool) {
        for index in (0..self.frame.cleanups.len()).rev() {
            if applies(index, &self.frame.cleanups[index]) {
                self.run_cleanup(index);
            }
        }
    }

    fn run_cleanup(&mut self, index: usize) {
        match self.frame.cleanups[index] {
            Cleanup::EndLifetime(local) => self.b.effect(Op::Lifetime { local, starts: false }),
            Cleanup::RestoreStack { saved, .. } => drop(self.b.intrinsic_all("llvm.stackrestore", &[saved], &[])),
            Cleanup::Call { function, variable, .. } => {
                self.frame.sharing.calls_made += 1;
                // An exception from a clean-up runs only those outside it.
                let inner = self.frame.cleanups.split_off(index);
                self.call_cleanup(function, variable);
                self.frame.cleanups.extend(inner);
            }
        }
    }

    pub(super) fn has_cleanup_calls(&self) -> bool {
        self.frame.cleanups.iter().any(Cleanup::is_call)
    }

    /// Fills the block that an exception enters: it runs the clean-ups, and lets the exception go on.
    pub(super) fn landing_pad(&mut self, block: BlockId) {
        self.b.start(block);
        let exception = self.b.compute_all([Ty::POINTER, Ty::I32], Op::Landing);
        self.module.unwinds = false;
        self.leave_by(Way::Unwind, &exception);
        self.module.unwinds = true;
    }

    /// Makes every clean-up call, and leaves the function with a result or an exception.
    pub(super) fn leave_by(&mut self, way: Way, values: &[Value]) {
        let exit = |values: &[Value]| match way {
            Way::Return => Op::Return { values: values.into(), is_implicit: false },
            Way::Unwind => Op::Resume([values[0], values[1]]),
        };
        if self.frame.sharing.calls_made <= MOST_COPIED_CALLS || !self.has_cleanup_calls() {
            self.run_cleanups(|_, cleanup| cleanup.is_call());
            return self.b.effect(exit(values));
        }
        let slots = self.put_aside(way, values);
        for index in (0..self.frame.cleanups.len()).rev() {
            let Cleanup::Call { chains, .. } = &mut self.frame.cleanups[index] else { continue };
            if let Some(block) = chains[way as usize] {
                return self.b.jump(block);
            }
            let block = *chains[way as usize].insert(self.b.new_block());
            self.b.start(block);
            self.run_cleanup(index);
        }
        let values: Vec<_> =
            slots.into_iter().map(|(ty, slot)| self.b.load(ty, slot, Access::aligned(room_for(ty)))).collect();
        self.b.effect(exit(&values));
    }

    fn put_aside(&mut self, way: Way, values: &[Value]) -> Vec<(Ty, Value)> {
        let (b, slots) = (&mut self.b, &mut self.frame.sharing.slots[way as usize]);
        for &value in &values[slots.len()..] {
            let ty = b.type_of(value);
            slots.push((ty, b.slot(Some(ty), room_for(ty), room_for(ty))));
        }
        for (&(ty, slot), &value) in slots.iter().zip(values) {
            b.store(slot, value, Access::aligned(room_for(ty)));
        }
        slots.clone()
    }
}
