//! Which folders hold a target's headers and libraries.
//!
//! A root has general folders, such as `usr/include`, and folders named for a target, such as
//! `usr/aarch64-linux-gnu/include`. The general ones belong to the machine whose root it is, so another target never
//! searches this machine's.

use std::fs;
use std::path::{Path, PathBuf};

use super::variants;
use crate::target::{Arch, Environment, FloatAbi, Os, Target};

/// The target whose files are in the general folders of the real root.
const HOST: &str = "x86_64-linux-gnu";

/// The places that are given apart from the sysroot.
#[derive(Clone, Debug, Default)]
pub struct Roots {
    /// `-isysroot`
    pub headers: Option<PathBuf>,
    /// `--gcc-toolchain`
    pub gcc_prefix: Option<PathBuf>,
    /// `--gcc-install-dir`
    pub gcc_directory: Option<PathBuf>,
}

pub struct Layout<'a> {
    pub target: &'a Target,
    pub sysroot: Option<&'a Path>,
    pub roots: &'a Roots,
}

impl Layout<'_> {
    pub fn is_host(&self) -> bool {
        self.target.multiarch == HOST
    }

    pub fn in_root(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.sysroot.unwrap_or(Path::new("/")).join(relative)
    }

    pub fn machine(&self) -> &'static str {
        self.target.multiarch.split('-').next().unwrap_or_default()
    }

    /// The GNU tools for 64-bit RISC-V serve 32-bit bare metal too.
    pub fn tools_triple(&self) -> &'static str {
        if self.target.arch == Arch::Riscv32 { "riscv64-unknown-elf" } else { self.target.gnu_triple }
    }

    /// The folders named for the target, where `kind` is `include` or `lib`.
    fn named(&self, kind: &str) -> Vec<PathBuf> {
        let Target { name, multiarch, .. } = self.target;
        let triple = self.tools_triple();
        let mut folders = vec![format!("usr/{triple}/{kind}"), format!("usr/{kind}/{multiarch}")];
        if self.target.os == Os::None {
            folders.extend([format!("usr/lib/{triple}/{kind}"), format!("usr/lib/picolibc/{triple}/{kind}")]);
        }
        // Until its cross compiler is installed, newlib is only under its own name.
        if self.target.os == Os::None && self.target.arch == Arch::Arm {
            folders[1] = if kind == "lib" { format!("usr/lib/{triple}/newlib") } else { "usr/include/newlib".into() };
        }
        if self.target.os == Os::Wasi {
            folders.extend([format!("usr/{kind}/{name}"), format!("{kind}/{name}")]);
        }
        folders.extend([format!("{kind}/{multiarch}"), format!("{triple}/{kind}")]);
        folders.iter().map(|folder| self.in_root(folder)).collect()
    }

    fn has_named_c_library(&self) -> bool {
        self.named("include").iter().any(|folder| folder.join("stdio.h").exists())
    }

    /// Whether the general folders are the target's.
    fn owns_root(&self) -> bool {
        self.is_host() || self.sysroot.is_some() && !self.has_named_c_library()
    }

    /// Whether 32-bit x86 has its C library in `lib32`, and shares the headers of the 64-bit one.
    fn is_second_word_size(&self) -> bool {
        self.target.arch == Arch::X86 && !self.has_named_c_library() && self.in_root("usr/lib32/crt1.o").exists()
    }

    pub fn include_directories(&self) -> Vec<PathBuf> {
        let general = |multiarch: &str| {
            let multiarch = format!("usr/include/{multiarch}");
            ["usr/local/include", &multiarch, "include", "usr/include"].map(|folder| self.in_root(folder)).to_vec()
        };
        if self.is_second_word_size() {
            return general(HOST);
        }
        if self.owns_root() {
            return general(self.target.multiarch);
        }
        let mut folders = self.named("include");
        // With a port's own packages installed, as in `libssl-dev:arm64`, Debian shares `/usr/include` among the ports.
        let is_port = (self.target.os, self.target.environment) == (Os::Linux, Environment::Gnu);
        if is_port && self.in_root("usr/include").join(self.target.multiarch).is_dir() {
            folders.push(self.in_root("usr/include"));
        }
        // Arm's two ports have the same headers, but for one that lists the C library's stubs.
        if is_port && self.target.arch == Arch::Arm && self.target.float_abi == FloatAbi::Soft {
            folders.push(self.in_root("usr/arm-linux-gnueabihf/include"));
        }
        folders
    }

    pub fn library_directories(&self) -> Vec<PathBuf> {
        let (multiarch, bits) = (self.target.multiarch, self.target.pointer_size * 8);
        let mut folders = if self.is_host() { Vec::new() } else { self.named("lib") };
        if self.is_second_word_size() {
            folders.extend(["usr/lib32", "lib32"].map(|folder| self.in_root(folder)));
        } else if self.owns_root() {
            let general = [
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
                format!("usr/{multiarch}/lib{bits}"),
                format!("usr/{multiarch}/lib"),
            ];
            folders.extend(general.map(|folder| self.in_root(folder)));
        }
        folders.into_iter().filter_map(|folder| self.for_processor(folder)).collect()
    }

    /// The `<prefix>/<triple>` of a GCC that the command line chose, where it keeps its own C library and tools.
    pub fn chosen_gcc_folder(&self) -> Option<PathBuf> {
        self.roots.gcc_directory.as_ref().or(self.roots.gcc_prefix.as_ref())?;
        let root = self.libgcc_root()?.canonicalize().ok()?;
        let triple = root.parent()?;
        let prefix = triple.parent()?.parent()?.parent()?;
        Some(prefix.join(triple.file_name()?))
    }

    /// Where a chosen GCC has the shared half of libgcc, and perhaps a C library.
    pub fn chosen_gcc_libraries(&self) -> Vec<PathBuf> {
        let Some(folder) = self.chosen_gcc_folder() else { return Vec::new() };
        let mut folders = vec![folder.join("lib")];
        if self.target.os == Os::Linux {
            let by_word_size = format!("lib{}", self.target.pointer_size * 8);
            folders.push(folder.join(&by_word_size));
            folders.extend(self.is_host().then(|| folder.with_file_name(&by_word_size)));
        }
        folders.into_iter().filter_map(|folder| self.for_processor(folder)).collect()
    }

    /// The folders that may hold `<triple>/<version>`. A sysroot is often only the C library, so this machine's
    /// serve too.
    fn gcc_parents(&self) -> Vec<PathBuf> {
        if let Some(prefix) = &self.roots.gcc_prefix {
            return ["lib/gcc", "lib/gcc-cross", "lib64/gcc"].map(|parent| prefix.join(parent)).to_vec();
        }
        let roots = self.sysroot.into_iter().chain([Path::new("/")]);
        roots.flat_map(|root| ["usr/lib/gcc", "usr/lib/gcc-cross", "lib/gcc"].map(|parent| root.join(parent))).collect()
    }

    /// The chosen or else the newest `lib/gcc/<triple>/<version>`.
    pub fn libgcc_root(&self) -> Option<PathBuf> {
        if let Some(chosen) = &self.roots.gcc_directory {
            return Some(chosen.clone());
        }
        self.gcc_parents().into_iter().find_map(|parent| {
            let triples = children(&parent).filter(|(name, _)| self.has_libgcc_under(name));
            let versions = triples.flat_map(|(_, triple)| children(&triple)).filter_map(|(name, folder)| {
                let version: Vec<u32> = name.split(['.', '-']).map_while(|part| part.parse().ok()).collect();
                folder.join("libgcc.a").exists().then_some((version, folder))
            });
            versions.max().map(|(_, folder)| folder)
        })
    }

    /// Distributions put their own name in the middle of a Linux triple.
    fn has_libgcc_under(&self, triple: &str) -> bool {
        let machine = triple.split('-').next().unwrap_or_default();
        let is_same_port = match self.target.arch {
            Arch::X86 if self.is_second_word_size() => triple == HOST,
            Arch::Arm => {
                let abi = if self.target.float_abi == FloatAbi::Hard { "eabihf" } else { "eabi" };
                machine.starts_with("arm") && triple.ends_with(abi)
            }
            _ => self.target.gnu_triple.split('-').next() == Some(machine),
        };
        if self.target.os == Os::Linux {
            is_same_port && triple.contains("-linux")
        } else {
            triple == self.tools_triple()
        }
    }

    pub fn libgcc_directory(&self) -> Option<PathBuf> {
        let root = self.libgcc_root()?;
        match self.target.arch {
            _ if self.is_second_word_size() => Some(root.join("32")),
            // A toolchain that has RISC-V's other ABIs keeps each in a folder of its own.
            Arch::Riscv64 if self.target.abi != "lp64d" => {
                let own = root.join("lib64").join(self.target.abi);
                let is_given = self.sysroot.is_some_and(|sysroot| root.starts_with(sysroot));
                own.is_dir().then_some(own).or(is_given.then_some(root))
            }
            _ => self.for_processor(root),
        }
    }

    /// On bare metal, a folder that has libraries for several processors is no use unless it has them for this one.
    fn for_processor(&self, folder: PathBuf) -> Option<PathBuf> {
        if self.target.os == Os::None && children(&folder).any(|(name, _)| variants::is_variant(&name)) {
            return self.variant_in(&folder).map(|variant| folder.join(variant));
        }
        Some(folder)
    }

    /// The best of the subfolders that hold builds for particular processors.
    pub fn variant_in(&self, folder: &Path) -> Option<PathBuf> {
        if self.target.os != Os::None {
            return None;
        }
        let best_first = variants::suiting(self.target, children(folder).map(|(name, _)| name));
        best_first.into_iter().map(PathBuf::from).find(|variant| folder.join(variant).is_dir())
    }
}

/// The name and path of each entry of a folder that may not exist.
fn children(folder: &Path) -> impl Iterator<Item = (String, PathBuf)> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path())))
}
