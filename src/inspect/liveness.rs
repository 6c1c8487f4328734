//! `--emit=liveness`: the variables that are live around each block, and the next use of those that each instruction
//! reads or writes.

use rustc_hash::FxHashMap;

use super::selection::Shown;
use super::{Home, code};
use crate::flow::{FlowGraph, NextUse, NextUses, Variables};
use crate::ir::{BlockId, Function, Module, Printer};

pub fn print(module: &Module, functions: &[Shown], home: Home) -> String {
    functions.iter().map(|shown| function(module, shown, home)).collect::<Vec<_>>().join("\n")
}

/// Each variable's name in the source. Where several have the same, each gets its place too.
pub(super) fn names(function: &Function, variables: &Variables, home: Home) -> Vec<Option<String>> {
    let names: Vec<_> = (0..variables.locals.len()).map(|variable| variables.name(function, variable)).collect();
    let mut counts = FxHashMap::<_, usize>::default();
    function.locals.values().for_each(|local| *counts.entry(local.name.as_deref()).or_default() += 1);
    let distinct = |(name, &local): (Option<&str>, _)| match counts.get(&name) {
        Some(2..) => Some(format!("{}@{}", name?, home.place(function.locals[local].loc))),
        _ => name.map(str::to_owned),
    };
    names.into_iter().zip(&variables.locals).map(distinct).collect()
}

/// The named locals that liveness does not follow.
pub(super) fn in_memory<'f>(function: &'f Function, variables: &Variables) -> Vec<&'f str> {
    let followed: rustc_hash::FxHashSet<_> = variables.locals.iter().collect();
    let others = function.locals.iter().filter(|(id, _)| !followed.contains(id));
    others.filter_map(|(_, local)| local.name.as_deref()).collect()
}

fn function(module: &Module, shown: &Shown, home: Home) -> String {
    let function = shown.body;
    let (graph, variables) = (FlowGraph::of(function), Variables::of(function));
    let mut text =
        code::commented(format!("function {}", shown.definition.name), home.place(module.globals[shown.id].loc));
    let Some(uses) = NextUses::of(function, &graph, &variables) else {
        return text + "  too large to analyze: it has too many blocks and variables\n";
    };
    let names = names(function, &variables, home);
    text += &format!("  variables: {}\n", listed(names.iter().flatten().map(String::as_str)));
    let others = in_memory(function, &variables);
    if !others.is_empty() {
        text += &format!("  in memory, so not followed: {}\n", others.join(", "));
    }
    let live =
        |uses: &[Option<NextUse>]| listed(names.iter().zip(uses).filter_map(|(name, next)| next.and(name.as_deref())));
    let mut blocks = vec![BlockId::from_u32(0); function.insts.len()];
    for &block in &function.layout {
        code::insts(function, block).for_each(|(index, _)| blocks[index as usize] = block);
    }
    let printer = Printer { module, function };
    for &block in function.layout.iter().filter(|&&block| graph.is_reachable(block)) {
        let mut notes = FxHashMap::default();
        let at_start = uses.walk_backward(block, |index, after| {
            let op = &function.insts[index as usize].op;
            let Some(variable) = variables.read_by(op).or(variables.written_by(op)) else { return };
            let Some(name) = &names[variable] else { return };
            let note = after[variable].map_or(format!("{name}: dead"), |NextUse { inst, .. }| {
                format!(
                    "{name}: next use at {} in {}",
                    home.place(function.insts[inst as usize].loc),
                    blocks[inst as usize]
                )
            });
            notes.insert(index, note);
        });
        text += &format!("{block}:\n  live-in: {}\n", live(&at_start));
        for (index, inst) in code::insts(function, block) {
            let line = format!("    {:<8} {}", home.place(inst.loc), printer.inst(inst));
            text += &code::commented(line, notes.remove(&index).unwrap_or_default());
        }
        text += &format!("  live-out: {}\n", live(uses.at_end(block)));
    }
    text
}

fn listed<'n>(names: impl Iterator<Item = &'n str>) -> String {
    Some(names.collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty()).unwrap_or_else(|| "(none)".into())
}
