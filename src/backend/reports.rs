//! LLVM's errors and warnings as diagnostics, each at the nearest place in the source that is known.

use super::Job;
use super::emit::Emitted;
use super::llvm::{Report, Topic, registers};
use super::units::Unit;
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::ir::{Global, Module, Op};
use crate::source::Loc;

/// The function that LLVM knows by this symbol. Copies and parts of a function have a suffix after a dot.
pub fn function_named<'m>(module: &'m Module, symbol: &str) -> Option<&'m Global> {
    let mut names = std::iter::successors(Some(symbol), |name| Some(name.rsplit_once('.')?.0));
    names.find_map(|name| module.globals.values().find(|global| global.name.trim_start_matches('\x01') == name))
}

/// Drops LLVM's opening `in function f i32 (i32): `, since the diagnostic points at the function.
fn without_function(text: &str) -> &str {
    text.strip_prefix("in function ").and_then(|rest| rest.split_once("): ")).map_or(text, |(_, reason)| reason)
}

/// Whether it is about a frame of 4 GiB or more, which LLVM reports unasked.
fn is_huge_frame(report: &Report) -> bool {
    report.topic == Topic::Frame && report.text.parse::<u32>().is_err()
}

impl Job<'_> {
    /// A diagnostic for each optimized function that needs registers that it may not use.
    pub(super) fn missing_registers(&self, optimized: &inkwell::module::Module) -> Vec<Diagnostic> {
        let is_static = |symbol: &str| function_named(self.module, symbol).is_some_and(Global::is_local);
        let explain = |(function, lack): (String, registers::Lack)| {
            let loc = function_named(self.module, &function).map(|function| function.loc);
            let message = if lack.has_other_way {
                msg::departs_from_abi(lack.action, lack.registers)
            } else {
                msg::needs_registers(lack.action, lack.registers)
            };
            message.at(loc.unwrap_or_default())
        };
        registers::lacks(optimized, self.target, &is_static).into_iter().map(explain).collect()
    }

    /// An `asm` label can name one of LLVM's intrinsics, and only LLVM's verifier knows how each may be called.
    pub(super) fn misused_intrinsic(&self, emitted: &Emitted) -> Option<Diagnostic> {
        let globals = emitted.globals.keys().map(|&id| &self.module.globals[id]);
        let first = globals.filter(|global| global.name.starts_with("llvm.")).map(|global| global.loc).min()?;
        let fault = emitted.module.verify().err()?;
        Some(msg::misused_intrinsic(fault.to_string_lossy().lines().next().unwrap_or_default()).at(first))
    }

    pub(super) fn explain_all(&self, mut reports: Vec<Report>, unit: &Unit, places: &[Loc]) -> Vec<Diagnostic> {
        // A loop's pragma is only a request, and the optimizer is free to turn it down.
        reports.retain(|report| {
            report.is_error || !report.text.contains("unable to perform the requested transformation")
        });
        // After its first error in an `asm`, the assembler stumbles over what is left of it.
        reports.dedup_by(|next, first| {
            first.is_error
                && (next.place, &next.function) == (first.place, &first.function)
                && (first.place != 0 || next.text == first.text)
        });
        // A frame that the target cannot address also puts its offsets out of range.
        let huge: Vec<_> = reports.iter().filter(|it| is_huge_frame(it)).map(|it| it.function.clone()).collect();
        if self.target.pointer_size < 8 {
            reports.retain(|report| report.topic != Topic::Other || !huge.contains(&report.function));
        }
        reports.iter().map(|report| self.explain(report, unit, places)).collect()
    }

    fn explain(&self, report: &Report, unit: &Unit, places: &[Loc]) -> Diagnostic {
        let function = report.function.as_deref().and_then(|symbol| function_named(self.module, symbol));
        let index = (report.place as usize).checked_sub(1);
        let own = match report.topic {
            Topic::FileAssembly => index.and_then(|line| self.module.assembly_lines.get(line)),
            _ => index.and_then(|index| places.get(index)),
        };
        let text = without_function(report.text.trim_end().trim_start_matches("<unknown>:0:0: "));
        let loc = own.copied().or(function.map(|function| function.loc));
        let message = match (report.topic, report.is_error) {
            (Topic::Call, is_error) => {
                let callee = function_named(self.module, text);
                let complaint =
                    callee.and_then(|callee| callee.routine()?.call_complaint.clone()).unwrap_or_default().0;
                let name = callee.map_or(text, |callee| &callee.name);
                if is_error { msg::call_is_error(name, complaint) } else { msg::call_is_warning(name, complaint) }
            }
            (Topic::Frame, _) if !is_huge_frame(report) => {
                msg::frame_over_limit(text, self.options.frame_limit.unwrap_or_default())
            }
            (Topic::Frame, _) => {
                let message =
                    if self.target.pointer_size < 8 { msg::frame_too_large(text) } else { msg::huge_frame(text) };
                let help = "make its large arrays 'static', or get them from 'malloc'".to_owned();
                return message.at(loc.unwrap_or_default()).help(help);
            }
            (Topic::Other, false) => msg::code_generation_warning(text),
            (_, false) => msg::assembly_warning(text),
            (Topic::Assembly | Topic::FileAssembly, true) if own.is_some() => msg::assembly_error(text),
            (_, true) => msg::code_generation_error(text),
        };
        let loc = loc.or_else(|| Some(self.global_named_in(text)?.loc));
        match loc {
            None if report.topic != Topic::Other => self.blame_assembly(message.at(Loc::default()), unit),
            _ => message.at(loc.unwrap_or_default()),
        }
    }

    /// Faults in symbols and sections show as the object is written, and name only those.
    fn global_named_in(&self, text: &str) -> Option<&Global> {
        let globals = || self.module.globals.values();
        let by_symbol = |symbol: &str| globals().find(|global| global.name == symbol);
        let by_section = |name: &str| globals().find(|global| global.section.as_deref() == Some(name));
        let quoted = text.split('\'').rev().nth(1);
        let last = text.rsplit_once(": ").map(|(_, name)| name);
        let rebound = text.split_once(" changed binding").map(|(name, _)| name);
        let name = quoted.or(last).or(rebound)?;
        by_symbol(name).or_else(|| by_section(name)).or_else(|| by_symbol(name.strip_prefix('_')?))
    }

    /// Some faults, such as a label that stays undefined, show only at the end, and come with no place.
    fn blame_assembly(&self, diagnostic: Diagnostic, unit: &Unit) -> Diagnostic {
        const MOST_SUSPECTS: usize = 5;
        let bodies = unit.definitions.iter().filter_map(|&(id, _)| self.module.globals[id].body());
        let insts = bodies.flat_map(|body| body.layout.iter().flat_map(|&block| body.insts_of(block)));
        let statements = insts.filter(|inst| matches!(&inst.op, Op::Assembly(it) if !it.template.is_empty()));
        let mut suspects: Vec<_> =
            self.module.assembly_lines.iter().copied().chain(statements.map(|inst| inst.loc)).collect();
        suspects.dedup();
        let Some((&first, others)) = suspects.split_first() else { return diagnostic };
        let help = (!others.is_empty()).then(|| format!("the fault is in one of {} 'asm' texts", suspects.len()));
        let diagnostic = diagnostic.message.at(first).help(help);
        others.iter().take(MOST_SUSPECTS).fold(diagnostic, |diagnostic, &other| diagnostic.label(other, "or here"))
    }
}
