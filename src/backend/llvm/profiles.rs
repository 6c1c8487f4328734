//! The files that instrumented programs write, and the merged form of them that the optimizer reads.

use std::ffi::{c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::ptr::NonNull;

use inkwell::llvm_sys::prelude::{LLVMModuleRef, LLVMValueRef};
use inkwell::module::Module;
use inkwell::values::{AsValueRef, FunctionValue, GlobalValue};

use super::shim::{Sink, c_string};

unsafe extern "C" {
    fn kilncc_merge_profiles(paths: *const *const c_char, count: usize, drops_idle_functions: bool, out: Sink)
    -> usize;
    fn kilncc_open_profile(path: *const c_char, module: LLVMModuleRef, error: Sink) -> *mut c_void;
    fn kilncc_close_profile(reader: *mut c_void);
    fn kilncc_profile_counts(reader: *mut c_void, name: *const c_char, hash: u64, out: Sink) -> bool;
    fn kilncc_profile_hash(bytes: *const u8, length: usize) -> u64;
    fn kilncc_retain_globals(module: LLVMModuleRef, globals: *const LLVMValueRef, count: usize);
    fn kilncc_add_destructor(module: LLVMModuleRef, function: LLVMValueRef, priority: c_int);
}

/// Adds up profiles of any form. The error names the file that is at fault, and the reason.
pub fn merge_profiles(paths: &[PathBuf], drops_idle_functions: bool) -> Result<Vec<u8>, (&Path, String)> {
    let names: Vec<_> = paths.iter().map(|path| c_string(path.as_os_str().as_bytes())).collect();
    let pointers: Vec<_> = names.iter().map(|name| name.as_ptr()).collect();
    let mut out = Vec::new();
    let mut keep = |bytes: &[u8]| out = bytes.into();
    // SAFETY: the names outlive the call.
    let merged =
        unsafe { kilncc_merge_profiles(pointers.as_ptr(), pointers.len(), drops_idle_functions, Sink::new(&mut keep)) };
    match paths.get(merged) {
        Some(faulty) => Err((faulty, String::from_utf8_lossy(&out).into_owned())),
        None => Ok(out),
    }
}

/// A merged profile.
pub(super) struct Profile(NonNull<c_void>);

impl Profile {
    /// Also gives the module the profile's summary, by which the optimizer tells hot from cold.
    pub fn open(path: &Path, module: &Module) -> Result<Profile, String> {
        let path = c_string(path.as_os_str().as_bytes());
        let mut reason = String::new();
        let mut keep = |text: &[u8]| reason = String::from_utf8_lossy(text).into_owned();
        // SAFETY: the path and the module outlive the call.
        let reader = unsafe { kilncc_open_profile(path.as_ptr(), module.as_mut_ptr(), Sink::new(&mut keep)) };
        NonNull::new(reader).map(Profile).ok_or(reason)
    }

    /// Empty for a function that the profile lacks, and `None` for one that has changed since.
    pub fn counts(&self, name: &str, hash: u64) -> Option<Vec<u64>> {
        let name = c_string(name);
        let mut counts = Vec::new();
        let mut keep = |bytes: &[u8]| counts = bytes.as_chunks().0.iter().copied().map(u64::from_ne_bytes).collect();
        // SAFETY: the reader is open, and the name outlives the call.
        let is_current = unsafe { kilncc_profile_counts(self.0.as_ptr(), name.as_ptr(), hash, Sink::new(&mut keep)) };
        is_current.then_some(counts)
    }
}

impl Drop for Profile {
    fn drop(&mut self) {
        // SAFETY: nothing else owns the reader.
        unsafe { kilncc_close_profile(self.0.as_ptr()) }
    }
}

/// What stands for a name in profiles and coverage maps.
pub(super) fn hash(bytes: &[u8]) -> u64 {
    // SAFETY: the bytes are passed with their length.
    unsafe { kilncc_profile_hash(bytes.as_ptr(), bytes.len()) }
}

/// Makes the optimizer and the linker keep globals that nothing refers to.
pub(super) fn retain(module: &Module, globals: &[GlobalValue]) {
    let globals: Vec<_> = globals.iter().map(AsValueRef::as_value_ref).collect();
    // SAFETY: the globals are the module's.
    unsafe { kilncc_retain_globals(module.as_mut_ptr(), globals.as_ptr(), globals.len()) }
}

pub(super) fn add_destructor(module: &Module, function: FunctionValue) {
    const DEFAULT_PRIORITY: c_int = 65535;
    // SAFETY: the function is the module's.
    unsafe { kilncc_add_destructor(module.as_mut_ptr(), function.as_value_ref(), DEFAULT_PRIORITY) }
}
