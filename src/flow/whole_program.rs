//! `-fwhole-program`: the module is all of the program, so its definitions become static.

use crate::ir::{Global, Linkage, Module, Visibility};

/// What start-up code calls, and what the code generator may call though the source does not.
const CALLED_FROM_OUTSIDE: [&str; 9] =
    ["main", "wmain", "WinMain", "wWinMain", "memcpy", "memmove", "memset", "memcmp", "bcmp"];

pub fn internalize(module: &mut Module) {
    for global in module.globals.values_mut().filter(|global| is_private_to_program(global)) {
        global.linkage = Linkage::Internal;
        global.visibility = Visibility::Default;
        global.is_duplicable = false;
    }
}

/// A name that starts with an underscore is the implementation's, as those of entry points and helper routines are.
fn is_private_to_program(global: &Global) -> bool {
    let is_exported = matches!(global.linkage, Linkage::External | Linkage::Weak | Linkage::Common);
    let is_needed = global.is_used
        || global.library.is_some()
        || global.name.starts_with('_')
        || CALLED_FROM_OUTSIDE.contains(&global.name.as_str());
    global.is_defined() && is_exported && !is_needed
}
