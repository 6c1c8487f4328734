//! Target machines, pass pipelines, and what LLVM has to say while it runs them.

use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_void};
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;
use std::sync::Mutex;

use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::targets::TargetMachine;

use super::shim::{self, Sink, c_string};
use crate::backend::{OptLevel, Options, Relocation};
use crate::target::{Arch, FloatAbi, Target};

/// Makes LLVM's back end for an architecture usable. The others cost nothing.
pub(super) fn initialize(arch: Arch) {
    static INITIALIZED: Mutex<Vec<&CStr>> = Mutex::new(Vec::new());
    let back_end = match arch {
        Arch::X86_64 | Arch::X86 => c"X86",
        Arch::Aarch64 => c"AArch64",
        Arch::Arm => c"ARM",
        Arch::Riscv64 | Arch::Riscv32 => c"RISCV",
        Arch::Powerpc64le => c"PowerPC",
        Arch::S390x => c"SystemZ",
        Arch::Wasm32 => c"WebAssembly",
    };
    let mut initialized = INITIALIZED.lock().expect("a panic ends the process");
    if !initialized.contains(&back_end) {
        initialized.push(back_end);
        // SAFETY: the lock keeps other threads away until the back end is ready.
        unsafe { shim::kilncc_initialize(back_end.as_ptr()) };
    }
}

pub fn machine(target: &Target, options: &Options, for_debugger: bool) -> TargetMachine {
    initialize(target.arch);
    let abi = c_string(target.abi);
    let (triple, cpu, features) = (c_string(target.triple), c_string(&target.cpu), c_string(target.features.join(",")));
    let (layout, debug) = (&options.layout, &options.debug_format);
    let split_file = c_string(debug.split_file.as_deref().map_or(&[][..], |path| path.as_os_str().as_bytes()));
    let asked = shim::MachineOptions {
        triple: triple.as_ptr(),
        cpu: cpu.as_ptr(),
        features: features.as_ptr(),
        abi: abi.as_ptr(),
        split_dwarf_file: split_file.as_ptr(),
        large_data_threshold: options.large_data_threshold().unwrap_or(0),
        level: if matches!(options.level, OptLevel::Os | OptLevel::Oz) { 2 } else { options.level as i32 },
        code_model: options.code_model_number().map_or(-1, |model| model as i32),
        loop_align: layout.loop_align.unwrap_or(0) as i32,
        compression: debug.compression as i32,
        position_independent: options.relocation != Relocation::Static,
        function_sections: options.function_sections,
        data_sections: options.data_sections,
        no_bss: options.no_bss,
        for_debugger,
        emulated_tls: options.emulated_tls,
        soft_float: target.float_abi == FloatAbi::Soft,
        tls_descriptors: options.tls_descriptors,
        relax_all: layout.relaxes_all,
        address_significance: layout.lists_significant_addresses,
        comments: !layout.no_comments,
        strict_dwarf: debug.is_strict,
        for_lldb: debug.is_for_lldb,
    };
    // SAFETY: the strings outlive the call, and the new machine has no other owner.
    let machine = unsafe { TargetMachine::new(shim::kilncc_create_machine(&asked)) };
    set_assembler(&machine, &options.assembler);
    machine
}

fn set_assembler(machine: &TargetMachine, assembler: &crate::backend::Assembler) {
    let machine = machine.as_mut_ptr();
    let relaxes = !assembler.no_relaxation;
    // SAFETY: no other thread has the machine yet.
    unsafe { shim::kilncc_set_assembler(machine, assembler.fatal_warnings, assembler.no_warnings, relaxes) };
    for directory in &assembler.include_directories {
        let directory = c_string(directory.as_os_str().as_bytes());
        // SAFETY: the machine copies the string.
        unsafe { shim::kilncc_add_include_directory(machine, directory.as_ptr()) };
    }
}

pub struct Passes<'a> {
    /// In the syntax of `opt -passes=`.
    pub pipeline: &'a str,
    pub unroll: bool,
    pub vectorize_loops: bool,
    pub vectorize_straight_line: bool,
}

pub fn run_passes(module: &Module, machine: &TargetMachine, passes: &Passes, options: &Options) {
    let [generate, read] = [&options.profile_generate, &options.profile_use]
        .map(|path| path.as_ref().filter(|_| !options.profiling.counts_regions))
        .map(|path| path.map(|path| c_string(path.as_os_str().as_bytes())));
    let (pipeline, mut error) = (c_string(passes.pipeline), String::new());
    let asked = shim::PassOptions {
        pipeline: pipeline.as_ptr(),
        profile_generate: generate.as_ref().map_or(std::ptr::null(), |path| path.as_ptr()),
        profile_use: read.as_ref().map_or(std::ptr::null(), |path| path.as_ptr()),
        unroll: passes.unroll,
        vectorize_loops: passes.vectorize_loops,
        vectorize_straight_line: passes.vectorize_straight_line,
        coverage_notes: options.coverage_notes,
        coverage_counts: options.coverage_counts,
    };
    let mut note = |text: &[u8]| error = String::from_utf8_lossy(text).into_owned();
    // SAFETY: the module, the machine and the strings outlive the call.
    let is_parsed =
        unsafe { shim::kilncc_run_passes(module.as_mut_ptr(), machine.as_mut_ptr(), &asked, Sink::new(&mut note)) };
    assert!(is_parsed, "the pass pipeline is well formed: {error}");
    super::x87::protect_integers(module, machine);
}

/// Inlines the calls that must be, and does nothing else.
pub fn inline_forced_calls(module: &Module, machine: &TargetMachine) {
    // SAFETY: the module outlives the call.
    unsafe { shim::kilncc_inline_forced_calls(module.as_mut_ptr()) };
    super::x87::protect_integers(module, machine);
}

/// Whether LLVM knows a function of the C library by this name, on any target.
pub fn is_library_function(name: &str) -> bool {
    // SAFETY: the name is passed with its length.
    unsafe { shim::kilncc_is_library_function(name.as_ptr(), name.len()) }
}

/// Gives an object file or its assembly text, and then the object for split debug information, which is empty unless
/// the machine makes one. The code generator leaves out the passes with the names in `idle`.
pub fn generate(module: &Module, machine: &TargetMachine, as_text: bool, idle: &[&CStr]) -> (Vec<u8>, Vec<u8>) {
    let never_run = super::giants::spare_in_generator(module);
    let names: Vec<_> = idle.iter().chain(never_run).map(|name| name.as_ptr()).collect();
    let (mut bytes, mut split) = (Vec::new(), Vec::new());
    let mut keep = |written: &[u8]| bytes = written.into();
    let mut keep_split = |written: &[u8]| split = written.into();
    let (out, split_out) = (Sink::new(&mut keep), Sink::new(&mut keep_split));
    let (module, machine) = (module.as_mut_ptr(), machine.as_mut_ptr());
    // SAFETY: the module, the machine and the names outlive the call.
    let is_able =
        unsafe { shim::kilncc_generate(module, machine, as_text, names.as_ptr(), names.len(), out, split_out) };
    assert!(is_able, "the target can emit this kind of file");
    (bytes, split)
}

/// `with_summary` adds what thin link-time optimization reads.
pub fn bitcode(module: &Module, with_summary: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    // SAFETY: the module outlives the call.
    unsafe {
        shim::kilncc_write_bitcode(
            module.as_mut_ptr(),
            with_summary,
            Sink::new(&mut |written: &[u8]| bytes = written.into()),
        )
    };
    bytes
}

/// An error or a warning from LLVM.
pub struct Report {
    pub is_error: bool,
    pub topic: shim::Topic,
    /// The symbol of the function that was being compiled.
    pub function: Option<String>,
    /// The number in the instruction's `srcloc`, or zero.
    pub place: u64,
    pub text: String,
}

/// A context, and the reports made in it.
pub struct Reports {
    pub context: Context,
    /// Dropped after the context, which points to it.
    list: Rc<RefCell<Vec<Report>>>,
}

impl Reports {
    pub fn in_new_context() -> Reports {
        unsafe extern "C" fn report(
            state: *const c_void,
            is_error: bool,
            topic: shim::Topic,
            place: u64,
            text: *const c_char,
        ) {
            // SAFETY: `state` is the list, which outlives the context, and `text` is a C string.
            let (list, text) = unsafe { (&*state.cast::<RefCell<Vec<Report>>>(), CStr::from_ptr(text)) };
            let function = super::running_pass().map(|running| running.function);
            list.borrow_mut().push(Report {
                is_error,
                topic,
                function,
                place,
                text: text.to_string_lossy().into_owned(),
            });
        }
        let reports = Reports { context: Context::create(), list: Rc::default() };
        // SAFETY: see `report`.
        unsafe { shim::kilncc_report_to(reports.context.raw(), Rc::as_ptr(&reports.list).cast(), report) };
        reports
    }

    pub fn take(&self) -> Vec<Report> {
        self.list.take()
    }
}
