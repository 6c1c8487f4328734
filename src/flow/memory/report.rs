//! Tells the story of a fault: its cause, the branches that matter, and where it strikes.

use std::borrow::Cow;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::paths::Decision;
use super::search::Run;
use super::state::{Event, Object, State, Status, Step};
use super::terms::{Form, TermId, mix};
use crate::diagnostics::{Diagnostic, Warning, messages as msg};
use crate::ir::{GlobalId, Local, LocalId, Note, NoteKind, Op, Value};
use crate::source::Span;

/// Of a longer run of branches, only the first and the last few are shown.
const MOST_BRANCHES_SHOWN: usize = 6;

/// How many faults of one function are judged, reported or not.
const MOST_JUDGED: usize = 200;

#[derive(Clone, Copy)]
pub enum Fault {
    UseAfterFree(Object),
    DoubleFree(Object),
    Null(Step),
    NullArgument(Step, GlobalId),
    Leak(Object),
    /// The last pointer to a block is overwritten.
    Overwritten(Object),
    Uninitialized(Step),
}

#[derive(Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// Each cause is reported once, and so is each place: by the warning, the instruction and a detail.
    causes: FxHashSet<(u32, u32, u32)>,
    places: FxHashSet<(u32, u32, u32)>,
    judged: usize,
}

impl Run<'_> {
    /// Reports a fault at the current instruction, to do with the object that `root` points to.
    #[cold]
    pub fn report(&mut self, state: &State, fault: Fault, root: TermId) {
        let cause = match fault {
            Fault::UseAfterFree(object)
            | Fault::DoubleFree(object)
            | Fault::Leak(object)
            | Fault::Overwritten(object) => match object.status {
                Status::Freed(step) | Status::Moved { step, .. } => step,
                Status::Owned => object.birth.unwrap_or_default(),
            },
            Fault::Null(step) | Fault::NullArgument(step, _) | Fault::Uninitialized(step) => step,
        };
        let (site, here) = (self.events[cause].inst, self.inst);
        let (kind, detail) = match fault {
            Fault::UseAfterFree(_) => (Warning::UseAfterFree, 0),
            // Freeing each time round a loop is a fault apart from freeing again after it.
            Fault::DoubleFree(_) => (Warning::DoubleFree, (site == here).into()),
            Fault::Null(_) | Fault::NullArgument(..) => (Warning::NullDereference, 0),
            Fault::Leak(_) | Fault::Overwritten(_) => (Warning::MemoryLeak, site),
            Fault::Uninitialized(_) => {
                let is_member = |note: &&Note| note.kind == NoteKind::Access { reads_member: true };
                let Some(note) = self.access_note().filter(is_member) else { return };
                (
                    Warning::UninitializedMember,
                    self.text_of(note.span).bytes().fold(0, |hash, byte| mix(hash, byte.into())),
                )
            }
        };
        let (cause_key, place_key) = ((kind as u32, site, detail), (kind as u32, here, detail));
        let findings = &mut self.findings;
        if !self.function.is_checked
            || findings.causes.contains(&cause_key)
            || findings.places.contains(&place_key)
            || findings.judged == MOST_JUDGED
        {
            return;
        }
        findings.judged += 1;
        let variable = self.variable_holding(state, root);
        let decisions = self.decisions(state.step, cause, variable);
        if kind == Warning::NullDereference && !self.is_credible_null(state, root, cause, variable, &decisions) {
            return;
        }
        self.findings.causes.insert(cause_key);
        self.findings.places.insert(place_key);
        let diagnostic = self.tell(fault, root, cause, self.subject(state, fault, root, variable), &decisions);
        self.findings.diagnostics.push(diagnostic);
    }

    /// Reports the return of a local's address by way of a variable. The tree shows a direct one.
    #[cold]
    pub fn report_dangling(&mut self, state: &State, root: TermId, local: LocalId) {
        let (insts, variables) = (self.function.insts_of(self.block), &self.outline.variables);
        let returned = insts.iter().rev().nth(1).and_then(|inst| variables.read_by(&inst.op));
        if let Some(pointer) = returned.filter(|&it| self.is_same_pointer(state.slots[it], root))
            && let Some(pointer) = variables.name(self.function, pointer)
            && let Local { name: Some(name), loc, .. } = &self.function.locals[local]
            && self.function.is_checked
            && self.findings.places.insert((Warning::UseAfterFree as u32, self.inst, 0))
        {
            let here = self.span_of(self.inst);
            let diagnostic = msg::returns_dangling(pointer, name).at(here).step(*loc, "declared here");
            self.findings.diagnostics.push(diagnostic.step(here, "its address is returned here"));
        }
    }

    fn tell(&self, fault: Fault, root: TermId, cause: Step, what: String, decisions: &[Decision]) -> Diagnostic {
        let is_moved = |object: Object| matches!(object.status, Status::Moved { .. });
        let freed =
            |object| if is_moved(object) { "reallocated here, which frees it unless that fails" } else { "freed here" };
        let nulled = match self.function.insts[self.events[cause].inst as usize].op {
            _ if self.events[cause].target.is_some() => "",
            Op::Store { .. } => "set to null here",
            _ => "set to zeros here",
        };
        let (message, first, last) = match fault {
            Fault::UseAfterFree(object) if is_moved(object) => {
                (msg::use_after_realloc(what), freed(object), "used here")
            }
            Fault::UseAfterFree(object) => (msg::use_after_free(what), freed(object), "used here"),
            Fault::DoubleFree(object) => (msg::double_free(what), freed(object), "freed again here"),
            Fault::Null(_) => (msg::null_dereference(what), nulled, "dereferenced here"),
            Fault::NullArgument(_, callee) => {
                (msg::null_reaches_argument(what, &self.checker.module.globals[callee].name), nulled, "passed here")
            }
            Fault::Leak(object) if self.is_stream(object) => {
                (msg::stream_leak(), "opened here", "the function returns without closing it")
            }
            Fault::Leak(_) => (msg::memory_leak(what), "allocated here", "the function returns without freeing it"),
            Fault::Overwritten(_) => {
                (msg::memory_leak(what), "allocated here", "the last pointer to it is overwritten here")
            }
            Fault::Uninitialized(_) => (msg::uninitialized_member(what), "created here with no value", "read here"),
        };
        let here = self.span_of(self.inst);
        let mut diagnostic = message.at(here);
        if let Fault::UseAfterFree(Object { birth: Some(birth), .. })
        | Fault::DoubleFree(Object { birth: Some(birth), .. }) = fault
        {
            diagnostic = diagnostic.step(self.span_of(self.events[birth].inst), "allocated here");
        }
        let origin = self.events[cause];
        let shown = |event: Event| self.branch_step(event);
        diagnostic = match origin.target {
            Some(_) => shown(origin)
                .into_iter()
                .fold(diagnostic, |it, (span, text)| it.step(span, format!("{text}, so it is null"))),
            None => {
                let guard = self.guard_of(cause).and_then(shown);
                let span = match (fault, self.terms[root].form) {
                    (Fault::Uninitialized(_), Form::Local(local)) => Some(self.function.locals[local].loc.into()),
                    _ => None,
                };
                let diagnostic = guard.into_iter().fold(diagnostic, |it, (span, text)| it.step(span, text));
                diagnostic.step(span.unwrap_or_else(|| self.span_of(origin.inst)), first)
            }
        };
        let is_shown = |it: &&Decision| decisions.len() <= 2 || it.leads_there || it.skips_cure;
        let mut steps: Vec<_> = decisions.iter().filter(is_shown).filter_map(|it| shown(it.event)).collect();
        if steps.len() > MOST_BRANCHES_SHOWN {
            steps.drain(MOST_BRANCHES_SHOWN / 2..steps.len() - MOST_BRANCHES_SHOWN / 2);
        }
        steps.into_iter().fold(diagnostic, |it, (span, text)| it.step(span, text)).step(here, last)
    }

    pub fn notes_from(&self, inst: u32) -> &[Note] {
        &self.function.notes[self.function.notes.partition_point(|note| note.before < inst)..]
    }

    pub fn branch_step(&self, event: Event) -> Option<(Span, &'static str)> {
        let target = event.target?;
        let mut notes = self.notes_from(event.inst).iter().take_while(|note| note.before == event.inst);
        let (span, is_negated) = notes.find_map(|note| match note.kind {
            NoteKind::Condition { is_negated } => Some((note.span, is_negated)),
            _ => None,
        })?;
        let Op::Branch { then, .. } = self.function.insts[event.inst as usize].op else {
            let case =
                self.notes_from(self.function.blocks[target].insts.start).iter().find(|note| note.block.is_some());
            let case = case.filter(|note| matches!(note.kind, NoteKind::Case { .. }) && note.block == Some(target));
            return Some(case.map_or((span, "when no case matches"), |case| (case.span, "when this case is taken")));
        };
        Some((span, if (target == then) != is_negated { "when this is true" } else { "when this is false" }))
    }

    fn access_note(&self) -> Option<&Note> {
        let mut notes = self.notes_from(self.inst).iter().take_while(|note| note.before == self.inst);
        notes.find(|note| matches!(note.kind, NoteKind::Access { .. }))
    }

    /// The expression that an instruction comes from.
    fn span_of(&self, index: u32) -> Span {
        let inst = &self.function.insts[index as usize];
        let mut near = self.notes_from(index).iter().take(8);
        let note = match inst.op {
            Op::Call(_) | Op::Transfer(_) => {
                near.find(|note| note.kind == NoteKind::Called && note.before > index && note.span.first <= inst.loc)
            }
            _ => near.find(|note| match note.kind {
                NoteKind::Access { .. } => note.before == index,
                NoteKind::Assigned { .. } => note.before == index + 1,
                _ => false,
            }),
        };
        note.map_or(inst.loc.into(), |note| note.span)
    }

    /// The text of an expression that ends in a name, or the name alone if the text is long or comes from a macro.
    fn text_of(&self, span: Span) -> Cow<'_, str> {
        const LONGEST: u32 = 40;
        let sources = self.checker.sources;
        let is_whole = !span.first.is_in_macro() && span.first <= span.last && span.last.0 - span.first.0 <= LONGEST;
        let (file, last) = sources.locate(sources.spelling_loc(span.last));
        let (text, last) = (&sources.file(file).text, last as usize);
        let first = if is_whole { last.saturating_sub((span.last.0 - span.first.0) as usize) } else { last };
        let is_letter = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..);
        let length = text.get(last..).unwrap_or_default().iter().take_while(is_letter).count().max(1);
        String::from_utf8_lossy(text.get(first..last + length).unwrap_or_default())
    }

    /// The variable that the current instruction gets the pointer from, or else any that holds it.
    fn variable_holding(&self, state: &State, root: TermId) -> Option<usize> {
        let variables = &self.outline.variables;
        let holds = |&variable: &usize| {
            self.is_same_pointer(state.slots[variable], root) && variables.name(self.function, variable).is_some()
        };
        let recent = &self.function.insts[self.function.blocks[self.block].insts.start as usize..=self.inst as usize];
        recent.iter().rev().filter_map(|inst| variables.read_by(&inst.op)).chain(0..variables.locals.len()).find(holds)
    }

    /// What the message calls the pointer.
    fn subject(&self, state: &State, fault: Fault, root: TermId, variable: Option<usize>) -> String {
        let variables = &self.outline.variables;
        let variable = match fault {
            Fault::Overwritten(_) => variables.written_by(&self.function.insts[self.inst as usize].op),
            _ => variable,
        };
        let name = variable.and_then(|variable| variables.name(self.function, variable)).map(Cow::from);
        match fault {
            Fault::Uninitialized(_) => format!("'{}'", self.text_of(self.span_of(self.inst))),
            Fault::Leak(_) | Fault::Overwritten(_) => {
                name.map_or("allocated memory".into(), |name| format!("the memory that '{name}' points to"))
            }
            _ => {
                name.or_else(|| self.loaded_text(state, root)).map_or("this pointer".into(), |name| format!("'{name}'"))
            }
        }
    }

    /// The expression that the pointer was just loaded by.
    fn loaded_text(&self, state: &State, root: TermId) -> Option<Cow<'_, str>> {
        let start = self.function.blocks[self.block].insts.start;
        (start..self.inst).rev().find_map(|index| {
            let inst = &self.function.insts[index as usize];
            let Op::Load { address, .. } = inst.op else { return None };
            let slot = self.outline.carried[inst.first_result];
            let loaded = slot.map_or(self.temps[inst.first_result.index()], |slot| state.slots[slot as usize]);
            self.is_same_pointer(loaded, root).then(|| match address {
                Value::Local(local) if self.function.locals[local].ty.is_some() => {
                    self.function.locals[local].name.as_deref().map(Cow::from)
                }
                _ => Some(self.text_of(self.span_of(index)))
                    .filter(|text| text.len() > 1 || text.starts_with(char::is_alphabetic)),
            })?
        })
    }
}
