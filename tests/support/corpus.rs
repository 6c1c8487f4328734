//! The real programs that kilncc is tested and measured on, and how each is built and run.
//!
//! A program is a library, taken unchanged from a crate, and a driver from `tests/workloads/`.
//! Every driver takes a size, then a script if it has one, and prints only deterministic results.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};

use super::cache::remembered;
use super::compiler::{COMPILE_TIMEOUT, Compiler};
use super::fetch::crate_folder;
use super::platforms::RUN_TIMEOUT;
use super::process::run_checked;
use super::workers::map_in_parallel;

#[derive(Hash)]
pub struct Program {
    pub name: &'static str,
    /// The name and version of the crate that carries the sources.
    pub package: (&'static str, &'static str),
    /// The folder in that crate where the headers are, and where the paths below start.
    pub root: &'static str,
    /// The library: C files, or folders that stand for all the C files in them.
    pub sources: &'static [&'static str],
    pub flags: &'static [&'static str],
    /// Further flags for single files.
    pub file_flags: &'static [(&'static str, &'static [&'static str])],
    pub driver: &'static str,
    pub script: Option<&'static str>,
    /// A size that takes about a second at `-O0`.
    pub test_size: u32,
    /// A size that takes one or two seconds at `-O2`.
    pub bench_size: u32,
    pub own_tests: &'static [OwnTest],
}

/// A test program that ships with a library and exits with status 0 when it passes.
#[derive(Hash)]
pub struct OwnTest {
    pub main: &'static str,
    pub arguments: &'static [&'static str],
    /// The files and folders that it expects in its working directory.
    pub data: &'static [&'static str],
}

pub static SQLITE: Program = Program {
    name: "sqlite",
    package: ("libsqlite3-sys", "0.41.0"),
    root: "sqlite3",
    sources: &["sqlite3.c"],
    flags: &[],
    file_flags: &[],
    driver: "sqlite.c",
    script: Some("sqlite.sql"),
    test_size: 2,
    bench_size: 40,
    own_tests: &[],
};

pub static LUA: Program = Program {
    name: "lua",
    package: ("lua-src", "551.1.1"),
    root: "lua-5.4.9",
    sources: &["."],
    flags: &["-DLUA_USE_LINUX"],
    file_flags: &[],
    driver: "lua.c",
    script: Some("lua.lua"),
    test_size: 2,
    bench_size: 25,
    own_tests: &[],
};

pub static ZLIB: Program = Program {
    name: "zlib",
    package: ("libz-sys", "1.1.33"),
    root: "src/zlib",
    sources: &["."],
    flags: &["-DHAVE_UNISTD_H"],
    file_flags: &[],
    driver: "zlib.c",
    script: None,
    test_size: 2,
    bench_size: 15,
    own_tests: &[],
};

pub static ZSTD: Program = Program {
    name: "zstd",
    package: ("zstd-sys", "2.2.0"),
    root: "zstd/lib",
    sources: &["common", "compress", "decompress", "dictBuilder"],
    // Without its one assembly file, zstd takes the SSE2 and BMI2 paths that are written in C.
    flags: &["-DZSTD_DISABLE_ASM"],
    file_flags: &[],
    driver: "zstd.c",
    script: None,
    test_size: 2,
    bench_size: 20,
    own_tests: &[],
};

pub static QUICKJS: Program = Program {
    name: "quickjs",
    package: ("rquickjs-sys", "0.15.0"),
    root: "quickjs",
    sources: &["quickjs.c", "quickjs-libc.c", "libregexp.c", "libunicode.c", "dtoa.c"],
    flags: &["-D_GNU_SOURCE", "-DNDEBUG"],
    file_flags: &[],
    driver: "quickjs.c",
    script: Some("quickjs.js"),
    test_size: 2,
    bench_size: 35,
    own_tests: &[
        OwnTest { main: "run-test262.c", arguments: &["-c", "tests.conf"], data: &["tests.conf", "tests"] },
        OwnTest { main: "api-test.c", arguments: &[], data: &[] },
    ],
};

pub static BLAKE3: Program = Program {
    name: "blake3",
    package: ("blake3", "1.8.9"),
    root: "c",
    sources: &[
        "blake3.c",
        "blake3_dispatch.c",
        "blake3_portable.c",
        "blake3_sse2.c",
        "blake3_sse41.c",
        "blake3_avx2.c",
        "blake3_avx512.c",
    ],
    // This lets the driver choose among the instruction sets.
    flags: &["-DBLAKE3_TESTING"],
    file_flags: &[
        ("blake3_sse2.c", &["-msse2"]),
        ("blake3_sse41.c", &["-msse4.1"]),
        ("blake3_avx2.c", &["-mavx2"]),
        ("blake3_avx512.c", &["-mavx512f", "-mavx512vl"]),
    ],
    driver: "blake3.c",
    script: None,
    test_size: 2,
    bench_size: 200,
    own_tests: &[],
};

/// The folder of the drivers and their scripts.
pub fn workloads() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/workloads")
}

/// The entries of a folder, in order of name.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).expect("the folder exists");
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    files.sort();
    files
}

impl Program {
    pub fn folder(&self) -> PathBuf {
        let (name, version) = self.package;
        crate_folder(name, version).join(self.root)
    }

    pub fn source_files(&self) -> Vec<PathBuf> {
        let folder = self.folder();
        let mut files = Vec::new();
        for source in self.sources {
            let path: PathBuf = folder.join(source).components().collect();
            if path.is_dir() {
                files.extend(files_in(&path));
            } else {
                files.push(path);
            }
        }
        files.retain(|file| file.extension().is_some_and(|extension| extension == "c"));
        files
    }

    /// A command that hands `source` to `compiler` with this program's flags.
    pub fn compile_command(&self, compiler: &Compiler, source: &Path) -> Command {
        let mut command = compiler.command();
        command.args(self.flags).arg("-I").arg(self.folder());
        for (file, flags) in self.file_flags {
            if source.ends_with(file) {
                command.args(*flags);
            }
        }
        command.arg(source);
        command
    }

    /// A command that runs the workload on a built driver.
    pub fn workload_command(&self, driver: &Path, size: u32) -> Command {
        let mut command = Command::new(driver);
        command
            .arg(size.to_string())
            .args(self.script.map(|script| workloads().join(script)))
            .current_dir(driver.parent().expect("the driver is in a build folder"));
        command
    }

    /// What the gcc build prints. It is built again only when gcc, the program or a workload changes.
    pub fn reference_output(&self) -> Vec<u8> {
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);

        let gcc = Compiler::gcc().with("-O0").with("-pipe");
        let workloads: Vec<_> =
            files_in(&workloads()).iter().map(|file| fs::read(file).expect("workloads are readable")).collect();
        remembered(&super::target_folder("references"), (gcc.identity(), self, workloads), || {
            let folder = super::scratch_folder();
            let output = Library::build(self, &gcc, folder.path())
                .and_then(|library| library.workload_output())
                .unwrap_or_else(|failure| panic!("the reference build failed: {failure}"));
            assert!(!output.is_empty(), "the workload printed nothing");
            output
        })
    }
}

/// A program's library, compiled by one compiler.
pub struct Library<'a> {
    program: &'a Program,
    compiler: &'a Compiler,
    folder: &'a Path,
    objects: Vec<PathBuf>,
}

impl<'a> Library<'a> {
    /// Compiles the sources whose objects are not in `folder` yet.
    pub fn build(program: &'a Program, compiler: &'a Compiler, folder: &'a Path) -> Result<Self, String> {
        let objects = map_in_parallel(&program.source_files(), |source| {
            let object = object_path(folder, source);
            if !object.exists() {
                let mut command = program.compile_command(compiler, source);
                run_checked(command.args(["-c", "-o"]).arg(&object), COMPILE_TIMEOUT)?;
            }
            Ok(object)
        });
        Ok(Self { program, compiler, folder, objects: objects.into_iter().collect::<Result<_, String>>()? })
    }

    /// Compiles `main`, links it with the library, and gives the executable's path.
    pub fn link(&self, main: &Path) -> Result<PathBuf, String> {
        let executable = object_path(self.folder, main).with_extension("");
        let mut command = self.program.compile_command(self.compiler, main);
        command.args(&self.objects).args(["-lm", "-lpthread", "-o"]).arg(&executable);
        run_checked(&mut command, COMPILE_TIMEOUT)?;
        Ok(executable)
    }

    pub fn link_driver(&self) -> Result<PathBuf, String> {
        self.link(&workloads().join(self.program.driver))
    }

    /// What the workload prints on this machine, at the size for tests.
    pub fn workload_output(&self) -> Result<Vec<u8>, String> {
        let mut command = self.program.workload_command(&self.link_driver()?, self.program.test_size);
        Ok(run_checked(&mut command, RUN_TIMEOUT)?.stdout)
    }
}

/// Where a build in `folder` keeps the object of `source`.
pub fn object_path(folder: &Path, source: &Path) -> PathBuf {
    let name = source.file_name().expect("a source is a file");
    folder.join(name).with_extension("o")
}
