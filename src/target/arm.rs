//! 32-bit Arm.

use super::{Arch, Environment, FloatFormat, IntKind, Os, Target, features};

pub fn linux() -> Target {
    Target {
        long_double: FloatFormat::Double,
        long_double_size: 8,
        max_scalar_align: 8,
        biggest_align: 8,
        wchar_type: IntKind::UnsignedInt,
        features: features("armv7-a dsp fp64 read-tp-tpidruro vfp2 vfp2sp vfp3d16 vfp3d16sp"),
        abi: "aapcs-linux",
        multiarch: "arm-linux-gnueabihf",
        gnu_triple: "arm-linux-gnueabihf",
        linker_emulation: "armelf_linux_eabi",
        dynamic_linker: "/lib/ld-linux-armhf.so.3",
        ..Target::ilp32("armv7-linux-gnueabihf", "armv7-unknown-linux-gnueabihf", Arch::Arm)
    }
}

pub fn cortex_m() -> Target {
    Target {
        name: "thumbv7em-none-eabihf",
        triple: "thumbv7em-unknown-none-eabihf",
        os: Os::None,
        environment: Environment::None,
        wint_type: IntKind::Int,
        cpu: "cortex-m4".into(),
        features: features("armv7e-m dsp fp16 hwdiv thumb-mode vfp2sp vfp3d16sp vfp4d16sp"),
        abi: "aapcs",
        multiarch: "arm-none-eabi",
        gnu_triple: "arm-none-eabi",
        linker_emulation: "armelf",
        dynamic_linker: "",
        ..linux()
    }
}
