//! Adds to a module what profilers, coverage and the rarer protections need. Each step costs nothing unless its option
//! was given.

mod counters;
mod hardening;
mod home;
mod hooks;
mod weights;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::{Linkage, Module};
use inkwell::targets::TargetMachine;
use inkwell::values::{BasicValue, CallSiteValue, FunctionValue, GlobalValue, InstructionValue};

use super::{Passes, run_passes};
use crate::backend::{Job, Options};
use crate::diagnostics::Diagnostic;

pub use hooks::place_mcount_calls;
pub use weights::judge_profile;

/// Comes before the optimizer. Gives what it finds wrong with a profile.
pub fn instrument(module: &Module, machine: &TargetMachine, job: &Job) -> Vec<Diagnostic> {
    let options = job.options;
    hardening::protect(module, &options.hardening, job.target);
    if options.profiling.has_hooks {
        hooks::call_tracer(module, machine, options.profiling.traces_once);
    }
    if let Some(folder) = &options.profiling.home {
        home::link_profile_from(module, folder);
    }
    match (&job.module.coverage, &options.profile_generate, &options.profile_use) {
        (Some(coverage), Some(output), _) => counters::define(module, machine, coverage, output, job.target),
        (Some(coverage), None, Some(profile)) => return weights::apply(module, coverage, profile, job.module),
        _ => {}
    }
    Vec::new()
}

fn run_pass(module: &Module, machine: &TargetMachine, pipeline: &str) {
    let passes = Passes { pipeline, unroll: false, vectorize_loops: false, vectorize_straight_line: false };
    run_passes(module, machine, &passes, &Options::default());
}

fn definitions<'c>(module: &Module<'c>) -> impl Iterator<Item = FunctionValue<'c>> {
    module.get_functions().filter(|function| !function.as_global_value().is_declaration())
}

fn text_attribute(function: FunctionValue, key: &str) -> Option<Attribute> {
    function.get_string_attribute(AttributeLoc::Function, key)
}

fn add_text_attribute(function: FunctionValue, key: &str, value: &str) {
    function
        .add_attribute(AttributeLoc::Function, function.get_type().get_context().create_string_attribute(key, value));
}

fn has_attribute(function: FunctionValue, name: &str) -> bool {
    function.get_enum_attribute(AttributeLoc::Function, Attribute::get_named_enum_kind_id(name)).is_some()
}

fn add_attribute(function: FunctionValue, name: &str) {
    let attribute = function.get_type().get_context().create_enum_attribute(Attribute::get_named_enum_kind_id(name), 0);
    function.add_attribute(AttributeLoc::Function, attribute);
}

fn private_constant<'c>(module: &Module<'c>, name: &str, value: impl BasicValue<'c>) -> GlobalValue<'c> {
    let global = module.add_global(value.as_basic_value_enum().get_type(), None, name);
    global.set_initializer(&value);
    global.set_constant(true);
    global.set_linkage(Linkage::Private);
    global
}

/// Whether an instruction is a direct call of the function with this name.
fn calls(instruction: InstructionValue, name: &str) -> bool {
    let callee = CallSiteValue::try_from(instruction).ok().and_then(|call| call.get_called_fn_value());
    callee.is_some_and(|callee| callee.get_name().to_bytes() == name.as_bytes())
}
