//! The machine attributes that make a function call a profiler or a tracer, and the tracer's functions.

/// Each names the function to call.
pub const ON_ENTRY: &str = "instrument-function-entry";
pub const ON_EXIT: &str = "instrument-function-exit";
pub const AFTER_INLINING: &str = "instrument-function-entry-inlined";
pub const ON_EXIT_AFTER_INLINING: &str = "instrument-function-exit-inlined";

/// `__fentry__` is called before the frame is set up.
pub const FENTRY: &str = "fentry-call";

pub const ENTER: &str = "__cyg_profile_func_enter";
pub const EXIT: &str = "__cyg_profile_func_exit";
pub const ENTER_BARE: &str = "__cyg_profile_func_enter_bare";
