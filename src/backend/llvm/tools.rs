//! LLVM apart from code generation: the assembler, the linker, and its table of builtins.

use std::ffi::{CStr, CString, OsString, c_char};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use inkwell::module::Module;
use inkwell::values::FunctionValue;

use super::shim::{self, Sink, c_string};
use crate::backend::Options;
use crate::target::{ObjectFormat, Target};

fn pointers(strings: &[CString]) -> Vec<*const c_char> {
    strings.iter().map(|string| string.as_ptr()).collect()
}

pub struct Assembled {
    /// Absent after an error.
    pub object: Option<Vec<u8>>,
    /// The assembler's errors and warnings, as it prints them.
    pub messages: String,
}

/// Assembles a file to an object.
pub fn assemble(
    text: &[u8],
    name: &Path,
    target: &Target,
    options: &Options,
    include_dirs: &[PathBuf],
    dwarf_version: Option<u32>,
    prefix_map: &[(PathBuf, PathBuf)],
) -> Assembled {
    let (machine, name) = (super::machine(target, options, false), c_string(name.as_os_str().as_bytes()));
    let directories: Vec<_> = include_dirs.iter().map(|directory| c_string(directory.as_os_str().as_bytes())).collect();
    let prefixes = prefix_map.iter().flat_map(|(old, new)| [old, new]);
    let prefixes: Vec<_> = prefixes.map(|prefix| c_string(prefix.as_os_str().as_bytes())).collect();
    let (mut object, mut messages) = (Vec::new(), String::new());
    let (mut keep_object, mut keep_messages) =
        (|bytes: &[u8]| object = bytes.into(), |text: &[u8]| messages = String::from_utf8_lossy(text).into_owned());
    let (object_sink, message_sink) = (Sink::new(&mut keep_object), Sink::new(&mut keep_messages));
    // SAFETY: everything that is pointed to outlives the call, and the lengths are the slices' own.
    let succeeded = unsafe {
        shim::kilncc_assemble(
            machine.as_mut_ptr(),
            text.as_ptr(),
            text.len(),
            name.as_ptr(),
            pointers(&directories).as_ptr(),
            directories.len(),
            dwarf_version.unwrap_or(0),
            pointers(&prefixes).as_ptr(),
            prefixes.len(),
            object_sink,
            message_sink,
        )
    };
    Assembled { object: succeeded.then_some(object), messages }
}

/// Runs the form of lld that suits the target, which prints its own messages. It can be called once in a process.
pub fn link(target: &Target, arguments: &[OsString]) -> bool {
    let (flavor, name) = match target.object_format {
        ObjectFormat::Elf => (0, "ld.lld"),
        ObjectFormat::Coff => (1, "ld.lld"),
        ObjectFormat::Wasm => (2, "wasm-ld"),
        ObjectFormat::MachO => unreachable!("the driver does not link for macOS"),
    };
    // Link-time optimization needs it.
    super::machine::initialize(target.arch);
    let arguments: Vec<_> =
        std::iter::once(c_string(name)).chain(arguments.iter().map(|argument| c_string(argument.as_bytes()))).collect();
    // SAFETY: the strings outlive the call.
    unsafe { shim::kilncc_link(flavor, pointers(&arguments).as_ptr(), arguments.len()) }
}

/// Declares the intrinsic that LLVM maps a builtin to.
pub fn builtin_intrinsic<'c>(module: &Module<'c>, prefix: &CStr, builtin: &str) -> Option<FunctionValue<'c>> {
    // SAFETY: the strings outlive the call, and the result is null or a function of the module.
    unsafe {
        FunctionValue::new(shim::kilncc_intrinsic_for_builtin(
            module.as_mut_ptr(),
            prefix.as_ptr(),
            c_string(builtin).as_ptr(),
        ))
    }
}

static HAS_LLVM_OPTIONS: AtomicBool = AtomicBool::new(false);

pub fn has_llvm_options() -> bool {
    HAS_LLVM_OPTIONS.load(Ordering::Relaxed)
}

/// Passes options to LLVM's own parser, before any other use of LLVM. The error is its first complaint.
pub fn set_llvm_options(options: &[String]) -> Result<(), String> {
    HAS_LLVM_OPTIONS.store(!options.is_empty(), Ordering::Relaxed);
    let arguments: Vec<_> = std::iter::once(c_string("kilncc -mllvm")).chain(options.iter().map(c_string)).collect();
    let mut text = String::new();
    let mut keep = |complaints: &[u8]| text = String::from_utf8_lossy(complaints).into_owned();
    // SAFETY: the strings outlive the call.
    if unsafe {
        shim::kilncc_parse_options(pointers(&arguments).as_ptr(), arguments.len() as i32, Sink::new(&mut keep))
    } {
        return Ok(());
    }
    // LLVM prints what is wrong with a value by itself.
    let complaint = text.lines().next().unwrap_or("LLVM refuses the value").trim_start_matches("kilncc -mllvm: ");
    Err(complaint.split(".  Try").next().unwrap_or_default().to_owned())
}
