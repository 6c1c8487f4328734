//! The options that apply alike to all of a module's functions, loops or constants. Each step here costs nothing unless
//! its option was given.

use std::ffi::CStr;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::{FlagBehavior, Linkage, Module};
use inkwell::targets::TargetMachine;
use inkwell::values::{FunctionValue, GlobalValue, UnnamedAddress};

use super::{raw, shim};
use crate::backend::{ConstantMerging, Options};

/// The routines of the C library that LLVM replaces loops with.
const LOOP_IDIOMS: [&str; 5] = ["memset", "memcpy", "memmove", "strlen", "wcslen"];

/// No architecture needs its instructions aligned further than this.
const INSTRUCTION_ALIGN: u32 = 4;

pub fn before_optimizing(module: &Module, machine: &TargetMachine, options: &Options) {
    if let Some(align) = options.layout.function_align {
        align_functions(module, machine, align);
    }
    if let Some(bits) = options.vector_width {
        mark_definitions(module, "prefer-vector-width", &bits.to_string());
    }
    if let Some(bytes) = options.frame_limit {
        mark_definitions(module, "warn-stack-size", &bytes.to_string());
    }
    for (key, value) in options.x86.attributes() {
        mark_definitions(module, key, value);
    }
    for (flag, value) in options.x86.module_flags() {
        let value = module.get_context().i32_type().const_int(value.into(), false);
        module.add_basic_value_flag(flag, FlagBehavior::Override, value);
    }
    if options.inlines_only_hinted {
        forbid_unhinted_inlining(module);
    }
    if options.finite_loops {
        hint_loops(module, c"llvm.loop.mustprogress", c"llvm.loop.mustprogress", 1);
    }
    if options.layout.merging == ConstantMerging::All {
        constants(module).for_each(|constant| constant.set_unnamed_address(UnnamedAddress::Global));
    }
}

pub fn after_optimizing(module: &Module, options: &Options) {
    // The optimizer makes strings of its own, and marks the constants whose address it finds unused.
    if options.layout.merging == ConstantMerging::None {
        constants(module).for_each(|constant| constant.set_unnamed_address(UnnamedAddress::None));
    }
    if options.hides_debug_info {
        module.strip_debug_info();
    }
}

/// Writes into the bitcode what would otherwise hold only if the link were given the same options.
pub fn for_linker(module: &Module, machine: &TargetMachine, options: &Options) {
    if options.no_loop_idioms {
        LOOP_IDIOMS.iter().for_each(|routine| mark_definitions(module, &format!("no-builtin-{routine}"), ""));
    }
    if options.unroll_loops == Some(false) {
        hint_loops(module, c"llvm.loop.unroll.", c"llvm.loop.unroll.disable", 1);
        hint_loops(module, c"llvm.loop.interleave.", c"llvm.loop.interleave.count", 1);
    }
    if options.vectorize_loops == Some(false) {
        hint_loops(module, c"llvm.loop.vectorize.", c"llvm.loop.vectorize.width", 1);
    }
    if let Some(align) = options.layout.loop_align {
        hint_loops(module, c"llvm.loop.align", c"llvm.loop.align", align);
    }
    let is_elf = || ["linux", "none", "elf"].iter().any(|system| triple_of(machine).contains(system));
    if options.no_bss && is_elf() {
        keep_out_of_bss(module, options.data_sections);
    }
}

fn triple_of(machine: &TargetMachine) -> String {
    machine.get_triple().as_str().to_string_lossy().into_owned()
}

fn definitions<'c>(module: &Module<'c>) -> impl Iterator<Item = FunctionValue<'c>> {
    module.get_functions().filter(|function| !function.as_global_value().is_declaration())
}

/// The variables that are defined here, and whose section is the compiler's to choose.
fn placed_variables<'c>(module: &Module<'c>) -> impl Iterator<Item = GlobalValue<'c>> {
    let is_ordinary = |linkage| !matches!(linkage, Linkage::Appending | Linkage::Common);
    let is_placed = move |variable: &GlobalValue| {
        !variable.is_declaration() && variable.get_section().is_none() && is_ordinary(variable.get_linkage())
    };
    module.get_globals().filter(is_placed)
}

fn constants<'c>(module: &Module<'c>) -> impl Iterator<Item = GlobalValue<'c>> {
    placed_variables(module).filter(|variable| variable.is_constant())
}

fn mark_definitions(module: &Module, key: &str, value: &str) {
    let attribute = module.get_context().create_string_attribute(key, value);
    definitions(module).for_each(|function| function.add_attribute(AttributeLoc::Function, attribute));
}

/// A function's own `aligned` attribute comes first.
fn align_functions(module: &Module, machine: &TargetMachine, align: u32) {
    let triple = triple_of(machine);
    let is_x86 = triple.starts_with("x86_64") || triple.starts_with("i686");
    let align = if is_x86 { align } else { align.max(INSTRUCTION_ALIGN) };
    let unaligned = definitions(module).map(FunctionValue::as_global_value).filter(|it| it.get_alignment() == 0);
    unaligned.for_each(|function| raw::set_align(function, align.into()));
}

fn forbid_unhinted_inlining(module: &Module) {
    let [hint, always, never] = ["inlinehint", "alwaysinline", "noinline"].map(Attribute::get_named_enum_kind_id);
    let never = module.get_context().create_enum_attribute(never, 0);
    for function in definitions(module) {
        let has = |kind| function.get_enum_attribute(AttributeLoc::Function, kind).is_some();
        if !has(hint) && !has(always) {
            function.add_attribute(AttributeLoc::Function, never);
        }
    }
}

/// Gives a hint to each loop that has an exit, unless it already has one whose name starts with `family`.
fn hint_loops(module: &Module, family: &CStr, name: &CStr, value: u32) {
    // SAFETY: the module and the strings outlive the call.
    unsafe { shim::kilncc_hint_loops(module.as_mut_ptr(), family.as_ptr(), name.as_ptr(), value) }
}

fn keep_out_of_bss(module: &Module, has_own_sections: bool) {
    for variable in placed_variables(module).filter(|variable| !variable.is_constant()) {
        let stem = if variable.is_thread_local() { ".tdata" } else { ".data" };
        if has_own_sections {
            raw::set_section(variable, &format!("{stem}.{}", variable.get_name().to_string_lossy()));
        } else {
            raw::set_section(variable, stem);
        }
    }
}
