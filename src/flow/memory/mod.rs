//! The memory warnings. They come from running each function on symbolic values, along a bounded choice of its paths.
//!
//! - `outline` finds what is true of the function on every path.
//! - `terms` and `state` are what one path knows: values, the outcomes of conditions, memory, and who owns it.
//! - `execute`, `storage` and `calls` move a state through instructions.
//! - `search` picks the paths. States are never merged, so each report has a whole path on which no two conditions
//!   contradict each other.
//! - `behaviour` is what a call does. For a function of the same file, the run of that function tells.
//! - `paths` weighs the branches on the way to a fault, and `report` tells its story.

mod behaviour;
mod calls;
mod execute;
mod outline;
mod paths;
mod report;
mod search;
mod state;
mod storage;
mod terms;

use std::sync::OnceLock;

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::diagnostics::{Diagnostic, Warning};
use crate::ir::{GlobalId, Linkage, Module, Op, Value};
use crate::source::{SourceMap, with_stack};
use behaviour::Behaviour;

pub const WARNINGS: &[Warning] = &[
    Warning::UseAfterFree,
    Warning::DoubleFree,
    Warning::NullDereference,
    Warning::MemoryLeak,
    Warning::UninitializedMember,
];

/// A function with more instructions than this is not summarized, so no thread waits long for another.
const LARGEST_SUMMARIZED: usize = 2000;

/// What the run of one function found.
#[derive(Default)]
struct Outcome {
    findings: Vec<Diagnostic>,
    behaviour: Option<Behaviour>,
}

/// Runs each function of a module at most once, on whichever thread first needs it.
pub struct Checker<'a> {
    module: &'a Module,
    sources: &'a SourceMap,
    pointer_size: i64,
    /// A function may rest on the summary of one with a lower rank. That breaks cycles the same way in every run.
    ranks: SecondaryMap<GlobalId, u32>,
    declared: Vec<OnceLock<Behaviour>>,
    outcomes: Vec<OnceLock<Outcome>>,
}

impl<'a> Checker<'a> {
    pub fn new(module: &'a Module, sources: &'a SourceMap, pointer_size: u64) -> Checker<'a> {
        Checker {
            module,
            sources,
            pointer_size: pointer_size as i64,
            ranks: callees_first(module),
            declared: module.globals.keys().map(|_| OnceLock::new()).collect(),
            outcomes: module.globals.keys().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn findings(&self, function: GlobalId) -> Vec<Diagnostic> {
        self.outcome(function).findings.clone()
    }

    fn outcome(&self, function: GlobalId) -> &Outcome {
        self.outcomes[function.index()].get_or_init(|| with_stack(|| search::run(self, function).unwrap_or_default()))
    }

    fn declared_behaviour(&self, function: GlobalId) -> &Behaviour {
        self.declared[function.index()].get_or_init(|| Behaviour::declared(&self.module.globals[function]))
    }

    /// What `caller` may assume of a call.
    fn behaviour(&self, caller: GlobalId, callee: Value) -> &Behaviour {
        let Value::Global(callee) = callee else { return &Behaviour::UNKNOWN };
        let (global, declared) = (&self.module.globals[callee], self.declared_behaviour(callee));
        let is_summarized = self.ranks[callee] < self.ranks[caller]
            && !declared.is_complete
            && global.linkage != Linkage::Weak
            && global.body().is_some_and(|body| body.insts.len() <= LARGEST_SUMMARIZED);
        is_summarized.then(|| self.outcome(callee).behaviour.as_ref()).flatten().unwrap_or(declared)
    }
}

/// Numbers the functions in postorder of the call graph, starting from each in the order of the source.
fn callees_first(module: &Module) -> SecondaryMap<GlobalId, u32> {
    const OPEN: u32 = u32::MAX;
    let insts_of = |id: GlobalId| module.globals[id].body().map_or(&[][..], |body| &body.insts).iter();
    let mut roots: Vec<_> = module.globals.keys().filter(|&id| module.globals[id].body().is_some()).collect();
    roots.sort_by_key(|&id| module.globals[id].loc);
    let (mut ranks, mut count, mut path) = (SecondaryMap::with_capacity(module.globals.len()), 0, Vec::new());
    for root in roots {
        if ranks[root] == 0 {
            ranks[root] = OPEN;
            path.push((root, insts_of(root)));
        }
        while let Some((caller, rest)) = path.last_mut() {
            let callee = rest.find_map(|inst| match &inst.op {
                Op::Call(call) if let Value::Global(callee) = call.callee => Some(callee).filter(|&it| ranks[it] == 0),
                _ => None,
            });
            if let Some(callee) = callee {
                ranks[callee] = OPEN;
                path.push((callee, insts_of(callee)));
            } else {
                count += 1;
                ranks[*caller] = count;
                path.pop();
            }
        }
    }
    ranks
}
