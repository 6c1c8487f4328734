//! Foresees what LLVM's inliner will do with each function. A wrong guess costs speed, never correctness.

use cranelift_entity::SecondaryMap;

use super::usage::{Usage, Usages};
use crate::backend::Options;
use crate::ir::{Global, GlobalId, Module, Op, Traits, Value};

/// Costs count the instructions that remain once locals are in registers, with LLVM's penalty for calls.
const CALL_COST: usize = 5;
/// The most that a function may cost to be inlined at every call, and at some. `inline` raises both.
const LIMITS: (usize, usize) = (30, 70);
const HINTED_LIMITS: (usize, usize) = (50, 120);
/// Keeps sizes that multiply through layers of `always_inline` from overflowing.
const LARGEST: usize = 1 << 24;
/// Inlining stops at this many layers. A unit would otherwise be given all of an endless chain of small functions.
const MOST_LAYERS: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Prospect {
    #[default]
    Called,
    /// It depends on the call: on constant arguments, say.
    MaybeInlined,
    Inlined,
}

#[derive(Clone, Copy, Default)]
pub struct Estimate {
    pub prospect: Prospect,
    cost: usize,
    /// The longest chain of calls in it that may be inlined.
    layers: usize,
    /// In instructions, with the callees that are `always_inline`.
    pub own_size: usize,
    /// With the callees that only it calls, too.
    pub size: usize,
}

pub type Estimates = SecondaryMap<GlobalId, Estimate>;

impl Estimate {
    pub fn unoptimized(global: &Global, usage: &Usage) -> Estimate {
        let prospect = match global.routine().zip(global.body()) {
            Some((_, function)) if !function.addressed_blocks.is_empty() => Prospect::Called,
            Some((routine, _)) if routine.traits.contains(Traits::ALWAYS_INLINE) => Prospect::Inlined,
            Some(_) if usage.is_forced_somewhere => Prospect::MaybeInlined,
            _ => Prospect::Called,
        };
        Estimate { prospect, cost: 0, layers: 0, own_size: usage.size, size: usage.size }
    }

    pub fn of(module: &Module, id: GlobalId, usages: &Usages, options: &Options, known: &Estimates) -> Estimate {
        let global = &module.globals[id];
        let Some((routine, function)) = global.routine().zip(global.body()) else { return Estimate::default() };
        let (mut cost, mut own_size, mut absorbed, mut layers) = (0, usages[id].size, 0, 0);
        for inst in function.all_insts() {
            cost += cost_of(&inst.op);
            let Op::Call(call) = &inst.op else { continue };
            let Value::Global(callee) = call.callee else { continue };
            if known[callee].prospect != Prospect::Called {
                layers = layers.max(known[callee].layers + 1);
            }
            if known[callee].prospect == Prospect::Inlined {
                cost += known[callee].cost.saturating_sub(cost_of(&inst.op));
            }
            if module.globals[callee].routine().is_some_and(|callee| callee.traits.contains(Traits::ALWAYS_INLINE)) {
                own_size += known[callee].own_size;
            } else if usages[callee].is_private && usages[callee].mentions == 1 {
                absorbed += known[callee].size;
            }
        }
        let (always, sometimes) = if routine.traits.contains(Traits::INLINE_HINT) { HINTED_LIMITS } else { LIMITS };

        let is_forbidden = options.no_inline
            || routine.traits.intersects(Traits::NOINLINE | Traits::OPTNONE | Traits::NAKED)
            || module.signatures[routine.signature].fixed.is_some();
        let prospect = match cost {
            _ if !function.addressed_blocks.is_empty() => Prospect::Called,
            _ if routine.traits.contains(Traits::ALWAYS_INLINE) => Prospect::Inlined,
            _ if usages[id].is_forced_somewhere && (is_forbidden || cost > always) => Prospect::MaybeInlined,
            _ if is_forbidden || layers > MOST_LAYERS => Prospect::Called,
            _ if cost <= always => Prospect::Inlined,
            _ if cost <= sometimes => Prospect::MaybeInlined,
            _ => Prospect::Called,
        };
        let [cost, own_size, size] = [cost, own_size, own_size + absorbed].map(|amount| amount.min(LARGEST));
        Estimate { prospect, cost, layers, own_size, size }
    }
}

fn cost_of(op: &Op) -> usize {
    match op {
        Op::Load { address: Value::Local(_), .. }
        | Op::Store { address: Value::Local(_), .. }
        | Op::Offset { index: Value::Int { .. }, .. } => 0,
        Op::Nop
        | Op::Describe { .. }
        | Op::Require(_)
        | Op::Jump(_)
        | Op::Cast(..)
        | Op::Lifetime { .. }
        | Op::Return { .. }
        | Op::Unreachable => 0,
        Op::Call(call) => CALL_COST + call.arguments.len(),
        _ => 1,
    }
}
