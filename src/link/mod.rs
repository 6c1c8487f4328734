//! The linker's command line, and the system files that go on it. This module runs nothing and reads no objects.

mod toolchain;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

pub use toolchain::{MissingFile, Toolchain};

/// What the command line says about linking.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub shared: bool,
    pub relocatable: bool,
    pub static_libraries: bool,
    pub static_pie: bool,
    pub no_pie: bool,
    pub no_start_files: bool,
    pub no_default_libraries: bool,
    pub no_c_library: bool,
    pub static_libgcc: bool,
    /// Takes the helper routines from compiler-rt instead of libgcc.
    pub compiler_rt: bool,
    pub threads: bool,
    /// Flushes subnormal numbers to zero from start-up on.
    pub fast_math: bool,
    pub address_sanitizer: bool,
    pub leak_sanitizer: bool,
    pub undefined_sanitizer: bool,
    pub profile_runtime: bool,
    /// `-L`
    pub directories: Vec<PathBuf>,
    /// Linker options whose place among the inputs does not matter.
    pub flags: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Image {
    Relocatable,
    Shared,
    StaticPie,
    Static,
    Pie,
    Executable,
}

impl Options {
    fn image(&self) -> Image {
        match self {
            Options { relocatable: true, .. } => Image::Relocatable,
            Options { shared: true, .. } => Image::Shared,
            Options { static_pie: true, .. } => Image::StaticPie,
            Options { static_libraries: true, .. } => Image::Static,
            Options { no_pie: true, .. } => Image::Executable,
            _ => Image::Pie,
        }
    }

    fn is_static(&self) -> bool {
        self.static_libraries || self.static_pie
    }

    /// The one sanitizer runtime that covers all that was asked for. A program carries it for its libraries too.
    fn sanitizer_runtime(&self) -> Option<&'static str> {
        match self {
            Options { shared: true, .. } | Options { relocatable: true, .. } => None,
            Options { address_sanitizer: true, .. } => Some("asan"),
            Options { leak_sanitizer: true, .. } => Some("lsan"),
            Options { undefined_sanitizer: true, .. } => Some("ubsan_standalone"),
            _ => None,
        }
    }
}

/// The arguments for a linker with GNU ld's syntax. `inputs` are files, libraries and options, in the user's order.
pub fn command_line(
    toolchain: &Toolchain,
    options: &Options,
    inputs: Vec<OsString>,
    output: &Path,
) -> Result<Vec<OsString>, MissingFile> {
    let mut line = CommandLine { toolchain, options, image: options.image(), words: Vec::new() };
    let has_start_files = !options.no_start_files && !options.relocatable;
    line.image_kind();
    line.words.extend(["-o".into(), output.into()]);
    line.words.extend(options.flags.iter().cloned());
    if has_start_files {
        line.start_files()?;
    }
    let directories = options.directories.iter().map(|directory| toolchain.expand_sysroot(directory));
    line.words
        .extend(directories.chain(toolchain.library_directories().iter().cloned()).map(|path| glued("-L", &path)));
    line.sanitizer_runtimes()?;
    line.words.extend(inputs);
    if options.profile_runtime && !options.relocatable {
        line.words.extend(["-u__llvm_profile_runtime".into(), toolchain.runtime("profile")?.into()]);
    }
    if !options.no_default_libraries && !options.relocatable {
        line.default_libraries()?;
    }
    if has_start_files {
        line.end_files()?;
    }
    Ok(line.words)
}

/// An option with its value attached, such as `-L/usr/lib`.
pub fn glued(option: &str, value: impl AsRef<OsStr>) -> OsString {
    let mut word = OsString::from(option);
    word.push(value);
    word
}

struct CommandLine<'a> {
    toolchain: &'a Toolchain<'a>,
    options: &'a Options,
    image: Image,
    words: Vec<OsString>,
}

impl CommandLine<'_> {
    fn add(&mut self, words: &[&str]) {
        self.words.extend(words.iter().map(OsString::from));
    }

    fn add_file(&mut self, name: &str) -> Result<(), MissingFile> {
        self.words.push(self.toolchain.require(name)?.into());
        Ok(())
    }

    fn image_kind(&mut self) {
        let target = self.toolchain.target;
        if let Some(sysroot) = self.toolchain.sysroot {
            self.words.push(glued("--sysroot=", sysroot));
        }
        self.add(&["-m", target.linker_emulation]);
        if self.image != Image::Relocatable {
            self.add(&["--hash-style=gnu", "--build-id", "--eh-frame-hdr"]);
        }
        match self.image {
            Image::Relocatable => self.add(&["-r"]),
            Image::Shared if self.options.static_libraries => self.add(&["-shared", "-Bstatic"]),
            Image::Shared => self.add(&["-shared"]),
            Image::StaticPie => self.add(&["-static", "-pie", "--no-dynamic-linker", "-z", "text"]),
            Image::Static => self.add(&["-static"]),
            Image::Pie => self.add(&["-pie", "-dynamic-linker", target.dynamic_linker]),
            Image::Executable => self.add(&["-dynamic-linker", target.dynamic_linker]),
        }
    }

    fn start_files(&mut self) -> Result<(), MissingFile> {
        let names: &[&str] = match self.image {
            Image::Shared | Image::Relocatable => &["crti.o", "crtbeginS.o"],
            Image::StaticPie => &["rcrt1.o", "crti.o", "crtbeginS.o"],
            Image::Static => &["crt1.o", "crti.o", "crtbeginT.o"],
            Image::Pie => &["Scrt1.o", "crti.o", "crtbeginS.o"],
            Image::Executable => &["crt1.o", "crti.o", "crtbegin.o"],
        };
        names.iter().try_for_each(|name| self.add_file(name))
    }

    fn end_files(&mut self) -> Result<(), MissingFile> {
        // A library must not change the floating-point mode of the programs that load it.
        if self.options.fast_math && self.image != Image::Shared {
            self.words.extend(self.toolchain.find("crtfastmath.o").map(OsString::from));
        }
        self.add_file(if matches!(self.image, Image::Static | Image::Executable) { "crtend.o" } else { "crtendS.o" })?;
        self.add_file("crtn.o")
    }

    fn sanitizer_runtimes(&mut self) -> Result<(), MissingFile> {
        if self.options.address_sanitizer && self.image != Image::Relocatable {
            self.whole_archive(self.toolchain.runtime("asan_static")?);
        }
        if let Some(name) = self.options.sanitizer_runtime() {
            let archive = self.toolchain.runtime(name)?;
            let symbols = archive.with_extension("a.syms");
            self.whole_archive(archive);
            self.words.push(if symbols.exists() {
                glued("--dynamic-list=", symbols)
            } else {
                "--export-dynamic".into()
            });
        }
        Ok(())
    }

    fn whole_archive(&mut self, archive: PathBuf) {
        self.words.extend(["--whole-archive".into(), archive.into(), "--no-whole-archive".into()]);
    }

    fn default_libraries(&mut self) -> Result<(), MissingFile> {
        let grouped = self.options.is_static();
        if grouped {
            self.add(&["--start-group"]);
        }
        if self.options.sanitizer_runtime().is_some() {
            self.add(&["--no-as-needed", "-lpthread", "-lrt", "-lm", "-ldl", "-lresolv"]);
        }
        self.helper_libraries()?;
        if self.options.threads {
            self.add(&["-lpthread"]);
        }
        if !self.options.no_c_library {
            self.add(&["-lc"]);
        }
        if grouped {
            self.add(&["--end-group"]);
            return Ok(());
        }
        self.helper_libraries()
    }

    /// The routines that compiled code calls for what the machine lacks, and the unwinder.
    fn helper_libraries(&mut self) -> Result<(), MissingFile> {
        if self.options.compiler_rt {
            self.words.push(self.toolchain.runtime("builtins")?.into());
        } else {
            self.add(&["-lgcc"]);
        }
        if self.options.is_static() || self.options.static_libgcc {
            self.add(&["-lgcc_eh"]);
        } else {
            self.add(&["--push-state", "--as-needed", "-lgcc_s", "--pop-state"]);
        }
        Ok(())
    }
}
