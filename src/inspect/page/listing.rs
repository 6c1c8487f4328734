//! One function's IR, assembly and liveness, as the data that the page's script reads.

use serde_json::{Value, json};

use super::assembly::Row;
use crate::flow::{FlowGraph, NextUses, Variables};
use crate::inspect::selection::Shown;
use crate::inspect::{Home, code, liveness};
use crate::ir::{Function, Module, Printer};

pub fn describe(module: &Module, shown: &Shown, assembly: &[Row], home: Home) -> Value {
    let (function, span) = (shown.body, shown.definition.span);
    let (printer, variables) = (Printer { module, function }, Variables::of(function));
    // For each instruction, its number among those that are shown.
    let (mut rows, mut count) = (vec![0; function.insts.len()], 0);
    let mut blocks = Vec::new();
    for &block in &function.layout {
        let mut insts = Vec::new();
        for (index, inst) in code::insts(function, block) {
            (rows[index as usize], count) = (count, count + 1);
            let variable = variables.read_by(&inst.op).or(variables.written_by(&inst.op));
            insts.push(json!([home.line(inst.loc).unwrap_or(0), printer.inst(inst), variable]));
        }
        blocks.push(json!({ "name": block.to_string(), "insts": insts }));
    }
    let live = live_rows(function, &variables, &rows);
    let variable = |(number, &local): (usize, _)| {
        let (name, line) = (variables.name(function, number)?, home.line(function.locals[local].loc));
        Some(json!({ "number": number, "name": name, "line": line, "live": live.as_ref()?[number] }))
    };
    json!({
        "name": shown.definition.name,
        "first": home.line(span.first).unwrap_or(1),
        "last": home.line(span.last),
        "heading": code::heading(module, shown.id),
        "blocks": blocks,
        "assembly": assembly,
        "variables": variables.locals.iter().enumerate().filter_map(variable).collect::<Vec<_>>(),
        "inMemory": liveness::in_memory(function, &variables),
    })
}

/// For each variable, the first and last row of each run of instructions that it is live before or after.
fn live_rows(function: &Function, variables: &Variables, rows: &[u32]) -> Option<Vec<Vec<[u32; 2]>>> {
    let graph = FlowGraph::of(function);
    let uses = NextUses::of(function, &graph, variables)?;
    let mut runs = vec![Vec::<[u32; 2]>::new(); variables.locals.len()];
    for &block in function.layout.iter().rev().filter(|&&block| graph.is_reachable(block)) {
        uses.walk_backward(block, |index, after| {
            let (op, row) = (&function.insts[index as usize].op, rows[index as usize]);
            if matches!(op, crate::ir::Op::Nop) {
                return;
            }
            let read = variables.read_by(op);
            for (variable, runs) in runs.iter_mut().enumerate() {
                match runs.last_mut() {
                    _ if after[variable].is_none() && read != Some(variable) => {}
                    Some([first, _]) if *first == row + 1 => *first = row,
                    _ => runs.push([row, row]),
                }
            }
        });
    }
    Some(runs)
}
