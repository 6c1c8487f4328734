//! Looks back along the path to a fault: which of its branches matter, and whether to believe it.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::search::Run;
use super::state::{Event, State, Step};
use super::terms::TermId;
use crate::ir::{BlockId, Inst, NoteKind, Op};

/// How far the road not taken is followed, in blocks, to see whether a branch matters.
const MOST_BLOCKS_EXPLORED: usize = 100;

/// How many events before a fault are looked at.
const MOST_DECISIONS: usize = 400;

/// A branch between the cause and the fault.
#[derive(Clone, Copy)]
pub struct Decision {
    pub event: Event,
    /// Another way, the fault's place need not have been reached.
    pub leads_there: bool,
    /// Another way, the pointer might have been given a new value.
    pub skips_cure: bool,
    /// Another way, control might have come back to the path with no such cure.
    can_rejoin: bool,
}

impl Run<'_> {
    /// The events of the path that ends in `last`, latest first.
    fn history(&self, last: Step) -> impl Iterator<Item = (Step, Event)> {
        let steps = std::iter::successors(Some(last), |&step| (step.index() > 0).then(|| self.events[step].previous));
        steps.map(|step| (step, self.events[step]))
    }

    /// Whether `target` has one way in, which every path to `block` takes.
    pub fn is_way_to(&self, target: BlockId, block: BlockId) -> bool {
        self.graph.predecessors(target).len() == 1 && self.dominates(target, block)
    }

    /// The latest branch without which a step would not have happened.
    fn branch_into(&self, step: Step) -> Option<Event> {
        let (block, mut recent) =
            (self.events[step].block, self.history(step).take(MOST_DECISIONS).map(|(_, event)| event));
        recent.find(|event| event.target.is_some_and(|target| self.is_way_to(target, block)))
    }

    /// The branch that led to the cause, if the fault's place can be reached without it.
    pub fn guard_of(&self, cause: Step) -> Option<Event> {
        self.branch_into(cause).filter(|guard| guard.target.is_some_and(|target| !self.is_way_to(target, self.block)))
    }

    /// The branches from just after the cause to the current instruction, in order.
    pub fn decisions(&self, last: Step, cause: Step, variable: Option<usize>) -> Vec<Decision> {
        let (mut later, mut decisions) = (FxHashSet::from_iter([self.block]), Vec::new());
        for (_, event) in self.history(last).take_while(|&(step, _)| step > cause).take(MOST_DECISIONS) {
            let Some(target) = event.target else { continue };
            let mut decision = Decision { event, leads_there: false, skips_cure: false, can_rejoin: false };
            let mut pending: Vec<_> =
                self.graph.successors(event.block).iter().copied().filter(|&it| it != target).collect();
            let mut seen = FxHashSet::from_iter([event.block]);
            while let Some(block) = pending.pop() {
                decision.can_rejoin |= later.contains(&block) || block == event.block;
                if later.contains(&block) || !seen.insert(block) {
                    continue;
                }
                if self.graph.successors(block).is_empty() || seen.len() > MOST_BLOCKS_EXPLORED {
                    decision.leads_there = true;
                    if seen.len() > MOST_BLOCKS_EXPLORED {
                        break;
                    }
                } else if self.may_cure(block, variable) {
                    decision.skips_cure = true;
                } else {
                    pending.extend(self.graph.successors(block));
                }
            }
            later.insert(event.block);
            decisions.push(decision);
        }
        decisions.reverse();
        decisions
    }

    /// Whether a block sets the variable or frees something. If no variable is involved, any store to memory counts.
    fn may_cure(&self, block: BlockId, variable: Option<usize>) -> bool {
        self.function.insts_of(block).iter().any(|inst| match &inst.op {
            Op::Store { .. } => self.outline.variables.written_by(&inst.op) == variable,
            Op::Call(call) => self.checker.behaviour(self.id, call.callee).frees != 0,
            _ => false,
        })
    }

    /// Null is an everyday value, and programs know more of when a pointer has it than their conditions show. These
    /// are the signs that the author knew what they were doing.
    pub fn is_credible_null(
        &self,
        state: &State,
        root: TermId,
        cause: Step,
        variable: Option<usize>,
        decisions: &[Decision],
    ) -> bool {
        let (origin, tested) = (self.events[cause], &self.outline.tested);
        let checked = origin.target.and(tested[origin.block].variable).map(|variable| variable as usize);
        // A check in a macro is there for other uses of the macro. A loop over a copy ends on null for later rounds.
        if origin.target.is_some() && (self.is_macro_check(origin) || (self.leaves_loop(origin) && checked != variable))
        {
            return false;
        }
        // Nor is the null that a macro chooses meant for each of its uses.
        let is_in_macro = |event: Event| self.function.insts[event.inst as usize].loc.is_in_macro();
        if origin.target.is_none()
            && is_in_macro(origin)
            && self.branch_into(cause).is_some_and(|it| self.is_macro_check(it))
        {
            return false;
        }
        let is_guarded = decisions.iter().any(|it| it.event.was_open && it.leads_there);
        if is_guarded && origin.target.is_some_and(|target| self.is_disabled_assertion(target)) {
            return false;
        }
        let obscure = || decisions.iter().filter(|it| it.event.was_open && tested[it.event.block].is_obscure);
        // A loop that sets the pointer in every round is known to have one.
        if obscure().any(|it| it.skips_cure && !it.can_rejoin && self.leaves_loop(it.event)) {
            return false;
        }
        // Where every other arm sets the pointer, what this one sets is there to keep control from it.
        let spared = decisions.iter().filter(|it| it.skips_cure && !it.can_rejoin).filter_map(|it| it.event.target);
        let arms =
            spared.filter(|&arm| self.graph.predecessors(arm).len() == 1).flat_map(|arm| self.function.insts_of(arm));
        let sentinels: Vec<_> = arms.filter_map(|inst| self.outline.variables.written_by(&inst.op)).collect();
        let asks_sentinel =
            |inst: &Inst| self.outline.variables.read_by(&inst.op).is_some_and(|it| sentinels.contains(&it));
        let last_guard = obscure().rfind(|it| it.leads_there);
        if last_guard.is_some_and(|it| self.function.insts_of(it.event.block).iter().any(asks_sentinel)) {
            return false;
        }
        // Someone who tests a pointer in one place, and in another tests something else, knows how the two are tied.
        let holds = |slot: u32| self.is_same_pointer(state.slots[slot as usize], root);
        let is_tested_elsewhere = || {
            tested
                .iter()
                .any(|(block, it)| it.variable.is_some_and(holds) && (origin.target.is_none() || block != origin.block))
        };
        let is_optional = || variable.is_none() || checked.is_some_and(|checked| self.guards_use(origin, checked));
        let guards = obscure().filter(|it| it.leads_there).count();
        guards == 0 || !((decisions.len() > 1 && is_optional()) || is_tested_elsewhere())
    }

    /// Null constants are told apart by where they were stored.
    pub fn is_same_pointer(&self, pointer: TermId, root: TermId) -> bool {
        let held = self.terms.root_of(pointer);
        held == root || (self.terms.number_of(root).is_none() && self.terms[held].identity == self.terms[root].identity)
    }

    /// A macro that only gives `__builtin_expect` the condition does not count.
    fn is_macro_check(&self, branch: Event) -> bool {
        let Some((span, _)) = self.branch_step(branch) else { return false };
        let mut recent =
            self.notes_from(branch.inst.saturating_sub(2)).iter().take_while(|note| note.before <= branch.inst);
        [span.first, span.last].iter().all(|&loc| self.checker.sources.is_in_macro_call(loc))
            && !recent.any(|note| note.kind == NoteKind::Called)
    }

    /// Whether a block is all that is left of a macro that does nothing in this configuration.
    fn is_disabled_assertion(&self, block: BlockId) -> bool {
        matches!(self.function.insts_of(block), [Inst { op: Op::Jump(_), loc, .. }] if loc.is_in_macro())
            && self.graph.predecessors(block).len() == 1
    }

    /// Whether a branch is the test at the top of a loop.
    fn leaves_loop(&self, branch: Event) -> bool {
        let place = self.graph.position(branch.block);
        self.graph.predecessors(branch.block).iter().any(|&before| self.graph.position(before) >= place)
    }

    /// Whether the edge that a check did not take leads straight to a use of the variable, as in `if (p) use(p);`.
    fn guards_use(&self, check: Event, variable: usize) -> bool {
        let mut others = self.graph.successors(check.block).iter().filter(|&&next| Some(next) != check.target);
        let reads = |inst: &Inst| self.outline.variables.read_by(&inst.op) == Some(variable);
        others.any(|&next| self.graph.predecessors(next).len() == 1 && self.function.insts_of(next).iter().any(reads))
    }
}
