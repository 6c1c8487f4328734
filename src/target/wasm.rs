//! WebAssembly.

use super::{Arch, Environment, IntKind, ObjectFormat, Os, Target, features};

pub fn wasi() -> Target {
    Target {
        os: Os::Wasi,
        environment: Environment::None,
        object_format: ObjectFormat::Wasm,
        large_array_align: 16,
        char_is_signed: true,
        size_type: IntKind::UnsignedLong,
        wint_type: IntKind::Int,
        features: features(
            "bulk-memory bulk-memory-opt call-indirect-overlong multivalue mutable-globals nontrapping-fptoint \
             reference-types sign-ext",
        ),
        multiarch: "wasm32-wasi",
        gnu_triple: "wasm32-wasi",
        linker_emulation: "wasm32",
        ..Target::ilp32("wasm32-wasip1", "wasm32-unknown-wasip1", Arch::Wasm32)
    }
}
