//! Labels, and which jumps are allowed. A guard is a scope that may be entered only through its start; guards nest,
//! so those in force at a point are a path in a tree.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::attrs::decls::{Label, LabelId};
use crate::diagnostics::{messages as msg, suggest};
use crate::source::{Loc, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GuardKind {
    VariableType,
    Cleanup,
    StatementExpression,
}

struct Guard {
    kind: GuardKind,
    loc: Loc,
    outer: Guards,
    depth: u32,
}

/// The innermost guard at some point.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Guards(Option<u32>);

#[derive(Default)]
struct LabelState {
    definition: Option<(Loc, Guards)>,
    first_use: Option<Loc>,
    is_addressed: bool,
}

#[derive(Default)]
pub struct Jumps {
    guards: Vec<Guard>,
    pub current: Guards,
    by_name: FxHashMap<Symbol, LabelId>,
    /// What each `__label__` in an open block hides.
    pub hidden: Vec<(Symbol, Option<LabelId>)>,
    labels: FxHashMap<LabelId, LabelState>,
    /// Each jump to a label. A computed one has no target.
    jumps: Vec<(Loc, Guards, Option<LabelId>)>,
}

impl Jumps {
    fn path(&self, guards: Guards) -> impl Iterator<Item = &Guard> {
        std::iter::successors(guards.0, |&index| self.guards[index as usize].outer.0)
            .map(|index| &self.guards[index as usize])
    }

    fn depth(&self, guards: Guards) -> u32 {
        self.path(guards).next().map_or(0, |guard| guard.depth)
    }

    /// Ends the local labels declared since there were `count`.
    pub fn close_local_labels(&mut self, count: usize) {
        for (name, hidden) in self.hidden.drain(count..).rev() {
            match hidden {
                Some(label) => self.by_name.insert(name, label),
                None => self.by_name.remove(&name),
            };
        }
    }
}

impl Checker<'_, '_> {
    fn jumps(&mut self) -> &mut Jumps {
        &mut self.function.as_mut().expect("labels are only within functions").jumps
    }

    pub fn guard_depth(&self) -> u32 {
        self.function.as_ref().map_or(0, |function| function.jumps.depth(function.jumps.current))
    }

    pub fn add_guard(&mut self, loc: Loc, kind: GuardKind) {
        let depth = self.guard_depth() + 1;
        if let Some(jumps) = self.function.as_mut().map(|function| &mut function.jumps) {
            jumps.guards.push(Guard { kind, loc, outer: jumps.current, depth });
            jumps.current = Guards(Some(jumps.guards.len() as u32 - 1));
        }
    }

    pub fn declare_local_label(&mut self, name: Symbol) {
        let label = self.labels.push(Label { name, guards: 0 });
        let hidden = self.jumps().by_name.insert(name, label);
        self.jumps().hidden.push((name, hidden));
    }

    fn label_named(&mut self, name: Symbol) -> LabelId {
        let jumps = &mut self.function.as_mut().expect("labels are only within functions").jumps;
        *jumps.by_name.entry(name).or_insert_with(|| self.out.labels.push(Label { name, guards: 0 }))
    }

    pub fn define_label(&mut self, name: Symbol, loc: Loc, may_be_unused: bool) -> LabelId {
        let (label, guards) = (self.label_named(name), self.jumps().current);
        self.labels[label].guards = self.guard_depth();
        let state = self.jumps().labels.entry(label).or_default();
        state.first_use = state.first_use.or(may_be_unused.then_some(loc));
        if let Some((earlier, _)) = state.definition.replace((loc, guards)) {
            self.emit(msg::redefinition(self.name(name)).at(loc).label(earlier, "first defined here"));
        }
        label
    }

    /// Notes a jump to a label, or the taking of its address.
    pub fn use_label(&mut self, name: Symbol, loc: Loc, is_jump: bool) -> LabelId {
        let label = self.label_named(name);
        if is_jump {
            self.lints.reach.jump_to(name);
        }
        let jumps = self.jumps();
        let state = jumps.labels.entry(label).or_default();
        state.first_use.get_or_insert(loc);
        state.is_addressed |= !is_jump;
        jumps.jumps.extend(is_jump.then_some((loc, jumps.current, Some(label))));
        label
    }

    pub fn note_computed_jump(&mut self, loc: Loc) {
        let jumps = self.jumps();
        jumps.jumps.push((loc, jumps.current, None));
    }

    /// Reports a jump that enters a guard. One that cannot run clean-ups must not leave such a guard either.
    pub fn check_jump(&self, loc: Loc, from: Guards, to: Guards, runs_cleanups: bool) {
        let Some(jumps) = self.function.as_ref().map(|function| &function.jumps).filter(|_| from != to) else { return };
        let is_shared = |guard: &Guard, with| {
            jumps.path(with).find(|other| other.depth <= guard.depth).is_some_and(|other| std::ptr::eq(other, guard))
        };
        let entered = jumps.path(to).next().filter(|guard| !is_shared(guard, from)).map(|guard| ("into", guard));
        let left = || {
            jumps
                .path(from)
                .take_while(|guard| !is_shared(guard, to))
                .find(|guard| guard.kind == GuardKind::Cleanup && !runs_cleanups)
        };
        if let Some((direction, guard)) = entered.or_else(|| left().map(|guard| ("out of", guard))) {
            let what = match guard.kind {
                GuardKind::VariableType => "the scope of a name with a variably modified type",
                GuardKind::Cleanup => "the scope of a variable with a clean-up",
                GuardKind::StatementExpression => "a statement expression",
            };
            self.emit(msg::jump_past_guard(direction, what).at(loc).label(guard.loc, "which starts here"));
        }
    }

    /// At the end of a function, checks every jump, and returns the labels whose address is taken.
    pub fn check_jumps(&mut self) -> Vec<LabelId> {
        let Some(function) = &self.function else { return Vec::new() };
        let jumps = &function.jumps;
        let mut addressed: Vec<_> =
            jumps.labels.iter().filter(|(_, state)| state.is_addressed).map(|(&label, _)| label).collect();
        addressed.sort_by_key(|label| label.as_u32());
        let mut is_faulty = false;
        for (&label, state) in &jumps.labels {
            let name = self.labels[label].name;
            is_faulty |= state.definition.is_none();
            match (state.definition, state.first_use) {
                (None, Some(used)) if !self.was_skipped(name) => {
                    let defined = jumps.labels.iter().filter(|(_, state)| state.definition.is_some());
                    let others = defined.map(|(&other, _)| self.names.text(self.labels[other].name));
                    self.emit(msg::undeclared_label(self.name(name)).at(used).help(suggest(&self.name(name), others)));
                }
                (Some((loc, _)), None) if !self.was_skipped(name) => {
                    self.report(loc, msg::unused_label(self.name(name)))
                }
                _ => {}
            }
        }
        let guards_at = |label: &LabelId| Some(jumps.labels[label].definition?.1);
        let mut computed_targets: Vec<_> = addressed.iter().filter_map(guards_at).collect();
        computed_targets.dedup();
        for &(loc, from, target) in &jumps.jumps {
            match target {
                Some(label) => guards_at(&label).into_iter().for_each(|to| self.check_jump(loc, from, to, true)),
                None => computed_targets.iter().for_each(|&to| self.check_jump(loc, from, to, false)),
            }
        }
        self.function.as_mut().into_iter().for_each(|function| function.is_faulty |= is_faulty);
        addressed
    }
}
