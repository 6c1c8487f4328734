//! Where control can and cannot go: off the end, round for ever, into the next `case`, or nowhere.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use super::Subject;
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::flow::FlowGraph;
use crate::ir::{BlockId, Inst, Note, NoteKind, Op, Traits, Value};
use crate::source::Loc;

/// Reports a function that must not run off its end, if it can.
pub fn check_end(subject: &Subject, found: &mut Vec<Diagnostic>) {
    let Subject { global, function, .. } = subject;
    let traits = global.routine().map_or(Traits::empty(), |routine| routine.traits);
    if let Some(end @ Inst { op: Op::Return { is_implicit: true, .. }, .. }) = function.insts.last()
        && traits.intersects(Traits::NEEDS_RESULT | Traits::NORETURN)
        && let graph = &subject.graph().flow
        && let returning = graph.predecessors(graph.exit())
        && function.layout.last().is_some_and(|last| returning.contains(last))
    {
        let message = match returning.len() {
            _ if traits.contains(Traits::NORETURN) => msg::noreturn_returns(&global.name),
            1 => msg::missing_return(&global.name),
            _ => msg::missing_return_on_some_path(&global.name),
        };
        found.push(message.at(end.loc));
    }
}

/// Reports a function with no result that never returns, unless it is declared so.
pub fn check_return(subject: &Subject, found: &mut Vec<Diagnostic>) {
    let Subject { global, function, .. } = subject;
    let traits = global.routine().map_or(Traits::empty(), |routine| routine.traits);
    if !traits.intersects(Traits::NEEDS_RESULT | Traits::NORETURN | Traits::NAKED)
        && let graph = &subject.graph().flow
        && graph.predecessors(graph.exit()).is_empty()
        && let Some(body) = function.notes.iter().find(|note| note.kind == NoteKind::Body)
    {
        found.push(msg::never_returns(&global.name).at(body.span.first));
    }
}

/// Adds to `reached` all that `start` leads to. `successors` adds a block's to a list.
fn flood(reached: &mut EntitySet<BlockId>, start: BlockId, mut successors: impl FnMut(BlockId, &mut Vec<BlockId>)) {
    let mut pending = vec![start];
    while let Some(block) = pending.pop() {
        if reached.insert(block) {
            successors(block, &mut pending);
        }
    }
}

/// Reports a function that calls itself, if no path leaves it without doing so.
pub fn check_recursion(subject: &Subject, found: &mut Vec<Diagnostic>) {
    let Subject { function, id, .. } = *subject;
    let is_recursive = |inst: &&Inst| matches!(&inst.op, Op::Call(call) if call.callee == Value::Global(id));
    if !function.insts.iter().any(|inst| is_recursive(&inst)) {
        return;
    }
    let graph = &subject.graph().flow;
    let is_real = |block: BlockId| block.index() < function.blocks.len();
    let leaves = |block| graph.successors(block).is_empty();
    let (mut call, mut can_leave) = (None, false);
    flood(&mut EntitySet::new(), graph.entry(), |block, pending| {
        match is_real(block).then(|| function.insts_of(block).iter().find(is_recursive)).flatten() {
            Some(inst) => call = call.or(Some(inst.loc)),
            None => {
                can_leave |= leaves(block);
                pending.extend(graph.successors(block));
            }
        }
    });
    // A function that is one endless loop is taken to be meant so.
    let has_way_out = |&block: &BlockId| match function.insts_of(block) {
        [Inst { op: Op::Return { is_implicit: true, .. }, .. }] => !all_predecessors(graph)[block].is_empty(),
        insts => matches!(insts, [.., Inst { op: Op::Return { .. } | Op::Unreachable, .. }]),
    };
    if let (Some(call), Some(body)) = (call, function.notes.iter().find(|note| note.kind == NoteKind::Body))
        && !can_leave
        && function.layout.iter().any(has_way_out)
    {
        found.push(
            msg::infinite_recursion(&subject.global.name).at(body.span.first).label(call, "it calls itself here"),
        );
    }
}

/// The predecessors of every block, reachable or not.
fn all_predecessors(graph: &FlowGraph) -> SecondaryMap<BlockId, Vec<BlockId>> {
    let mut predecessors = SecondaryMap::<BlockId, Vec<_>>::with_capacity(graph.block_count());
    for block in (0..graph.block_count()).map(BlockId::new) {
        graph.successors(block).iter().for_each(|&next| predecessors[next].push(block));
    }
    predecessors
}

/// Reports each `case` that the statements before it can run into, unless they end in the attribute that says so.
pub fn check_fallthrough(subject: &Subject, found: &mut Vec<Diagnostic>) {
    let function = subject.function;
    let is_case = |note: &&Note| matches!(note.kind, NoteKind::Case { .. });
    if !function.notes.iter().any(|note| is_case(&note)) {
        return;
    }
    let graph = &subject.graph().flow;
    let (predecessors, mut reached) = (all_predecessors(graph), EntitySet::new());
    let cases = || function.notes.iter().filter(is_case).filter_map(|note| Some((note, note.block?)));
    for start in cases().map(|(_, block)| block).chain([graph.entry()]) {
        flood(&mut reached, start, |block, pending| pending.extend(graph.successors(block)));
    }
    let mut last_notes = SecondaryMap::<BlockId, Option<&Note>>::new();
    for note in &function.notes {
        if let (
            NoteKind::Statement { .. } | NoteKind::Case { .. } | NoteKind::Fallthrough | NoteKind::Dispatch(_),
            Some(block),
        ) = (note.kind, note.block)
        {
            last_notes[block] = Some(note);
        }
    }
    for (case, block) in cases().filter(|(note, _)| note.kind == NoteKind::Case { is_stacked: false }) {
        let mut culprit = None;
        flood(&mut EntitySet::new(), block, |after, pending| {
            for &before in predecessors[after].iter().filter(|&&before| reached.contains(before)) {
                let real = (before.index() < function.blocks.len()).then(|| function.insts_of(before));
                match (real, last_notes[before]) {
                    (Some([.., Inst { op: Op::Switch(_), .. }]), _) => {}
                    // A long range of cases is tested in a block that comes after the body.
                    (Some([.., Inst { op: Op::Branch { .. }, .. }]), _) if after == block => {}
                    (_, Some(Note { kind: NoteKind::Fallthrough | NoteKind::Dispatch(_), .. })) => {}
                    (Some([Inst { op: Op::Jump(_), .. }]), None) => pending.push(before),
                    (_, note) => culprit = culprit.or(Some(note.map(|note| note.span))),
                }
            }
        });
        if let Some(culprit) = culprit.filter(|_| !is_excused(subject, case)) {
            let help = "end the case before with 'break;', or mark it with '__attribute__((fallthrough));'";
            let diagnostic = msg::implicit_fallthrough().at(case.span.first).help(help.to_owned());
            found.push(diagnostic.label(culprit.unwrap_or_default(), "control goes on from here"));
        }
    }
}

/// At GCC's levels a comment may stand for the attribute, and a case that only leaves needs neither.
fn is_excused(subject: &Subject, case: &Note) -> bool {
    let Some(level) = subject.fallthrough_level else { return false };
    let (file, offset) = subject.sources.locate(subject.sources.file_loc(case.span.first));
    let before = &subject.sources.file(file).text[..offset as usize];
    if super::fallthrough_comments::excuses(before, level) {
        return true;
    }

    let notes = &subject.function.notes;
    let later = &notes[notes.partition_point(|note| note.before < case.before)..];
    let is_statement = |note: &&Note| matches!(note.kind, NoteKind::Statement { .. });
    let next = later.iter().skip_while(|&note| !std::ptr::eq(note, case)).find(is_statement);
    next.is_none_or(|next| {
        let (word, rest) = first_word(subject, next);
        let is_bare_return = word == b"return" && rest.trim_ascii_start().starts_with(b";");
        matches!(word, b"break" | b"continue" | b"goto") || is_bare_return
    })
}

/// Whether a macro is called in a statement. One that is very long is taken to call some.
fn mentions_macro(subject: &Subject, statement: &Note) -> bool {
    const LONGEST_SEARCHED: u32 = 1000;
    let mut places = statement.span.first.0..=statement.span.last.0;
    let is_long = places.end().wrapping_sub(*places.start()) > LONGEST_SEARCHED;
    is_long || places.any(|at| subject.sources.is_in_macro_call(Loc(at)))
}

/// The word that a statement starts with, and the text after it.
fn first_word<'s>(subject: &Subject<'s>, statement: &Note) -> (&'s [u8], &'s [u8]) {
    let (file, offset) = subject.sources.locate(subject.sources.spelling_loc(statement.span.first));
    let text = &subject.sources.file(file).text[offset as usize..];
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count())
}

/// Reports the first statement of each stretch of code that cannot run in any configuration.
pub fn check_reachability(subject: &Subject, found: &mut Vec<Diagnostic>) {
    // What a header's function can do depends on its includer's macros.
    let is_configured = |note: &Note| note.kind == NoteKind::ConfiguredEnd;
    if !subject.sources.is_in_main_file(subject.global.loc) || subject.function.notes.iter().any(is_configured) {
        return;
    }

    let (function, graph) = (subject.function, &subject.graph().flow);
    let mut configured = SecondaryMap::<BlockId, Option<BlockId>>::new();
    let mut reached = EntitySet::new();
    for note in &function.notes {
        if let (NoteKind::Configured(target) | NoteKind::Dispatch(target), Some(block)) = (note.kind, note.block) {
            configured[block] = Some(target);
        }
    }
    let spread = |reached: &mut EntitySet<BlockId>, start| {
        flood(reached, start, |block, pending| {
            pending.extend(graph.successors(block).iter().chain(&configured[block]));
            if block.index() < function.blocks.len()
                && let Op::Switch(switch) = &function.terminator_of(block).op
            {
                pending.push(switch.default);
            }
        })
    };
    spread(&mut reached, graph.entry());
    let has_constant_switch = |case: &Note| {
        let mut earlier = function.notes.iter().take_while(|note| note.before < case.before);
        earlier.any(|note| {
            matches!(note.kind, NoteKind::Dispatch(done) if function.blocks[done].insts.start > case.before)
                && note.block.is_some_and(|block| graph.is_reachable(block))
        })
    };
    let mut stranded_at = None;
    for note in &function.notes {
        let is_new = match note.block {
            Some(block) => !reached.contains(block),
            None => stranded_at != Some(note.before),
        };
        let message = match note.kind {
            _ if !is_new => continue,
            NoteKind::Statement { is_harmless: false } => Some(msg::unreachable_code()),
            NoteKind::Statement { is_harmless: true } => match first_word(subject, note) {
                (b"break", _) => Some(msg::unreachable_break()),
                (b"return", _) if !mentions_macro(subject, note) => Some(msg::unreachable_return()),
                _ => None,
            },
            NoteKind::LoopStep => Some(msg::unreachable_loop_step()),
            NoteKind::Case { .. } if has_constant_switch(note) => None,
            _ => continue,
        };
        match note.block {
            Some(block) => spread(&mut reached, block),
            None => stranded_at = Some(note.before),
        }
        let message = message.filter(|_| !subject.sources.is_in_macro_call(note.span.first));
        found.extend(message.map(|message| message.at(note.span)));
    }
}
