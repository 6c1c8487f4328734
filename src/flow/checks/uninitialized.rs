//! Variables that are read before they are given a value.
//!
//! Two facts flow forward for each variable: some path has set it, and some path has not. A read where only the second
//! holds is certainly wrong. Where both hold, it is wrong *sometimes* if one edge, taken with the variable unset, leads
//! to the read whatever happens next; otherwise it only may be. Taking a variable's address counts as setting it.

use cranelift_entity::{EntityRef, SecondaryMap};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{SourceGraph, Subject};
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::flow::{Direction, solve_by_blocks};
use crate::ir::{BlockId, LocalId, NoteKind, Op, Traits, Value};
use crate::source::Span;

/// How many edges the searches for a guilty branch may follow in one function.
const MOST_SEARCH_STEPS: usize = 1 << 22;

#[derive(Clone, Copy)]
enum Event {
    Unset(usize),
    Set(usize),
    /// After a call that returns twice, any variable may have been set.
    SetAll,
    Read(usize, Span),
    Shown(usize, Span),
}

/// In rising order of certainty.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    /// Passed as a pointer to `const`.
    Shown,
    Maybe,
    /// On these edges, each given by its block and its number.
    Sometimes(Vec<(BlockId, usize)>),
    AfterDeclaration,
    AfterEntry,
    Always,
}

struct Tracked {
    local: LocalId,
    self_initializer: Option<Span>,
    /// The latest block for whose reads a guilty branch has been sought.
    searched: Option<BlockId>,
    /// The most certain read, and of those the first.
    worst: Option<(Verdict, Span)>,
}

/// The fact that some path has set a variable. The next one says that some path has not.
fn set_fact(variable: usize) -> usize {
    2 * variable
}

fn facts_about(facts: &FixedBitSet, variable: usize) -> (bool, bool) {
    (facts[set_fact(variable)], facts[set_fact(variable) + 1])
}

fn apply(facts: &mut FixedBitSet, event: Event) {
    let count = facts.len() / 2;
    let mut give = |variable, is_set: bool| {
        facts.set(set_fact(variable), is_set);
        facts.set(set_fact(variable) + 1, !is_set);
    };
    match event {
        Event::Unset(variable) => give(variable, false),
        Event::Set(variable) => give(variable, true),
        Event::SetAll => (0..count).for_each(|variable| give(variable, true)),
        Event::Read(..) | Event::Shown(..) => {}
    }
}

pub fn check(subject: &Subject, found: &mut Vec<Diagnostic>) {
    let (mut variables, numbers) = tracked_variables(subject);
    if variables.is_empty() {
        return;
    }
    let (graph, (events, ranges)) = (subject.graph(), events_of(subject, &numbers, &mut variables));
    let events_in = |block: BlockId| events[ranges[block].0..ranges[block].1].iter().copied();
    let mut initial = FixedBitSet::with_capacity(2 * variables.len());
    (0..variables.len()).for_each(|variable| apply(&mut initial, Event::Unset(variable)));
    let transfer = |facts: &mut FixedBitSet, block| events_in(block).for_each(|event| apply(facts, event));
    let Some(solution) = solve_by_blocks(Direction::Forward, initial, &graph.flow, transfer) else { return };
    let at_end = |block, variable| {
        let last = events_in(block).rev().find_map(|event| match event {
            Event::Unset(other) if other == variable => Some((false, true)),
            Event::Set(other) if other == variable => Some((true, false)),
            Event::SetAll => Some((true, false)),
            _ => None,
        });
        last.unwrap_or_else(|| facts_about(solution.entering(block), variable))
    };
    let (mut facts, mut budget) = (FixedBitSet::new(), MOST_SEARCH_STEPS);
    for &block in subject.function.layout.iter().filter(|&&block| graph.flow.is_reachable(block)) {
        facts.clone_from(solution.entering(block));
        for event in events_in(block) {
            apply(&mut facts, event);
            let (Event::Read(variable, span) | Event::Shown(variable, span)) = event else { continue };
            let verdict = match (event, facts_about(&facts, variable)) {
                (_, (_, false)) | (Event::Shown(..), (true, _)) => continue,
                (Event::Shown(..), _) => Verdict::Shown,
                (_, (false, _)) => Verdict::Always,
                _ if variables[variable].self_initializer.is_some() => Verdict::Maybe,
                _ if variables[variable].searched.replace(block) == Some(block) => continue,
                _ => blame(subject, graph, block, |block| at_end(block, variable), &mut budget),
            };
            let worst = &mut variables[variable].worst;
            let rank = |verdict: &Verdict| match verdict {
                Verdict::Sometimes(_) => Verdict::Sometimes(Vec::new()),
                other => other.clone(),
            };
            if worst.as_ref().is_none_or(|(known, _)| rank(&verdict) > rank(known)) {
                *worst = Some((verdict, span));
            }
        }
    }
    variables.into_iter().for_each(|variable| report(subject, graph, variable, found));
}

/// The variables that are read, and each local's number among them.
fn tracked_variables(subject: &Subject) -> (Vec<Tracked>, SecondaryMap<LocalId, Option<u32>>) {
    let (mut variables, mut numbers) = (Vec::new(), SecondaryMap::<LocalId, Option<u32>>::new());
    for note in &subject.function.notes {
        if let NoteKind::Read(local) | NoteKind::Addressed { local, is_read_only: true } = note.kind
            && numbers[local].is_none()
        {
            numbers[local] = Some(variables.len() as u32);
            variables.push(Tracked { local, self_initializer: None, searched: None, worst: None });
        }
    }
    (variables, numbers)
}

/// What happens to the variables, and each block's range of that list.
fn events_of(
    subject: &Subject,
    numbers: &SecondaryMap<LocalId, Option<u32>>,
    variables: &mut [Tracked],
) -> (Vec<Event>, SecondaryMap<BlockId, (usize, usize)>) {
    let function = subject.function;
    let number = |local| numbers[local].map(|number| number as usize);
    let (mut events, mut ranges) = (Vec::new(), SecondaryMap::with_capacity(function.blocks.len()));
    let mut notes = function.notes.iter().peekable();
    // The variables whose address the next call or copy only reads through.
    let (mut only_read, mut skips_store) = (Vec::new(), false);
    for &block in &function.layout {
        let first = events.len();
        for index in function.blocks[block].insts.clone() {
            while let Some(note) = notes.next_if(|note| note.before <= index) {
                skips_store |= matches!(note.kind, NoteKind::Updated | NoteKind::SelfInitialized(_));
                let (NoteKind::Declared(local)
                | NoteKind::SelfInitialized(local)
                | NoteKind::Read(local)
                | NoteKind::Addressed { local, .. }) = note.kind
                else {
                    continue;
                };
                let Some(variable) = number(local).filter(|_| note.block == Some(block)) else { continue };
                events.push(match note.kind {
                    NoteKind::SelfInitialized(_) => {
                        variables[variable].self_initializer = Some(note.span);
                        Event::Unset(variable)
                    }
                    NoteKind::Read(_) => {
                        only_read.extend(function.locals[local].ty.is_none().then_some(local));
                        Event::Read(variable, note.span)
                    }
                    NoteKind::Addressed { is_read_only: true, .. } => {
                        only_read.push(local);
                        Event::Shown(variable, note.span)
                    }
                    NoteKind::Addressed { .. } => Event::Set(variable),
                    _ => Event::Unset(variable),
                });
            }
            let op = &function.insts[index as usize].op;
            match op {
                Op::Describe { .. } => {}
                &Op::Load { address: Value::Local(local), .. } if function.locals[local].ty.is_some() => {}
                Op::Store { .. } if std::mem::take(&mut skips_store) => {}
                &Op::Store { address: Value::Local(local), value: Value::Temp(_) | Value::Int { .. }, .. } => {
                    events.extend(number(local).map(Event::Set))
                }
                _ => op.for_each_operand(|operand| match operand {
                    Value::Local(local) if !only_read.contains(&local) => events.extend(number(local).map(Event::Set)),
                    Value::Global(callee) if matches!(op, Op::Call(_)) => {
                        let routine = subject.module.globals[callee].routine();
                        events.extend(
                            routine.filter(|it| it.traits.contains(Traits::RETURNS_TWICE)).map(|_| Event::SetAll),
                        )
                    }
                    _ => {}
                }),
            }
            if matches!(op, Op::Call(_) | Op::Transfer(_)) || op.is_terminator() {
                only_read.clear();
            }
        }
        ranges[block] = (first, events.len());
    }
    (events, ranges)
}

/// Judges a read in `reading` that only some paths have prepared. `at_end` gives the facts as a block ends.
fn blame(
    subject: &Subject,
    graph: &SourceGraph,
    reading: BlockId,
    at_end: impl Fn(BlockId) -> (bool, bool),
    budget: &mut usize,
) -> Verdict {
    let flow = &graph.flow;
    // A block is doomed if all its edges lead to doomed blocks. This counts the edges that are not yet known to.
    let mut open_edges = FxHashMap::from_iter([(reading, 0)]);
    let (mut pending, mut verdict) = (vec![reading], Verdict::Maybe);
    while let Some(block) = pending.pop() {
        if block == flow.entry() {
            return Verdict::AfterEntry;
        }
        let Some(left) = budget.checked_sub(1 + flow.predecessors(block).len()) else { return Verdict::Maybe };
        *budget = left;
        for &before in flow.predecessors(block) {
            match at_end(before) {
                (_, false) => {}
                (true, true) if at_end(block) == (false, true) => verdict = Verdict::AfterDeclaration,
                _ => {
                    let open = open_edges.entry(before).or_insert(flow.successors(before).len());
                    pending.extend((*open == 1).then_some(before));
                    *open = open.saturating_sub(1);
                }
            }
        }
    }
    let mut edges = Vec::new();
    for (&block, _) in open_edges.iter().filter(|&(&block, &open)| open > 0 && at_end(block) == (false, true)) {
        for (number, next) in flow.successors(block).iter().enumerate() {
            if open_edges.get(next) == Some(&0) && edge_label(subject, graph, block, number).is_some() {
                edges.push((block, number));
            }
        }
    }
    edges.sort();
    edges.dedup_by_key(|&mut (block, number)| (block, flow.successors(block)[number]));
    if edges.is_empty() { verdict } else { verdict.max(Verdict::Sometimes(edges)) }
}

/// The place to name for an edge, and when the edge is taken.
fn edge_label(subject: &Subject, graph: &SourceGraph, block: BlockId, number: usize) -> Option<(Span, &'static str)> {
    let function = subject.function;
    if block.index() < function.blocks.len() && matches!(function.terminator_of(block).op, Op::Switch(_)) {
        let case = graph.flow.successors(block)[number];
        let notes =
            &function.notes[function.notes.partition_point(|it| it.before < function.blocks[case].insts.start)..];
        let note = notes.iter().find(|note| note.block.is_some())?;
        return (matches!(note.kind, NoteKind::Case { .. }) && note.block == Some(case))
            .then_some((note.span, "this case is taken"));
    }
    let (span, is_negated) = graph.conditions[block]?;
    Some((span, if (number == 0) != is_negated { "this condition is true" } else { "this condition is false" }))
}

fn report(subject: &Subject, graph: &SourceGraph, variable: Tracked, found: &mut Vec<Diagnostic>) {
    let local = &subject.function.locals[variable.local];
    let (Some((verdict, read)), Some(name)) = (variable.worst, &local.name) else { return };
    let declared = |diagnostic: Diagnostic| diagnostic.label(local.loc, "declared here with no value");
    let read_after = |when, span: Span| msg::sometimes_uninitialized(name, when).at(span).label(read, "read here");
    match verdict {
        Verdict::Always if let Some(span) = variable.self_initializer => {
            found.push(msg::uninitialized(name).at(span).label(read, "its value is then used here"))
        }
        Verdict::Always => found.push(declared(msg::uninitialized(name).at(read))),
        Verdict::AfterEntry => found.push(read_after("the function is called", local.loc.into())),
        Verdict::AfterDeclaration => found.push(read_after("its declaration is reached", local.loc.into())),
        Verdict::Sometimes(edges) => {
            let labels = edges.into_iter().filter_map(|(block, number)| edge_label(subject, graph, block, number));
            found.extend(labels.map(|(span, when)| declared(read_after(when, span))))
        }
        Verdict::Maybe => found.push(declared(msg::maybe_uninitialized(name).at(read))),
        Verdict::Shown => found.push(declared(msg::uninitialized_argument(name).at(read))),
    }
}
