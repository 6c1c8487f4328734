//! Cuts a module into code units along its call graph, keeping what the optimizer needs within each.
//!
//! - [`placement`] gives each definition a home.
//! - [`imports`] gives each unit the small functions and the constants that it uses, to inline and to fold.
//! - Of the rest, a unit is told the [`Facts`].
//! - Once all units are optimized, [`reach`] finds the shared `static`s that nothing needs any more.

mod arguments;
pub mod assembly;
pub mod behavior;
mod directory;
mod facts;
pub mod forced;
mod imports;
mod inlining;
mod placement;
pub mod reach;
mod usage;

use std::collections::BTreeSet;

use cranelift_entity::{EntitySet, SecondaryMap};

use super::{OptLevel, Options, Relocation, llvm};
use crate::ir::{Chunk, Global, GlobalId, GlobalKind, Linkage, Module, Traits, Visibility};
pub use arguments::Argument;
pub use directory::Directory;
pub use facts::Facts;
use imports::Imports;
use inlining::{Estimate, Estimates};
use usage::{CalleesFirst, Usages};

/// The mean size of a unit, in instructions. An optimized one takes twenty times as long for each.
const UNIT_SIZE: usize = 12_000;
const OPTIMIZED_UNIT_SIZE: usize = 4_000;

/// Nothing is inferred from the body or the calls of a function with one of these traits.
const UNANALYZED: Traits = Traits::NAKED.union(Traits::OPTNONE).union(Traits::OPAQUE).union(Traits::RETURNS_TWICE);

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
    /// The order of the definitions in the object: that of the source, with the functions first.
    pub ranks: SecondaryMap<GlobalId, u32>,
    /// The module's own definitions that LLVM would take for the C library's by their names.
    pub library_namesakes: Vec<GlobalId>,
    /// The names of a cut module's weak definitions.
    pub weak_definitions: BTreeSet<String>,
    /// Present if the module is cut.
    survey: Option<Survey>,
}

/// What is known of a module before it is cut.
struct Survey {
    usages: Usages,
    estimates: Estimates,
    imports: Imports,
    optimizes: bool,
    /// Under the large code model, every call goes through a register.
    has_direct_calls: bool,
}

impl Plan {
    pub fn whole(module: &Module, options: &Options) -> Plan {
        let plan = Plan::without_units(module, options);
        let mut defined: Vec<_> = module.globals.keys().filter(|&id| module.globals[id].is_defined()).collect();
        defined.sort_by_key(|&id| plan.ranks[id]);
        let presence = |id: GlobalId| match module.globals[id].linkage {
            Linkage::InlineOnly => Presence::Imported,
            _ => Presence::Owned,
        };
        let definitions = defined.into_iter().map(|id| (id, presence(id))).collect();
        Plan { units: vec![Unit { definitions, has_lists: true, size: 0 }], ..plan }
    }

    /// Gives `None` for a module that is small, or whose meaning a cut could change.
    pub fn split(module: &Module, options: &Options) -> Option<Plan> {
        let optimizes = options.level != OptLevel::O0;
        let usual_size = if optimizes { OPTIMIZED_UNIT_SIZE } else { UNIT_SIZE };
        let unit_size = options.unit_size.unwrap_or(usual_size).max(1);
        let least_size = unit_size.saturating_mul(2);
        let bodies = module.globals.values().filter_map(Global::body);
        if !optimizes && bodies.map(|function| function.insts.len()).sum::<usize>() < least_size {
            return None;
        }
        // The outliner shares code between any of a module's functions.
        if options.level == OptLevel::Oz {
            return None;
        }
        let usages = usage::usages(module);
        if module.globals.iter().any(|(id, global)| ties_module_together(module, global, usages[id].is_address_taken)) {
            return None;
        }
        let (facts, estimates) = if optimizes {
            let order = CalleesFirst::of(module, &usages);
            let estimates = order.derive(|id, known| Estimate::of(module, id, &usages, options, known));
            (Facts::of(module, &usages, &order, &estimates, options), estimates)
        } else {
            let mut estimates = Estimates::new();
            module.globals.iter().for_each(|(id, global)| estimates[id] = Estimate::unoptimized(global, &usages[id]));
            (Facts::default(), estimates)
        };
        let imports = Imports::choose(module, &usages, &estimates, &facts, optimizes);
        let has_direct_calls = options.code_model.as_deref() != Some("large");
        let survey = Survey { usages, estimates, imports, optimizes, has_direct_calls };
        if module.globals.keys().map(|id| survey.weight(id)).sum::<usize>() < least_size {
            return None;
        }
        let mut plan = Plan { facts, ..Plan::without_units(module, options) };
        let owned = placement::place(module, &survey, &plan, unit_size);
        (plan.units, plan.shared) = imports::complete(module, &survey, &plan, owned);
        let weak = module.globals.values().filter(|global| global.linkage == Linkage::Weak && global.is_defined());
        Some(Plan { weak_definitions: weak.map(|global| global.name.clone()).collect(), survey: Some(survey), ..plan })
    }

    fn without_units(module: &Module, options: &Options) -> Plan {
        let is_namesake = |id: &GlobalId| {
            let global = &module.globals[*id];
            let is_own = global.is_defined() && !matches!(global.linkage, Linkage::InlineOnly | Linkage::Private);
            is_own && !options.no_builtins && llvm::is_library_function(&global.name)
        };
        let mut library_namesakes: Vec<_> = module.globals.keys().filter(is_namesake).collect();
        library_namesakes.sort_by_key(|&id| &module.globals[id].name);
        Plan { ranks: ranks(module), library_namesakes, ..Plan::default() }
    }

    pub fn is_cut(&self) -> bool {
        self.survey.is_some()
    }

    /// Whether a global of a cut module is a function that only direct calls reach.
    pub fn is_only_called(&self, id: GlobalId) -> bool {
        self.survey.as_ref().is_some_and(|survey| survey.has_direct_calls && survey.usages[id].is_private)
    }

    /// A further unit, for functions that had no home because they were to be inlined everywhere, but were not.
    pub fn late_unit(&self, module: &Module, functions: Vec<GlobalId>) -> Unit {
        imports::late_unit(module, self.survey.as_ref().expect("only a cut leaves a function out"), self, functions)
    }
}

impl Survey {
    /// How much work a global is, in instructions. What is there only to be inlined goes through few passes.
    fn weight(&self, id: GlobalId) -> usize {
        if self.imports.is_homeless(id) { self.usages[id].size / 4 } else { self.estimates[id].own_size }
    }
}

/// Data that the source does not name comes last.
fn ranks(module: &Module) -> SecondaryMap<GlobalId, u32> {
    const UNRANKED: u32 = u32::MAX;
    let mut ranks = SecondaryMap::with_default(UNRANKED);
    let mut next = 0;
    for functions in [true, false] {
        for id in module.source_order.iter().copied().chain(module.globals.keys()) {
            if module.globals[id].routine().is_some() == functions && ranks[id] == UNRANKED {
                ranks[id] = next;
                next += 1;
            }
        }
    }
    ranks
}

/// Whether a global means what it should only in one module.
fn ties_module_together(module: &Module, global: &Global, is_address_taken: bool) -> bool {
    // LLVM takes the addresses of two declarations to differ, and a unit would see an alias as just a declaration.
    let is_compared_alias = matches!(global.kind, GlobalKind::Alias(_)) && is_address_taken;
    // LLVM gives a static its alias's name if it has no other use, and a unit cannot see the other uses.
    let may_rename = matches!(global.kind, GlobalKind::Alias(target) if module.globals[target].is_local());
    // Its function has no home that it could share.
    let has_stray_labels = block_owner(global).is_some_and(|it| module.globals[it].linkage == Linkage::InlineOnly);
    // The merge looks for a symbol under its name in the module.
    let is_escaped = global.name.starts_with('\x01');
    is_compared_alias || may_rename || has_stray_labels || is_escaped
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
