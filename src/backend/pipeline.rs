//! Which of LLVM's passes run.

use inkwell::module::Module;
use inkwell::targets::TargetMachine;

use super::llvm::{self, Passes};
use super::{Lto, OptLevel, Options};

pub fn optimize(module: &Module, machine: &TargetMachine, options: &Options, has_always_inline: bool) {
    let level = options.level;
    let stage = match options.lto {
        None => "default",
        Some(Lto::Full) => "lto-pre-link",
        Some(Lto::Thin) => "thinlto-pre-link",
    };
    let is_instrumented = options.address_sanitizer || options.coverage.is_some() || options.profile_generate.is_some();
    let is_plain = options.lto.is_none() && !is_instrumented;
    let pipeline = match level {
        OptLevel::O0 if is_plain && !has_always_inline => return,
        OptLevel::O0 if is_plain => "always-inline".into(),
        _ => format!("{stage}<{level:?}>{}", if options.address_sanitizer { ",asan<use-after-scope>" } else { "" }),
    };
    let is_full = !matches!(level, OptLevel::O0 | OptLevel::O1);
    let passes = Passes {
        pipeline: &pipeline,
        unroll: options.unroll_loops.unwrap_or(is_full),
        vectorize_loops: options.vectorize_loops.unwrap_or(is_full && level != OptLevel::Oz),
        vectorize_straight_line: options.vectorize_straight_line.unwrap_or(is_full),
    };
    llvm::run_passes(module, machine, &passes, options);
}
