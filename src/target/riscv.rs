//! RISC-V.

use super::{Arch, Environment, FloatAbi, Os, Target, features};

pub fn linux_64() -> Target {
    Target {
        cpu: "generic-rv64".into(),
        features: features("64bit a c d f i m relax zaamo zalrsc zca zcd zicsr zmmul"),
        abi: "lp64d",
        linker_emulation: "elf64lriscv",
        dynamic_linker: "/lib/ld-linux-riscv64-lp64d.so.1",
        ..Target::lp64("riscv64-linux-gnu", "riscv64-unknown-linux-gnu", Arch::Riscv64)
    }
}

pub fn bare_32() -> Target {
    Target {
        os: Os::None,
        environment: Environment::None,
        max_atomic_promotion: 16,
        cpu: "generic-rv32".into(),
        features: features("32bit a c i m relax zaamo zalrsc zca zmmul"),
        abi: "ilp32",
        float_abi: FloatAbi::Soft,
        linker_emulation: "elf32lriscv",
        ..Target::ilp32("riscv32-unknown-elf", "riscv32-unknown-unknown-elf", Arch::Riscv32)
    }
}
