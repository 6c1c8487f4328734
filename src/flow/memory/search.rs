//! Chooses the paths to follow.
//!
//! Where paths meet, each arriving state is described by its *hazards*, such as "`p` is freed", and its *constraints*:
//! what it knows that a later branch may ask about. For each hazard the block keeps the constraints that all states let
//! through with that hazard have shared. A state is let through if it brings a new hazard, or lacks one of those
//! constraints, for then it can take that hazard somewhere new. Paths that differ in nothing that matters count as one,
//! and a cap on each block keeps the work in step with the function's size.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cranelift_entity::{EntityRef, PrimaryMap};
use smallvec::SmallVec;

use super::behaviour::{Behaviour, Evidence, MOST_PARAMETERS};
use super::outline::Outline;
use super::report::Findings;
use super::state::{Event, Source, State, Status, Step};
use super::terms::{Form, Salt, Set, TermId, Terms, mix};
use super::{Checker, Outcome};
use crate::flow::{Dominators, FlowGraph, Solution};
use crate::ir::{BlockId, Function, GlobalId, LocalId, Ty};

/// How many states may enter one block, in all and for the sake of one hazard.
const MOST_STATES: u8 = 10;
const MOST_STATES_PER_HAZARD: u8 = 3;

/// A function with more than this, in blocks times slots, is not run. Only generated code gets there.
const MOST_SLOT_COPIES: usize = 1 << 26;

/// The run of one function.
pub struct Run<'a> {
    pub checker: &'a Checker<'a>,
    pub id: GlobalId,
    pub function: &'a Function,
    pub graph: &'a FlowGraph,
    pub outline: &'a Outline,
    pub dominators: OnceCell<Dominators<'a>>,
    liveness: Solution<'a>,

    pub terms: Terms,
    pub events: PrimaryMap<Step, Event>,
    /// The values of the current block's temporaries.
    pub temps: Vec<TermId>,
    /// The shape of each pointer parameter, or of what it points to, and its bit in the evidence.
    pub parameters: Vec<(u32, u64)>,
    pub evidence: Evidence,
    pub findings: Findings,

    /// Where the current state is.
    pub block: BlockId,
    pub inst: u32,
    /// By place in reverse postorder.
    gates: Vec<Gate>,
    queue: BinaryHeap<Reverse<usize>>,
    /// States on their way to blocks that have no other way in, and so need no gate.
    ready: Vec<(Box<State>, BlockId)>,
    /// States that were turned away, kept for their memory.
    #[expect(clippy::vec_box, reason = "the boxes are what is reused")]
    spare: Vec<Box<State>>,
}

/// The way into a block.
#[derive(Default)]
struct Gate {
    waiting: SmallVec<[Box<State>; 4]>,
    admitted: u8,
    /// Each hazard, how many states have brought it, and the constraints that they all had.
    hazards: Vec<(u32, u8, u128)>,
}

/// A state as a gate sees it. Each constraint sets one bit, by its hash.
struct Profile {
    hazards: SmallVec<[u32; 8]>,
    constraints: u128,
}

/// `None` if the function is too large.
pub fn run(checker: &Checker, id: GlobalId) -> Option<Outcome> {
    let routine = checker.module.globals[id].routine()?;
    let function = routine.body.as_ref()?;
    let graph = FlowGraph::of(function);
    let outline = Outline::of(checker, id, function, &graph);
    let order = graph.reverse_postorder();
    if order.len().saturating_mul(outline.slot_count) > MOST_SLOT_COPIES {
        return None;
    }
    let mut run = Run {
        checker,
        id,
        function,
        graph: &graph,
        outline: &outline,
        dominators: OnceCell::new(),
        liveness: outline.liveness(function, &graph)?,
        terms: Terms::with_capacity(2 * function.insts.len()),
        events: PrimaryMap::with_capacity(2 * order.len()),
        temps: vec![TermId::UNSET; function.temps.len()],
        parameters: Vec::new(),
        evidence: Evidence::default(),
        findings: Findings::default(),
        block: graph.entry(),
        inst: 0,
        gates: order.iter().map(|_| Gate::default()).collect(),
        queue: BinaryHeap::new(),
        ready: Vec::new(),
        spare: Vec::new(),
    };
    let parameters = checker.module.signatures[routine.signature].parameters.len();
    let start = run.initial_state(parameters);
    run.send(Box::new(start), graph.entry());
    loop {
        while let Some((state, block)) = run.ready.pop() {
            run.execute_block(state, block);
        }
        let Some(Reverse(place)) = run.queue.pop() else { break };
        run.admit(place);
    }
    let declared = *checker.declared_behaviour(id);
    let known = Behaviour {
        never_returns: declared.never_returns || !outline.may_return,
        writes_only_arguments: declared.writes_only_arguments || !outline.writes_memory,
        only_reads: if outline.writes_memory { declared.only_reads } else { u64::MAX },
        constant_result: outline.constant_result,
        ..declared
    };
    Some(Outcome { behaviour: Some(run.evidence.conclude(known, parameters)), findings: run.findings.diagnostics })
}

impl Run<'_> {
    fn initial_state(&mut self, parameters: usize) -> State {
        let mut state = State { slots: vec![TermId::UNSET; self.outline.slot_count], ..State::default() };
        self.mark(&mut state);
        for (index, temp) in self.function.temps.keys().take(parameters).enumerate() {
            let term = self.terms.unique(Form::Opaque);
            self.define(&mut state, temp, term);
            if index < MOST_PARAMETERS && self.function.temps[temp] == Ty::POINTER {
                let shape = self.terms[term].shape;
                self.parameters.push((shape, 1 << index));
                self.parameters.extend(
                    self.outline.may_free.then(|| (mix(Salt::Load as u32, shape), 1 << MOST_PARAMETERS << index)),
                );
            }
        }
        state
    }

    /// Records that something happens at the current instruction.
    pub fn mark(&mut self, state: &mut State) -> Step {
        let event = Event { previous: state.step, block: self.block, inst: self.inst, target: None, was_open: false };
        state.step = self.events.push(event);
        state.step
    }

    pub fn horizon(&self) -> u32 {
        self.outline.horizons[self.graph.position(self.block)]
    }

    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        self.dominators.get_or_init(|| Dominators::of(self.graph)).dominates(dominator, block)
    }

    /// A copy of a state, for another way out of a branch.
    pub fn fork(&mut self, state: &State) -> Box<State> {
        let mut copy = self.spare.pop().unwrap_or_default();
        copy.copy_from(state);
        copy
    }

    pub fn send(&mut self, state: Box<State>, block: BlockId) {
        if self.graph.predecessors(block).len() <= 1 {
            return self.ready.push((state, block));
        }
        let place = self.graph.position(block);
        let gate = &mut self.gates[place];
        if gate.admitted < MOST_STATES {
            self.queue.extend(gate.waiting.is_empty().then_some(Reverse(place)));
            gate.waiting.push(state);
        }
    }

    /// Picks among the states that wait at a block, first the one that brings the most.
    fn admit(&mut self, place: usize) {
        let (block, waiting) = (self.graph.reverse_postorder()[place], std::mem::take(&mut self.gates[place].waiting));
        if waiting.len() == 1 && !self.outline.in_loop[place] {
            return self.ready.extend(waiting.into_iter().map(|state| (state, block)));
        }
        if self.gates[place].admitted >= MOST_STATES {
            return self.spare.extend(waiting);
        }
        let mut gate = std::mem::take(&mut self.gates[place]);
        let mut live = self.liveness.entering(block).clone();
        self.outline.pass_backward(self.function, &mut live, block);
        let horizon = self.outline.horizons[place];
        let is_watched = |&it: &usize| self.outline.pointers[it] || self.outline.last_tests[it] >= Some(horizon);
        let live: SmallVec<[_; 32]> = live.ones().filter(is_watched).collect();
        let mut candidates: SmallVec<[_; 4]> =
            waiting.into_iter().map(|state| (self.profile(&state, &live, horizon), state)).collect();
        while gate.admitted < MOST_STATES {
            let gains = candidates.iter().map(|(profile, _)| gate.gain(profile)).enumerate();
            let Some((best, 1..)) = gains.rev().max_by_key(|&(_, gain)| gain) else { break };
            let (profile, mut state) = candidates.swap_remove(best);
            gate.record(&profile);
            let is_past = |local: LocalId| {
                self.outline.last_mentions[local] < horizon && !self.outline.is_pointed_to[local.index()]
            };
            state.cells.retain(|cell| !matches!(self.terms[cell.root].form, Form::Local(local) if is_past(local)));
            self.ready.push((state, block));
        }
        self.ready.reverse();
        self.spare.extend(candidates.into_iter().map(|(_, state)| state));
        self.gates[place] = gate;
    }

    fn profile(&self, state: &State, live: &[usize], horizon: u32) -> Profile {
        // Every state has one hazard, which keeps apart the paths that the function's summary must tell apart.
        let owns = state.objects.iter().any(|object| object.status == Status::Owned);
        let mut hazards = SmallVec::from_elem(mix(state.settled as u32 ^ (state.settled >> 31) as u32, owns.into()), 1);
        let mut constraints = 0;
        let mut constrain = |subject: u32, value: u32| constraints |= 1u128 << (mix(subject, value) % 128);
        let site = |step: Step| self.events[step].inst;
        let danger = |term: TermId| {
            let root = self.terms[self.terms.root_of(term)];
            match (root.form, state.status_of(root.identity)) {
                (Form::Number(0, Some(step)), _) if step > state.doubt => Some(site(step)),
                (_, Some(Status::Freed(step) | Status::Moved { step, .. })) => Some(site(step)),
                _ => None,
            }
        };
        // Which identities may have facts, and which may be known to be zero.
        let (known, zero) = state.facts.iter().fold((0u64, 0u64), |(known, zero), fact| {
            (known | 1 << (fact.identity % 64), zero | u64::from(fact.set == Set::ZERO) << (fact.identity % 64))
        });
        for &variable in live {
            let (is_pointer, subject) = (self.outline.pointers[variable], variable as u32);
            let (id, is_tested) = (state.slots[variable], self.outline.last_tests[variable] >= Some(horizon));
            let term = self.terms[id];
            if is_pointer {
                hazards.extend(danger(id).map(|site| mix(subject, site)));
            }
            let identity = match term.form {
                Form::Number(..) => {
                    constrain(subject, term.identity);
                    continue;
                }
                Form::Local(_) | Form::Global(_) | Form::Fresh if is_tested => {
                    constrain(subject, 0);
                    term.identity
                }
                Form::Test { subject, .. } => self.terms[subject].identity,
                _ => term.identity,
            };
            if (if is_tested { known } else { zero }) >> (identity % 64) & 1 != 0 {
                for fact in state.facts.iter().filter(|fact| fact.identity == identity) {
                    let is_null = is_pointer && fact.set == Set::ZERO;
                    hazards
                        .extend((fact.is_null_check && fact.step > state.doubt).then(|| mix(subject, site(fact.step))));
                    if is_tested || is_null {
                        constrain(subject, fact.set.hash());
                    }
                }
            }
        }
        for fact in state.facts.iter().filter(|fact| fact.last_test >= horizon) {
            if let Source::Expression(key) = fact.source {
                constrain(key, fact.set.hash());
            }
        }
        let owned = state.objects.iter().filter(|object| object.status == Status::Owned);
        hazards.extend(owned.filter_map(|object| object.birth).map(site));
        for cell in &state.cells {
            match (self.terms[cell.value].form, self.terms[cell.root].form) {
                (Form::Blank(_), Form::Local(local)) if !self.outline.is_pointed_to[local.index()] => {
                    let reads = self.outline.reads_of(local).iter().filter(|read| read.last_read >= horizon);
                    let blank = reads.filter(|read| self.is_blank(state, cell.root_identity, read.offset));
                    hazards.extend(blank.map(|read| mix(cell.root_identity, read.offset as u32)));
                }
                (Form::Blank(step), _) => {
                    let written = state.cells.iter().filter(|other| other.root_identity == cell.root_identity);
                    hazards.push(written.fold(site(step), |hash, other| hash ^ mix(1, other.start as u32)));
                }
                (form, _) if cell.address.is_some() => {
                    let is_fresh_danger = !matches!(form, Form::Number(..)) || cell.is_private;
                    hazards.extend(
                        danger(cell.value).filter(|_| cell.is_pointer && is_fresh_danger).map(|site| mix(0, site)),
                    );
                    if cell.is_private && matches!(form, Form::Number(..)) {
                        constrain(cell.start as u32, self.terms[cell.value].identity);
                    }
                }
                _ => {}
            }
        }
        Profile { hazards, constraints }
    }
}

impl Gate {
    fn gain(&self, profile: &Profile) -> u32 {
        const FOR_NEW_HAZARD: u32 = 256;
        let gain = |hazard: &u32| match self.hazards.iter().find(|known| known.0 == *hazard) {
            None => FOR_NEW_HAZARD,
            Some(&(_, ..MOST_STATES_PER_HAZARD, shared)) => (shared & !profile.constraints).count_ones(),
            Some(_) => 0,
        };
        profile.hazards.iter().map(gain).sum()
    }

    fn record(&mut self, profile: &Profile) {
        self.admitted += 1;
        for &hazard in &profile.hazards {
            match self.hazards.iter_mut().find(|known| known.0 == hazard) {
                None => self.hazards.push((hazard, 1, profile.constraints)),
                Some((_, count, shared)) if *shared & !profile.constraints != 0 => {
                    (*count, *shared) = (count.saturating_add(1), *shared & profile.constraints)
                }
                Some(_) => {}
            }
        }
    }
}
