//! Little-endian 64-bit PowerPC.

use super::{Arch, Target};

pub fn linux() -> Target {
    Target {
        cpu: "ppc64le".into(),
        abi: "elfv2",
        linker_emulation: "elf64lppc",
        dynamic_linker: "/lib64/ld64.so.2",
        ..Target::lp64("powerpc64le-linux-gnu", "powerpc64le-unknown-linux-gnu", Arch::Powerpc64le)
    }
}
