//! Tells LLVM, within one unit, the facts that were inferred from the whole module.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::values::{BasicValueEnum, FunctionValue, GlobalValue};
use rustc_hash::FxHashMap;

use super::Job;
use super::llvm::raw;
use super::units::behavior::{Behavior, ELSEWHERE, Origins, parameter};
use crate::ir::{GlobalId, Value};

/// In a `memory` attribute, each kind of memory has a bit for reading and above it one for writing.
const READS_ARGUMENTS: u64 = 1;
const READS_ALL_MEMORY: u64 = 0x555;
/// `captures(address)`: a pointer may be compared, but cannot be used once the call is over.
const CAPTURES_ADDRESS: u64 = 0x33;

type Globals<'c> = FxHashMap<GlobalId, GlobalValue<'c>>;

pub fn attach<'c>(context: &'c Context, job: &Job, globals: &Globals<'c>) {
    let facts = &job.plan.facts;
    // The order in which functions gain uses shows in the code.
    let mut ids: Vec<_> = globals.keys().copied().collect();
    ids.sort_by_key(|&id| &job.module.globals[id].name);
    for id in ids {
        let value = globals[&id];
        if facts.unchanging.contains(id) {
            value.set_constant(true);
        }
        let Some(routine) = job.module.globals[id].routine().filter(|routine| routine.body.is_some()) else { continue };
        // Some conventions pass several parameters as one array, and the facts count them singly.
        if !job.module.signatures[routine.signature].arrays.is_empty() {
            continue;
        }
        if value.is_declaration() {
            describe(context, raw::as_function(value), facts.behaviors[id]);
        } else if let Some(arguments) = facts.arguments.get(&id) {
            substitute(raw::as_function(value), arguments, globals);
        }
    }
}

fn describe(context: &Context, function: FunctionValue, behavior: Behavior) {
    let add = |place, name, value| {
        function.add_attribute(place, context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value))
    };
    let kinds = |origins: Origins| match origins {
        0 => 0,
        _ if origins & ELSEWHERE == 0 => READS_ARGUMENTS,
        _ => READS_ALL_MEMORY,
    };
    let is_declared = function.get_enum_attribute(AttributeLoc::Function, Attribute::get_named_enum_kind_id("memory"));
    if behavior.reads & behavior.writes & ELSEWHERE == 0 && is_declared.is_none() {
        add(AttributeLoc::Function, "memory", kinds(behavior.reads) | kinds(behavior.writes) << 1);
    }
    if !behavior.may_return {
        add(AttributeLoc::Function, "noreturn", 0);
    }
    if behavior.must_return {
        add(AttributeLoc::Function, "willreturn", 0);
    }
    for (index, value) in function.get_param_iter().enumerate() {
        let place = AttributeLoc::Param(index as u32);
        if value.is_pointer_value() && behavior.keeps & parameter(index) == 0 {
            add(place, "captures", CAPTURES_ADDRESS);
            if behavior.writes & parameter(index) == 0 {
                add(place, "readonly", 0);
            }
        }
    }
}

/// Replaces parameters by the constants that they always hold.
fn substitute<'c>(function: FunctionValue<'c>, arguments: &[Option<Value>], globals: &Globals<'c>) {
    for (parameter, argument) in function.get_param_iter().zip(arguments) {
        match (parameter, *argument) {
            (BasicValueEnum::IntValue(parameter), Some(Value::Int { bits: ..=64, value })) => {
                let ty = parameter.get_type();
                parameter
                    .replace_all_uses_with(ty.const_int(value as u64 & u64::MAX >> (64 - ty.get_bit_width()), false))
            }
            (BasicValueEnum::PointerValue(parameter), Some(Value::Null)) => {
                parameter.replace_all_uses_with(parameter.get_type().const_null())
            }
            (BasicValueEnum::PointerValue(parameter), Some(Value::Global(id))) if globals.contains_key(&id) => {
                parameter.replace_all_uses_with(globals[&id].as_pointer_value())
            }
            _ => {}
        }
    }
}
