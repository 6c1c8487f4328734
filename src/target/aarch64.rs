//! 64-bit Arm.

use super::{Arch, FloatFormat, IntKind, Target, features};

pub fn linux() -> Target {
    Target {
        wchar_type: IntKind::UnsignedInt,
        features: features("fp-armv8 neon outline-atomics v8a"),
        abi: "aapcs",
        linker_emulation: "aarch64linux",
        dynamic_linker: "/lib/ld-linux-aarch64.so.1",
        ..Target::lp64("aarch64-linux-gnu", "aarch64-unknown-linux-gnu", Arch::Aarch64)
    }
}

pub fn macos() -> Target {
    Target {
        long_double: FloatFormat::Double,
        long_double_size: 8,
        cpu: "apple-m1".into(),
        features: features(
            "aes altnzcv ccdp ccpp complxnum crc dotprod flagm fp-armv8 fp16fml fptoint fullfp16 jsconv lse neon pauth \
             perfmon predres ras rcpc rdm sb sha2 sha3 specrestrict ssbs v8.4a",
        ),
        abi: "darwinpcs",
        ..linux().on_macos("arm64-apple-macos", "arm64-apple-macosx11.0.0")
    }
}
