//! Every way in which the process ends: normally, by an interrupt, or by a bug. None leaves temporary files, or keeps
//! a token of the jobserver.
//!
//! Signal handlers run this code, so it waits for no lock, and allocates only once all that matters is done.

use std::cell::Cell;
use std::ffi::{CString, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::sync::{Once, OnceLock};
use std::{mem, panic, ptr};

use super::error::Error;
use super::{allocator, delivery, held_output, jobserver, output, overwriting};
use crate::backend::hooks::{Failure, Hooks};
use crate::source::{self, Loc, SourceMap};
use crate::{backend, ir, syntax};

/// `EX_SOFTWARE` in `sysexits.h`.
const INTERNAL_ERROR_STATUS: i32 = 70;

/// What a thread is doing, for the report of an internal error.
#[derive(Clone, Copy)]
pub struct Activity {
    pub phase: &'static str,
    pub file: &'static str,
}

thread_local! {
    static ACTIVITY: Cell<Option<Activity>> = const { Cell::new(None) };
    /// Not null only during [`with_sources`].
    static SOURCES: Cell<*const SourceMap> = const { Cell::new(ptr::null()) };
    /// Not null only during [`with_module`].
    static MODULE: Cell<*const ir::Module> = const { Cell::new(ptr::null()) };
    static IS_READING: Cell<bool> = const { Cell::new(false) };
}

/// A panic's text and place, kept until the sources can be looked at.
static HELD_PANIC: OnceLock<(String, Loc)> = OnceLock::new();

/// Should `work` fail by a bug, the report names the place in `sources` that it had reached.
pub fn with_sources<T>(sources: &SourceMap, work: impl FnOnce() -> T) -> T {
    source::set_focus(Loc::default());
    let outer = SOURCES.replace(sources);
    let result = work();
    SOURCES.set(outer);
    result
}

/// Likewise, and the report names the function of `module` that LLVM was working on.
pub fn with_module<T>(sources: &SourceMap, module: &ir::Module, work: impl FnOnce() -> T) -> T {
    let outer = MODULE.replace(module);
    let result = with_sources(sources, work);
    MODULE.set(outer);
    result
}

/// A panic in `work`, which is still adding to the sources, unwinds to here and gives `None`. The caller then ends the
/// process with [`report_held_panic`].
pub fn while_reading<T>(work: impl FnOnce() -> T) -> Option<T> {
    source::set_focus(Loc::default());
    IS_READING.set(true);
    let result = panic::catch_unwind(panic::AssertUnwindSafe(work));
    IS_READING.set(false);
    result.ok()
}

pub fn report_held_panic(sources: &SourceMap) -> ! {
    let (message, focus) = HELD_PANIC.get().expect("the hook has run before unwinding starts");
    with_sources(sources, || {
        source::set_focus(*focus);
        internal_error(message)
    })
}

fn place_in_source() -> Option<String> {
    // SAFETY: `with_sources` and `with_module` keep these borrowed for as long as the pointers are set.
    let (sources, module) = unsafe { (SOURCES.get().as_ref()?, MODULE.get().as_ref()) };
    let place = |loc: Loc| {
        let position = loc.is_known().then(|| sources.position(loc))?;
        Some(format!("{}:{}:{}", position.path.display(), position.line, position.column))
    };
    let Some((module, pass)) = module.zip(backend::running_pass()) else {
        return Some(format!("  at or after {}\n", place(source::focus())?));
    };
    let function = backend::function_named(module, &pass.function);
    let (name, at) = function.map_or((&pass.function, None), |function| (&function.name, place(function.loc)));
    let at = at.map(|place| format!(" at {place}")).unwrap_or_default();
    Some(format!("  in the function '{name}'{at}, in LLVM's pass '{}'\n", pass.name))
}

pub fn activity() -> Option<Activity> {
    ACTIVITY.get()
}

pub fn set_activity(activity: Activity) {
    ACTIVITY.set(Some(activity));
}

/// A node of a list that only grows, newest first, so that files come before their folder.
struct Temporary {
    path: CString,
    older: *const Temporary,
}

static TEMPORARIES: AtomicPtr<Temporary> = AtomicPtr::new(ptr::null_mut());

/// Has the file or empty folder removed when the process ends, if it is there then.
pub fn remove_at_exit(path: &Path) {
    let Ok(path) = CString::new(path.as_os_str().as_bytes()) else { return };
    let node = Box::leak(Box::new(Temporary { path, older: ptr::null() }));
    let _ = TEMPORARIES.fetch_update(Ordering::AcqRel, Ordering::Acquire, |older| {
        node.older = older;
        Some(&raw mut *node)
    });
}

fn remove_temporaries() {
    let mut next = TEMPORARIES.load(Ordering::Acquire).cast_const();
    // SAFETY: nodes are never freed, nor changed once they are in the list.
    while let Some(node) = unsafe { next.as_ref() } {
        // SAFETY: the path is a C string.
        unsafe {
            if libc::unlink(node.path.as_ptr()) != 0 {
                libc::rmdir(node.path.as_ptr());
            }
        }
        next = node.older;
    }
}

/// Keeps signals from this thread until it is dropped.
pub struct BlockedSignals(libc::sigset_t);

impl BlockedSignals {
    pub fn new() -> BlockedSignals {
        // SAFETY: all zeros is a valid set, and the pointers are to live ones.
        unsafe {
            let mut all = mem::zeroed();
            let mut before = mem::zeroed();
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
            BlockedSignals(before)
        }
    }
}

impl Drop for BlockedSignals {
    fn drop(&mut self) {
        // SAFETY: the pointer is to a live set.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, ptr::null_mut()) };
    }
}

extern "C" fn clean_up() {
    let _blocked = BlockedSignals::new();
    jobserver::give_back_all();
    held_output::release();
    remove_temporaries();
}

/// Ends the process at once. Running LLVM's destructors would only cost time.
pub fn exit(status: i32) -> ! {
    clean_up();
    // SAFETY: nothing is buffered, and `_exit` has no other requirement.
    unsafe { libc::_exit(status) }
}

pub fn install_handlers() {
    panic::set_hook(Box::new(|panic| {
        exit_if_out_of_memory();
        let place = panic.location().map(|place| format!(" ({}:{})", place.file(), place.line())).unwrap_or_default();
        let trace = std::backtrace::Backtrace::capture();
        let is_captured = trace.status() == std::backtrace::BacktraceStatus::Captured;
        let trace = if is_captured { format!("\n{trace}") } else { String::new() };
        let message = format!("{}{place}{trace}", panic.payload_as_str().unwrap_or("a panic"));
        if !IS_READING.get() && std::thread::current().name() != Some(syntax::PARSER_THREAD) {
            internal_error(&message)
        }
        let _ = HELD_PANIC.set((message, source::focus()));
    }));
    backend::hooks::install(Hooks {
        reading: overwriting::allow_reading,
        writing: delivery::path_to_write,
        failure: on_failure,
        bug: internal_error,
        out_of_memory,
        exit,
    });
    allocator::watch_for_failure();
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT] {
        // A signal that the parent ignores, as `nohup` does, stays ignored.
        if handle(signal, on_interrupt as *const () as usize) == libc::SIG_IGN {
            handle(signal, libc::SIG_IGN);
        }
    }
    for signal in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT, libc::SIGTRAP] {
        handle(signal, on_crash as *const () as usize);
    }
    // Passing the limit on file size is then an ordinary failed write.
    handle(libc::SIGXFSZ, libc::SIG_IGN);
}

/// Cleans up after the other signals that end a process too, and after LLVM's calls of `exit`. A short run that holds
/// nothing need not pay for that.
pub fn catch_rare_endings() {
    use libc::{SIGALRM, SIGIO, SIGPROF, SIGPWR, SIGSTKFLT, SIGSYS, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU};
    static CAUGHT: Once = Once::new();
    CAUGHT.call_once(|| {
        let standard = [SIGALRM, SIGIO, SIGPROF, SIGPWR, SIGSTKFLT, SIGSYS, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU];
        for signal in standard.into_iter().chain(libc::SIGRTMIN()..=libc::SIGRTMAX()).filter(|&it| is_fatal(it)) {
            handle(signal, on_interrupt as *const () as usize);
        }
        // SAFETY: the function lasts as long as the process.
        unsafe { libc::atexit(clean_up) };
    });
}

/// False if the signal is ignored, or belongs to something else, such as a profiler.
fn is_fatal(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and nothing is changed.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_DFL
    }
}

/// Sets a signal's handler, and returns the one before.
fn handle(signal: c_int, handler: libc::sighandler_t) -> libc::sighandler_t {
    // SAFETY: all zeros is a valid `sigaction`, and the handlers here call only async-signal-safe functions.
    unsafe {
        let (mut action, mut old): (libc::sigaction, libc::sigaction) = (mem::zeroed(), mem::zeroed());
        action.sa_sigaction = handler;
        action.sa_flags = libc::SA_ONSTACK;
        libc::sigaction(signal, &action, &mut old);
        old.sa_sigaction
    }
}

/// Dies of the same signal, so that the shell or make can tell.
extern "C" fn on_interrupt(signal: c_int) {
    clean_up();
    handle(signal, libc::SIG_DFL);
    // SAFETY: `raise` takes no pointers.
    unsafe { libc::raise(signal) };
}

extern "C" fn on_crash(signal: c_int) {
    if signal == libc::SIGABRT {
        exit_if_out_of_memory();
    }
    internal_error(match signal {
        libc::SIGSEGV | libc::SIGBUS => "invalid memory access or stack overflow",
        libc::SIGABRT => "aborted",
        _ => "illegal instruction or arithmetic fault",
    })
}

/// LLVM has failed where its work cannot be abandoned, as it cannot in the linker.
fn on_failure(failure: Failure) -> ! {
    if let Failure::Write { path: Some(partial), .. } = &failure {
        output::remove_stale(partial);
    }
    output::to_stderr(Error::from(failure).to_string());
    exit(1)
}

pub fn out_of_memory() -> ! {
    write_raw(&["kilncc: error: out of memory\n"]);
    exit(1)
}

/// LLVM aborts when an allocation fails, and growing a stack panics. Neither is a bug.
fn exit_if_out_of_memory() {
    if allocator::has_failed() || std::io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
        out_of_memory()
    }
}

pub fn internal_error(message: &str) -> ! {
    static REPORTED: AtomicBool = AtomicBool::new(false);
    if REPORTED.swap(true, Ordering::Relaxed) {
        // Another thread is writing its report, and gets the time to finish.
        std::thread::sleep(std::time::Duration::from_secs(1));
        exit(INTERNAL_ERROR_STATUS);
    }
    write_raw(&["kilncc: internal compiler error: ", message.trim_end(), "\n"]);
    if let Some(Activity { phase, file }) = ACTIVITY.get() {
        write_raw(&["  while ", phase, ": ", file, "\n"]);
    }
    // Finding the place allocates, and so may crash again.
    clean_up();
    write_raw(&[&place_in_source().unwrap_or_default()]);
    write_raw(&[concat!(
        "  help: this is a bug in kilncc ",
        env!("CARGO_PKG_VERSION"),
        ". Please report it on the project's issue tracker, with the command line\n",
        "        and the preprocessed source, which the same command writes with -E in place of -c.\n"
    )]);
    exit(INTERNAL_ERROR_STATUS)
}

fn write_raw(parts: &[&str]) {
    for part in parts {
        // SAFETY: the pointer and length are a live string's.
        unsafe { libc::write(libc::STDERR_FILENO, part.as_ptr().cast(), part.len()) };
    }
}
