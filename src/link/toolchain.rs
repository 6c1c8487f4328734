//! Where the target's headers, libraries, start files and runtimes are installed.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use crate::target::Target;

/// A file that linking needs and the system lacks.
#[derive(Debug)]
pub struct MissingFile {
    pub name: String,
    /// The Debian package that has it.
    pub package: &'static str,
}

pub struct Toolchain<'a> {
    pub target: &'a Target,
    pub sysroot: Option<&'a Path>,
    /// `-B`: searched first, for programs and files alike.
    prefixes: &'a [PathBuf],
    /// LLVM's `lib/clang/<version>`.
    pub resources: &'a Path,
    library_directories: OnceLock<Vec<PathBuf>>,
}

impl<'a> Toolchain<'a> {
    /// Looks at nothing on disk: a run that only compiles never pays for finding libraries.
    pub fn new(target: &'a Target, sysroot: Option<&'a Path>, prefixes: &'a [PathBuf], resources: &'a Path) -> Self {
        Toolchain { target, sysroot, prefixes, resources, library_directories: OnceLock::new() }
    }

    fn in_sysroot(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.sysroot.unwrap_or(Path::new("/")).join(relative)
    }

    /// Replaces a leading `=` or `$SYSROOT`, as `-I` and `-L` allow.
    pub fn expand_sysroot(&self, path: &Path) -> PathBuf {
        let bytes = path.as_os_str().as_bytes();
        match bytes.strip_prefix(b"=").or_else(|| bytes.strip_prefix(b"$SYSROOT")) {
            Some(rest) => self.in_sysroot(OsStr::from_bytes(rest.strip_prefix(b"/").unwrap_or(rest))),
            None => path.to_owned(),
        }
    }

    /// The folders that may hold the C library's headers, in the order of search.
    pub fn include_directories(&self) -> [PathBuf; 4] {
        let multiarch = format!("usr/include/{}", self.target.multiarch);
        ["usr/local/include", &multiarch, "include", "usr/include"].map(|relative| self.in_sysroot(relative))
    }

    pub fn library_directories(&self) -> &[PathBuf] {
        self.library_directories.get_or_init(|| {
            let (multiarch, bits) = (self.target.multiarch, self.target.pointer_size * 8);
            let system = [
                format!("usr/lib/{multiarch}"),
                format!("lib/{multiarch}"),
                format!("usr/lib{bits}"),
                format!("lib{bits}"),
                "usr/lib".into(),
                "lib".into(),
                // GNU ld searches these of its own accord, and lld does not.
                format!("usr/local/lib/{multiarch}"),
                format!("usr/local/lib{bits}"),
                "usr/local/lib".into(),
            ];
            let mut all = self.prefixes.to_vec();
            all.extend(env::var_os("LIBRARY_PATH").iter().flat_map(env::split_paths));
            all.extend(self.libgcc_directory());
            all.extend(system.map(|relative| self.in_sysroot(relative)));
            all.retain(|directory| directory.is_dir());
            all
        })
    }

    /// The newest `lib/gcc/<triple>/<version>`, where libgcc and its start files are.
    fn libgcc_directory(&self) -> Option<PathBuf> {
        let children = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten();
        let machine = self.machine();
        let triples = children(self.in_sysroot("usr/lib/gcc")).filter(|entry| {
            let name = entry.file_name();
            name.to_str().is_some_and(|name| name.split('-').next() == Some(machine) && name.contains("-linux"))
        });
        let versions = triples.flat_map(|triple| children(triple.path())).filter_map(|entry| {
            let version =
                entry.file_name().to_str()?.split('.').map_while(|part| part.parse().ok()).collect::<Vec<u32>>();
            entry.path().join("crtbegin.o").exists().then(|| (version, entry.path()))
        });
        versions.max().map(|(_, folder)| folder)
    }

    fn machine(&self) -> &'static str {
        self.target.multiarch.split('-').next().unwrap_or_default()
    }

    /// The first library directory's file called `name`.
    pub fn find(&self, name: impl AsRef<Path>) -> Option<PathBuf> {
        self.library_directories().iter().map(|directory| directory.join(&name)).find(|path| path.exists())
    }

    pub fn require(&self, name: &str) -> Result<PathBuf, MissingFile> {
        let is_libgcc = name.starts_with("crtbegin") || name.starts_with("crtend");
        let package = if is_libgcc { "libgcc-12-dev" } else { "libc6-dev" };
        self.find(name).ok_or_else(|| MissingFile { name: name.into(), package })
    }

    /// One of compiler-rt's archives, such as `asan`.
    pub fn runtime(&self, name: &str) -> Result<PathBuf, MissingFile> {
        let file = format!("libclang_rt.{name}-{}.a", self.machine());
        let per_target = format!("lib/{}/libclang_rt.{name}.a", self.target.triple);
        let candidates = [format!("lib/linux/{file}"), per_target].map(|relative| self.resources.join(relative));
        candidates
            .into_iter()
            .find(|path| path.exists())
            .ok_or(MissingFile { name: file, package: "libclang-rt-22-dev" })
    }

    pub fn program_directories(&self) -> Vec<PathBuf> {
        let mut all = self.prefixes.to_vec();
        for variable in ["COMPILER_PATH", "PATH"] {
            all.extend(env::var_os(variable).iter().flat_map(env::split_paths));
        }
        all
    }

    pub fn find_program(&self, name: impl AsRef<Path>) -> Option<PathBuf> {
        let is_program =
            |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0);
        self.program_directories().iter().map(|directory| directory.join(&name)).find(is_program)
    }
}
