//! What x86's code generator is asked for.

#[derive(Clone, Debug, Default, Hash)]
pub struct X86Options {
    /// `asm` is read, and assembly text is written, in Intel's syntax.
    pub intel_syntax: bool,
    /// The divisions and square roots that may start from an estimate, as LLVM's attribute lists them.
    pub estimates: Option<String>,
    pub skips_rax_setup: bool,
    /// Windows' `__chkstk` is not called.
    pub no_stack_probes: bool,
    /// The thread pointer is loaded before an offset is added to it.
    pub no_segment_offsets: bool,
    pub pads_thunk_calls: bool,
    /// The alignment that the stack has at each call, in place of the ABI's.
    pub stack_align: Option<u32>,
}

impl X86Options {
    /// The attributes that every definition gets, each with its value.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        let attributes = [
            self.estimates.as_deref().map(|operations| ("reciprocal-estimates", operations)),
            self.no_stack_probes.then_some(("no-stack-arg-probe", "")),
            self.no_segment_offsets.then_some(("indirect-tls-seg-refs", "")),
        ];
        attributes.into_iter().flatten()
    }

    /// The module flags that are set, each with its value.
    pub fn module_flags(&self) -> impl Iterator<Item = (&str, u32)> {
        let flags = [
            self.skips_rax_setup.then_some(("SkipRaxSetup", 1)),
            self.pads_thunk_calls.then_some(("indirect_branch_cs_prefix", 1)),
            self.stack_align.map(|bytes| ("override-stack-alignment", bytes)),
        ];
        flags.into_iter().flatten()
    }
}
