//! What happens when LLVM cannot go on, and what it was doing then.

use std::ffi::{CStr, c_char, c_void};
use std::sync::OnceLock;

use super::shim::{self, Sink};

/// Has `on_bug` or `on_no_memory` end the process, before LLVM prints anything.
pub fn set_fatal_handlers(on_bug: fn(&str) -> !, on_no_memory: fn() -> !) {
    static ON_BUG: OnceLock<fn(&str) -> !> = OnceLock::new();
    static ON_NO_MEMORY: OnceLock<fn() -> !> = OnceLock::new();
    extern "C" fn fail(reason: *const c_char) {
        // SAFETY: LLVM passes a C string.
        let reason = unsafe { CStr::from_ptr(reason) }.to_string_lossy();
        ON_BUG.get().expect("it was set before this was installed")(&reason)
    }
    extern "C" fn starve(_: *mut c_void, _: *const c_char, _: bool) {
        ON_NO_MEMORY.get().expect("it was set before this was installed")()
    }
    if ON_BUG.set(on_bug).is_ok() && ON_NO_MEMORY.set(on_no_memory).is_ok() {
        // SAFETY: they are installed once, and do not return.
        unsafe {
            inkwell::support::error_handling::install_fatal_error_handler(fail);
            shim::kilncc_on_failed_allocation(starve);
        }
    }
}

pub struct RunningPass {
    pub name: String,
    /// The function's symbol.
    pub function: String,
}

/// The pass that this thread is running on a function. LLVM keeps this for its own crash reports, so it costs nothing.
pub fn running_pass() -> Option<RunningPass> {
    let mut innermost = None;
    let mut read = |line: &[u8]| innermost = innermost.take().or_else(|| read_entry(&String::from_utf8_lossy(line)));
    // SAFETY: the entries live in the frames of this thread's callers.
    unsafe { shim::kilncc_running_passes(Sink::new(&mut read)) };
    innermost
}

fn read_entry(line: &str) -> Option<RunningPass> {
    let (name, function) = line.strip_prefix("Running pass ")?.split_once(" on function ")?;
    let bare = |text: &str| text.trim_matches(['\'', '"', '@', '\n', '\x01']).trim_start_matches("\\01").to_owned();
    // The optimizer's passes are followed by their parameters.
    Some(RunningPass { name: bare(name.split('<').next()?), function: bare(function) })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_entries_of_both_pass_managers_are_read() {
        let read = |line| super::read_entry(line).map(|pass| format!("{}: {}", pass.name, pass.function));
        assert_eq!(read("Running pass 'Fast Allocator' on function '@\"\\01f\"'\n").unwrap(), "Fast Allocator: f");
        assert_eq!(read("Running pass \"sroa<modify-cfg>\" on function \"f\"\n").unwrap(), "sroa: f");
        assert_eq!(read("Running pass 'Function Pass Manager' on module ''.\n"), None);
    }
}
