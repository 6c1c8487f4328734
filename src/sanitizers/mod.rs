//! The sanitizers, by the names that options, attributes and lists give them.
//!
//! Lowering adds the checks for undefined behaviour, the back end adds the others, and the link adds their runtimes.
//! This module knows none of the three.

mod glob;
mod list;

pub use list::{Entity, List};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Checks: u64 {
        const SIGNED_OVERFLOW = 1;
        const DIVISION_BY_ZERO = 1 << 1;
        const SHIFT_BASE = 1 << 2;
        const SHIFT_EXPONENT = 1 << 3;
        const NULL = 1 << 4;
        const ALIGNMENT = 1 << 5;
        const BOUNDS = 1 << 6;
        const BOOL = 1 << 7;
        const UNREACHABLE = 1 << 8;
        const ARRAY_LENGTH = 1 << 9;
        const FLOAT_CAST = 1 << 10;
        const BUILTIN = 1 << 11;
        const POINTER_OVERFLOW = 1 << 12;
        const NONNULL_ARGUMENT = 1 << 13;
        const NONNULL_RESULT = 1 << 14;
        const FUNCTION = 1 << 15;
        const OBJECT_SIZE = 1 << 16;

        const UNSIGNED_OVERFLOW = 1 << 17;
        const UNSIGNED_SHIFT_BASE = 1 << 18;
        const FLOAT_DIVISION_BY_ZERO = 1 << 19;
        const UNSIGNED_TRUNCATION = 1 << 20;
        const SIGNED_TRUNCATION = 1 << 21;
        const SIGN_CHANGE = 1 << 22;
        const BIT_FIELD_CONVERSION = 1 << 23;
        const NULLABILITY_ARGUMENT = 1 << 24;
        const NULLABILITY_ASSIGNMENT = 1 << 25;
        const NULLABILITY_RESULT = 1 << 26;
        /// `BOUNDS` holds for an array that ends a structure, too.
        const TRAILING_BOUNDS = 1 << 27;

        const LOCAL_BOUNDS = 1 << 28;
        const ADDRESS = 1 << 29;
        const POINTER_COMPARE = 1 << 30;
        const POINTER_SUBTRACT = 1 << 31;
        const LEAK = 1 << 32;
        const THREAD = 1 << 33;
        const MEMORY = 1 << 34;
        const FUZZER = 1 << 35;
        const FUZZER_NO_LINK = 1 << 36;
        /// Any of `-fsanitize-coverage=`.
        const COVERAGE = 1 << 37;
        /// What a function that is not checked still does, so that the others get no false reports.
        const BOOKKEEPING = 1 << 38;
    }
}

/// The members of `undefined` that check nothing in C.
const FOR_CPP: [&str; 3] = ["enum", "return", "vptr"];

/// The sanitizers of GCC and clang that kilncc lacks, by the starts of their names.
#[rustfmt::skip]
const MISSING: [&str; 14] = [
    "alloc-token", "cfi", "dataflow", "hwaddress", "kcfi", "kernel-", "memtag", "numerical", "objc-cast", "realtime",
    "safe-stack", "scudo", "shadow-call-stack", "type",
];

pub fn is_missing(name: &str) -> bool {
    MISSING.iter().any(|start| name.starts_with(start))
}

/// Whether `no_sanitize` can name it.
pub fn is_known(name: &str) -> bool {
    Checks::named(name).is_some() || name == "coverage" || is_missing(name)
}

const NAMES: &[(&str, Checks)] = &[
    ("address", Checks::ADDRESS),
    ("pointer-compare", Checks::POINTER_COMPARE),
    ("pointer-subtract", Checks::POINTER_SUBTRACT),
    ("leak", Checks::LEAK),
    ("thread", Checks::THREAD),
    ("memory", Checks::MEMORY),
    ("fuzzer", Checks::FUZZER),
    ("fuzzer-no-link", Checks::FUZZER_NO_LINK),
    ("alignment", Checks::ALIGNMENT),
    ("array-bounds", Checks::BOUNDS),
    ("bool", Checks::BOOL),
    ("builtin", Checks::BUILTIN),
    ("float-cast-overflow", Checks::FLOAT_CAST),
    ("float-divide-by-zero", Checks::FLOAT_DIVISION_BY_ZERO),
    ("function", Checks::FUNCTION),
    ("implicit-bitfield-conversion", Checks::BIT_FIELD_CONVERSION),
    ("implicit-integer-sign-change", Checks::SIGN_CHANGE),
    ("implicit-signed-integer-truncation", Checks::SIGNED_TRUNCATION),
    ("implicit-unsigned-integer-truncation", Checks::UNSIGNED_TRUNCATION),
    ("integer-divide-by-zero", Checks::DIVISION_BY_ZERO),
    ("local-bounds", Checks::LOCAL_BOUNDS),
    ("nonnull-attribute", Checks::NONNULL_ARGUMENT),
    ("null", Checks::NULL),
    ("nullability-arg", Checks::NULLABILITY_ARGUMENT),
    ("nullability-assign", Checks::NULLABILITY_ASSIGNMENT),
    ("nullability-return", Checks::NULLABILITY_RESULT),
    ("object-size", Checks::OBJECT_SIZE),
    ("pointer-overflow", Checks::POINTER_OVERFLOW),
    ("returns-nonnull-attribute", Checks::NONNULL_RESULT),
    ("shift-base", Checks::SHIFT_BASE),
    ("shift-exponent", Checks::SHIFT_EXPONENT),
    ("signed-integer-overflow", Checks::SIGNED_OVERFLOW),
    ("unreachable", Checks::UNREACHABLE),
    ("unsigned-integer-overflow", Checks::UNSIGNED_OVERFLOW),
    ("unsigned-shift-base", Checks::UNSIGNED_SHIFT_BASE),
    ("vla-bound", Checks::ARRAY_LENGTH),
    ("all", Checks::all().difference(Checks::COVERAGE).difference(Checks::BOOKKEEPING)),
    ("undefined", Checks::UNDEFINED),
    ("undefined-trap", Checks::UNDEFINED),
    ("bounds", Checks::BOUNDS.union(Checks::LOCAL_BOUNDS)),
    ("bounds-strict", Checks::BOUNDS.union(Checks::TRAILING_BOUNDS)),
    ("shift", Checks::SHIFT),
    ("integer", Checks::INTEGER),
    ("implicit-conversion", Checks::IMPLICIT_CONVERSION),
    ("implicit-integer-conversion", Checks::INTEGER_CONVERSION),
    ("implicit-integer-truncation", Checks::TRUNCATION),
    ("implicit-integer-arithmetic-value-change", Checks::SIGNED_TRUNCATION.union(Checks::SIGN_CHANGE)),
    ("nullability", Checks::NULLABILITY),
];

impl Checks {
    pub const UNDEFINED: Checks = Checks::through(Checks::OBJECT_SIZE);
    /// Those that lowering adds.
    pub const LOWERED: Checks = Checks::through(Checks::TRAILING_BOUNDS);
    /// Those that report through UndefinedBehaviorSanitizer's runtime, and can trap instead.
    pub const TRAPPABLE: Checks = Checks::through(Checks::LOCAL_BOUNDS);
    /// Those whose runtime takes over the heap.
    pub const WITH_ALLOCATOR: Checks = Checks::ADDRESS.union(Checks::LEAK).union(Checks::THREAD).union(Checks::MEMORY);

    pub const SHIFT: Checks = Checks::SHIFT_BASE.union(Checks::SHIFT_EXPONENT);
    pub const OVERFLOW: Checks = Checks::SIGNED_OVERFLOW.union(Checks::UNSIGNED_OVERFLOW);
    pub const TRUNCATION: Checks = Checks::SIGNED_TRUNCATION.union(Checks::UNSIGNED_TRUNCATION);
    pub const INTEGER_CONVERSION: Checks = Checks::TRUNCATION.union(Checks::SIGN_CHANGE);
    pub const IMPLICIT_CONVERSION: Checks = Checks::INTEGER_CONVERSION.union(Checks::BIT_FIELD_CONVERSION);
    pub const INTEGER: Checks = Checks::OVERFLOW
        .union(Checks::DIVISION_BY_ZERO)
        .union(Checks::SHIFT)
        .union(Checks::UNSIGNED_SHIFT_BASE)
        .union(Checks::INTEGER_CONVERSION);
    pub const NULLABILITY: Checks =
        Checks::NULLABILITY_ARGUMENT.union(Checks::NULLABILITY_ASSIGNMENT).union(Checks::NULLABILITY_RESULT);
    /// Those of a pointer that is about to be used.
    pub const ACCESS: Checks = Checks::NULL.union(Checks::ALIGNMENT).union(Checks::OBJECT_SIZE);

    /// All from the first to `last`.
    const fn through(last: Checks) -> Checks {
        Checks::from_bits_retain(last.bits() * 2 - 1)
    }

    /// What a name in `-fsanitize=` stands for.
    pub fn named(name: &str) -> Option<Checks> {
        let found = NAMES.iter().find(|(known, _)| *known == name).map(|&(_, checks)| checks);
        found.or(FOR_CPP.contains(&name).then(Checks::empty))
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|&(name, _)| name)
    }

    /// The names of its members, without those of groups.
    pub fn member_names(self) -> impl Iterator<Item = &'static str> {
        let is_member = move |check: Checks| check.bits().is_power_of_two() && self.contains(check);
        NAMES.iter().filter(move |(_, check)| is_member(*check)).map(|&(name, _)| name)
    }

    /// What a name in `no_sanitize` stands for. Another compiler's sanitizer is off already.
    pub fn named_in_attribute(name: &str) -> Checks {
        match name {
            "coverage" => Checks::COVERAGE,
            "instrumentation" => Checks::all(),
            "kernel-address" => Checks::ADDRESS,
            "kernel-memory" => Checks::MEMORY,
            _ => Checks::named(name).unwrap_or_default(),
        }
    }
}

bitflags::bitflags! {
    /// The kinds of `-fsanitize-coverage=`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Coverage: u32 {
        const FUNCTIONS = 1;
        const BLOCKS = 1 << 1;
        const EDGES = 1 << 2;
        const TRACE_PC = 1 << 3;
        const GUARDS = 1 << 4;
        const COUNTERS = 1 << 5;
        const FLAGS = 1 << 6;
        const PC_TABLE = 1 << 7;
        const CONTROL_FLOW = 1 << 8;
        const NO_PRUNING = 1 << 9;
        const INDIRECT_CALLS = 1 << 10;
        const COMPARISONS = 1 << 11;
        const DIVISIONS = 1 << 12;
        const INDICES = 1 << 13;
        const LOADS = 1 << 14;
        const STORES = 1 << 15;
        const STACK_DEPTH = 1 << 16;
    }
}

impl Coverage {
    /// Where the points are. One of these is in force.
    pub const PLACES: Coverage = Coverage::FUNCTIONS.union(Coverage::BLOCKS).union(Coverage::EDGES);
}

/// The sanitizers in force, and what a failed check does.
#[derive(Clone, Copy, Debug, Default, Hash)]
pub struct Sanitizers {
    pub checks: Checks,
    /// The checks after whose report the program goes on.
    pub recover: Checks,
    /// The checks that trap instead of reporting.
    pub trap: Checks,
    /// A report has only the kind of the fault and its address.
    pub is_minimal: bool,
}

impl Sanitizers {
    #[inline]
    pub fn has(self, any: Checks) -> bool {
        self.checks.intersects(any)
    }

    /// Whether some check calls UndefinedBehaviorSanitizer's runtime.
    pub fn reports_undefined(self) -> bool {
        self.has(Checks::TRAPPABLE - self.trap - Checks::TRAILING_BOUNDS)
    }

    pub fn needs_runtime(self) -> bool {
        self.reports_undefined() || self.has(Checks::TRAPPABLE.complement())
    }
}
