//! The settings that only LLVM's own command line can give, to the code generator here and to the one in a linker.

use super::{OptLevel, Options, Output};
use crate::target::{Arch, Target};

/// The routines of the C library that LLVM replaces loops with. Its switch for `memcpy` covers `memmove` too.
const LOOP_IDIOMS: [&str; 4] = ["memset", "memcpy", "strlen", "wcslen"];

impl Options {
    /// What compiling needs. It is empty unless a rare option was given.
    pub fn llvm_flags(&self) -> Vec<String> {
        let mut flags = self.sanitizers.llvm_flags();
        if self.no_loop_idioms {
            flags.extend(LOOP_IDIOMS.map(|routine| format!("-disable-loop-idiom-{routine}")));
        }
        let writes_text = self.output == Output::Assembly || self.observations.temporaries;
        let switches = [
            (self.layout.no_section_prefixes, "-profile-guided-section-prefix=false"),
            // A pipeline that is named by its level overrides what it is told of these two.
            (self.vectorize_loops == Some(false), "-vectorize-loops=false"),
            (self.vectorize_straight_line == Some(false), "-vectorize-slp=false"),
            (self.no_shrink_wrapping, "-enable-shrink-wrap=false"),
            (self.profiling.has_atomic_counters, "-instrprof-atomic-counter-update-all"),
            (self.profiling.has_atomic_counters, "-gcov-atomic-counter"),
            (self.x86.intel_syntax && writes_text && self.lto.is_none(), "-x86-asm-syntax=intel"),
        ];
        flags.extend(those_asked(switches));

        let jumps = self.layout.jump_align.map(|align| format!("-align-all-nofallthru-blocks={}", align.ilog2()));
        let labels = self.layout.label_align.map(|align| format!("-align-all-blocks={}", align.ilog2()));
        flags.extend(jumps.into_iter().chain(labels));
        flags
    }

    /// What a linker's code generator needs beyond [`Self::llvm_flags`], since bitcode has no place for it.
    pub fn link_time_flags(&self, target: &Target) -> Vec<String> {
        let switches = [
            (self.no_bss, "-nozero-initialized-in-bss"),
            (self.emulated_tls, "-emulated-tls"),
            (self.tls_descriptors, "-enable-tlsdesc"),
            (self.debug_format.is_strict, "-strict-dwarf"),
            (self.debug_format.is_for_lldb, "-debugger-tune=lldb"),
        ];
        let mut flags: Vec<_> = those_asked(switches).collect();
        flags.extend(self.observations.link_time_flags());
        flags.extend(self.layout.loop_align.map(|align| format!("-align-loops={align}")));

        // Each function names its own features. File-scope `asm` and the object's attributes have only these,
        // but on x86, whose assembler takes any instruction.
        // Without them, LLVM complains that RISC-V's usual ABI lacks its registers.
        let is_known = target.has_chosen_processor() || target.arch == Arch::Riscv64;
        if is_known && !target.arch.is_x86() {
            flags.push(format!("-mattr={}", target.features.join(",")));
        }
        flags
    }

    /// The level at which a linker optimizes, unless that is its default of 2. Code from `-O0` is marked as such.
    pub fn link_time_level(&self) -> Option<u32> {
        match self.level {
            OptLevel::O1 => Some(1),
            OptLevel::O3 => Some(3),
            OptLevel::O0 | OptLevel::O2 | OptLevel::Os | OptLevel::Oz => None,
        }
    }
}

fn those_asked<const N: usize>(switches: [(bool, &str); N]) -> impl Iterator<Item = String> {
    switches.into_iter().filter(|(is_asked, _)| *is_asked).map(|(_, flag)| flag.to_owned())
}
