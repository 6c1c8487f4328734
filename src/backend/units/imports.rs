//! Gives each unit the definitions that it may inline or fold, and finds the `static`s that units must share.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::inlining::{Estimates, Prospect};
use super::usage::Usages;
use super::{Facts, Plan, Presence, Survey, Unit, block_owner};
use crate::ir::{Chunk, Global, GlobalId, GlobalKind, Linkage, Module};

/// What one unit may spend on imports that it does not call: constants, and the functions whose addresses it has. A
/// byte of a constant costs one, and all of it comes to a few hundredths of a unit's time.
const BUDGET: u64 = 1 << 20;
const ADDRESS_COST: u64 = 200;
const INSTRUCTION_COST: u64 = 1_000;
/// A function that is only reached through its address is imported up to this size.
const MOST_UNCALLED_INSTRUCTIONS: usize = 12;

pub struct Imports {
    allowed: EntitySet<GlobalId>,
    /// What should be gone once the units are optimized, and so is given no home.
    homeless: EntitySet<GlobalId>,
}

impl Imports {
    pub fn choose(module: &Module, usages: &Usages, estimates: &Estimates, facts: &Facts, optimizes: bool) -> Imports {
        let mut imports = Imports { allowed: EntitySet::new(), homeless: EntitySet::new() };
        for (id, global) in module.globals.iter().filter(|(_, global)| global.is_defined()) {
            let prospect = estimates[id].prospect;
            let is_allowed = match &global.kind {
                _ if global.linkage == Linkage::InlineOnly || facts.unread.contains(id) => true,
                _ if matches!(global.linkage, Linkage::Weak | Linkage::Common) => false,
                GlobalKind::Function(_) => prospect != Prospect::Called,
                GlobalKind::Variable(variable) => {
                    optimizes
                        && (variable.is_constant || facts.unchanging.contains(id))
                        && block_owner(global).is_none()
                }
                _ => false,
            };
            if !is_allowed {
                continue;
            }
            imports.allowed.insert(id);
            let is_inlined = usages[id].is_private && (prospect == Prospect::Inlined || usages[id].mentions == 1);
            let vanishes = (is_inlined && global.section.is_none()) || facts.unread.contains(id);
            if vanishes || global.linkage == Linkage::InlineOnly {
                imports.homeless.insert(id);
            }
        }
        imports
    }

    pub fn allows(&self, id: GlobalId) -> bool {
        self.allowed.contains(id)
    }

    pub fn is_homeless(&self, id: GlobalId) -> bool {
        self.homeless.contains(id)
    }
}

/// Makes units of the globals that each owns. Also gives the local globals that they share.
pub fn complete(
    module: &Module,
    survey: &Survey,
    plan: &Plan,
    owned: Vec<Vec<GlobalId>>,
) -> (Vec<Unit>, EntitySet<GlobalId>) {
    let importer = Importer { module, survey, plan };
    let mut units: Vec<_> = owned.into_iter().map(|owned| importer.unit(owned, |_| true)).collect();
    units.last_mut().expect("there is always a unit for data").has_lists = true;

    let mut copies = SecondaryMap::<GlobalId, u32>::new();
    units.iter().flat_map(|unit| &unit.definitions).for_each(|&(id, _)| copies[id] += 1);
    let mut shared = EntitySet::new();
    for unit in &mut units {
        for (id, presence) in &mut unit.definitions {
            let global = &module.globals[*id];
            // A function that several units have may need a late unit, so none of them takes it for its own.
            let may_be_late = survey.optimizes && global.body().is_some() && copies[*id] > 1;
            if survey.imports.is_homeless(*id) && global.is_local() && !may_be_late {
                *presence = Presence::Owned;
            }
        }
        importer.share(unit, &mut shared);
    }
    (units, shared)
}

/// It imports nothing that could need a `static` that is not yet shared.
pub fn late_unit(module: &Module, survey: &Survey, plan: &Plan, functions: Vec<GlobalId>) -> Unit {
    let mut unit = Importer { module, survey, plan }.unit(functions, |id| survey.usages[id].references.is_empty());
    unit.definitions.iter_mut().filter(|(id, _)| plan.facts.unread.contains(*id)).for_each(|(_, presence)| {
        *presence = Presence::Owned;
    });
    unit
}

struct Importer<'i> {
    module: &'i Module,
    survey: &'i Survey,
    plan: &'i Plan,
}

impl Importer<'_> {
    /// The globals that a definition mentions in a unit, and whether each mention is a call.
    fn references(&self, id: GlobalId) -> impl Iterator<Item = (GlobalId, bool)> {
        let is_function = |target: GlobalId| self.module.globals[target].routine().is_some();
        let passed = self.plan.facts.passed_globals(id).map(move |target| (target, is_function(target)));
        self.survey.usages[id].references.iter().copied().chain(passed)
    }

    /// `may_import` limits the imports that are not called.
    fn unit(&self, mut owned: Vec<GlobalId>, may_import: impl Fn(GlobalId) -> bool) -> Unit {
        let Importer { module, survey, .. } = *self;
        // The order in which unnamed data was made changes with edits to other units.
        let position = |id: GlobalId| match &module.globals[id] {
            Global { linkage: Linkage::Private, name, .. } => (u32::MAX, name.as_str()),
            _ => (self.plan.ranks[id], ""),
        };
        owned.sort_by_key(|&id| position(id));
        let has_code = owned.iter().any(|&id| module.globals[id].body().is_some());
        let mut present: FxHashSet<_> = owned.iter().copied().collect();
        let mut unit = Unit {
            size: owned.iter().map(|&id| survey.weight(id)).sum(),
            definitions: owned.into_iter().map(|id| (id, Presence::Owned)).collect(),
            has_lists: false,
        };

        let mut budget = if has_code && survey.optimizes { BUDGET } else { 0 };
        let mut next = 0;
        while let Some(&(id, _)) = unit.definitions.get(next) {
            next += 1;
            for (target, is_call) in self.references(id) {
                if !survey.imports.allows(target) || present.contains(&target) {
                    continue;
                }
                if !is_call && !self.plan.facts.unread.contains(target) {
                    let Some(cost) = self.cost(target).filter(|&cost| cost < budget && may_import(target)) else {
                        continue;
                    };
                    budget -= cost;
                }
                present.insert(target);
                unit.size += survey.usages[target].size / 4;
                unit.definitions.push((target, Presence::Imported));
            }
        }
        unit.definitions.sort_by_key(|&(id, _)| position(id));
        unit
    }

    /// What it costs to import a global that is not called, if that is ever worth it.
    fn cost(&self, id: GlobalId) -> Option<u64> {
        let GlobalKind::Variable(variable) = &self.module.globals[id].kind else {
            let size = self.survey.usages[id].size;
            return (size <= MOST_UNCALLED_INSTRUCTIONS).then_some(size as u64 * INSTRUCTION_COST);
        };
        let cost = |(_, chunk): &(u64, Chunk)| match chunk {
            Chunk::Bytes(bytes) => bytes.len() as u64,
            _ => ADDRESS_COST,
        };
        // A large table is not walked again by every unit that cannot afford it.
        let chunks = variable.contents.as_deref().unwrap_or_default();
        (chunks.len() as u64 <= BUDGET / ADDRESS_COST).then(|| chunks.iter().map(cost).sum())
    }

    /// Notes the local globals that a unit needs and does not emit.
    fn share(&self, unit: &Unit, shared: &mut EntitySet<GlobalId>) {
        let module = self.module;
        let owned = unit.definitions.iter().filter(|(_, presence)| *presence == Presence::Owned);
        let owned: FxHashSet<_> = owned.map(|&(id, _)| id).collect();
        for &(id, presence) in &unit.definitions {
            let is_homeless = self.survey.imports.is_homeless(id) && module.globals[id].is_local();
            let may_be_late = presence == Presence::Imported && is_homeless;
            let is_needed = |target: GlobalId| may_be_late || !owned.contains(&target);
            let targets = self.references(id).map(|(target, _)| target).filter(|&target| is_needed(target));
            shared.extend(targets.filter(|&it| module.globals[it].is_local() && !self.plan.facts.unread.contains(it)));

            let is_listed = module.globals[id].routine().is_some_and(|it| it.constructor.or(it.destructor).is_some());
            if is_listed && module.globals[id].is_local() {
                shared.insert(id);
            }
        }
    }
}
