//! The passes of LLVM's code generator that would find nothing to do. At `-O0`, starting them for every function and
//! letting them look takes a tenth of its time.

use std::ffi::CStr;

use super::{Job, OptLevel, llvm};
use crate::target::Arch;

/// These act on attributes, intrinsics and types that kilncc never emits. An option that needs one must take it out.
const FOR_OTHER_COMPILERS: &[&CStr] = &[
    c"Lower AMX intrinsics",
    c"Lower AMX type for load/store",
    c"Fast Tile Register Preconfigure",
    c"Fast Tile Register Configure",
    c"X86 Lower Tile Copy",
    c"Lower Garbage Collection Instructions",
    c"Shadow Stack GC Lowering",
    c"Fixup Statepoint Caller Saved",
    c"Analyze Machine Code For Garbage Collection",
    c"StackMap Liveness Analysis",
    c"Instrument function entry/exit with calls to e.g. mcount() (post inlining)",
    c"Insert fentry calls",
    c"Insert XRay ops",
    c"Implement the 'patchable-function' attribute",
    c"Pseudo Probe Inserter",
    c"Safe Stack instrumentation pass",
    c"Insert KCFI indirect call checks",
    c"Machine Sanitizer Binary Metadata",
    c"X86 speculative load hardening",
    c"X86 Return Thunks",
    c"Contiguously Lay Out Funclets",
    c"Remove Loads Into Fake Uses",
    c"Stack Frame Layout Analysis",
];

/// These act on what [`Emitted::is_ordinary`](super::emit::Emitted) rules out, or under a hardening feature.
const FOR_RARE_CODE: &[&CStr] = &[
    c"Expand IR instructions",
    c"Expand Atomic instructions",
    c"Scalarize Masked Memory Intrinsics",
    c"Expand reduction intrinsics",
    c"Expand indirectbr instructions",
    c"Exception handling preparation",
    c"Prepare callbr",
    c"X86 Speculative Execution Side Effect Suppression",
    c"X86 Indirect Thunks",
    c"X86 Load Value Injection (LVI) Ret-Hardening",
];

const FOR_DEBUGGERS: &[&CStr] = &[c"Remove Redundant DEBUG_VALUE analysis", c"Live DEBUG_VALUE analysis"];

/// The names of the passes to leave out. They are those of x86-64's pipeline.
pub fn of(job: &Job, is_ordinary: bool) -> Vec<&'static CStr> {
    let options = job.options;
    let is_instrumented =
        options.sanitizers.has_passes() || options.coverage.is_some() || options.profile_generate.is_some();
    let is_instrumented = is_instrumented || options.profiling.has_hooks;
    if options.level != OptLevel::O0 || job.target.arch != Arch::X86_64 || is_instrumented || llvm::has_llvm_options() {
        return Vec::new();
    }
    let hardens = |feature: &String| ["retpoline", "lvi", "seses"].iter().any(|word| feature.contains(word));
    let is_ordinary = is_ordinary && !job.target.features.iter().any(hardens);
    let groups =
        [(true, FOR_OTHER_COMPILERS), (is_ordinary, FOR_RARE_CODE), (job.module.debug.is_none(), FOR_DEBUGGERS)];
    groups.into_iter().filter(|(is_idle, _)| *is_idle).flat_map(|(_, names)| names).copied().collect()
}
