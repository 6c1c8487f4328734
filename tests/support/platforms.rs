//! Every target as the tests see it: how kilncc and clang are told to build for it, and what runs its programs here.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Once;
use std::time::Duration;

use super::compiler::Compiler;
use super::process::run_checked;

/// Long enough for a workload under emulation on a busy machine.
pub const RUN_TIMEOUT: Duration = Duration::from_secs(600);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runner {
    Native,
    /// The suffix of a `qemu-user` program, and the folder under `/usr` with the target's shared libraries.
    QemuUser(&'static str, &'static str),
    Node,
    Wine,
    /// A `qemu-system` command line that chooses the board.
    QemuSystem(&'static [&'static str]),
    /// Only objects are made for the target.
    Nothing,
}

#[derive(Debug)]
pub struct Platform {
    /// For `--target=`, to either compiler.
    pub triple: &'static str,
    pub runner: Runner,
    /// What clang needs besides the triple to find Debian's C library.
    clang_flags: &'static [&'static str],
}

const fn platform(triple: &'static str, runner: Runner) -> Platform {
    Platform { triple, runner, clang_flags: &[] }
}

const fn emulated(triple: &'static str, qemu: &'static str) -> Platform {
    platform(triple, Runner::QemuUser(qemu, triple))
}

pub static X86_64: Platform = platform("x86_64-linux-gnu", Runner::Native);
pub static I686: Platform = emulated("i686-linux-gnu", "i386");
pub static AARCH64: Platform = emulated("aarch64-linux-gnu", "aarch64");
pub static ARMV7: Platform = platform("armv7-linux-gnueabihf", Runner::QemuUser("arm", "arm-linux-gnueabihf"));
pub static RISCV64: Platform = emulated("riscv64-linux-gnu", "riscv64");
pub static POWERPC64LE: Platform = emulated("powerpc64le-linux-gnu", "ppc64le");
pub static S390X: Platform = emulated("s390x-linux-gnu", "s390x");
pub static MUSL: Platform = Platform {
    clang_flags: &["-static", "-nostdlibinc", "-idirafter/usr/include/x86_64-linux-musl", MUSL_FILES, MUSL_LIBRARIES],
    ..platform("x86_64-linux-musl", Runner::Native)
};
const MUSL_FILES: &str = "-B/usr/lib/x86_64-linux-musl";
const MUSL_LIBRARIES: &str = "-L/usr/lib/x86_64-linux-musl";
pub static WASI: Platform = Platform {
    clang_flags: &["-nostdlibinc", "-idirafter/usr/include/wasm32-wasi", "-B/usr/lib/wasm32-wasi", WASI_LIBRARIES],
    ..platform("wasm32-wasip1", Runner::Node)
};
const WASI_LIBRARIES: &str = "-L/usr/lib/wasm32-wasi";
pub static WINDOWS: Platform = platform("x86_64-w64-mingw32", Runner::Wine);
pub static THUMBV7EM: Platform =
    platform("thumbv7em-none-eabihf", Runner::QemuSystem(&["qemu-system-arm", "-M", "mps2-an386", "-semihosting"]));
pub static RISCV32: Platform =
    platform("riscv32-unknown-elf", Runner::QemuSystem(&["qemu-system-riscv32", "-M", "virt", "-bios", "none"]));
pub static MACOS_ARM64: Platform = platform("arm64-apple-macos", Runner::Nothing);
pub static MACOS_X86_64: Platform = platform("x86_64-apple-macos", Runner::Nothing);

/// Each platform, with the name that its tests go by.
pub static ALL: [(&str, &Platform); 14] = [
    ("x86_64", &X86_64),
    ("i686", &I686),
    ("aarch64", &AARCH64),
    ("armv7", &ARMV7),
    ("riscv64", &RISCV64),
    ("powerpc64le", &POWERPC64LE),
    ("s390x", &S390X),
    ("musl", &MUSL),
    ("wasi", &WASI),
    ("windows", &WINDOWS),
    ("thumbv7em", &THUMBV7EM),
    ("riscv32", &RISCV32),
    ("macos_arm64", &MACOS_ARM64),
    ("macos_x86_64", &MACOS_X86_64),
];

pub fn named(name: &str) -> &'static Platform {
    ALL.iter().find(|(known, _)| *known == name).unwrap_or_else(|| panic!("no platform is called {name}")).1
}

impl Platform {
    pub fn kilncc(&self) -> Compiler {
        super::kilncc().with(&format!("--target={}", self.triple))
    }

    /// A clang that compiles for the target, and links for it if it is hosted.
    pub fn clang(&self) -> Compiler {
        let clang = Compiler::clang().with(&format!("--target={}", self.triple));
        let linker = if self.runner == Runner::Node { "-fuse-ld=lld" } else { "-fuse-ld=lld-22" };
        let flags = [linker, "-Qunused-arguments"].into_iter().chain(self.clang_flags.iter().copied());
        flags.fold(clang, |clang, flag| clang.with(flag))
    }

    /// The path to give to `-o` for a program called `name`.
    pub fn executable(&self, folder: &Path, name: &str) -> PathBuf {
        folder.join(if self.runner == Runner::Wine { format!("{name}.exe") } else { name.into() })
    }

    /// A command that runs `program`. Arguments added to it reach the program, unless that runs on bare metal.
    pub fn command(&self, program: &Path) -> Command {
        let mut command;
        match self.runner {
            Runner::Native => return Command::new(program),
            Runner::QemuUser(qemu, libraries) => {
                command = Command::new(format!("qemu-{qemu}"));
                // The host's own cache may list 32-bit x86 libraries of another glibc.
                let search = format!("LD_LIBRARY_PATH=/usr/{libraries}/lib");
                command.args(["-L", &format!("/usr/{libraries}"), "-E", &search]);
            }
            Runner::Node => {
                command = Command::new("node");
                command.arg("--no-warnings").arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/cross/wasi.mjs"));
            }
            Runner::Wine => {
                static PREFIX_IS_MADE: Once = Once::new();
                PREFIX_IS_MADE.call_once(|| {
                    run_checked(wine().args(["cmd", "/c", "exit"]), RUN_TIMEOUT).expect("Wine starts");
                });
                command = wine();
            }
            Runner::QemuSystem(words) => {
                command = Command::new(words[0]);
                command.args(&words[1..]).args(["-nographic", "-nic", "none", "-kernel"]);
            }
            Runner::Nothing => panic!("nothing here runs programs for {}", self.triple),
        }
        command.arg(program);
        command
    }

    /// Runs a command made by [`Self::command`], which must succeed. Gives its output, with Unix line ends.
    pub fn output(&self, command: &mut Command) -> Result<String, String> {
        let text = run_checked(command, RUN_TIMEOUT)?.text();
        Ok(if self.runner == Runner::Wine { text.replace("\r\n", "\n") } else { text })
    }
}

/// Wine with a C: drive of the tests' own, and without the parts that it would offer to download.
fn wine() -> Command {
    let mut command = Command::new("wine");
    command.env("WINEPREFIX", super::target_folder("wine")).env("WINEDEBUG", "-all");
    command.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=");
    command
}
