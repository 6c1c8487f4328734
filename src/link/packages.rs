//! The Debian packages that hold each target's files, for the messages that say what to install.

use crate::target::{Arch, Environment, FloatAbi, Os, Target};

/// A file that linking needs and the system lacks.
#[derive(Debug)]
pub struct MissingFile {
    pub name: String,
    /// The Debian package that has it.
    pub package: String,
}

/// Debian's name for the port, which is the machine's own unless listed.
fn port(target: &Target) -> &'static str {
    match target.multiarch.split('-').next().unwrap_or_default() {
        "aarch64" => "arm64",
        "arm" if target.float_abi == FloatAbi::Soft => "armel",
        "arm" => "armhf",
        "powerpc64le" => "ppc64el",
        machine => machine,
    }
}

/// The package for a Linux target that is called `native` on the target's own machine.
fn for_linux(native: &str, target: &Target) -> String {
    if target.arch == Arch::X86_64 { native.into() } else { format!("{native}-{}-cross", port(target)) }
}

pub fn c_library(target: &Target) -> String {
    match target.os {
        Os::Linux if target.environment == Environment::Musl => "musl-dev".into(),
        Os::Linux | Os::MacOs => for_linux("libc6-dev", target),
        Os::Wasi => "wasi-libc".into(),
        Os::Windows => "mingw-w64-x86-64-dev".into(),
        Os::None if target.arch == Arch::Arm => "libnewlib-arm-none-eabi".into(),
        Os::None => "picolibc-riscv64-unknown-elf".into(),
    }
}

pub fn libgcc(target: &Target) -> String {
    match target.os {
        Os::Windows => "gcc-mingw-w64-x86-64-win32".into(),
        Os::None if target.arch == Arch::Arm => "gcc-arm-none-eabi".into(),
        Os::None => "gcc-riscv64-unknown-elf".into(),
        Os::Linux | Os::Wasi | Os::MacOs => for_linux("libgcc-12-dev", target),
    }
}

pub fn compiler_rt(target: &Target) -> String {
    match target.os {
        Os::Wasi => "libclang-rt-22-dev-wasm32".into(),
        Os::Windows => "libclang-rt-22-dev-win".into(),
        Os::Linux if !target.arch.is_x86() => format!("libclang-rt-22-dev:{}", port(target)),
        Os::Linux | Os::MacOs | Os::None => "libclang-rt-22-dev".into(),
    }
}
