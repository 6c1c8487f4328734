//! The limits that `ulimit` and control groups set on memory and threads.

use std::sync::RwLock;
use std::{mem, thread};

/// The stack of each thread that LLVM or lld starts.
const LIBRARY_STACK_SIZE: usize = 8 << 20;

/// The most bytes that the process may map, under `ulimit -v` or `ulimit -d`. It allocates nothing.
pub fn memory_limit() -> Option<usize> {
    let limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the pointer is to a live `rlimit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur
    };
    let least = limit(libc::RLIMIT_AS).min(limit(libc::RLIMIT_DATA));
    (least != libc::RLIM_INFINITY).then_some(least as usize)
}

/// Stacks may take an eighth of the memory.
pub fn threads_that_fit(stack_size: usize) -> usize {
    (memory_limit().unwrap_or(usize::MAX) / 8 / stack_size).max(1)
}

/// Keeps the stacks of LLVM's threads from following `ulimit -s`, under which they may overflow or be too large to map.
pub fn set_library_stack_size() {
    unsafe extern "C" {
        fn pthread_setattr_default_np(attributes: *const libc::pthread_attr_t) -> libc::c_int;
    }
    // SAFETY: the attributes are initialized before they are used, and are copied.
    unsafe {
        let mut attributes = mem::zeroed();
        libc::pthread_attr_init(&mut attributes);
        libc::pthread_attr_setstacksize(&mut attributes, LIBRARY_STACK_SIZE);
        pthread_setattr_default_np(&attributes);
    }
}

/// How many of `wanted` threads lld can be told to use, since it does not survive failing to start one.
pub fn linker_threads(wanted: usize) -> usize {
    /// One for linking and one for thin link-time optimization. A further thread removes the old output.
    const POOLS: usize = 2;
    let wanted = wanted.min(threads_that_fit(POOLS * LIBRARY_STACK_SIZE));
    if wanted == 1 {
        return 1;
    }
    (startable_threads(POOLS * wanted + 1).saturating_sub(1) / POOLS).max(1)
}

/// No one figure tells this: the user's other processes count, and so do those of the control group.
fn startable_threads(wanted: usize) -> usize {
    const SMALL_STACK: usize = 64 << 10;
    let gate = RwLock::new(());
    thread::scope(|scope| {
        let closed = gate.write();
        let start = |_| thread::Builder::new().stack_size(SMALL_STACK).spawn_scoped(scope, || drop(gate.read())).ok();
        let started: Vec<_> = (0..wanted).map_while(start).collect();
        drop(closed);
        started.into_iter().filter_map(|thread| thread.join().ok()).count()
    })
}
