//! The x86 family.

pub mod cpu_model;
mod i386;
mod microsoft;
mod system_v;

use std::collections::BTreeMap;

use super::abi::{Call, Convention, Style};
use super::processor::signed;
use super::{
    Arch, BitFields, Environment, FloatFormat, IntKind, Letter, Machine, Macros, ObjectFormat, Os, Tables, Target,
    VaList,
};

fn features(names: &str) -> Vec<String> {
    names.split(' ').map(|name| signed(name, true)).collect()
}

fn family(base: Target) -> Target {
    Target {
        long_double: FloatFormat::X87,
        char_is_signed: true,
        tune_cpu: "generic".into(),
        has_float128: true,
        select,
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
        va_list: VaList::SystemV64,
        classify: classify_64,
        ..family(Target::lp64("x86_64-linux-gnu", "x86_64-pc-linux-gnu", Arch::X86_64))
    }
}

pub fn linux_32() -> Target {
    Target {
        long_double_size: 12,
        max_scalar_align: 4,
        max_bit_int_align: 4,
        has_float16: false,
        va_list: VaList::Characters,
        classify: i386::classify,
        variadic_slot: i386::variadic_slot,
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
        bit_fields: BitFields::Microsoft,
        va_list: VaList::Characters,
        variadic_slot: microsoft::variadic_slot,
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
        max_vector_align: 16,
        max_atomic_size: 16,
        cpu: "penryn".into(),
        features: features("cmov cx16 cx8 fxsr mmx sahf sse sse2 sse3 sse4.1 ssse3 x87"),
        ..linux_64().on_macos("x86_64-apple-macos", "x86_64-apple-macosx11.0.0")
    }
}

fn classify_64(target: &Target, call: &Call) -> Convention {
    match (call.calling.style, target.os) {
        (Style::Microsoft, _) | (Style::Native, Os::Windows) => microsoft::classify(target, call),
        _ => system_v::classify(target, call),
    }
}

fn select(target: &mut Target, machine: &Machine, tables: &dyn Tables) -> Result<(), String> {
    machine.require_abi(target, if target.os == Os::Windows { "ms" } else { "sysv" })?;
    let is_64_bit = target.arch == Arch::X86_64;
    let host = |name: &str| if name == "native" { tables.host(target) } else { None };
    let named = |name: &str| host(name).map_or(name.to_owned(), |(cpu, _)| cpu);
    let features_of = |name: &str| tables.x86_features(name, is_64_bit).ok_or_else(|| target.unknown_processor(name));
    let parse = |signed: &String| (signed[1..].to_owned(), signed.starts_with('+'));
    let (mut cpu, mut tune) = (target.cpu.clone(), target.tune_cpu.clone());
    let mut features: BTreeMap<_, _> = target.features.iter().map(parse).collect();
    if let Some(arch) = &machine.arch {
        cpu = named(arch);
        tune = if cpu.starts_with("x86-64") { "generic".into() } else { cpu.clone() };
        // LLVM lists neither the features that others imply, nor SSE2, which is part of x86-64.
        let with_implied = |feature: String| tables.x86_implied(&feature, true).into_iter().chain([feature]);
        let listed = features_of(&cpu)?.into_iter().chain(is_64_bit.then(|| "sse2".into()));
        features = listed.flat_map(with_implied).map(|feature| (feature, true)).collect();
        features.extend(host(arch).iter().flat_map(|(_, features)| features).map(parse));
    }
    if let Some(name) = machine.tune.as_ref().or(machine.cpu.as_ref()) {
        tune = named(name);
        if tune != "generic" {
            features_of(&tune)?;
        }
    }
    for (name, on) in &machine.features {
        let names = match (name.as_str(), on) {
            ("sse4", true) => vec![("sse4.2", true)],
            ("sse4", false) => vec![("sse4.1", false)],
            ("80387", _) => vec![("x87", *on)],
            ("abm", _) => vec![("lzcnt", *on)],
            ("general-regs-only", true) => vec![("x87", false), ("mmx", false), ("sse", false)],
            ("gather", _) => vec![("prefer-no-gather", !on)],
            ("scatter", _) => vec![("prefer-no-scatter", !on)],
            (name, _) if let Some(features) = hardening(name, *on) => features,
            (name, _) if !name.ends_with("-mode") && tables.is_feature(target, name) => vec![(name, *on)],
            _ => return Err(target.unknown_feature(name, *on)),
        };
        for (name, on) in names {
            features.extend(tables.x86_implied(name, on).into_iter().chain([name.into()]).map(|name| (name, on)));
        }
    }
    let is_on = |name: &str| features.get(name) == Some(&true);
    if is_on("lvi-cfi") && is_on("retpoline-indirect-calls") {
        return Err("retpolines cannot be combined with '-mlvi-cfi', '-mlvi-hardening' or '-mseses'".into());
    }
    if is_on("lvi-load-hardening") && !is_64_bit {
        return Err(target.refusal("-mlvi-hardening"));
    }
    // Every processor with the first has the second, though they are separate features.
    for (feature, companion) in [("sse4.2", "popcnt"), ("sse4.2", "crc32"), ("sse", "mmx"), ("avx", "xsave")] {
        if features.get(feature) == Some(&true) {
            features.entry(companion.into()).or_insert(true);
        }
    }
    (target.cpu, target.tune_cpu) = (cpu, tune);
    target.features = features.into_iter().map(|(name, on)| signed(&name, on)).collect();
    let (widest, feature) = if is_64_bit { (16, "cx16") } else { (8, "cx8") };
    target.max_atomic_size = if target.has_feature(feature) { widest } else { widest / 2 };
    target.has_float16 = is_64_bit || target.has_feature("sse2");
    if target.os == Os::MacOs {
        target.max_vector_align = widest_vector(target);
    }
    Ok(())
}

/// The features behind an option against speculative execution. Most need several to leave no gap.
fn hardening(option: &str, on: bool) -> Option<Vec<(&'static str, bool)>> {
    const CALLS: &str = "retpoline-indirect-calls";
    const BRANCHES: &str = "retpoline-indirect-branches";
    let straight_line = |returns, jumps| vec![("harden-sls-ret", returns), ("harden-sls-ijmp", jumps)];
    Some(match (option, on) {
        ("retpoline", _) => vec![(CALLS, on), (BRANCHES, on)],
        ("retpoline-external-thunk", true) => vec![(CALLS, true), (BRANCHES, true), ("retpoline-external-thunk", true)],
        ("lvi-hardening", _) => vec![("lvi-load-hardening", on), ("lvi-cfi", on)],
        ("seses", true) => vec![("seses", true), ("lvi-cfi", true)],
        ("harden-sls=all", true) => straight_line(true, true),
        ("harden-sls=return", true) => straight_line(true, false),
        ("harden-sls=indirect-jmp", true) => straight_line(false, true),
        ("harden-sls=none", true) => straight_line(false, false),
        _ => return None,
    })
}

/// Whether a feature only says how to use instructions, and so has no macro.
fn is_manner(feature: &str) -> bool {
    ["retpoline", "lvi-", "seses", "harden-", "prefer-", "vzeroupper"].iter().any(|start| feature.starts_with(start))
}

fn widest_vector(target: &Target) -> u64 {
    [("avx512f", 64), ("avx", 32)].into_iter().find(|(name, _)| target.has_feature(name)).map_or(16, |(_, size)| size)
}

fn define_macros(target: &Target, macros: &mut Macros) {
    let is_64_bit = target.arch == Arch::X86_64;
    macros.flags(if is_64_bit { "__x86_64 __x86_64__ __amd64 __amd64__" } else { "__i386 __i386__ __LAHF_SAHF__" });
    macros.flags("__GCC_ASM_FLAG_OUTPUTS__ __NO_MATH_INLINES");
    macros.define("__REGISTER_PREFIX__", "");
    macros.flags_if(target.os == Os::Linux, "__FLOAT128__");
    if target.has_float128 {
        macros.define("__SIZEOF_FLOAT128__", 16);
    }
    let family = match target.cpu.as_str() {
        "x86-64" | "k8" | "opteron" | "athlon64" => "k8",
        "nehalem" | "corei7" | "westmere" | "sandybridge" | "ivybridge" | "haswell" | "broadwell" => "corei7",
        cpu if cpu.contains("lake") || cpu.contains("rapids") => "corei7",
        cpu if cpu.starts_with("znver") || cpu.starts_with("bdver") || matches!(cpu, "core2" | "nocona") => cpu,
        "penryn" => "core2",
        "i686" | "pentiumpro" => "i686 pentiumpro",
        "i586" | "pentium" => "i586 pentium",
        cpu @ ("i486" | "pentium4") => cpu,
        _ => "",
    };
    for family in family.split_whitespace() {
        macros.flags(&format!("__{family} __{family}__ __tune_{family}__"));
    }
    for feature in target.features.iter().filter_map(|feature| feature.strip_prefix('+')) {
        match feature {
            "cmov" | "cx8" | "cx16" | "x87" | "64bit" | "ermsb" | "fsrm" | "nopl" => {}
            "sahf" if !is_64_bit => {}
            _ if is_manner(feature) => {}
            "sse" => macros.flags("__SSE__ __SSE_MATH__"),
            "sse2" => macros.flags("__SSE2__ __SSE2_MATH__"),
            "sahf" => macros.flags("__LAHF_SAHF__"),
            _ => macros.flags(&format!("__{}__", feature.to_uppercase().replace(['.', '-'], "_"))),
        }
    }
}

fn constraint_letter(text: &str) -> Option<Letter> {
    match text.as_bytes() {
        [b'@', ..] => Letter::condition(text),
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
