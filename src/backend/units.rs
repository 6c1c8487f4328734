//! Cuts a module into code units along its call graph, keeping what the optimizer needs within each.
//!
//! - A static function with one caller stays with it, since it will be inlined there.
//! - A function small enough to inline is given to each unit that calls it, and so are small constants.
//! - Whether a unit ends after a group of functions is decided by that group's name and size alone. Editing one
//!   function therefore leaves the other units as they were, which is what lets the cache work.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{OptLevel, Options};
use crate::ir::{Chunk, Function, Global, GlobalId, GlobalKind, Linkage, Module, Op, Traits, Value};

/// Ends the name of a local symbol that several units share. Merging removes it, and makes the symbol local again.
pub const SHARED_SUFFIX: &str = ".kilncc.shared";

/// The mean size of a unit, in instructions. Optimized units are larger, since each repeats the work on its imports.
const UNIT_SIZE: usize = 12_000;
const OPTIMIZED_UNIT_SIZE: usize = 24_000;
/// The most that a function may cost and still be imported, on the scale of `inlining_cost`.
const MOST_IMPORTED_COST: usize = 60;
const MOST_IMPORTED_HINTED_COST: usize = 110;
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

pub struct Plan {
    pub units: Vec<Unit>,
    /// The local globals that a unit needs from another.
    pub shared: EntitySet<GlobalId>,
}

#[derive(Clone, Default)]
struct Facts {
    size: usize,
    /// Each global that it mentions, and whether that is a call.
    references: Vec<(GlobalId, bool)>,
    mentions: usize,
    is_address_taken: bool,
    /// The first global that mentions it, and whether another does.
    user: Option<GlobalId>,
    has_other_users: bool,
    is_importable: bool,
    unit: Option<usize>,
}

struct Planner<'m> {
    module: &'m Module,
    facts: SecondaryMap<GlobalId, Facts>,
}

impl Plan {
    pub fn whole(module: &Module) -> Plan {
        let defined = module.globals.iter().filter(|(_, global)| global.is_defined());
        let definitions = defined
            .map(|(id, global)| {
                (id, if global.linkage == Linkage::InlineOnly { Presence::Imported } else { Presence::Owned })
            })
            .collect();
        Plan { units: vec![Unit { definitions, has_lists: true, size: 0 }], shared: EntitySet::new() }
    }

    /// Gives `None` for a module that is small, or whose meaning a cut could change.
    pub fn split(module: &Module, options: &Options) -> Option<Plan> {
        let optimize = options.level != OptLevel::O0;
        let unit_size = options.unit_size.unwrap_or(if optimize { OPTIMIZED_UNIT_SIZE } else { UNIT_SIZE }).max(1);
        if module.globals.values().filter_map(Global::body).map(size_of).sum::<usize>() < 2 * unit_size
            || has_entangled_assembly(module)
        {
            return None;
        }
        let mut planner = Planner::new(module);
        planner.choose_imports(optimize && !options.no_inline);
        let count = planner.place_functions(unit_size, optimize);
        planner.place_data(count, optimize);
        Some(planner.finish(count + 1))
    }
}

fn size_of(function: &Function) -> usize {
    function.all_insts().filter(|inst| !matches!(inst.op, Op::Nop | Op::Describe { .. })).count()
}

/// Roughly the instructions that remain once locals are in registers, with LLVM's penalty for calls.
fn inlining_cost(function: &Function) -> usize {
    let cost = |op: &Op| match op {
        Op::Load { address: Value::Local(_), .. }
        | Op::Store { address: Value::Local(_), .. }
        | Op::Offset { index: Value::Int { .. }, .. } => 0,
        Op::Nop
        | Op::Describe { .. }
        | Op::Require(_)
        | Op::Jump(_)
        | Op::Cast(..)
        | Op::Lifetime { .. }
        | Op::Return { .. }
        | Op::Unreachable => 0,
        Op::Call(call) => 5 + call.arguments.len(),
        _ => 1,
    };
    function.all_insts().map(|inst| cost(&inst.op)).sum()
}

/// Whether some `asm` may define a symbol or macro that other code uses, or name a local symbol.
fn has_entangled_assembly(module: &Module) -> bool {
    const HARMLESS: [&[u8]; 8] = [b".align", b".p2align", b".balign", b".byte", b".word", b".long", b".quad", b".rept"];
    let locals = std::cell::LazyCell::new(|| {
        module
            .globals
            .values()
            .filter(|global| global.is_local())
            .map(|global| global.name.as_bytes())
            .collect::<FxHashSet<_>>()
    });
    let is_entangling = |word: &[u8]| match word {
        [] | [b'0'..=b'9' | b'%' | b':' | b'{', ..] => false,
        [b'.', ..] => !HARMLESS.contains(&word) && word != b".endr",
        _ => word.contains(&b':') && !word.contains(&b'{') || locals.contains(word),
    };
    let words = |template: &[u8]| {
        template.split(|byte| !byte.is_ascii_alphanumeric() && !b"_.:%{".contains(byte)).any(is_entangling)
    };
    let mut insts = module.globals.values().filter_map(Global::body).flat_map(Function::all_insts);
    !module.assembly.is_empty()
        || insts.any(|inst| matches!(&inst.op, Op::Assembly(assembly) if words(&assembly.template)))
}

impl<'m> Planner<'m> {
    fn new(module: &'m Module) -> Planner<'m> {
        let mut facts = SecondaryMap::<GlobalId, Facts>::with_capacity(module.globals.len());
        for (id, global) in &module.globals {
            let mut references = Vec::new();
            global.for_each_reference(|target, is_call| {
                let facts = &mut facts[target];
                (facts.mentions, facts.is_address_taken) = (facts.mentions + 1, facts.is_address_taken || !is_call);
                facts.has_other_users |= target != id && *facts.user.get_or_insert(id) != id;
                references.push((target, is_call));
            });
            let mut seen = FxHashSet::default();
            references.retain(|&reference| seen.insert(reference));
            (facts[id].references, facts[id].size) = (references, global.body().map_or(0, size_of));
        }
        Planner { module, facts }
    }

    /// Whether a function is reached only by calls that are in sight, so that a copy serves as well as it does.
    fn is_private(&self, id: GlobalId) -> bool {
        let global = &self.module.globals[id];
        global.body().is_some() && global.is_local() && !global.is_root() && !self.facts[id].is_address_taken
    }

    /// The one function that calls a private one.
    fn sole_caller(&self, id: GlobalId) -> Option<GlobalId> {
        self.facts[id].user.filter(|_| self.is_private(id) && !self.facts[id].has_other_users)
    }

    fn choose_imports(&mut self, inlines: bool) {
        let module = self.module;
        // A function that is called once will be inlined whatever its size, and make its caller as much larger.
        let mut costs = SecondaryMap::<GlobalId, usize>::new();
        for (id, body) in
            module.globals.iter().filter(|_| inlines).filter_map(|(id, global)| Some((id, global.body()?)))
        {
            let absorbs = |callee: &GlobalId| {
                self.sole_caller(*callee).filter(|_| {
                    self.facts[*callee].mentions == 1
                        && !module.globals[*callee]
                            .routine()
                            .is_some_and(|routine| routine.traits.contains(Traits::NOINLINE))
                })
            };
            let cost = inlining_cost(body);
            std::iter::successors(Some(id), absorbs).take(64).for_each(|function| costs[function] += cost);
        }
        for (id, global) in &module.globals {
            self.facts[id].is_importable = match &global.kind {
                _ if global.linkage == Linkage::InlineOnly => global.is_defined(),
                _ if matches!(global.linkage, Linkage::Weak | Linkage::Common) => false,
                GlobalKind::Function(routine) => routine.body.as_ref().is_some_and(|body| {
                    let most = if routine.traits.contains(Traits::INLINE_HINT) {
                        MOST_IMPORTED_HINTED_COST
                    } else {
                        MOST_IMPORTED_COST
                    };
                    let is_small = inlines
                        && costs[id] <= most
                        && !routine.traits.intersects(Traits::NOINLINE | Traits::OPTNONE | Traits::NAKED);
                    body.addressed_blocks.is_empty() && (is_small || routine.traits.contains(Traits::ALWAYS_INLINE))
                }),
                GlobalKind::Variable(variable) => {
                    inlines
                        && variable.is_constant
                        && variable.size <= MOST_IMPORTED_BYTES
                        && global.is_defined()
                        && block_owner(global).is_none()
                }
                _ => false,
            };
        }
    }

    /// Whether every unit that needs a function has a copy, and none owns it.
    fn is_homeless(&self, id: GlobalId) -> bool {
        self.facts[id].is_importable && (self.is_private(id) || self.module.globals[id].linkage == Linkage::InlineOnly)
    }

    /// Gives the number of units.
    fn place_functions(&mut self, unit_size: usize, optimize: bool) -> usize {
        let module = self.module;
        let functions = module.globals.iter().filter(|(id, global)| {
            global.body().is_some() && (!self.is_homeless(*id) || self.sole_caller(*id).is_some())
        });
        let mut groups = FxHashMap::<GlobalId, Vec<GlobalId>>::default();
        for (id, _) in functions {
            let chain =
                std::iter::successors(Some(id), |&function| self.sole_caller(function).filter(|_| optimize)).take(1000);
            groups
                .entry(chain.filter(|&function| !self.is_homeless(function)).last().unwrap_or(id))
                .or_default()
                .push(id);
        }
        let mut leaders: Vec<_> = groups.keys().copied().collect();
        leaders.sort_by_key(|&leader| (module.globals[leader].loc, leader));
        let (mut unit, mut is_empty) = (0, true);
        for leader in leaders {
            let size: usize = groups[&leader].iter().map(|&id| self.facts[id].size).sum();
            // A large group is a unit by itself.
            unit += usize::from(size >= unit_size && !is_empty);
            for &id in groups[&leader].iter().filter(|&&id| !self.is_homeless(id)).collect::<Vec<_>>() {
                self.facts[id].unit = Some(unit);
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
        for (id, facts) in self.facts.iter() {
            let unit = facts.unit.filter(|_| !facts.is_importable || !optimize).unwrap_or(data_unit);
            facts.references.iter().filter(|(target, _)| *target != id).for_each(|&(target, _)| {
                wanted[target] = Some(wanted[target].filter(|&other| other != unit).map_or(unit, |_| data_unit))
            });
        }
        for (id, global) in module
            .globals
            .iter()
            .filter(|(_, global)| matches!(global.kind, GlobalKind::Variable(_)) && global.is_defined())
        {
            let by_use = wanted[id].filter(|_| !global.is_root() && global.section.is_none());
            self.facts[id].unit =
                block_owner(global).and_then(|function| self.facts[function].unit).or(by_use).or(Some(data_unit));
        }
        let named = |id: &GlobalId| match module.globals[*id].kind {
            GlobalKind::Alias(target) | GlobalKind::Indirect { resolver: target } => Some(target),
            _ => None,
        };
        for id in module.globals.keys().filter(|id| named(id).is_some()) {
            self.facts[id].unit = std::iter::successors(Some(id), named)
                .take(64)
                .last()
                .and_then(|target| self.facts[target].unit)
                .or(Some(data_unit));
        }
    }

    fn finish(self, count: usize) -> Plan {
        let module = self.module;
        let mut plan = Plan {
            units: (0..count).map(|index| Unit { has_lists: index + 1 == count, ..Unit::default() }).collect(),
            shared: EntitySet::new(),
        };
        let mut owned: Vec<_> = self.facts.iter().filter_map(|(id, facts)| Some((id, facts.unit?))).collect();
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
            while let Some(&(id, _)) = unit.definitions.get(next) {
                next += 1;
                unit.size += self.facts[id].size;
                for &(target, is_call) in &self.facts[id].references {
                    let (global, is_copied) =
                        (&module.globals[target], self.is_homeless(target) && self.is_private(target));
                    if present.contains(&target) {
                        continue;
                    }
                    if global.is_local() && !is_copied {
                        plan.shared.insert(target);
                    }
                    if self.facts[target].is_importable
                        && module.globals[id].body().is_some()
                        && (is_call || global.body().is_none())
                    {
                        present.insert(target);
                        unit.definitions.push((target, if is_copied { Presence::Owned } else { Presence::Imported }));
                    }
                }
            }
        }
        plan
    }
}

/// The function whose blocks' addresses a variable holds.
fn block_owner(global: &Global) -> Option<GlobalId> {
    let GlobalKind::Variable(variable) = &global.kind else { return None };
    variable.contents.iter().flatten().find_map(|(_, chunk)| match chunk {
        Chunk::BlockAddress(function, ..) | Chunk::BlockDifference { function, .. } => Some(*function),
        _ => None,
    })
}
