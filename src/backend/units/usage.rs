//! Who mentions whom in a module, and how large each function is.

use cranelift_entity::{EntityRef, SecondaryMap};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use crate::ir::{GlobalId, Module, Traits};

#[derive(Clone, Default)]
pub struct Usage {
    /// In instructions.
    pub size: usize,
    /// Each global that it mentions, and whether that is a call.
    pub references: Vec<(GlobalId, bool)>,
    pub mentions: usize,
    /// It is a function that is reached only by calls in sight, so that a copy serves as well as it does.
    pub is_private: bool,
    pub is_address_taken: bool,
    /// Some call of it is to be inlined, whatever its size.
    pub is_forced_somewhere: bool,
    /// The first global that mentions it, and whether another does.
    user: Option<GlobalId>,
    has_other_users: bool,
}

impl Usage {
    /// The one function that calls a private one.
    pub fn sole_caller(&self) -> Option<GlobalId> {
        self.user.filter(|_| self.is_private && !self.has_other_users)
    }
}

pub type Usages = SecondaryMap<GlobalId, Usage>;

pub fn usages(module: &Module) -> Usages {
    let mut usages = Usages::with_capacity(module.globals.len());
    let mut seen = FxHashSet::default();
    for (id, global) in &module.globals {
        let mut references = Vec::new();
        let is_flattened = global.routine().is_some_and(|routine| routine.traits.contains(Traits::FLATTEN));
        seen.clear();
        global.for_each_reference(|target, is_call| {
            let usage = &mut usages[target];
            usage.mentions += 1;
            usage.is_address_taken |= !is_call;
            usage.is_forced_somewhere |= is_call && is_flattened;
            usage.has_other_users |= target != id && *usage.user.get_or_insert(id) != id;
            references.extend(seen.insert((target, is_call)).then_some((target, is_call)));
        });
        for &callee in global.body().iter().flat_map(|body| &body.summary().forced_callees) {
            usages[callee].is_forced_somewhere = true;
        }
        let usage = &mut usages[id];
        usage.references = references;
        usage.size = global.body().map_or(0, |body| body.summary().size);
    }
    for (id, global) in module.globals.iter().filter(|(_, global)| global.body().is_some()) {
        usages[id].is_private = global.is_local() && !global.is_root() && !usages[id].is_address_taken;
    }
    usages
}

/// The call graph's cycles and lone globals, callees first.
pub struct CalleesFirst(Vec<Vec<NodeIndex>>);

impl CalleesFirst {
    pub fn of(module: &Module, usages: &Usages) -> CalleesFirst {
        let mut graph = DiGraph::<(), ()>::default();
        (0..module.globals.len()).for_each(|_| _ = graph.add_node(()));
        for id in module.globals.keys() {
            for (callee, _) in usages[id].references.iter().filter(|(_, is_call)| *is_call) {
                graph.add_edge(NodeIndex::new(id.index()), NodeIndex::new(callee.index()), ());
            }
        }
        CalleesFirst(petgraph::algo::kosaraju_scc(&graph))
    }

    /// Derives a value for each global from those of its callees. Functions that call one another see the default for
    /// one another, so that no result depends on their order.
    pub fn derive<T: Clone + Default>(
        &self,
        rule: impl Fn(GlobalId, &SecondaryMap<GlobalId, T>) -> T,
    ) -> SecondaryMap<GlobalId, T> {
        let (mut known, mut found) = (SecondaryMap::new(), Vec::new());
        for cycle in &self.0 {
            found.extend(cycle.iter().map(|node| GlobalId::new(node.index())).map(|id| (id, rule(id, &known))));
            found.drain(..).for_each(|(id, value)| known[id] = value);
        }
        known
    }
}
