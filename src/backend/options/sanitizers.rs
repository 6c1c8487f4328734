//! The sanitizers that are passes of LLVM: which run, and with what settings.

use crate::sanitizers::{Checks, Coverage, Sanitizers};

#[derive(Clone, Debug, Default, Hash)]
pub struct SanitizerOptions {
    pub set: Sanitizers,
    pub coverage: Coverage,
    pub no_use_after_scope: bool,
    /// MemorySanitizer records where a value was made (1), and where it was stored too (2).
    pub origins: u8,
    /// MemorySanitizer lets arguments and results be uninitialized.
    pub no_call_checks: bool,
    /// Each check that traps has an instruction of its own.
    pub keeps_traps_apart: bool,
    /// Options of LLVM, each with the sanitizer that it is for.
    pub tuning: Vec<(Checks, String)>,
}

const COVERAGE_FLAGS: [(Coverage, &str); 13] = [
    (Coverage::TRACE_PC, "trace-pc"),
    (Coverage::GUARDS, "trace-pc-guard"),
    (Coverage::COUNTERS, "inline-8bit-counters"),
    (Coverage::FLAGS, "inline-bool-flag"),
    (Coverage::PC_TABLE, "pc-table"),
    (Coverage::CONTROL_FLOW, "control-flow"),
    (Coverage::NO_PRUNING, "prune-blocks=false"),
    (Coverage::COMPARISONS, "trace-compares"),
    (Coverage::DIVISIONS, "trace-divs"),
    (Coverage::INDICES, "trace-geps"),
    (Coverage::LOADS, "trace-loads"),
    (Coverage::STORES, "trace-stores"),
    (Coverage::STACK_DEPTH, "stack-depth"),
];

impl SanitizerOptions {
    /// Whether any such pass runs. They keep tables for the whole file.
    #[inline]
    pub fn has_passes(&self) -> bool {
        self.set.has(Checks::ADDRESS | Checks::THREAD | Checks::MEMORY | Checks::LOCAL_BOUNDS | Checks::COVERAGE)
    }

    /// Whether reports name variables, which LLVM otherwise need not know.
    #[inline]
    pub fn names_variables(&self) -> bool {
        self.set.has(Checks::ADDRESS | Checks::MEMORY)
    }

    /// Whether a scalar argument or result is checked where it is passed. Caller and callee must agree on that.
    #[inline]
    pub fn checks_calls(&self) -> bool {
        self.set.has(Checks::MEMORY) && !self.no_call_checks
    }

    /// What follows the optimizer in a pipeline, from its comma on.
    pub fn passes(&self, is_optimized: bool) -> String {
        if !self.has_passes() {
            return String::new();
        }
        let address = if self.no_use_after_scope { "asan" } else { "asan<use-after-scope>" };
        let passes = [
            (self.set.has(Checks::LOCAL_BOUNDS), self.bounds_pass()),
            (self.set.has(Checks::COVERAGE), "sancov-module".into()),
            (self.set.has(Checks::MEMORY), self.memory_pass()),
            // It computes each shadow's address anew at every access.
            (self.set.has(Checks::MEMORY) && is_optimized, "function(early-cse<memssa>)".into()),
            (self.set.has(Checks::THREAD), "tsan-module,function(tsan)".into()),
            (self.set.has(Checks::ADDRESS), address.into()),
            // Thin link-time optimization knows globals by their names.
            (true, "name-anon-globals".into()),
        ];
        passes.into_iter().filter(|(is_wanted, _)| *is_wanted).map(|(_, pass)| format!(",{pass}")).collect()
    }

    fn bounds_pass(&self) -> String {
        let runtime = if self.set.is_minimal { "min-rt" } else { "rt" };
        let failure = if self.set.trap.contains(Checks::LOCAL_BOUNDS) {
            "trap".into()
        } else if self.set.recover.contains(Checks::LOCAL_BOUNDS) {
            runtime.into()
        } else {
            format!("{runtime}-abort")
        };
        format!("function(bounds-checking<{failure}>)")
    }

    fn memory_pass(&self) -> String {
        let recover = if self.set.recover.contains(Checks::MEMORY) { "recover;" } else { "" };
        let eager = if self.checks_calls() { "eager-checks;" } else { "" };
        format!("msan<{recover}{eager}track-origins={}>", self.origins)
    }

    /// The settings that a pipeline's text has no place for.
    pub(super) fn llvm_flags(&self) -> Vec<String> {
        let switches = [
            (self.set.has(Checks::ADDRESS & self.set.recover), "-asan-recover"),
            (self.set.has(Checks::POINTER_COMPARE), "-asan-detect-invalid-pointer-cmp"),
            (self.set.has(Checks::POINTER_SUBTRACT), "-asan-detect-invalid-pointer-sub"),
        ];
        let mut flags: Vec<String> = switches.iter().filter(|(is_on, _)| *is_on).map(|&(_, it)| it.into()).collect();
        flags.extend(self.tuning.iter().filter(|(check, _)| self.set.has(*check)).map(|(_, flag)| flag.clone()));

        let levels = [Coverage::FUNCTIONS, Coverage::BLOCKS, Coverage::EDGES, Coverage::INDIRECT_CALLS];
        let level = levels.iter().rposition(|&level| self.coverage.contains(level));
        flags.extend(level.map(|level| format!("-sanitizer-coverage-level={}", level + 1)));
        let kinds = COVERAGE_FLAGS.iter().filter(|(kind, _)| self.coverage.contains(*kind));
        flags.extend(kinds.map(|(_, name)| format!("-sanitizer-coverage-{name}")));
        flags
    }
}
