//! IBM Z.

use super::{Arch, Target};

pub fn linux() -> Target {
    Target {
        big_endian: true,
        max_scalar_align: 8,
        biggest_align: 8,
        cpu: "z196".into(),
        linker_emulation: "elf64_s390",
        dynamic_linker: "/lib/ld64.so.1",
        ..Target::lp64("s390x-linux-gnu", "s390x-unknown-linux-gnu", Arch::S390x)
    }
}
