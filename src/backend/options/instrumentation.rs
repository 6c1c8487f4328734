//! What profilers and the rarer protections ask of the back end.

use std::path::PathBuf;

#[derive(Clone, Debug, Default, Hash)]
pub struct Profiling {
    /// The profile that is written or read has the counters of the source's regions, rather than LLVM's own.
    pub counts_regions: bool,
    pub has_atomic_counters: bool,
    /// Where `-fprofile-use` will look for this file's profile.
    pub home: Option<PathBuf>,
    /// A file of which the profile has nothing is worth a warning.
    pub expects_every_file: bool,
    /// Functions may have the attributes that make them call a profiler or a tracer.
    pub has_hooks: bool,
    /// Each function calls the tracer only the first time that it runs.
    pub traces_once: bool,
    /// The calls of `-pg` are listed in the section `__mcount_loc`.
    pub records_mcount: bool,
    /// They are no-ops of the same length, for the program to patch.
    pub has_idle_mcount: bool,
}

#[derive(Clone, Debug, Default, Hash)]
pub struct Hardening {
    /// As `-fzero-call-used-regs=` spells them.
    pub zeroed_registers: Option<String>,
    pub guard: StackGuard,
    /// Return addresses are signed with AArch64's second key.
    pub signs_with_b_key: bool,
    /// The object is marked as fit for AArch64's guarded control stack.
    pub suits_control_stack: bool,
}

/// Where a stack protector finds its value, as the options spell it.
#[derive(Clone, Debug, Default, Hash)]
pub struct StackGuard {
    pub kind: Option<String>,
    pub register: Option<String>,
    pub offset: Option<i32>,
    pub symbol: Option<String>,
}
