//! Loads an object into this process with ORC, LLVM's JIT, and hands the process over to it.
//!
//! The object is the whole program but for its shared libraries. Its undefined symbols are looked up here rather than
//! by ORC, so that it sees the libraries that it asked for, and not those that kilncc happens to use.

mod orc;
mod process;

use std::ffi::{CStr, CString, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use object::read::elf::ElfFile64;
use object::{Endianness, Object, ObjectSymbol, SymbolKind, elf};

pub use process::{IgnoredSignals, Program, memory_file, with_output_to};

use crate::target::Target;

/// The part of a linker script that lists the constructors and destructors in the order of their priorities.
/// `atexit` needs the handle, which the start files define in an executable.
pub const START_TABLE: &str = ".kilncc.start : ALIGN(8) {
  PROVIDE(__dso_handle = .); QUAD(0)
  __kilncc_constructors = .; *(.preinit_array) *(SORT_BY_INIT_PRIORITY(.init_array.*)) *(.init_array)
  __kilncc_destructors = .; *(SORT_BY_INIT_PRIORITY(.fini_array.*)) *(.fini_array)
  __kilncc_table_end = .; QUAD(0)
}";

const LANDMARKS: [&CStr; 4] = [c"main", c"__kilncc_constructors", c"__kilncc_destructors", c"__kilncc_table_end"];
/// What emulation puts before the name of a thread-local variable.
const EMULATED: &str = "__emutls_v.";

pub enum Failure {
    Undefined(Vec<String>),
    /// A symbol, and what kind of thing it is.
    Unsupported(String, &'static str),
    /// The loader's or ORC's own words.
    Refused(String),
}

/// Each of the `system` libraries is one that a program shares with kilncc, such as the C library.
pub fn load(object: &[u8], libraries: &[PathBuf], system: &[PathBuf], target: &Target) -> Result<Program, Failure> {
    let open = |paths: &[PathBuf]| paths.iter().map(|path| Library::open(path)).collect::<Result<Vec<_>, _>>();
    let (system, libraries) = (open(system)?, open(libraries)?);
    let find = |name: &CStr| match system.iter().any(|library| library.find(name).is_some()) {
        // The loader has moved `stdout` and its kin into kilncc, and `malloc` must be the one that the C library calls.
        true => Library(libc::RTLD_DEFAULT).find(name),
        false => libraries.iter().find_map(|library| library.find(name)),
    };
    let file = ElfFile64::<Endianness>::parse(object).map_err(|error| Failure::Refused(error.to_string()))?;
    let (mut imports, mut undefined, mut has_main) = (Vec::new(), Vec::new(), false);
    for symbol in file.symbols() {
        let name = CString::new(symbol.name_bytes().unwrap_or_default()).expect("a symbol's name ends at its zero");
        let text = || name.to_string_lossy().into_owned();
        if symbol.kind() == SymbolKind::Tls {
            return Err(Failure::Unsupported(text(), "a thread-local variable in code that is compiled already"));
        } else if symbol.elf_symbol().st_type() == elf::STT_GNU_IFUNC {
            return Err(Failure::Unsupported(text(), "an indirect function"));
        }
        has_main |= *name == *c"main" && symbol.is_global() && !symbol.is_undefined();
        if !symbol.is_undefined() || name.is_empty() || *name == *c"_GLOBAL_OFFSET_TABLE_" {
            continue;
        }
        let unemulated = name.to_bytes().strip_prefix(EMULATED.as_bytes()).and_then(|rest| CString::new(rest).ok());
        match (find(&name), unemulated) {
            (Some(address), _) => imports.push((name, address)),
            (None, _) if symbol.is_weak() => {}
            (None, Some(own)) if find(&own).is_some() => {
                return Err(Failure::Unsupported(
                    own.to_string_lossy().into(),
                    "a shared library's thread-local variable",
                ));
            }
            (None, _) => undefined.push(text().trim_start_matches(EMULATED).to_owned()),
        }
    }
    undefined.extend((!has_main).then(|| "main".to_owned()));
    if !undefined.is_empty() {
        undefined.sort();
        undefined.dedup();
        return Err(Failure::Undefined(undefined));
    }
    // Making a machine readies LLVM's back end, which ORC asks for even if it compiles nothing.
    super::llvm::machine(target, &super::Options::default(), false);
    let [main, constructors, destructors, end] = orc::link(object, &imports, LANDMARKS).map_err(Failure::Refused)?;
    Ok(Program { main, constructors: constructors..destructors, destructors: destructors..end })
}

/// A shared library, which is never closed.
struct Library(*mut c_void);

impl Library {
    fn open(path: &Path) -> Result<Library, Failure> {
        let name = CString::new(path.as_os_str().as_bytes()).map_err(|error| Failure::Refused(error.to_string()))?;
        // SAFETY: the name is a C string, and so is the error after a failure. Running the library's constructors is
        // what the user asked for.
        unsafe {
            let handle = libc::dlopen(name.as_ptr(), libc::RTLD_LAZY | libc::RTLD_GLOBAL);
            if handle.is_null() {
                return Err(Failure::Refused(CStr::from_ptr(libc::dlerror()).to_string_lossy().into_owned()));
            }
            Ok(Library(handle))
        }
    }

    fn find(&self, name: &CStr) -> Option<usize> {
        // SAFETY: the handle is open, and the name is a C string.
        Some(unsafe { libc::dlsym(self.0, name.as_ptr()) }.expose_provenance()).filter(|&address| address != 0)
    }
}
