//! Small blocks come from mimalloc, which also replaces `malloc` for LLVM and so saves it a tenth of its time.
//!
//! Large tables are mapped one by one. They then grow without being copied, and can sit on huge pages: faulting them
//! in a small page at a time would take a fifth of the front end's time.

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{ffi, ptr};

use mimalloc::MiMalloc;

use super::{faults, resources};

const SMALLEST_MAPPED: usize = 512 << 10;
const SMALLEST_HUGE: usize = 4 << 20;
const PAGE: usize = 4 << 10;
const FIRST_RESERVE: usize = 384 << 20;
/// Under a limit on memory, the heap grows by the smallest steps that mimalloc takes.
const LIMITED_RESERVE: usize = 64 << 20;

pub struct Allocator;

/// Left alone, mimalloc would reserve a gigabyte at its first use. This must run before LLVM's constructors do.
pub extern "C" fn reserve_heap() {
    /// `mi_option_arena_reserve`, in KiB.
    const RESERVE_OPTION: ffi::c_int = 23;
    unsafe extern "C" {
        fn mi_reserve_os_memory(size: usize, commit: bool, allow_large: bool) -> ffi::c_int;
        fn mi_option_set(option: ffi::c_int, value: ffi::c_long);
    }
    // SAFETY: neither takes pointers. After a failure, mimalloc reserves what it can when it needs it.
    unsafe {
        match resources::memory_limit() {
            // What is reserved and not used would be lacking for stacks and large tables.
            Some(_) => mi_option_set(RESERVE_OPTION, (LIMITED_RESERVE >> 10) as ffi::c_long),
            None => _ = mi_reserve_os_memory(FIRST_RESERVE, true, false),
        }
    }
}

static HAS_FAILED: AtomicBool = AtomicBool::new(false);

pub fn watch_for_failure() {
    unsafe extern "C" {
        fn mi_register_error(handler: extern "C" fn(ffi::c_int, *mut ffi::c_void), argument: *mut ffi::c_void);
    }
    extern "C" fn note(error: ffi::c_int, _: *mut ffi::c_void) {
        HAS_FAILED.fetch_or(error == libc::ENOMEM, Ordering::Relaxed);
    }
    // SAFETY: the handler has the type that mimalloc calls it by, and uses no argument.
    unsafe { mi_register_error(note, ptr::null_mut()) }
}

/// Whether `malloc` or `new` has ever found no memory.
pub fn has_failed() -> bool {
    HAS_FAILED.load(Ordering::Relaxed)
}

/// Rust's own report of a failure would ask for more memory, and could hang.
#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() { faults::out_of_memory() } else { block }
}

fn is_mapped(size: usize, layout: Layout) -> bool {
    size >= SMALLEST_MAPPED && layout.align() <= PAGE
}

/// Turns what `mmap` or `mremap` gave into a block.
fn block(mapping: *mut ffi::c_void, size: usize) -> *mut u8 {
    if mapping == libc::MAP_FAILED {
        faults::out_of_memory();
    }
    if size >= SMALLEST_HUGE {
        // SAFETY: the range is a live mapping, and the advice changes no contents.
        unsafe { libc::madvise(mapping, size, libc::MADV_HUGEPAGE) };
    }
    mapping.cast()
}

/// A new mapping holds zeros.
fn map(size: usize) -> *mut u8 {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: the kernel picks an address that is not in use.
    block(unsafe { libc::mmap(ptr::null_mut(), size, access, kind, -1, 0) }, size)
}

// SAFETY: a block's layout tells where it came from, and it is resized and returned there.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if is_mapped(layout.size(), layout) { map(layout.size()) } else { checked(unsafe { MiMalloc.alloc(layout) }) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if is_mapped(layout.size(), layout) {
            map(layout.size())
        } else {
            checked(unsafe { MiMalloc.alloc_zeroed(layout) })
        }
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (is_mapped(layout.size(), layout), is_mapped(size, layout)) {
            (false, false) => checked(unsafe { MiMalloc.realloc(old, layout, size) }),
            (true, true) => block(unsafe { libc::mremap(old.cast(), layout.size(), size, libc::MREMAP_MAYMOVE) }, size),
            _ => unsafe {
                let new = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                ptr::copy_nonoverlapping(old, new, size.min(layout.size()));
                self.dealloc(old, layout);
                new
            },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if is_mapped(layout.size(), layout) {
            unsafe { libc::munmap(block.cast(), layout.size()) };
        } else {
            unsafe { MiMalloc.dealloc(block, layout) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contents_survive_moves_between_the_two_sources() {
        let mut layout = Layout::new::<[u64; 4]>();
        // SAFETY: each call gets the block and the layout that the one before gave.
        unsafe {
            let mut block = Allocator.alloc(layout);
            block.cast::<[u64; 4]>().write([1, 2, 3, 4]);
            for size in [SMALLEST_MAPPED - 1, SMALLEST_MAPPED, 3 * SMALLEST_HUGE, SMALLEST_MAPPED + 1, 32] {
                block = Allocator.realloc(block, layout, size);
                layout = Layout::from_size_align(size, layout.align()).unwrap();
                assert_eq!(block.cast::<[u64; 4]>().read(), [1, 2, 3, 4]);
                block.add(size - 1).write(0);
            }
            Allocator.dealloc(block, layout);
        }
    }
}
