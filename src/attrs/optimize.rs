//! The options of one function, as gcc's `optimize` attribute and pragma give them.

bitflags::bitflags! {
    /// What differs from the command line. An option that only lets the optimizer do more needs no bit.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct OwnOptions: u32 {
        const UNOPTIMIZED = 1;
        const SMALL = 1 << 1;
        const SMALLEST = 1 << 2;
        const WRAPPING_INTEGERS = 1 << 3;
        const WRAPPING_POINTERS = 1 << 4;
        const ANY_ALIASING = 1 << 5;
        const NULL_IS_VALID = 1 << 6;
        const NO_LOOP_IDIOMS = 1 << 7;
        const NO_TAIL_CALLS = 1 << 8;
        const NO_JUMP_TABLES = 1 << 9;
        const NO_STACK_PROTECTOR = 1 << 10;
        const STACK_PROTECTOR = 1 << 11;
        const FRAME_POINTER = 1 << 12;
        const NO_FRAME_POINTER = 1 << 13;
        const EXACT_MATH = 1 << 14;
        const INFINITE_MATH = 1 << 15;
        const NO_CONTRACTION = 1 << 16;
        const TRAPPING_INTEGERS = 1 << 17;
        const DYNAMIC_ROUNDING = 1 << 18;
        const FLOAT_EXCEPTIONS = 1 << 19;
        const SIGNALING_NANS = 1 << 20;
        const ROUNDED_X87 = 1 << 21;
        /// `no_instrument_function`
        const NO_HOOKS = 1 << 31;
    }
}

/// Each option without its `-f`, its opposite, and what the first turns on.
const SWITCHES: &[(&str, &str, OwnOptions)] = &[
    ("wrapv", "no-wrapv", OwnOptions::WRAPPING_INTEGERS),
    ("wrapv-pointer", "no-wrapv-pointer", OwnOptions::WRAPPING_POINTERS),
    ("no-strict-overflow", "strict-overflow", OwnOptions::WRAPPING_INTEGERS.union(OwnOptions::WRAPPING_POINTERS)),
    ("no-strict-aliasing", "strict-aliasing", OwnOptions::ANY_ALIASING),
    ("no-delete-null-pointer-checks", "delete-null-pointer-checks", OwnOptions::NULL_IS_VALID),
    ("no-tree-loop-distribute-patterns", "tree-loop-distribute-patterns", OwnOptions::NO_LOOP_IDIOMS),
    ("no-optimize-sibling-calls", "optimize-sibling-calls", OwnOptions::NO_TAIL_CALLS),
    ("no-jump-tables", "jump-tables", OwnOptions::NO_JUMP_TABLES),
    ("no-stack-protector", "stack-protector", OwnOptions::NO_STACK_PROTECTOR),
    ("stack-protector-all", "no-stack-protector", OwnOptions::STACK_PROTECTOR),
    ("no-omit-frame-pointer", "omit-frame-pointer", OwnOptions::FRAME_POINTER),
    ("omit-frame-pointer", "no-omit-frame-pointer", OwnOptions::NO_FRAME_POINTER),
    ("no-fast-math", "fast-math", OwnOptions::EXACT_MATH.union(OwnOptions::INFINITE_MATH)),
    ("no-unsafe-math-optimizations", "unsafe-math-optimizations", OwnOptions::EXACT_MATH),
    ("no-associative-math", "associative-math", OwnOptions::EXACT_MATH),
    ("no-reciprocal-math", "reciprocal-math", OwnOptions::EXACT_MATH),
    ("signed-zeros", "no-signed-zeros", OwnOptions::EXACT_MATH),
    ("no-finite-math-only", "finite-math-only", OwnOptions::INFINITE_MATH),
    ("fp-contract=off", "fp-contract=fast", OwnOptions::NO_CONTRACTION),
    ("trapv", "no-trapv", OwnOptions::TRAPPING_INTEGERS),
    ("rounding-math", "no-rounding-math", OwnOptions::DYNAMIC_ROUNDING),
    ("trapping-math", "no-trapping-math", OwnOptions::FLOAT_EXCEPTIONS),
    ("signaling-nans", "no-signaling-nans", OwnOptions::SIGNALING_NANS),
    ("float-store", "no-float-store", OwnOptions::ROUNDED_X87),
];

/// The starts of options that a program can observe, and that kilncc has only for a whole file.
const FOR_WHOLE_FILES: &[&str] = &[
    "excess-precision",
    "exceptions",
    "non-call-exceptions",
    "stack-protector",
    "stack-clash-protection",
    "align-functions",
    "pack-struct",
    "short-enums",
];

impl OwnOptions {
    /// Applies one option, such as `O0`, `2` or `-fwrapv`. Returns false if it should have an effect and has none.
    pub fn apply(&mut self, option: &str) -> bool {
        let option = option.strip_prefix("-f").or(option.strip_prefix('-')).unwrap_or(option);
        if let Some(level) = option.strip_prefix('O').or(option.parse::<u32>().ok().map(|_| option)) {
            self.set(OwnOptions::UNOPTIMIZED, level == "0");
            self.set(OwnOptions::SMALL, level == "s");
            self.set(OwnOptions::SMALLEST, level == "z");
            return true;
        }
        // Of these two, the later holds.
        match option {
            "wrapv" => self.remove(OwnOptions::TRAPPING_INTEGERS),
            "trapv" => self.remove(OwnOptions::WRAPPING_INTEGERS),
            _ => {}
        }
        for &(on, off, effect) in SWITCHES {
            if option == on || option == off {
                self.set(effect, option == on);
            }
        }
        SWITCHES.iter().any(|(on, ..)| *on == option) || !FOR_WHOLE_FILES.iter().any(|start| option.starts_with(start))
    }
}
