//! The run-time checks for undefined and suspect behaviour, and the choice of what each sanitizer leaves alone.
//!
//! A check is a branch to a call of UndefinedBehaviorSanitizer's runtime, or to a trap. The other sanitizers are passes
//! of LLVM, which learn from the IR only which functions and variables to skip.

mod arithmetic;
mod calls;
mod constants;
mod contexts;
mod conversions;
mod pointers;
mod report;

use std::path::Path;
use std::sync::Arc;

pub use contexts::Idioms;
use rustc_hash::FxHashMap;

use super::Lowerer;
use crate::attrs::decls::{Decl, DeclKind};
use crate::attrs::optimize::OwnOptions;
use crate::attrs::properties::Flags;
use crate::attrs::types::Type;
use crate::ir::{GlobalId, GlobalKind, Traits};
use crate::sanitizers::{Checks, Entity, List, Sanitizers};
use crate::source::Loc;

#[derive(Clone, Debug, Default)]
pub struct SanitizerOptions {
    pub set: Sanitizers,
    pub ignored: Arc<List>,
    /// Coverage's lists. Without the first, all is covered that the second does not list.
    pub covered: Option<Arc<List>>,
    pub uncovered: Arc<List>,
    /// How many components are dropped from the start of a reported path. If negative, how many are kept.
    pub stripped_components: i32,
    pub allowed_idioms: Idioms,
}

/// What the checks of a unit share.
#[derive(Default)]
pub struct Checking {
    /// The file names and type descriptions that reports hold.
    texts: FxHashMap<Vec<u8>, GlobalId>,
    contexts: contexts::Contexts,
}

impl Lowerer<'_> {
    /// Whether the function being lowered has any of these checks.
    #[inline]
    pub(super) fn checks(&self, any: Checks) -> bool {
        self.frame.checks.intersects(any)
    }

    /// Like `checks`, for those that a list can take from a type.
    fn checks_type(&self, check: Checks, ty: Type) -> bool {
        let ignored = &self.options.sanitizers.ignored;
        let listed = || ignored.lists(Entity::Type(&self.types.spell(ty.unqualified(), self.attrs.names, true)));
        self.checks(check) && (ignored.is_empty() || !listed().contains(check))
    }

    pub(super) fn prepare_checks(&mut self) {
        if self.options.sanitizers.set.has(Checks::LOWERED) {
            self.checking.contexts = contexts::Contexts::of(self.attrs, self.options.sanitizers.allowed_idioms);
        }
    }

    /// Chooses the checks of a function that is about to be lowered.
    pub(super) fn begin_checks(&mut self, decl: &Decl, global: GlobalId) {
        let asked = self.options.sanitizers.set.checks;
        if asked.is_empty() {
            return;
        }
        let name = self.module.globals[global].name.trim_end_matches(".inline");
        let mut unchecked = self.exemptions(decl, Entity::Function(name));
        if !self.is_covered(name) {
            unchecked |= Checks::COVERAGE;
        }
        if decl.has(Flags::NAKED) {
            unchecked = Checks::all();
        }
        if decl.properties.get(|details| &details.options).is_some_and(|it| it.contains(OwnOptions::WRAPPING_INTEGERS))
        {
            unchecked |= Checks::SIGNED_OVERFLOW | Checks::SHIFT_BASE;
        }
        self.frame.checks = asked - unchecked;
        self.b.function.keeps_branches = self.checks(Checks::MEMORY | Checks::COVERAGE);
        let type_prefix = self.checks(Checks::FUNCTION).then(|| self.type_prefix(decl.ty));
        if let GlobalKind::Function(routine) = &mut self.module.globals[global].kind {
            routine.unchecked = unchecked;
            routine.type_prefix = type_prefix;
        }
    }

    /// What a definition's attributes and the ignore lists exempt it from.
    fn exemptions(&self, decl: &Decl, entity: Entity) -> Checks {
        let ignored = &self.options.sanitizers.ignored;
        let places = [Entity::Source(self.file_of(decl.loc)), Entity::MainFile(self.file_of(Loc::MAIN_FILE_START))];
        let listed: Checks = places.into_iter().chain([entity]).map(|entity| ignored.lists(entity)).collect();
        let names = decl.properties.get(|details| &details.unchecked).into_iter().flatten();
        names.map(|name| Checks::named_in_attribute(name)).collect::<Checks>() | (listed - Checks::COVERAGE)
    }

    /// The C library's inline functions, such as `getc_unlocked`, read buffers that MemorySanitizer never saw filled.
    pub(super) fn reads_unchecked_state(&self, function: &Decl) -> bool {
        self.options.sanitizers.set.has(Checks::MEMORY) && self.sources.is_system(self.sources.file_loc(function.loc))
    }

    fn file_of(&self, loc: Loc) -> &Path {
        &self.sources.file(self.sources.locate(self.sources.file_loc(loc)).0).path
    }

    fn is_covered(&self, function: &str) -> bool {
        let SanitizerOptions { covered, uncovered, .. } = &self.options.sanitizers;
        let entities = [Entity::Source(self.file_of(Loc::MAIN_FILE_START)), Entity::Function(function)];
        let is_in = |list: &List| entities.map(|entity| list.lists(entity).contains(Checks::COVERAGE));
        covered.as_deref().is_none_or(|list| is_in(list) == [true; 2]) && is_in(uncovered) == [false; 2]
    }

    /// Marks what could not be known while the unit was being lowered.
    pub(super) fn finish_checks(&mut self) {
        let set = self.options.sanitizers.set;
        if set.checks.is_empty() {
            return;
        }
        if set.has(Checks::ADDRESS) {
            self.exempt_variables();
        }
        let resolver =
            |kind: &GlobalKind| if let GlobalKind::Indirect { resolver } = kind { Some(*resolver) } else { None };
        let resolvers: Vec<_> = self.module.globals.values().filter_map(|global| resolver(&global.kind)).collect();
        for (id, global) in self.module.globals.iter_mut() {
            let GlobalKind::Function(routine) = &mut global.kind else { continue };
            // The loader calls it before any runtime has started.
            if resolvers.contains(&id) {
                routine.unchecked = Checks::all();
            }
            // The optimizer would drop the check that follows each call.
            if set.has(Checks::UNREACHABLE) && routine.traits.contains(Traits::NORETURN) {
                routine.traits -= Traits::NORETURN | Traits::READS_NOTHING | Traits::WRITES_NOTHING;
            }
        }
    }

    fn exempt_variables(&mut self) {
        for (id, decl) in self.attrs.decls.iter().filter(|(_, decl)| decl.kind == DeclKind::Static) {
            let Some(global) = self.globals[id] else { continue };
            let mut ty = decl.ty;
            while let Some(element) = self.types.element_of(ty).filter(|_| self.types.is_array(ty)) {
                ty = element;
            }
            let mut unchecked = self.exemptions(decl, Entity::Global(&self.module.globals[global].name));
            if self.types.record_of(ty).is_some() {
                let name = self.types.spell(ty.unqualified(), self.attrs.names, false);
                unchecked |= self.options.sanitizers.ignored.lists(Entity::Type(&name));
            }
            if let GlobalKind::Variable(variable) = &mut self.module.globals[global].kind {
                variable.is_unsanitized |= unchecked.contains(Checks::ADDRESS);
            }
        }
    }
}
