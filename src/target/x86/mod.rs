//! The x86 family.

pub mod cpu_model;
pub mod system_v;

use super::{Arch, Environment, FloatFormat, IntKind, Letter, Macros, ObjectFormat, Os, Target, features};

fn family(base: Target) -> Target {
    Target {
        long_double: FloatFormat::X87,
        char_is_signed: true,
        tune_cpu: "generic".into(),
        define_macros,
        constraint_letter,
        register,
        implicit_clobbers: &["dirflag", "fpsr", "flags"],
        ..base
    }
}

pub fn linux_64() -> Target {
    Target {
        large_array_align: 16,
        cpu: "x86-64".into(),
        features: features("cmov cx8 fxsr mmx sse sse2 x87"),
        linker_emulation: "elf_x86_64",
        dynamic_linker: "/lib64/ld-linux-x86-64.so.2",
        classify: system_v::classify,
        ..family(Target::lp64("x86_64-linux-gnu", "x86_64-pc-linux-gnu", Arch::X86_64))
    }
}

pub fn linux_32() -> Target {
    Target {
        long_double_size: 12,
        max_scalar_align: 4,
        cpu: "i686".into(),
        features: features("cmov cx8 x87"),
        multiarch: "i386-linux-gnu",
        linker_emulation: "elf_i386",
        dynamic_linker: "/lib/ld-linux.so.2",
        ..family(Target::ilp32("i686-linux-gnu", "i686-unknown-linux-gnu", Arch::X86))
    }
}

pub fn musl() -> Target {
    Target {
        name: "x86_64-linux-musl",
        triple: "x86_64-unknown-linux-musl",
        environment: Environment::Musl,
        multiarch: "x86_64-linux-musl",
        gnu_triple: "x86_64-linux-musl",
        dynamic_linker: "/lib/ld-musl-x86_64.so.1",
        ..linux_64()
    }
}

pub fn mingw() -> Target {
    Target {
        name: "x86_64-w64-mingw32",
        triple: "x86_64-w64-windows-gnu",
        os: Os::Windows,
        object_format: ObjectFormat::Coff,
        long_size: 4,
        size_type: IntKind::UnsignedLongLong,
        int64_type: IntKind::LongLong,
        wchar_type: IntKind::UnsignedShort,
        wint_type: IntKind::UnsignedShort,
        multiarch: "x86_64-w64-mingw32",
        gnu_triple: "x86_64-w64-mingw32",
        linker_emulation: "i386pep",
        dynamic_linker: "",
        ..linux_64()
    }
}

pub fn macos() -> Target {
    Target {
        cpu: "core2".into(),
        features: features("cmov cx16 cx8 fxsr mmx sahf sse sse2 sse3 ssse3 x87"),
        ..linux_64().on_macos("x86_64-apple-macos", "x86_64-apple-macosx11.0.0")
    }
}

fn define_macros(target: &Target, macros: &mut Macros) {
    macros.flags("__x86_64 __x86_64__ __amd64 __amd64__ __code_model_small__");
    macros.flags("__FLOAT128__ __GCC_ASM_FLAG_OUTPUTS__ __NO_MATH_INLINES");
    macros.define("__SIZEOF_FLOAT128__", 16);
    macros.define("__GCC_CONSTRUCTIVE_SIZE", 64);
    macros.define("__GCC_DESTRUCTIVE_SIZE", 64);
    let family = match target.cpu.as_str() {
        "x86-64" | "k8" | "opteron" | "athlon64" => "k8",
        "nehalem" | "corei7" | "westmere" | "sandybridge" | "ivybridge" | "haswell" | "broadwell" => "corei7",
        cpu if cpu.contains("lake") || cpu.contains("rapids") => "corei7",
        cpu if cpu.starts_with("znver") || cpu.starts_with("bdver") || matches!(cpu, "core2" | "nocona") => cpu,
        _ => "",
    };
    if !family.is_empty() {
        macros.flags(&format!("__{family} __{family}__ __tune_{family}__"));
    }
    for feature in target.features.iter().filter_map(|feature| feature.strip_prefix('+')) {
        match feature {
            "cmov" | "cx8" | "cx16" | "x87" | "64bit" | "ermsb" | "fsrm" | "nopl" => {}
            "sse" => macros.flags("__SSE__ __SSE_MATH__"),
            "sse2" => macros.flags("__SSE2__ __SSE2_MATH__"),
            "sahf" => macros.flags("__LAHF_SAHF__"),
            _ => macros.flags(&format!("__{}__", feature.to_uppercase().replace(['.', '-'], "_"))),
        }
    }
}

fn constraint_letter(text: &str) -> Option<Letter> {
    match text.as_bytes() {
        [b'@', b'c', b'c', condition @ ..] if condition.iter().all(u8::is_ascii_lowercase) => {
            Letter::register(text.len(), format!("{{{text}}}"))
        }
        [b'a'..=b'd', ..] => Letter::register(1, format!("{{{}x}}", &text[..1])),
        [b'S', ..] => Letter::register(1, "{si}"),
        [b'D', ..] => Letter::register(1, "{di}"),
        [b't', ..] => Letter::register(1, "{st}"),
        [b'u', ..] => Letter::register(1, "{st(1)}"),
        [b'Y', b'z' | b'2' | b't' | b'i' | b'm' | b'k', ..] => Letter::register(2, format!("^{}", &text[..2])),
        [b'W', b's', ..] => Letter::immediate(2, "^Ws"),
        [b'A' | b'f' | b'k' | b'l' | b'q' | b'Q' | b'R' | b'v' | b'x' | b'y', ..] => Letter::register(1, &text[..1]),
        [b'I'..=b'O' | b'C' | b'G' | b'e' | b'Z', ..] => Letter::immediate(1, &text[..1]),
        _ => None,
    }
}

fn register(name: &str) -> Option<String> {
    const LEGACY: [&str; 8] = ["ax", "dx", "cx", "bx", "si", "di", "bp", "sp"];
    let name = name.trim_start_matches(['%', '#']);
    let is_alias = |legacy: &&str| match name.as_bytes() {
        [b'e' | b'r', rest @ ..] => rest == legacy.as_bytes(),
        [first, b'l' | b'h'] => legacy.as_bytes() == [*first, b'x'],
        _ => name.strip_suffix('l').unwrap_or(name) == *legacy,
    };
    if let Some(legacy) = LEGACY.into_iter().find(is_alias).or_else(|| LEGACY.get(name.parse::<usize>().ok()?).copied())
    {
        return Some(legacy.into());
    }
    if name == "st(0)" {
        return Some("st".into());
    }
    let numbered = |prefix: &str, suffix: &str, range: std::ops::Range<u32>| {
        let number = name.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(suffix));
        number.and_then(|number| number.parse().ok()).is_some_and(|number| range.contains(&number))
    };
    if ["d", "w", "b"].into_iter().any(|suffix| numbered("r", suffix, 8..16)) {
        return Some(name[..name.len() - 1].into());
    }
    let known = matches!(name, "st" | "flags" | "fpsr" | "fpcr" | "dirflag" | "mxcsr")
        || numbered("r", "", 8..16)
        || numbered("st(", ")", 1..8)
        || ["mm", "k", "tmm"].into_iter().any(|prefix| numbered(prefix, "", 0..8))
        || ["xmm", "ymm", "zmm"].into_iter().any(|prefix| numbered(prefix, "", 0..32));
    known.then(|| name.into())
}
