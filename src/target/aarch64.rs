//! 64-bit Arm: AAPCS64, and Apple's variant of it.

use super::abi::{Call, Convention, Extension, Homogeneous, Passing, Shape, ShapeKind, Slot};
use super::constraints::numbered;
use super::processor::{signed, strict_alignment};
use super::{Arch, BitFields, FloatFormat, IntKind, Letter, Machine, Macros, Os, Tables, Target, Ty, VaList};

pub fn linux() -> Target {
    Target {
        max_vector_align: 16,
        max_bit_int_align: 16,
        bit_fields: BitFields::Arm,
        max_atomic_size: 16,
        wchar_type: IntKind::UnsignedInt,
        va_list: VaList::Aapcs64,
        abi: "aapcs",
        linker_emulation: "aarch64linux",
        dynamic_linker: "/lib/ld-linux-aarch64.so.1",
        classify,
        select,
        define_macros,
        constraint_letter,
        register,
        ..Target::lp64("aarch64-linux-gnu", "aarch64-unknown-linux-gnu", Arch::Aarch64)
    }
}

pub fn macos() -> Target {
    Target {
        long_double: FloatFormat::Double,
        long_double_size: 8,
        biggest_align: 8,
        va_list: VaList::Characters,
        cpu: "apple-m1".into(),
        abi: "darwinpcs",
        variadic_slot,
        ..linux().on_macos("arm64-apple-macos", "arm64-apple-macosx11.0.0")
    }
}

fn classify(target: &Target, call: &Call) -> Convention {
    Convention::new(result(target, &call.result), call.arguments.iter().map(|shape| argument(target, shape)))
}

fn homogeneous(shape: &Shape) -> Option<Homogeneous> {
    let is_base =
        |ty: Ty| if ty.is_vector() { matches!(ty.bits().next_power_of_two(), 64 | 128) } else { ty.is_float() };
    shape.homogeneous(is_base, true).filter(|found| found.count <= 4)
}

/// Only Apple's callers widen small integers.
fn scalar(target: &Target, ty: Ty, signed: bool) -> Passing {
    if target.os == Os::MacOs { Passing::direct(ty, signed) } else { Passing::Direct(Extension::None) }
}

fn is_aligned_pair(target: &Target, shape: &Shape) -> bool {
    (if target.os == Os::MacOs { shape.align } else { shape.unadjusted_align }) >= 16
}

fn result(target: &Target, shape: &Shape) -> Passing {
    match (&shape.kind, homogeneous(shape)) {
        (ShapeKind::Value { ty, signed }, _) if shape.size <= 16 => scalar(target, *ty, *signed),
        _ if shape.is_empty() || shape.size == 0 => Passing::Ignore,
        (_, Some(found)) => Passing::as_several(found.ty, found.count),
        _ if shape.size <= 8 => Passing::as_integer(shape.size),
        _ if shape.size <= 16 => Passing::as_several(Ty::I64, 2),
        _ => Passing::ByReference,
    }
}

fn argument(target: &Target, shape: &Shape) -> Passing {
    match (&shape.kind, homogeneous(shape)) {
        (ShapeKind::Value { ty, .. }, _) if ty.is_vector() => match shape.size {
            ..=4 => Passing::as_one(Ty::I32),
            8 | 16 if ty.lanes.is_power_of_two() && ty.element_bits() < 128 => Passing::Direct(Extension::None),
            8 | 16 => Passing::as_one(Ty::I32.with_lanes(shape.size as u16 / 4)),
            _ => Passing::ByReference,
        },
        (ShapeKind::Value { ty, signed }, _) => scalar(target, *ty, *signed),
        _ if shape.is_empty() || shape.size == 0 => Passing::Ignore,
        (_, Some(found)) => {
            let stack_align = (target.os != Os::MacOs).then(|| if is_aligned_pair(target, shape) { 16 } else { 8 });
            Passing::as_array(found.ty, found.count, stack_align)
        }
        _ if shape.size > 16 => Passing::ByReference,
        _ if is_aligned_pair(target, shape) => Passing::as_integer(16),
        _ if shape.size <= 8 => Passing::as_one(Ty::I64),
        _ => Passing::as_array(Ty::I64, 2, None),
    }
}

fn variadic_slot(target: &Target, shape: &Shape) -> Slot {
    match argument(target, shape) {
        Passing::Ignore => Slot::Absent,
        Passing::ByReference => Slot::Elsewhere,
        Passing::Array { pieces, .. } => {
            Slot::InPlace { align: (u64::from(pieces[0].ty.bits()) / 8).next_power_of_two() }
        }
        _ => Slot::InPlace { align: shape.align },
    }
}

fn select(target: &mut Target, machine: &Machine, tables: &dyn Tables) -> Result<(), String> {
    machine.require_abi(target, "lp64")?;
    let is_linux = target.os == Os::Linux;
    let cpu = machine.cpu.as_deref().unwrap_or(if is_linux { "generic" } else { "apple-m1" });
    let mut text = machine.arch.as_deref().unwrap_or(cpu).to_owned();
    let features_of = |text: &str| tables.aarch64_features(text);
    let mut others = Vec::from_iter(is_linux.then(|| signed("outline-atomics", true)));
    for (name, on) in &machine.features {
        let modifier = format!("+{}{name}", if *on { "" } else { "no" });
        match (name.as_str(), strict_alignment(name, *on)) {
            (_, Some(is_strict)) => others.push(signed("strict-align", is_strict)),
            ("outline-atomics" | "fix-cortex-a53-835769", _) => {
                others.retain(|other| other[1..] != *name);
                others.push(signed(name, *on));
            }
            ("little-endian", _) if *on => {}
            ("general-regs-only", _) if *on => text += "+nofp",
            _ if features_of(&format!("armv8-a{modifier}")).is_some() => text += &modifier,
            _ => return Err(target.unknown_feature(name, *on)),
        }
    }
    features_of(cpu).ok_or_else(|| target.unknown_processor(cpu))?;
    target.features = features_of(&text).ok_or_else(|| target.unknown_processor(&text))?;
    target.features.extend(others);
    target.cpu = cpu.split('+').next().unwrap_or(cpu).into();
    target.set_tuning(machine.tune.as_deref(), tables)
}

const FEATURE_MACROS: &[(&str, &str)] = &[
    ("neon", "__ARM_NEON"),
    ("crc", "__ARM_FEATURE_CRC32"),
    ("aes", "__ARM_FEATURE_AES"),
    ("sha2", "__ARM_FEATURE_SHA2"),
    ("sha3", "__ARM_FEATURE_SHA3 __ARM_FEATURE_SHA512"),
    ("sm4", "__ARM_FEATURE_SM3 __ARM_FEATURE_SM4"),
    ("lse", "__ARM_FEATURE_ATOMICS"),
    ("rdm", "__ARM_FEATURE_QRDMX"),
    ("rcpc", "__ARM_FEATURE_RCPC"),
    ("dotprod", "__ARM_FEATURE_DOTPROD"),
    ("fullfp16", "__ARM_FEATURE_FP16_SCALAR_ARITHMETIC __ARM_FEATURE_FP16_VECTOR_ARITHMETIC"),
    ("fp16fml", "__ARM_FEATURE_FP16_FML"),
    ("complxnum", "__ARM_FEATURE_COMPLEX"),
    ("jsconv", "__ARM_FEATURE_JCVT"),
    ("pauth", "__ARM_FEATURE_PAUTH"),
    ("i8mm", "__ARM_FEATURE_MATMUL_INT8"),
    ("rand", "__ARM_FEATURE_RNG"),
    ("mte", "__ARM_FEATURE_MEMORY_TAGGING"),
    ("mops", "__ARM_FEATURE_MOPS"),
    ("bf16", "__ARM_FEATURE_BF16 __ARM_FEATURE_BF16_SCALAR_ARITHMETIC __ARM_FEATURE_BF16_VECTOR_ARITHMETIC"),
    ("bf16", "__ARM_BF16_FORMAT_ALTERNATIVE"),
];

fn define_macros(target: &Target, macros: &mut Macros) {
    macros.flags("__aarch64__ __AARCH64EL__ __ARM_64BIT_STATE __ARM_ARCH_ISA_A64");
    macros.flags("__ARM_PCS_AAPCS64 __ARM_FP16_ARGS __ARM_FP16_FORMAT_IEEE __GCC_ASM_FLAG_OUTPUTS__");
    macros.flags("__ARM_FEATURE_CLZ __ARM_FEATURE_DIRECTED_ROUNDING __ARM_FEATURE_DIV __ARM_FEATURE_FMA");
    macros.flags("__ARM_FEATURE_IDIV __ARM_FEATURE_NUMERIC_MAXMIN __FP_FAST_FMA __FP_FAST_FMAF");
    // The version is a feature such as `+v8.4a`.
    let version = target.features.iter().find_map(|feature| {
        let version = feature.strip_prefix("+v")?.strip_suffix(['a', 'r'])?;
        let (major, minor) = version.split_once('.').unwrap_or((version, "0"));
        Some((major.parse::<u32>().ok()?, minor.parse::<u32>().ok()?))
    });
    let version = version.unwrap_or((8, 0));
    macros.define("__ARM_ARCH", version.0);
    macros.flags_if(version >= (8, 5), "__ARM_FEATURE_FRINT __ARM_FEATURE_BTI");
    macros.define("__ARM_ARCH_PROFILE", if target.has_feature("v8r") { "'R'" } else { "'A'" });
    macros.define("__ARM_ACLE", 202420);
    macros.define("__ARM_ACLE_VERSION(year,quarter,patch)", "(100 * (year) + 10 * (quarter) + (patch))");
    macros.define("__ARM_ALIGN_MAX_STACK_PWR", 4);
    macros.define("__ARM_FEATURE_LDREX", "0xF");
    macros.define("__ARM_SIZEOF_WCHAR_T", target.int_size(target.wchar_type));
    for (feature, name) in [("fp-armv8", "__ARM_FP"), ("neon", "__ARM_NEON_FP")] {
        if target.has_feature(feature) {
            macros.define(name, "0xE");
        }
    }
    macros.features(target, FEATURE_MACROS);
    macros.flags_if(target.has_feature("aes") && target.has_feature("sha2"), "__ARM_FEATURE_CRYPTO");
    macros.flags_if(!target.has_feature("strict-align"), "__ARM_FEATURE_UNALIGNED");
    if target.os == Os::MacOs {
        macros.flags("__arm64 __arm64__ __ARM64_ARCH_8__ __AARCH64_SIMD__ __ARM_NEON__");
        macros.define("__REGISTER_PREFIX__", "");
    }
}

fn constraint_letter(text: &str) -> Option<Letter> {
    match text.as_bytes() {
        [b'@', ..] => Letter::condition(text),
        [b'w' | b'x' | b'y', ..] => Letter::register(1, &text[..1]),
        [b'U', b'c', b'i' | b'j', ..] => Letter::register(3, format!("@3{}", &text[..3])),
        [b'Q', ..] => Letter::memory(1, "Q"),
        [b'I'..=b'N' | b'S' | b'Y' | b'Z' | b'z', ..] => Letter::immediate(1, &text[..1]),
        _ => None,
    }
}

fn register(name: &str) -> Option<String> {
    let general = ["x", "w", "r"].into_iter().find_map(|prefix| numbered(name, prefix, 31));
    let vector = ["v", "q", "d", "s", "h", "b"].into_iter().find_map(|prefix| numbered(name, prefix, 32));
    Some(match (general, vector, name) {
        (Some(29), ..) => "fp".into(),
        (Some(30), ..) => "lr".into(),
        (Some(number), ..) => format!("x{number}"),
        (_, Some(number), _) => format!("v{number}"),
        (.., "fp" | "lr" | "sp" | "fpcr" | "fpsr") => name.into(),
        _ => return None,
    })
}
