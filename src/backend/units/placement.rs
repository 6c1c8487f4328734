//! Gives each definition the unit that emits it.
//!
//! - A static function with one caller stays with it, since it will be inlined there, unless it is large.
//! - Whether a unit ends after a group of functions is decided by that group's name and size alone. Editing one
//!   function therefore leaves the other units as they were, which is what lets the cache work.
//! - A last unit has the data that several use, and all that lies in a named section, so that its order is kept.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use cranelift_entity::{EntitySet, SecondaryMap};

use super::{Plan, Survey, block_owner};
use crate::ir::{GlobalId, GlobalKind, Linkage, Module};

/// A function with one caller stays with it up to this size, with its own such callees. Past it, a call weighs nothing
/// beside the work that it does.
const MOST_ABSORBED_SIZE: usize = 1_000;
/// Ends the walk up a cycle of functions that each have one caller.
const LONGEST_CHAIN_OF_CALLERS: usize = 1_000;
/// Ends the walk around a cycle of aliases, which has been reported.
const LONGEST_CHAIN_OF_ALIASES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    Numbered(usize),
    Last,
}

impl Home {
    /// What two units need goes to the last.
    fn of_both(first: Option<Home>, second: Option<Home>) -> Option<Home> {
        match (first, second) {
            (Some(first), Some(second)) if first != second => Some(Home::Last),
            _ => first.or(second),
        }
    }
}

struct Placer<'p> {
    module: &'p Module,
    survey: &'p Survey,
    plan: &'p Plan,
    homes: SecondaryMap<GlobalId, Option<Home>>,
}

/// Gives the globals that each unit owns.
pub fn place(module: &Module, survey: &Survey, plan: &Plan, unit_size: usize) -> Vec<Vec<GlobalId>> {
    let mut placer = Placer { module, survey, plan, homes: SecondaryMap::new() };
    let count = placer.place_functions(unit_size);
    placer.place_variables();
    placer.place_aliases();
    let mut owned = vec![Vec::new(); count + 1];
    for (id, home) in placer.homes.iter() {
        match *home {
            Some(Home::Numbered(unit)) => owned[unit].push(id),
            Some(Home::Last) => owned[count].push(id),
            None => {}
        }
    }
    owned
}

impl Placer<'_> {
    /// The one caller of a function, if the two should be in one unit.
    fn host_of(&self, function: GlobalId) -> Option<GlobalId> {
        let survey = self.survey;
        let is_small = survey.estimates[function].size <= MOST_ABSORBED_SIZE || survey.imports.allows(function);
        // Only inlining tells it how large the caller's buffers are, which `_FORTIFY_SOURCE` checks against.
        let measures = self.plan.facts.behaviors[function].measures != 0 && survey.usages[function].mentions == 1;
        survey.usages[function].sole_caller().filter(|_| survey.optimizes && (is_small || measures))
    }

    /// The functions that stay together, by the rank of the one that the others are called from.
    fn groups(&self) -> BTreeMap<(u32, GlobalId), Vec<GlobalId>> {
        let is_homeless = |id| self.survey.imports.is_homeless(id);
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (id, global) in &self.module.globals {
            if global.body().is_none() || (is_homeless(id) && self.survey.usages[id].sole_caller().is_none()) {
                continue;
            }
            let callers = std::iter::successors(Some(id), |&function| self.host_of(function));
            let leader = callers.take(LONGEST_CHAIN_OF_CALLERS).filter(|&it| !is_homeless(it)).last().unwrap_or(id);
            groups.entry((self.plan.ranks[leader], leader)).or_default().push(id);
        }
        groups
    }

    /// What lies in a named section, and the functions whose labels such a variable holds.
    fn in_named_sections(&self) -> EntitySet<GlobalId> {
        let mut found = EntitySet::new();
        for (id, global) in self.module.globals.iter().filter(|(_, global)| global.section.is_some()) {
            found.extend([id].into_iter().chain(block_owner(global)));
        }
        found
    }

    /// Gives the number of units before the last.
    fn place_functions(&mut self, unit_size: usize) -> usize {
        let in_named_sections = self.in_named_sections();
        let mut unit = 0;
        let mut is_empty = true;
        for ((_, leader), mut group) in self.groups() {
            let size: usize = group.iter().map(|&id| self.survey.estimates[id].own_size).sum();
            group.retain(|&id| !self.survey.imports.is_homeless(id));
            if group.iter().any(|&id| in_named_sections.contains(id)) {
                group.into_iter().for_each(|id| self.homes[id] = Some(Home::Last));
                continue;
            }
            // A large group is a unit by itself.
            unit += usize::from(size >= unit_size && !is_empty);
            group.into_iter().for_each(|id| self.homes[id] = Some(Home::Numbered(unit)));
            let draw = BuildHasherDefault::<DefaultHasher>::new().hash_one(&self.module.globals[leader].name);
            is_empty = draw % (unit_size as u64) < size as u64;
            unit += usize::from(is_empty);
        }
        unit + usize::from(!is_empty)
    }

    /// A local variable goes where its users are, if they are in one unit, so that the optimizer sees all its uses.
    ///
    /// A user that is a variable too, or that is imported, is in turn where its own users are. So the walk takes users
    /// first. It never reaches a cycle of such users, whose variables stay in the last unit.
    fn place_variables(&mut self) {
        let survey = self.survey;
        let module = self.module;
        let globals = || module.globals.keys();
        let used_by = |user: GlobalId| {
            let targets = survey.usages[user].references.iter().map(|&(target, _)| target);
            targets.filter(move |&target| target != user)
        };
        let mut unvisited_users = SecondaryMap::<GlobalId, usize>::new();
        globals().flat_map(used_by).for_each(|target| unvisited_users[target] += 1);
        let mut ready: Vec<_> = globals().filter(|&id| unvisited_users[id] == 0 || !self.follows_users(id)).collect();
        for id in globals() {
            if self.is_data(id) {
                self.homes[id] = Some(self.home_of_variable(id, None));
            }
        }

        let mut homes_of_users = SecondaryMap::<GlobalId, Option<Home>>::new();
        while let Some(user) = ready.pop() {
            let imported_into = homes_of_users[user].filter(|_| self.follows_users(user));
            if self.is_data(user) {
                self.homes[user] = Some(self.home_of_variable(user, imported_into));
            }
            let home = Home::of_both(self.homes[user], imported_into).unwrap_or(Home::Last);
            for target in used_by(user) {
                homes_of_users[target] = Home::of_both(homes_of_users[target], Some(home));
                unvisited_users[target] -= 1;
                if unvisited_users[target] == 0 && self.follows_users(target) {
                    ready.push(target);
                }
            }
        }
    }

    fn follows_users(&self, id: GlobalId) -> bool {
        self.is_data(id) || (self.survey.optimizes && self.survey.imports.allows(id))
    }

    /// Whether a global is a variable that needs a home.
    fn is_data(&self, id: GlobalId) -> bool {
        let global = &self.module.globals[id];
        matches!(global.kind, GlobalKind::Variable(_)) && global.is_defined() && !self.survey.imports.is_homeless(id)
    }

    fn home_of_variable(&self, id: GlobalId, home_of_users: Option<Home>) -> Home {
        let global = &self.module.globals[id];
        // Without the optimizer, named variables keep their order instead.
        let may_move = self.survey.optimizes || global.linkage == Linkage::Private;
        let by_use = home_of_users.filter(|_| may_move && !global.is_root() && global.section.is_none());
        let with_labels = block_owner(global).and_then(|function| self.homes[function]);
        with_labels.or(by_use).unwrap_or(Home::Last)
    }

    /// An alias or an `ifunc` must be with what it names.
    fn place_aliases(&mut self) {
        let module = self.module;
        let named = |id: &GlobalId| match module.globals[*id].kind {
            GlobalKind::Alias(target) | GlobalKind::Indirect { resolver: target } => Some(target),
            _ => None,
        };
        for id in module.globals.keys().filter(|id| named(id).is_some()) {
            let end = std::iter::successors(Some(id), named).take(LONGEST_CHAIN_OF_ALIASES).last();
            self.homes[id] = end.and_then(|target| self.homes[target]).or(Some(Home::Last));
        }
    }
}
