//! The warnings that come from the flow graph. Those that clang has too are found as it finds them, so that a program
//! that is clean for clang is clean here.

mod control;
mod dead_stores;
mod fallthrough_comments;
mod source_graph;
mod uninitialized;

use std::sync::OnceLock;

use super::batches::{Run, in_batches};
use super::memory;
use crate::diagnostics::{Diagnostic, Diagnostics, Warning};
use crate::ir::{Function, Global, GlobalId, Module};
use crate::source::SourceMap;
use crate::target::Target;
use source_graph::SourceGraph;

type Check = fn(&Subject, &mut Vec<Diagnostic>);

/// Each check, and the warnings that it gives.
const CHECKS: &[(Check, &[Warning])] = &[
    (control::check_recursion, &[Warning::InfiniteRecursion]),
    (control::check_return, &[Warning::MissingNoreturn]),
    (control::check_fallthrough, &[Warning::ImplicitFallthrough]),
    (
        control::check_reachability,
        &[
            Warning::UnreachableCode,
            Warning::UnreachableLoopIncrement,
            Warning::UnreachableBreak,
            Warning::UnreachableReturn,
        ],
    ),
    (
        uninitialized::check,
        &[
            Warning::Uninitialized,
            Warning::UninitializedConstPointer,
            Warning::SometimesUninitialized,
            Warning::ConditionalUninitialized,
        ],
    ),
    (dead_stores::check, &[Warning::DeadStore]),
];

/// The function being checked.
struct Subject<'a> {
    module: &'a Module,
    id: GlobalId,
    global: &'a Global,
    function: &'a Function,
    sources: &'a SourceMap,
    /// Some function of the module is `analyzer_noreturn`.
    has_path_ends: bool,
    /// That of `-Wimplicit-fallthrough=`.
    fallthrough_level: Option<u8>,
    graph: OnceLock<SourceGraph>,
}

impl Subject<'_> {
    fn graph(&self) -> &SourceGraph {
        self.graph.get_or_init(|| SourceGraph::of(self))
    }
}

/// Checks the functions that lowering marked for it, before they are cleaned up.
pub fn check(module: &Module, target: &Target, sources: &SourceMap, diagnostics: &Diagnostics, run: Run) {
    let wants = |warnings: &[Warning]| warnings.iter().any(|&warning| diagnostics.wants(warning));
    let checks: Vec<_> = CHECKS.iter().filter(|(_, warnings)| wants(warnings)).map(|(check, _)| *check).collect();
    let memory = wants(memory::WARNINGS).then(|| memory::Checker::new(module, sources, target.pointer_size));
    let has_path_ends = module.globals.values().any(|it| it.routine().is_some_and(|it| it.contract.ends_path));
    let fallthrough_level = diagnostics.levels().fallthrough;
    let check_function = |id, function: &Function, found: &mut Vec<Diagnostic>| {
        let global = &module.globals[id];
        crate::source::set_focus(global.loc);
        let subject =
            Subject { module, id, global, function, sources, has_path_ends, fallthrough_level, graph: OnceLock::new() };
        control::check_end(&subject, found);
        checks.iter().for_each(|check| check(&subject, found));
        found.extend(memory.iter().flat_map(|memory| memory.findings(id)));
    };

    let bodies = module.globals.iter().filter_map(|(id, global)| Some((id, global.body()?)));
    let mut functions: Vec<_> =
        bodies.filter(|(_, body)| body.is_checked).map(|(id, body)| (id, body, Vec::new())).collect();
    // The check that is always on looks at few functions.
    let is_light = checks.is_empty() && memory.is_none();
    let size = |(_, function, _): &(_, &Function, _)| if is_light { 0 } else { function.insts.len() };
    in_batches(&mut functions, size, run, |(id, function, found)| check_function(*id, function, found));
    functions.into_iter().flat_map(|(.., found)| found).for_each(|diagnostic| diagnostics.report(diagnostic));
}
