//! The declarations of what `shim.cpp` defines.

use std::ffi::{CString, c_char, c_int, c_void};
use std::marker::PhantomData;

use inkwell::llvm_sys::prelude::{
    LLVMContextRef, LLVMDIBuilderRef, LLVMMetadataRef, LLVMModuleRef, LLVMTypeRef, LLVMValueRef,
};
use inkwell::llvm_sys::target_machine::LLVMTargetMachineRef;

/// A closure that C++ can hand bytes to.
#[repr(C)]
pub struct Sink<'a> {
    state: *mut c_void,
    write: unsafe extern "C" fn(*mut c_void, *const u8, usize),
    borrow: PhantomData<&'a mut ()>,
}

impl<'a> Sink<'a> {
    pub fn new<F: FnMut(&[u8])>(closure: &'a mut F) -> Sink<'a> {
        unsafe extern "C" fn write<F: FnMut(&[u8])>(state: *mut c_void, bytes: *const u8, len: usize) {
            // SAFETY: `state` is the closure, which the sink borrows, and the shim passes a valid range.
            unsafe { (*state.cast::<F>())(if len == 0 { &[] } else { std::slice::from_raw_parts(bytes, len) }) }
        }
        Sink { state: std::ptr::from_mut(closure).cast(), write: write::<F>, borrow: PhantomData }
    }
}

/// The text up to its first zero byte.
pub fn c_string(text: impl AsRef<[u8]>) -> CString {
    CString::new(text.as_ref().split(|&byte| byte == 0).next().unwrap_or_default())
        .expect("it was cut at its first zero")
}

#[repr(C)]
pub struct MachineOptions {
    pub triple: *const c_char,
    pub cpu: *const c_char,
    pub features: *const c_char,
    pub abi: *const c_char,
    pub split_dwarf_file: *const c_char,
    pub large_data_threshold: u64,
    pub level: c_int,
    pub code_model: c_int,
    pub loop_align: c_int,
    pub compression: c_int,
    pub position_independent: bool,
    pub function_sections: bool,
    pub data_sections: bool,
    pub no_bss: bool,
    pub for_debugger: bool,
    pub soft_float: bool,
    pub emulated_tls: bool,
    pub tls_descriptors: bool,
    pub relax_all: bool,
    pub address_significance: bool,
    pub comments: bool,
    pub strict_dwarf: bool,
    pub for_lldb: bool,
}

#[repr(C)]
pub struct PassOptions {
    pub pipeline: *const c_char,
    pub profile_generate: *const c_char,
    pub profile_use: *const c_char,
    pub unroll: bool,
    pub vectorize_loops: bool,
    pub vectorize_straight_line: bool,
    pub coverage_notes: bool,
    pub coverage_counts: bool,
}

/// What a report is about.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
#[expect(dead_code, reason = "the shim makes the values")]
pub enum Topic {
    /// A call that should not have survived. The text is the callee's name.
    Call,
    Assembly,
    /// The place is a line of the module's own assembly.
    FileAssembly,
    /// A stack frame of 4 GiB or more, or one over the limit that was set. The text is its size.
    Frame,
    Other,
}

pub type Reporter =
    unsafe extern "C" fn(state: *const c_void, is_error: bool, topic: Topic, place: u64, text: *const c_char);

unsafe extern "C" {
    pub fn kilncc_initialize(back_end: *const c_char);
    pub fn kilncc_running_passes(line: Sink);
    pub fn kilncc_on_failed_allocation(handler: extern "C" fn(*mut c_void, *const c_char, bool));
    pub fn kilncc_parse_options(arguments: *const *const c_char, count: c_int, complaints: Sink) -> bool;
    pub fn kilncc_create_machine(options: &MachineOptions) -> LLVMTargetMachineRef;
    pub fn kilncc_run_passes(
        module: LLVMModuleRef,
        machine: LLVMTargetMachineRef,
        options: &PassOptions,
        error: Sink,
    ) -> bool;
    pub fn kilncc_inline_forced_calls(module: LLVMModuleRef);
    pub fn kilncc_hint_loops(module: LLVMModuleRef, family: *const c_char, name: *const c_char, value: u32);
    pub fn kilncc_generate(
        module: LLVMModuleRef,
        machine: LLVMTargetMachineRef,
        as_text: bool,
        idle: *const *const c_char,
        idle_count: usize,
        out: Sink,
        split: Sink,
    ) -> bool;
    pub fn kilncc_write_bitcode(module: LLVMModuleRef, with_summary: bool, out: Sink);
    pub fn kilncc_report_to(context: LLVMContextRef, state: *const c_void, report: Reporter);
    pub fn kilncc_is_library_function(name: *const u8, len: usize) -> bool;
    pub fn kilncc_set_dso_local(global: LLVMValueRef);
    pub fn kilncc_set_unsanitized(global: LLVMValueRef);
    pub fn kilncc_intrinsic(module: LLVMModuleRef, name: *const u8, len: usize, ty: LLVMTypeRef) -> LLVMValueRef;
    pub fn kilncc_intrinsic_for_builtin(
        module: LLVMModuleRef,
        prefix: *const c_char,
        builtin: *const c_char,
    ) -> LLVMValueRef;
    pub fn kilncc_x86_cpu_features(cpu: *const c_char, is_64_bit: bool, feature: Sink) -> bool;
    pub fn kilncc_x86_implied_features(name: *const c_char, enabled: bool, feature: Sink);
    pub fn kilncc_subtarget_features(
        triple: *const c_char,
        cpu: *const c_char,
        features: *const c_char,
        feature: Sink,
    ) -> bool;
    pub fn kilncc_aarch64_features(text: *const c_char, feature: Sink) -> bool;
    pub fn kilncc_arm_selection(arch: *const c_char, cpu: *const c_char, fpu: *const c_char, word: Sink) -> bool;
    pub fn kilncc_riscv_isa(text: *const c_char, out: Sink) -> bool;
    pub fn kilncc_float_constant(ty: LLVMTypeRef, bits: LLVMValueRef) -> LLVMValueRef;
    pub fn kilncc_set_assembler(machine: LLVMTargetMachineRef, fatal_warnings: bool, no_warnings: bool, relax: bool);
    pub fn kilncc_add_include_directory(machine: LLVMTargetMachineRef, directory: *const c_char);
    pub fn kilncc_assemble(
        machine: LLVMTargetMachineRef,
        text: *const u8,
        len: usize,
        name: *const c_char,
        directories: *const *const c_char,
        directory_count: usize,
        dwarf_version: u32,
        prefixes: *const *const c_char,
        prefix_count: usize,
        object: Sink,
        messages: Sink,
    ) -> bool;
    pub fn kilncc_compile_unit(
        builder: LLVMDIBuilderRef,
        file: LLVMMetadataRef,
        producer: *const c_char,
        is_optimized: bool,
        lines_only: bool,
        name_index: c_int,
    ) -> LLVMMetadataRef;
    pub fn kilncc_retain_type(builder: LLVMDIBuilderRef, ty: LLVMMetadataRef);
    pub fn kilncc_pointer_type(builder: LLVMDIBuilderRef, pointee: LLVMMetadataRef, bits: u64) -> LLVMMetadataRef;
    pub fn kilncc_record_type(
        builder: LLVMDIBuilderRef,
        is_union: bool,
        name: *const c_char,
        len: usize,
        file: LLVMMetadataRef,
        line: u32,
        bits: u64,
        is_complete: bool,
    ) -> LLVMMetadataRef;
    pub fn kilncc_set_members(
        builder: LLVMDIBuilderRef,
        record: LLVMMetadataRef,
        members: *const LLVMMetadataRef,
        count: usize,
    );
    pub fn kilncc_variable_range(builder: LLVMDIBuilderRef, count: LLVMMetadataRef) -> LLVMMetadataRef;
    pub fn kilncc_link(flavor: c_int, arguments: *const *const c_char, count: usize) -> bool;
}
