//! The linker's command line, and the system files that go on it. This module runs nothing and reads no objects.
//!
//! [`Toolchain`] knows where a target's files are. Each kind of system has a file that puts them in order.

mod bare_metal;
mod layout;
mod linux;
mod packages;
mod sanitizers;
mod toolchain;
mod variants;
mod wasi;
mod windows;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

pub use layout::Roots;
pub use packages::MissingFile;
pub use sanitizers::SanitizerOptions;
pub use toolchain::Toolchain;
pub use wasi::STACK_CHECK;

use crate::target::Os;

/// The library of routines that compiled code calls for what the machine lacks, such as wide division.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Helpers {
    Libgcc,
    CompilerRt,
}

/// The library that unwinds the stack, for `cleanup` attributes and cancelled threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unwinder {
    #[default]
    Libgcc,
    Libunwind,
    None,
}

/// A C library for Linux that `-m` can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CLibrary {
    Glibc,
    Uclibc,
}

/// What the command line says about linking.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub shared: bool,
    pub relocatable: bool,
    pub static_libraries: bool,
    pub static_pie: bool,
    /// `-dynamic`, which matters where programs are static by default.
    pub dynamic: bool,
    pub pie: bool,
    pub no_pie: bool,
    pub no_start_files: bool,
    pub no_default_libraries: bool,
    pub no_c_library: bool,
    pub static_libgcc: bool,
    /// `None` leaves the choice to the target.
    pub helpers: Option<Helpers>,
    pub unwinder: Unwinder,
    pub threads: bool,
    /// Flushes subnormal numbers to zero from start-up on.
    pub fast_math: bool,
    pub sanitizers: SanitizerOptions,
    /// The two share a library. Only the profile's part of it starts by itself, and writes a file at exit.
    pub profile_runtime: bool,
    pub coverage_runtime: bool,
    /// The start file samples the program, and writes `gmon.out` at exit.
    pub gprof: bool,
    /// On Windows, the checks call a library of their own.
    pub stack_protector: bool,
    /// On Windows, a program with windows rather than a console, or the reverse.
    pub subsystem: Option<&'static str>,
    /// On Windows, the program starts at `wmain` or `wWinMain`.
    pub unicode: bool,
    /// On Windows, `-mthreads`.
    pub mingw_threads: bool,
    /// On Linux, whose dynamic linker a program names. `None` leaves the choice to the target.
    pub c_library: Option<CLibrary>,
    pub roots: Roots,
    /// For WASI, a module that stays loaded and has no `main`.
    pub reactor: bool,
    /// `-L`
    pub directories: Vec<PathBuf>,
    /// Linker options whose place among the inputs does not matter.
    pub flags: Vec<OsString>,
}

impl Options {
    fn has_start_files(&self) -> bool {
        !self.no_start_files && !self.relocatable
    }

    pub fn has_default_libraries(&self) -> bool {
        !self.no_default_libraries && !self.relocatable
    }
}

/// The arguments for the target's linker. `inputs` are files, libraries and options, in the user's order.
pub fn command_line(
    toolchain: &Toolchain,
    options: &Options,
    inputs: Vec<OsString>,
    output: &Path,
) -> Result<Vec<OsString>, MissingFile> {
    let mut line = CommandLine { toolchain, options, inputs, output, words: Vec::new() };
    match toolchain.target.os {
        Os::Linux => linux::arrange(&mut line),
        Os::Windows => windows::arrange(&mut line),
        Os::Wasi => wasi::arrange(&mut line),
        Os::None => bare_metal::arrange(&mut line),
        Os::MacOs => unreachable!("the driver plans no link for macOS"),
    }?;
    Ok(line.words)
}

/// An option with its value attached, such as `-L/usr/lib`.
pub fn glued(option: &str, value: impl AsRef<OsStr>) -> OsString {
    let mut word = OsString::from(option);
    word.push(value);
    word
}

/// The outcome of adding to a command line.
type Added = Result<(), MissingFile>;

struct CommandLine<'a> {
    toolchain: &'a Toolchain<'a>,
    options: &'a Options,
    inputs: Vec<OsString>,
    output: &'a Path,
    words: Vec<OsString>,
}

impl CommandLine<'_> {
    fn add(&mut self, words: &[&str]) {
        self.words.extend(words.iter().map(OsString::from));
    }

    fn add_file(&mut self, name: &str) -> Added {
        self.words.push(self.toolchain.require(name)?.into());
        Ok(())
    }

    /// Adds those of the files that are installed.
    fn add_optional_files(&mut self, names: &[&str]) {
        self.words.extend(names.iter().filter_map(|name| self.toolchain.find(name)).map(OsString::from));
    }

    fn add_machine(&mut self) {
        self.add(&["-m", self.toolchain.target.linker_emulation]);
    }

    fn add_output(&mut self) {
        self.words.extend(["-o".into(), self.output.into()]);
        self.words.extend(self.options.flags.iter().cloned());
    }

    /// Adds the search path, and the user's inputs between the runtimes that instrumented code needs.
    fn add_inputs(&mut self) -> Added {
        let (toolchain, options) = (self.toolchain, self.options);
        let given = options.directories.iter().map(|directory| toolchain.expand_sysroot(directory));
        self.words.extend(given.chain(toolchain.library_directories().iter().cloned()).map(|path| glued("-L", &path)));
        self.sanitizer_runtimes()?;
        self.words.append(&mut self.inputs);
        if (options.profile_runtime || options.coverage_runtime) && !options.relocatable {
            self.words.extend(options.profile_runtime.then(|| "-u__llvm_profile_runtime".into()));
            self.words.push(toolchain.runtime("profile")?.into());
        }
        Ok(())
    }
}
