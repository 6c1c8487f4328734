//! Finds the target's headers, libraries, start files, runtimes and tools.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use super::layout::{Layout, Roots};
use super::{Helpers, MissingFile, glued, packages, variants};
use crate::target::{Arch, FloatAbi, Os, Target};

pub struct Toolchain<'a> {
    pub target: &'a Target,
    pub sysroot: Option<&'a Path>,
    pub roots: &'a Roots,
    /// `-B`: searched first, for programs and files alike.
    prefixes: &'a [PathBuf],
    /// LLVM's `lib/clang/<version>`.
    pub resources: &'a Path,
    library_directories: OnceLock<Vec<PathBuf>>,
}

impl<'a> Toolchain<'a> {
    /// Looks at nothing on disk: a run that only compiles never pays for finding libraries.
    pub fn new(
        target: &'a Target,
        sysroot: Option<&'a Path>,
        roots: &'a Roots,
        prefixes: &'a [PathBuf],
        resources: &'a Path,
    ) -> Self {
        Toolchain { target, sysroot, roots, prefixes, resources, library_directories: OnceLock::new() }
    }

    fn layout(&self) -> Layout<'a> {
        Layout { target: self.target, sysroot: self.sysroot, roots: self.roots }
    }

    fn header_layout(&self) -> Layout<'a> {
        Layout { sysroot: self.roots.headers.as_deref().or(self.sysroot), ..self.layout() }
    }

    /// Whether the target's files are simply this machine's own.
    pub fn is_plain_host(&self) -> bool {
        let has_chosen_gcc = self.roots.gcc_prefix.is_some() || self.roots.gcc_directory.is_some();
        self.sysroot.is_none() && !has_chosen_gcc && self.layout().is_host()
    }

    /// Whether the environment's search paths are meant for the target.
    pub fn is_native(&self) -> bool {
        self.layout().is_host() || self.target.arch == Arch::X86
    }

    /// Replaces a leading `=` or `$SYSROOT`, as `-L` allows.
    pub fn expand_sysroot(&self, path: &Path) -> PathBuf {
        expand_root(&self.layout(), path)
    }

    /// Likewise for `-I`.
    pub fn expand_header_root(&self, path: &Path) -> PathBuf {
        expand_root(&self.header_layout(), path)
    }

    /// The folder in which the linker is to look up the absolute paths in the C library's scripts.
    ///
    /// Debian's `/usr/<triple>` is often given as the sysroot, but its `libc.so` names files from the real root.
    pub fn linker_sysroot(&self) -> Option<&Path> {
        self.sysroot.filter(|sysroot| {
            let from_real_root = format!(" /usr/{}/lib/", self.target.gnu_triple);
            sysroot.join("usr").join(self.target.gnu_triple).exists()
                || !fs::read_to_string(sysroot.join("lib/libc.so")).is_ok_and(|text| text.contains(&from_real_root))
        })
    }

    /// The folders that may hold the C library's headers, in the order of search.
    pub fn include_directories(&self) -> Vec<PathBuf> {
        let layout = self.header_layout();
        let with_gcc = layout.chosen_gcc_folder().map(|folder| folder.join("include"));
        with_gcc.into_iter().chain(layout.include_directories()).collect()
    }

    pub fn library_directories(&self) -> &[PathBuf] {
        self.library_directories.get_or_init(|| {
            let layout = self.layout();
            let mut all = self.prefixes.to_vec();
            // As in GCC and clang, the variable is about this machine's libraries, and a cross compiler ignores it.
            if self.is_native() {
                all.extend(env::var_os("LIBRARY_PATH").iter().flat_map(env::split_paths));
            }
            all.extend(layout.libgcc_directory());
            all.extend(layout.chosen_gcc_libraries());
            all.extend(layout.library_directories());
            all.retain(|directory| directory.is_dir());
            all
        })
    }

    /// The subfolder for the chosen processor and ABI, where libraries come in several forms.
    pub fn variant(&self) -> PathBuf {
        let layout = self.layout();
        layout.libgcc_root().and_then(|root| layout.variant_in(&root)).unwrap_or_else(|| ".".into())
    }

    /// The first library directory's file called `name`.
    pub fn find(&self, name: impl AsRef<Path>) -> Option<PathBuf> {
        self.library_directories().iter().map(|directory| directory.join(&name)).find(|path| path.exists())
    }

    pub fn require(&self, name: &str) -> Result<PathBuf, MissingFile> {
        let is_libgcc = ["crtbegin", "crtend", "libgcc"].iter().any(|start| name.starts_with(start));
        let package = if is_libgcc { packages::libgcc } else { packages::c_library };
        self.find(name).ok_or_else(|| MissingFile { name: name.into(), package: package(self.target) })
    }

    /// The prefix that `--gcc-toolchain` names, if it has no GCC for the target.
    pub fn prefix_without_gcc(&self) -> Option<&Path> {
        self.roots.gcc_prefix.as_deref().filter(|_| self.layout().libgcc_root().is_none())
    }

    /// One of compiler-rt's archives, such as `asan`.
    pub fn runtime(&self, name: &str) -> Result<PathBuf, MissingFile> {
        let target = self.target;
        let is_armhf = target.arch == Arch::Arm && target.float_abi == FloatAbi::Hard;
        let machine = if is_armhf { "armhf" } else { self.layout().machine() };
        let system = match target.os {
            Os::Linux => "linux",
            Os::Wasi => "wasi",
            Os::Windows => "windows",
            Os::MacOs => "darwin",
            Os::None => "baremetal",
        };
        let file = format!("libclang_rt.{name}-{machine}.a");
        let per_target = format!("lib/{}/libclang_rt.{name}.a", target.triple);
        let candidates = [format!("lib/{system}/{file}"), per_target].map(|relative| self.resources.join(relative));
        let found = candidates.into_iter().find(|path| path.exists()).or_else(|| self.find(&file));
        found.ok_or_else(|| MissingFile { name: file, package: packages::compiler_rt(target) })
    }

    /// The archive of helper routines: the chosen one, or else the target's usual one, or else whichever is there.
    pub fn helper_library(&self, chosen: Option<Helpers>) -> Result<PathBuf, MissingFile> {
        let (libgcc, compiler_rt) = (|| self.require("libgcc.a"), || self.runtime("builtins"));
        match (chosen, self.target.os) {
            (Some(Helpers::Libgcc), _) | (None, Os::Linux) => libgcc(),
            (Some(Helpers::CompilerRt), _) | (None, Os::Wasi | Os::MacOs) => compiler_rt(),
            (None, Os::Windows) => compiler_rt().or_else(|missing| libgcc().map_err(|_| missing)),
            (None, Os::None) => libgcc().or_else(|missing| compiler_rt().map_err(|_| missing)),
        }
    }

    /// The processor that the installed Linux libraries are built for, if they may use what the chosen one lacks.
    pub fn unmet_baseline(&self) -> Option<&'static str> {
        let baseline = variants::unmet_baseline(self.target).filter(|_| self.target.os == Os::Linux)?;
        let library = self.find("libgcc.a")?;
        let mut given = self.sysroot.into_iter().chain(self.prefixes.iter().map(PathBuf::as_path));
        given.all(|folder| !library.starts_with(folder)).then_some(baseline)
    }

    fn has_c_library(&self) -> bool {
        self.include_directories().iter().any(|folder| folder.join("stdio.h").exists())
    }

    /// What to do about a C library that is not there.
    pub fn c_library_advice(&self) -> String {
        let (name, package) = (self.target.name, packages::c_library(self.target));
        match (self.header_layout().sysroot, self.target.os) {
            (_, Os::MacOs) => "name a macOS SDK with -isysroot".into(),
            (Some(sysroot), _) => {
                format!("the sysroot '{}' has no C library for {name}; Debian's is {package}", sysroot.display())
            }
            (None, _) => format!("the C library for {name} comes with the package {package}"),
        }
    }

    /// The packages to install before a hosted program can be built.
    pub fn missing_packages(&self) -> Vec<String> {
        let has_c_library =
            self.has_c_library() && ["libc.a", "libc.so", "libmsvcrt.a"].iter().any(|name| self.find(name).is_some());
        let c_library = (!has_c_library).then(|| packages::c_library(self.target));
        c_library.into_iter().chain(self.helper_library(None).err().map(|missing| missing.package)).collect()
    }

    pub fn program_directories(&self) -> Vec<PathBuf> {
        let mut all = self.prefixes.to_vec();
        if let Some(folder) = self.layout().chosen_gcc_folder() {
            all.extend([folder.join("bin"), folder.with_file_name("bin")]);
        }
        for variable in ["COMPILER_PATH", "PATH"] {
            all.extend(env::var_os(variable).iter().flat_map(env::split_paths));
        }
        all
    }

    /// A GNU ld that can link for the target.
    pub fn gnu_linker(&self) -> Option<PathBuf> {
        if self.target.os == Os::Linux && self.target.arch.is_x86() {
            return self.find_program("ld.bfd");
        }
        self.find_program(format!("{}-ld.bfd", self.layout().tools_triple()))
    }

    pub fn gnu_linker_package(&self) -> String {
        match self.target.os {
            Os::Linux if self.target.arch.is_x86() => "binutils".into(),
            Os::Windows => "binutils-mingw-w64-x86-64".into(),
            _ => format!("binutils-{}", self.layout().tools_triple()),
        }
    }

    /// For another machine, a tool made for it, such as `aarch64-linux-gnu-ld`, comes first.
    pub fn find_program(&self, name: impl AsRef<Path>) -> Option<PathBuf> {
        let name = name.as_ref();
        let is_program =
            |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0);
        let prefixed = (!self.layout().is_host()).then(|| glued(&format!("{}-", self.target.gnu_triple), name));
        let directories = self.program_directories();
        let mut names = prefixed.into_iter().chain([name.into()]);
        names.find_map(|name| directories.iter().map(|directory| directory.join(&name)).find(is_program))
    }
}

fn expand_root(layout: &Layout, path: &Path) -> PathBuf {
    let bytes = path.as_os_str().as_bytes();
    match bytes.strip_prefix(b"=").or_else(|| bytes.strip_prefix(b"$SYSROOT")) {
        Some(rest) => layout.in_root(OsStr::from_bytes(rest.strip_prefix(b"/").unwrap_or(rest))),
        None => path.to_owned(),
    }
}
