//! Gives the counters of the source's regions their storage, and puts the coverage map in its sections.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use inkwell::GlobalVisibility;
use inkwell::module::{Linkage, Module};
use inkwell::targets::TargetMachine;
use inkwell::values::{BasicValueEnum, FunctionValue, GlobalValue, InstructionValue};

use super::{calls, private_constant, run_pass};
use crate::backend::llvm::{profiles, raw};
use crate::ir::{self, CountedFunction, Coverage};
use crate::target::{ObjectFormat, Target};

/// The operands of [`ir::COUNT`].
const NAME: u32 = 0;
const HASH: u32 = 1;
const TOTAL: u32 = 2;
const INDEX: u32 = 3;
const STEP: u32 = 4;

/// As a map's header numbers the seventh version of the format.
const FORMAT_VERSION: u64 = 6;
const RECORD_ALIGN: u64 = 8;

/// A call of [`ir::COUNT`] as lowering made it.
#[derive(Clone, Copy)]
pub struct Increment<'c>(pub InstructionValue<'c>);

impl<'c> Increment<'c> {
    pub fn all_in(function: FunctionValue<'c>) -> Vec<Increment<'c>> {
        let instructions = function.get_basic_block_iter().flat_map(|block| block.get_instructions());
        instructions.filter(|&instruction| calls(instruction, ir::COUNT)).map(Increment).collect()
    }

    /// An index into [`Coverage::functions`].
    pub fn function(self) -> usize {
        self.number(HASH)
    }

    pub fn index(self) -> usize {
        self.number(INDEX)
    }

    pub fn step(self) -> BasicValueEnum<'c> {
        self.operand(STEP)
    }

    fn number(self, position: u32) -> usize {
        self.operand(position).into_int_value().get_zero_extended_constant().expect("lowering gives a constant")
            as usize
    }

    fn operand(self, position: u32) -> BasicValueEnum<'c> {
        self.0.get_operand(position).and_then(|operand| operand.value()).expect("the intrinsic takes values")
    }
}

/// `output` is the pattern for the name of the file that the program writes.
pub fn define(module: &Module, machine: &TargetMachine, coverage: &Coverage, output: &Path, target: &Target) {
    let context = module.get_context();
    let mut is_emitted = vec![false; coverage.functions.len()];
    for function in module.get_functions() {
        let increments = Increment::all_in(function);
        let Some(position) = increments.first().map(|increment| increment.function()) else { continue };
        let counted = &coverage.functions[position];
        is_emitted[position] = true;
        let name = name_variable(module, counted);
        // LLVM gives the counters the linkage of the name, and lets the linker keep one set for such a function.
        let symbol = function.as_global_value();
        if symbol.get_linkage() == Linkage::AvailableExternally || symbol.get_comdat().is_some() {
            name.set_linkage(Linkage::LinkOnceODR);
            name.set_visibility(GlobalVisibility::Hidden);
        }
        for Increment(call) in increments {
            call.set_operand(NAME, name.as_pointer_value());
            call.set_operand(HASH, context.i64_type().const_int(counted.hash, false));
            call.set_operand(TOTAL, context.i32_type().const_int(counted.counters.into(), false));
        }
    }
    if let Some(files) = coverage.files.as_ref().filter(|_| !coverage.functions.is_empty()) {
        write_map(module, coverage, files, &is_emitted, target.object_format);
    }
    if !output.as_os_str().is_empty() {
        let pattern = context.const_string(output.as_os_str().as_bytes(), true);
        share(module, private_constant(module, "__llvm_profile_filename", pattern), target.object_format);
    }
    run_pass(module, machine, "instrprof");
}

fn name_variable<'c>(module: &Module<'c>, function: &CountedFunction) -> GlobalValue<'c> {
    let symbol = function.name.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '.', "_");
    let name = module.get_context().const_string(function.name.as_bytes(), false);
    private_constant(module, &format!("__profn_{symbol}"), name)
}

/// Lets the linker keep one of the definitions that objects have.
fn share(module: &Module, global: GlobalValue, format: ObjectFormat) {
    global.set_linkage(Linkage::WeakODR);
    global.set_visibility(GlobalVisibility::Hidden);
    if format != ObjectFormat::MachO {
        global.set_comdat(module.get_or_insert_comdat(&global.get_name().to_string_lossy()));
    }
}

/// A record for each function, and one that lists the files.
fn write_map<'c>(module: &Module<'c>, coverage: &Coverage, files: &[u8], is_emitted: &[bool], format: ObjectFormat) {
    let context = module.get_context();
    let word = |number: u64| BasicValueEnum::from(context.i32_type().const_int(number, false));
    let long = |number: u64| BasicValueEnum::from(context.i64_type().const_int(number, false));
    let bytes = |bytes: &[u8]| BasicValueEnum::from(context.const_string(bytes, false));
    let record = |name: &str, fields: &[BasicValueEnum<'c>], section: &str| {
        let global = private_constant(module, name, context.const_struct(fields, true));
        raw::set_align(global, RECORD_ALIGN);
        raw::set_section(global, &section_name(section, format));
        global
    };

    let header = [word(0), word(files.len() as u64), word(0), word(FORMAT_VERSION), bytes(files)];
    let mut records = vec![record("__llvm_coverage_mapping", &header, "covmap")];
    let files_hash = profiles::hash(files);
    let mut left_out = Vec::new();
    for (function, &is_emitted) in coverage.functions.iter().zip(is_emitted) {
        let maps = function.maps.as_ref().expect("all functions have maps, or none");
        // The hash zero lets another object's record of the function replace this one.
        let (hash, map, suffix) =
            if is_emitted { (function.hash, &maps.emitted, "u") } else { (0, &maps.left_out, "") };
        let name = profiles::hash(function.name.as_bytes());
        let fields = [long(name), word(map.len() as u64), long(hash), long(files_hash), bytes(map)];
        let global = record(&format!("__covrec_{name:X}{suffix}"), &fields, "covfun");
        share(module, global, format);
        records.push(global);
        left_out.extend((!is_emitted).then(|| name_variable(module, function).as_pointer_value()));
    }
    profiles::retain(module, &records);
    // LLVM adds these to the names of the functions that have counters.
    if let Some(first) = left_out.first() {
        private_constant(module, "__llvm_coverage_names", first.get_type().const_array(&left_out));
    }
}

fn section_name(stem: &str, format: ObjectFormat) -> String {
    match format {
        ObjectFormat::Elf | ObjectFormat::Wasm => format!("__llvm_{stem}"),
        ObjectFormat::MachO => format!("__LLVM_COV,__llvm_{stem}"),
        ObjectFormat::Coff => format!(".l{stem}$M"),
    }
}
