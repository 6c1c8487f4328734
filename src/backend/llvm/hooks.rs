//! Lets the driver see the files that LLVM and lld open, and decide what happens when they cannot go on.
//!
//! `hooks.cpp` calls the exported functions here.

use std::cell::RefCell;
use std::ffi::{CStr, CString, OsStr, c_char, c_int, c_void};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::faults::running_pass;
use super::shim::{self, c_string};

/// How LLVM's fatal errors start when kilncc or LLVM is at fault, whatever the input.
const BUGS: [&str; 4] = ["Broken module", "Broken function", "FastISel", "Found "];

pub struct Hooks {
    /// Tells whether the file may be read.
    pub reading: fn(&Path) -> bool,
    /// Gives the path to write instead, which may be the same, or `None` to refuse.
    pub writing: fn(&Path) -> Option<PathBuf>,
    /// For a failure outside any [`attempt`].
    pub failure: fn(Failure) -> !,
    pub bug: fn(&str) -> !,
    pub out_of_memory: fn() -> !,
    /// lld has printed an error after which it cannot return.
    pub exit: fn(i32) -> !,
}

/// Why LLVM could not go on, where that is no bug.
#[derive(Debug, PartialEq, Eq)]
pub enum Failure {
    Write {
        /// As LLVM was asked to write it. `None` for a standard stream.
        path: Option<PathBuf>,
        cause: String,
    },
    Thread,
    /// The target, with the options in force, cannot do what the source asks.
    Code {
        /// The function's symbol.
        function: Option<String>,
        reason: String,
    },
}

static HOOKS: OnceLock<Hooks> = OnceLock::new();

thread_local! {
    /// The file that this thread last opened for writing, and the path that was opened for it.
    static WRITTEN: RefCell<Option<(PathBuf, CString)>> = const { RefCell::new(None) };
    static FAILURE: RefCell<Option<Failure>> = const { RefCell::new(None) };
}

unsafe extern "C" {
    fn kilncc_attempt(work: extern "C" fn(*mut c_void), state: *mut c_void) -> bool;
    fn kilncc_abandon();
    fn kilncc_remove_drafts();
    safe fn kilncc_output_error() -> c_int;
}

/// Only the first call counts.
pub fn install(hooks: Hooks) {
    extern "C" fn starve(_: *mut c_void, _: *const c_char, _: bool) {
        (installed().out_of_memory)()
    }
    if HOOKS.set(hooks).is_ok() {
        // SAFETY: the handlers are installed once, and do not return.
        unsafe {
            inkwell::support::error_handling::install_fatal_error_handler(on_fatal_error);
            shim::kilncc_on_failed_allocation(starve);
        }
    }
}

fn installed() -> &'static Hooks {
    HOOKS.get().expect("the hooks are set before LLVM's handlers are")
}

/// Runs `work`, and abandons it if LLVM fails on this thread.
///
/// LLVM cannot be unwound, nor its objects be destroyed halfway through a pass. So all that `work` owns then is leaked,
/// and it must hold no lock and have no threads of its own while it is in LLVM.
pub fn attempt<T>(work: impl FnOnce() -> T) -> Result<T, Failure> {
    extern "C" fn call(state: *mut c_void) {
        // SAFETY: `state` is the reference below, which outlives the call.
        unsafe { (*state.cast::<&mut dyn FnMut()>())() }
    }
    let mut work = Some(work);
    let mut result = None;
    let mut run: &mut dyn FnMut() = &mut || result = work.take().map(|work| work());
    // SAFETY: `call` gets the state that it expects.
    if unsafe { kilncc_attempt(call, (&raw mut run).cast()) } {
        Ok(result.expect("the work has run"))
    } else {
        Err(FAILURE.take().expect("the cause is noted before work is abandoned"))
    }
}

/// The error with which lld has failed to write to standard output, of which it says nothing.
pub fn output_error() -> Option<io::Error> {
    Some(kilncc_output_error()).filter(|&code| code != 0).map(io::Error::from_raw_os_error)
}

extern "C" fn on_fatal_error(reason: *const c_char) {
    // SAFETY: LLVM passes a C string.
    let reason = unsafe { CStr::from_ptr(reason) }.to_string_lossy();
    if BUGS.iter().any(|start| reason.starts_with(start)) {
        (installed().bug)(&reason)
    }
    FAILURE.set(Some(classify(&reason)));
    // SAFETY: see `attempt`. Past the first call, the process is about to end.
    unsafe {
        kilncc_abandon();
        kilncc_remove_drafts();
    }
    (installed().failure)(FAILURE.take().expect("it was just set"))
}

fn classify(reason: &str) -> Failure {
    if let Some(cause) = reason.strip_prefix("IO failure on output stream: ") {
        return Failure::Write { path: WRITTEN.take().map(|(path, _)| path), cause: cause.trim_end().to_owned() };
    }
    if reason.starts_with("pthread_") {
        return Failure::Thread;
    }
    Failure::Code { function: running_pass().map(|pass| pass.function), reason: plainly(reason) }
}

/// The instruction selector's errors go on to print its graph, with addresses that differ from run to run.
fn plainly(reason: &str) -> String {
    let line = reason.lines().next().unwrap_or_default();
    let Some(node) = line.strip_prefix("Cannot select: ") else { return line.to_owned() };
    let operation = node.strip_prefix("intrinsic %").or_else(|| Some(node.split_once(" = ")?.1)).unwrap_or(node);
    let name = operation.split([' ', '<']).next().unwrap_or_default();
    format!("the target has no instruction for '{name}' with the features that are on")
}

/// # Safety
/// `path` is a C string that outlives the result.
unsafe fn path_at<'a>(path: *const c_char) -> &'a Path {
    // SAFETY: the caller's promise.
    Path::new(OsStr::from_bytes(unsafe { CStr::from_ptr(path) }.to_bytes()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn kilncc_may_read(path: *const c_char) -> bool {
    // SAFETY: the wrapper passes a C string.
    HOOKS.get().is_none_or(|hooks| (hooks.reading)(unsafe { path_at(path) }))
}

/// The result is null, or lasts until this thread's next call.
#[unsafe(no_mangle)]
unsafe extern "C" fn kilncc_path_to_write(path: *const c_char) -> *const c_char {
    // SAFETY: the wrapper passes a C string.
    let path = unsafe { path_at(path) };
    let Some(opened) = HOOKS.get().map_or_else(|| Some(path.to_owned()), |hooks| (hooks.writing)(path)) else {
        return std::ptr::null();
    };
    let opened = c_string(opened.as_os_str().as_bytes());
    WRITTEN.with_borrow_mut(|written| written.insert((path.to_owned(), opened)).1.as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn kilncc_exit(status: c_int) -> ! {
    // SAFETY: the process is about to end.
    unsafe { kilncc_remove_drafts() };
    HOOKS.get().map_or_else(|| std::process::exit(status), |hooks| (hooks.exit)(status))
}

#[cfg(test)]
mod tests {
    use super::plainly;

    #[test]
    fn the_selector_s_graph_is_left_out() {
        plainly("Cannot select: intrinsic %llvm.x86.rdpid").find("for 'llvm.x86.rdpid' with").unwrap();
        plainly("Cannot select: 0x7f10: i64,ch = AtomicLoad<(load)> 0x7f20\n  0x7f20: i32")
            .find("'AtomicLoad'")
            .unwrap();
        assert_eq!(plainly("Unsupported calling convention\n"), "Unsupported calling convention");
    }
}
