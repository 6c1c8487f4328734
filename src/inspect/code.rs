//! `--emit=ir`, and the parts of a function that the other views of the IR share.

use cranelift_entity::EntitySet;

use super::Home;
use super::selection::Shown;
use crate::ir::{BlockId, Function, GlobalId, Inst, Module, Op, Printer, Value};
use crate::source::Loc;

/// The column that comments start in.
const COMMENT_COLUMN: usize = 48;

/// The selected functions, and then the globals that they name. `with_data` adds the main file's other data.
pub fn print(module: &Module, functions: &[Shown], home: Home, with_data: bool) -> String {
    let mut text = String::new();
    for shown in functions {
        let (function, printer) = (shown.body, Printer { module, function: shown.body });
        text += &commented(format!("{} {{", heading(module, shown.id)), home.place(module.globals[shown.id].loc));
        for (id, local) in &function.locals {
            let contents = local.ty.map_or(format!("{} bytes", local.size), |ty| ty.to_string());
            let line = format!("  local {}: {contents}, align {}", printer.value(Value::Local(id)), local.align);
            text += &commented(line, home.place(local.loc));
        }
        for &block in &function.layout {
            text += &format!("{block}:\n");
            for (_, inst) in insts(function, block) {
                text += &commented(format!("  {}", printer.inst(inst)), home.place(inst.loc));
            }
        }
        text += "}\n\n";
    }
    for id in others(module, functions, home, with_data) {
        text += &match module.globals[id].body() {
            Some(_) => commented(heading(module, id), format!("defined at {}", home.place(module.globals[id].loc))),
            None => module.global_text(id),
        };
    }
    text
}

fn others(module: &Module, functions: &[Shown], home: Home, with_data: bool) -> Vec<GlobalId> {
    let mut reached = EntitySet::new();
    let data =
        module.globals.iter().filter(|(_, global)| with_data && global.routine().is_none() && home.holds(global.loc));
    let mut pending: Vec<_> = functions.iter().map(|shown| shown.id).chain(data.map(|(id, _)| id)).collect();
    pending.iter().for_each(|&id| _ = reached.insert(id));
    while let Some(id) = pending.pop() {
        module.globals[id].for_each_reference(|other, _| {
            pending.extend((reached.insert(other) && module.globals[other].body().is_none()).then_some(other));
        });
    }
    functions.iter().for_each(|shown| _ = reached.remove(shown.id));
    module.globals.keys().filter(|&id| reached.contains(id)).collect()
}

/// A line with a comment at its end, if there is anything to say.
pub(super) fn commented(line: String, comment: String) -> String {
    if comment.is_empty() { line + "\n" } else { format!("{line:COMMENT_COLUMN$} ; {comment}\n") }
}

/// A function's name and signature.
pub(super) fn heading(module: &Module, id: GlobalId) -> String {
    module.global_text(id).lines().next().unwrap_or_default().trim_end_matches(" {").to_owned()
}

/// A block's instructions, each with its index in the function.
pub(super) fn insts(function: &Function, block: BlockId) -> impl Iterator<Item = (u32, &Inst)> {
    let numbered = function.blocks[block].insts.clone().zip(function.insts_of(block));
    numbered.filter(|(_, inst)| !matches!(inst.op, Op::Nop))
}

/// One place on each source line that a block comes from, in the order of its instructions.
pub(super) fn source_lines(function: &Function, block: BlockId, home: Home) -> Vec<(u32, Loc)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let lines = insts(function, block).filter_map(|(_, inst)| Some((home.line(inst.loc)?, inst.loc)));
    lines.filter(|(line, _)| seen.insert(*line)).collect()
}
