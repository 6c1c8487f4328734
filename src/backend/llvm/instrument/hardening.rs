//! The protections that are a flag of the module, or an attribute of each function.

use inkwell::module::{FlagBehavior, Module};
use inkwell::types::BasicTypeEnum;

use super::{add_text_attribute, definitions, has_attribute, text_attribute};
use crate::backend::{Hardening, StackGuard};
use crate::target::{Arch, Target};

const ZEROED: &str = "zero-call-used-regs";

pub fn protect(module: &Module, hardening: &Hardening, target: &Target) {
    if let Some(registers) = &hardening.zeroed_registers {
        zero_registers(module, registers);
    }
    if target.arch.is_x86() {
        spare_x87(module, target);
    }
    place_guard(module, &hardening.guard);
    if hardening.signs_with_b_key {
        definitions(module).for_each(|function| add_text_attribute(function, "sign-return-address-key", "b_key"));
        add_shared_property(module, "sign-return-address-with-bkey");
    }
    if hardening.suits_control_stack {
        definitions(module).for_each(|function| add_text_attribute(function, "guarded-control-stack", ""));
        add_shared_property(module, "guarded-control-stack");
    }
}

/// A function's own attribute prevails. Nothing that could leak follows `main`.
fn zero_registers(module: &Module, registers: &str) {
    for function in definitions(module).filter(|function| function.get_name() != c"main") {
        if text_attribute(function, ZEROED).is_none() && !has_attribute(function, "naked") {
            add_text_attribute(function, ZEROED, registers);
        }
    }
}

/// To clear all registers, LLVM fills the x87's stack. It does so without an x87 too, and on x86-64 over a result.
fn spare_x87(module: &Module, target: &Target) {
    let long_double = BasicTypeEnum::from(module.get_context().x86_f80_type());
    let is_on_stack = |result: BasicTypeEnum| match result {
        BasicTypeEnum::StructType(parts) => parts.get_field_types_iter().any(|part| part == long_double),
        _ => result == long_double,
    };
    for function in definitions(module) {
        if text_attribute(function, ZEROED).is_none_or(|registers| registers.get_string_value() != c"all") {
            continue;
        }
        let has_result = target.arch == Arch::X86_64 && function.get_type().get_return_type().is_some_and(is_on_stack);
        if has_result || !target.has_feature("x87") {
            add_text_attribute(function, ZEROED, "all-gpr");
        }
    }
}

fn place_guard(module: &Module, guard: &StackGuard) {
    let context = module.get_context();
    let texts = [
        ("stack-protector-guard", &guard.kind),
        ("stack-protector-guard-reg", &guard.register),
        ("stack-protector-guard-symbol", &guard.symbol),
    ];
    for (key, text) in texts {
        if let Some(text) = text {
            module.add_metadata_flag(key, FlagBehavior::Error, context.metadata_string(text));
        }
    }
    if let Some(offset) = guard.offset {
        let offset = context.i32_type().const_int(offset as u64, true);
        module.add_basic_value_flag("stack-protector-guard-offset", FlagBehavior::Error, offset);
    }
}

/// Sets a flag that linked modules have only if each of them has it.
fn add_shared_property(module: &Module, key: &str) {
    const LEAST_OF_ALL: u64 = 8;
    /// Every function that has the property says so itself.
    const PER_FUNCTION: u64 = 2;
    let context = module.get_context();
    let [merge, value] = [LEAST_OF_ALL, PER_FUNCTION].map(|number| context.i32_type().const_int(number, false).into());
    let flag = context.metadata_node(&[merge, context.metadata_string(key).into(), value]);
    module.add_global_metadata("llvm.module.flags", &flag).expect("it is a node");
}
