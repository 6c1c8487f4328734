//! Finds the variables that have the name of a routine which the code generator calls unasked. A symbol of WebAssembly
//! is data or a function, and LLVM crashes over one that is both.

use inkwell::module::Module;
use inkwell::values::BasicValue;

use super::Job;
use super::reports::function_named;
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::target::Arch;

/// The intrinsics that become calls of the C library's function of that name.
#[rustfmt::skip]
const LIBRARY_INTRINSICS: &[&str] = &[
    "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "exp", "exp2", "exp10", "log", "log2",
    "log10", "pow", "fma", "round", "ldexp",
];
/// The suffix of an intrinsic's type, and that of the function for it.
const TYPE_SUFFIXES: [(&str, &str); 3] = [("f32", "f"), ("f64", ""), ("f128", "l")];

/// The names of the compiler's helpers tell machine modes and a count of operands, as `__multf3` and `__fixtfsi` do.
fn is_helper(name: &str) -> bool {
    let Some(name) = name.strip_prefix("__") else { return false };
    let is_conversion = name.starts_with("fix") || name.starts_with("float");
    let has_mode = |text: &str| ["hf", "sf", "df", "tf", "si", "di", "ti"].iter().any(|mode| text.ends_with(mode));
    name.strip_suffix(['2', '3', '4']).or(is_conversion.then_some(name)).is_some_and(has_mode)
}

impl Job<'_> {
    pub(super) fn shadowed_routines(&self, optimized: &Module) -> Vec<Diagnostic> {
        if self.target.arch != Arch::Wasm32 {
            return Vec::new();
        }
        let is_called = |name: &str| {
            TYPE_SUFFIXES.iter().any(|(ty, suffix)| {
                let stem = name.strip_suffix(suffix).filter(|stem| LIBRARY_INTRINSICS.contains(stem));
                let intrinsic = stem.and_then(|stem| optimized.get_function(&format!("llvm.{stem}.{ty}")));
                intrinsic.is_some_and(|it| it.as_global_value().as_pointer_value().get_first_use().is_some())
            })
        };
        let names = optimized.get_globals().map(|variable| variable.get_name().to_string_lossy().into_owned());
        let explain = |name: String| {
            let loc = function_named(self.module, &name).map(|variable| variable.loc);
            msg::variable_shadows_routine(name).at(loc.unwrap_or_default())
        };
        names.filter(|name| is_helper(name) || is_called(name)).map(explain).collect()
    }
}
