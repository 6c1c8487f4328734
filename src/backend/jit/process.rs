//! Makes the process look to a loaded program as if it had been started for it.

use std::ffi::{CString, OsString, c_char, c_int};
use std::fs::File;
use std::ops::Range;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd};
use std::os::unix::ffi::OsStringExt;
use std::sync::OnceLock;
use std::{io, mem, ptr};

type Strings = *mut *mut c_char;

unsafe extern "C" {
    static mut environ: Strings;
    /// What `assert`, `err` and `error` call the program.
    static mut program_invocation_name: *mut c_char;
    static mut program_invocation_short_name: *mut c_char;
}

/// A file that is in no folder.
pub fn memory_file() -> io::Result<File> {
    // SAFETY: the name is a C string, and a new descriptor has no other owner.
    match unsafe { libc::memfd_create(c"kilncc".as_ptr(), libc::MFD_CLOEXEC) } {
        -1 => Err(io::Error::last_os_error()),
        descriptor => Ok(unsafe { File::from_raw_fd(descriptor) }),
    }
}

/// Runs `work` with standard output going to `file`.
pub fn with_output_to<T>(file: &File, work: impl FnOnce() -> T) -> io::Result<T> {
    let original = io::stdout().as_fd().try_clone_to_owned()?;
    // SAFETY: both descriptors are open, and standard output stays so.
    let redirect = |to: BorrowedFd| match unsafe { libc::dup2(to.as_raw_fd(), libc::STDOUT_FILENO) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    };
    redirect(file.as_fd())?;
    let result = work();
    redirect(original.as_fd()).map(|()| result)
}

/// The signals that whoever started kilncc has it ignore, as `nohup` does.
pub struct IgnoredSignals(Vec<c_int>);

impl IgnoredSignals {
    /// Ask before LLVM has installed any handler.
    pub fn now() -> IgnoredSignals {
        // SAFETY: all zeros is a valid `sigaction`, and nothing is changed.
        let is_ignored = |&signal: &c_int| unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
        };
        let is_own_choice = |signal: &c_int| [libc::SIGPIPE, libc::SIGXFSZ].contains(signal);
        IgnoredSignals(all_signals().filter(|signal| !is_own_choice(signal)).filter(is_ignored).collect())
    }

    /// Removes every handler, and the stack that they ran on.
    pub fn restore(&self) {
        let no_stack = libc::stack_t { ss_sp: ptr::null_mut(), ss_flags: libc::SS_DISABLE, ss_size: 0 };
        // SAFETY: neither disposition is a function, and no handler is running.
        unsafe {
            for signal in all_signals() {
                libc::signal(signal, if self.0.contains(&signal) { libc::SIG_IGN } else { libc::SIG_DFL });
            }
            libc::sigaltstack(&no_stack, ptr::null_mut());
        }
    }
}

/// The C library keeps the two between the standard and the real-time ones for itself.
fn all_signals() -> impl Iterator<Item = c_int> {
    (1..32).chain(libc::SIGRTMIN()..=libc::SIGRTMAX())
}

/// The addresses of a loaded program's `main`, and of its two lists of functions.
pub struct Program {
    pub(super) main: usize,
    pub(super) constructors: Range<usize>,
    pub(super) destructors: Range<usize>,
}

static DESTRUCTORS: OnceLock<Range<usize>> = OnceLock::new();

impl Program {
    /// Does what the start files do. `arguments` starts with the program's name.
    pub fn start(self, arguments: Vec<OsString>) -> ! {
        let raw = |word: OsString| CString::new(word.into_vec()).expect("an argument holds no zero").into_raw();
        let count = arguments.len() as c_int;
        let list: Strings =
            arguments.into_iter().map(raw).chain([ptr::null_mut()]).collect::<Vec<_>>().leak().as_mut_ptr();
        DESTRUCTORS.get_or_init(|| self.destructors);
        // SAFETY: the addresses are those of the loaded program's functions, and no other thread is at work. What the
        // program then does with the process is its own affair.
        unsafe {
            let slash = libc::strrchr(*list, b'/'.into());
            program_invocation_name = *list;
            program_invocation_short_name = if slash.is_null() { *list } else { slash.add(1) };
            // Registered first, so that it runs after the program's own handlers.
            libc::atexit(run_destructors);
            libc::dlerror();
            *libc::__errno_location() = 0;
            for &constructor in table::<unsafe extern "C-unwind" fn(c_int, Strings, Strings)>(&self.constructors) {
                constructor(count, list, environ);
            }
            let main: unsafe extern "C-unwind" fn(c_int, Strings, Strings) -> c_int =
                mem::transmute(ptr::with_exposed_provenance::<()>(self.main));
            libc::exit(main(count, list, environ))
        }
    }
}

/// # Safety
/// The addresses hold values of type `T`, for good.
unsafe fn table<T>(addresses: &Range<usize>) -> &'static [T] {
    // SAFETY: the caller's promise.
    unsafe {
        std::slice::from_raw_parts(ptr::with_exposed_provenance(addresses.start), addresses.len() / size_of::<T>())
    }
}

extern "C" fn run_destructors() {
    let addresses = DESTRUCTORS.get().expect("they were set before this was registered");
    // SAFETY: the table lists the loaded program's destructors.
    unsafe { table::<unsafe extern "C" fn()>(addresses).iter().rev().for_each(|destructor| destructor()) }
}
