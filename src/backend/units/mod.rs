//! Cuts a module into code units along its call graph, keeping what the optimizer needs within each.
//!
//! - A static function with one caller stays with it, since it will be inlined there, unless it is large.
//! - A function small enough to inline is given to each unit that calls it, and so are small constants.
//! - Of the other functions and data, a unit is told the [`Facts`].
//! - Whether a unit ends after a group of functions is decided by that group's name and size alone. Editing one
//!   function therefore leaves the other units as they were, which is what lets the cache work.

pub mod behavior;
mod facts;
pub mod forced;
mod inlining;
mod usage;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{OptLevel, Options, Relocation};
use crate::ir::{Chunk, Global, GlobalId, GlobalKind, Linkage, Module, Value, Visibility};
pub use facts::Facts;
use inlining::{Estimate, Estimates, Prospect};
use usage::{CalleesFirst, Usages, has_entangled_assembly};

/// Ends the name of a local symbol that several units share. Merging removes it, and makes the symbol local again.
pub const SHARED_SUFFIX: &str = ".kilncc.shared";

/// The mean size of a unit, in instructions. An optimized one takes twenty times as long for each.
const UNIT_SIZE: usize = 12_000;
const OPTIMIZED_UNIT_SIZE: usize = 4_000;
/// A function with one caller stays with it up to this size, with its own such callees. Past it, a call weighs nothing
/// beside the work that it does.
const MOST_ABSORBED_SIZE: usize = 1_000;
const MOST_IMPORTED_BYTES: u64 = 2048;

/// How a unit has a global's definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    /// It is emitted here.
    Owned,
    /// It is there to be inlined or folded, and is emitted elsewhere.
    Imported,
}

#[derive(Default)]
pub struct Unit {
    pub definitions: Vec<(GlobalId, Presence)>,
    /// It lists the module's constructors and destructors.
    pub has_lists: bool,
    pub size: usize,
}

#[derive(Default)]
pub struct Plan {
    pub units: Vec<Unit>,
    /// The local globals that a unit needs from another.
    pub shared: EntitySet<GlobalId>,
    pub facts: Facts,
}

struct Planner<'m> {
    module: &'m Module,
    usages: Usages,
    facts: Facts,
    estimates: Estimates,
    importable: EntitySet<GlobalId>,
    homes: SecondaryMap<GlobalId, Option<usize>>,
}

impl Plan {
    pub fn whole(module: &Module) -> Plan {
        let defined = module.globals.iter().filter(|(_, global)| global.is_defined());
        let definitions = defined
            .map(|(id, global)| {
                (id, if global.linkage == Linkage::InlineOnly { Presence::Imported } else { Presence::Owned })
            })
            .collect();
        Plan { units: vec![Unit { definitions, has_lists: true, size: 0 }], ..Plan::default() }
    }

    /// Gives `None` for a module that is small, or whose meaning a cut could change.
    pub fn split(module: &Module, options: &Options) -> Option<Plan> {
        let optimize = options.level != OptLevel::O0;
        let unit_size = options.unit_size.unwrap_or(if optimize { OPTIMIZED_UNIT_SIZE } else { UNIT_SIZE }).max(1);
        let bodies = module.globals.values().filter_map(Global::body);
        if !optimize && bodies.map(|function| function.insts.len()).sum::<usize>() < 2 * unit_size {
            return None;
        }
        let usages = usage::usages(module);
        // LLVM takes the addresses of two declarations to differ, and a unit would see an alias as just a declaration.
        let is_alias = |global: &Global| matches!(global.kind, GlobalKind::Alias(_));
        if module.globals.iter().any(|(id, global)| is_alias(global) && usages[id].is_address_taken)
            || has_entangled_assembly(module, &usages)
        {
            return None;
        }
        let (facts, estimates) = if optimize {
            let order = CalleesFirst::of(module, &usages);
            let estimates = order.derive(|id, known| Estimate::of(module, id, &usages, options, known));
            (Facts::of(module, &usages, &order, &estimates, options), estimates)
        } else {
            let mut estimates = Estimates::new();
            module.globals.iter().for_each(|(id, global)| estimates[id] = Estimate::unoptimized(global, &usages[id]));
            (Facts::default(), estimates)
        };
        let (importable, homes) = Default::default();
        let mut planner = Planner { module, usages, facts, estimates, importable, homes };
        planner.choose_imports(optimize && !options.no_inline);
        if module.globals.keys().map(|id| planner.weight(id)).sum::<usize>() < 2 * unit_size {
            return None;
        }
        let count = planner.place_functions(unit_size, optimize);
        planner.place_data(count, optimize);
        Some(planner.finish(count + 1))
    }
}

impl Planner<'_> {
    fn choose_imports(&mut self, inlines: bool) {
        let module = self.module;
        for (id, global) in &module.globals {
            let is_importable = match &global.kind {
                _ if global.linkage == Linkage::InlineOnly => global.is_defined(),
                _ if matches!(global.linkage, Linkage::Weak | Linkage::Common) => false,
                GlobalKind::Function(_) => self.estimates[id].prospect != Prospect::Called,
                GlobalKind::Variable(variable) => {
                    inlines
                        && (variable.is_constant || self.facts.unchanging.contains(id))
                        && variable.size <= MOST_IMPORTED_BYTES
                        && global.is_defined()
                        && block_owner(global).is_none()
                }
                _ => false,
            };
            if is_importable {
                self.importable.insert(id);
            }
        }
    }

    /// Whether every unit that needs a function has a copy, and none owns it.
    fn is_homeless(&self, id: GlobalId) -> bool {
        let is_copied = self.usages[id].is_private
            && (self.estimates[id].prospect == Prospect::Inlined || self.usages[id].mentions == 1);
        self.importable.contains(id) && (is_copied || self.module.globals[id].linkage == Linkage::InlineOnly)
    }

    /// How much work it is, in instructions. What is there only to be inlined goes through few passes.
    fn weight(&self, id: GlobalId) -> usize {
        if self.is_homeless(id) { self.usages[id].size / 4 } else { self.estimates[id].own_size }
    }

    /// Gives the number of units.
    fn place_functions(&mut self, unit_size: usize, optimize: bool) -> usize {
        let module = self.module;
        let functions = module.globals.iter().filter(|(id, global)| {
            global.body().is_some() && (!self.is_homeless(*id) || self.usages[*id].sole_caller().is_some())
        });
        let mut groups = FxHashMap::<GlobalId, Vec<GlobalId>>::default();
        for (id, _) in functions {
            let caller = |&function: &GlobalId| {
                let stays = self.estimates[function].size <= MOST_ABSORBED_SIZE || self.importable.contains(function);
                self.usages[function].sole_caller().filter(|_| optimize && stays)
            };
            let chain = std::iter::successors(Some(id), caller).take(1000);
            groups
                .entry(chain.filter(|&function| !self.is_homeless(function)).last().unwrap_or(id))
                .or_default()
                .push(id);
        }
        let mut leaders: Vec<_> = groups.keys().copied().collect();
        leaders.sort_by_key(|&leader| (module.globals[leader].loc, leader));
        let (mut unit, mut is_empty) = (0, true);
        for leader in leaders {
            let size: usize = groups[&leader].iter().map(|&id| self.estimates[id].own_size).sum();
            // A large group is a unit by itself.
            unit += usize::from(size >= unit_size && !is_empty);
            for &id in groups[&leader].iter().filter(|&&id| !self.is_homeless(id)).collect::<Vec<_>>() {
                self.homes[id] = Some(unit);
            }
            is_empty = (BuildHasherDefault::<DefaultHasher>::new().hash_one(&module.globals[leader].name)
                % unit_size as u64)
                < size as u64;
            unit += usize::from(is_empty);
        }
        unit + usize::from(!is_empty)
    }

    /// A local variable goes where its users are, if they are in one unit. The rest go, in order, to `data_unit`.
    fn place_data(&mut self, data_unit: usize, optimize: bool) {
        let module = self.module;
        let mut wanted = SecondaryMap::<GlobalId, Option<usize>>::new();
        for (id, usage) in self.usages.iter() {
            let unit = self.homes[id].filter(|_| !self.importable.contains(id) || !optimize).unwrap_or(data_unit);
            usage.references.iter().filter(|(target, _)| *target != id).for_each(|&(target, _)| {
                wanted[target] = Some(wanted[target].filter(|&other| other != unit).map_or(unit, |_| data_unit))
            });
        }
        for (id, global) in module
            .globals
            .iter()
            .filter(|(_, global)| matches!(global.kind, GlobalKind::Variable(_)) && global.is_defined())
        {
            let by_use = wanted[id].filter(|_| !global.is_root() && global.section.is_none());
            self.homes[id] =
                block_owner(global).and_then(|function| self.homes[function]).or(by_use).or(Some(data_unit));
        }
        let named = |id: &GlobalId| match module.globals[*id].kind {
            GlobalKind::Alias(target) | GlobalKind::Indirect { resolver: target } => Some(target),
            _ => None,
        };
        for id in module.globals.keys().filter(|id| named(id).is_some()) {
            self.homes[id] = std::iter::successors(Some(id), named)
                .take(64)
                .last()
                .and_then(|target| self.homes[target])
                .or(Some(data_unit));
        }
    }

    fn finish(self, count: usize) -> Plan {
        let module = self.module;
        let mut plan = Plan {
            units: (0..count).map(|index| Unit { has_lists: index + 1 == count, ..Unit::default() }).collect(),
            ..Plan::default()
        };
        let mut owned: Vec<_> = self.homes.iter().filter_map(|(id, &home)| Some((id, home?))).collect();
        owned.sort_by_key(|&(id, _)| (module.globals[id].loc, &module.globals[id].name));
        for (id, unit) in owned {
            plan.units[unit].definitions.push((id, Presence::Owned));
            if module.globals[id].routine().is_some_and(|routine| routine.constructor.or(routine.destructor).is_some())
                && module.globals[id].is_local()
            {
                plan.shared.insert(id);
            }
        }
        for unit in &mut plan.units {
            let mut present: FxHashSet<_> = unit.definitions.iter().map(|(id, _)| *id).collect();
            let mut next = 0;
            while let Some(&(id, presence)) = unit.definitions.get(next) {
                next += 1;
                unit.size += if presence == Presence::Owned { self.weight(id) } else { self.usages[id].size / 4 };
                let arguments = self.facts.arguments.get(&id).into_iter().flatten().flatten();
                let passed_functions =
                    arguments.filter_map(|value| if let Value::Global(it) = value { Some((*it, true)) } else { None });
                for (target, is_call) in self.usages[id].references.iter().copied().chain(passed_functions) {
                    let (global, is_copied) =
                        (&module.globals[target], self.is_homeless(target) && self.usages[target].is_private);
                    if present.contains(&target) {
                        continue;
                    }
                    if global.is_local() && !is_copied {
                        plan.shared.insert(target);
                    }
                    if self.importable.contains(target)
                        && module.globals[id].body().is_some()
                        && (is_call || global.body().is_none())
                    {
                        present.insert(target);
                        unit.definitions.push((target, if is_copied { Presence::Owned } else { Presence::Imported }));
                    }
                }
            }
        }
        Plan { facts: self.facts, ..plan }
    }
}

/// Whether the code may depend on more than the module, as it does on a file that `.incbin` names.
pub fn may_read_files(module: &Module) -> bool {
    has_entangled_assembly(module, &usage::usages(module))
}

/// Whether calls reach the body that is in sight, rather than one that the linker or the loader prefers.
fn is_final(global: &Global, options: &Options) -> bool {
    let is_interposable = options.semantic_interposition
        && options.relocation == Relocation::Pic
        && global.linkage == Linkage::External
        && global.visibility == Visibility::Default;
    !is_interposable && !matches!(global.linkage, Linkage::Weak | Linkage::InlineOnly)
}

/// The function whose blocks' addresses a variable holds.
fn block_owner(global: &Global) -> Option<GlobalId> {
    let GlobalKind::Variable(variable) = &global.kind else { return None };
    variable.contents.iter().flatten().find_map(|(_, chunk)| match chunk {
        Chunk::BlockAddress(function, ..) | Chunk::BlockDifference { function, .. } => Some(*function),
        _ => None,
    })
}
