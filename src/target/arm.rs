//! 32-bit Arm: the AAPCS, with or without its variant for floating-point registers.

use super::abi::{Call, Convention, Extension, Homogeneous, Passing, Shape, ShapeKind, Slot};
use super::constraints::numbered;
use super::processor::{signed, strict_alignment};
use super::{
    Arch, BitFields, Environment, FloatAbi, FloatFormat, IntKind, Letter, Machine, Macros, Os, Tables, Target, Ty,
    VaList,
};

pub fn linux() -> Target {
    Target {
        long_double: FloatFormat::Double,
        long_double_size: 8,
        max_scalar_align: 8,
        max_vector_align: 8,
        bit_fields: BitFields::Arm,
        biggest_align: 8,
        wchar_type: IntKind::UnsignedInt,
        va_list: VaList::WrappedPointer,
        abi: "aapcs-linux",
        multiarch: "arm-linux-gnueabihf",
        gnu_triple: "arm-linux-gnueabihf",
        linker_emulation: "armelf_linux_eabi",
        dynamic_linker: "/lib/ld-linux-armhf.so.3",
        classify,
        variadic_slot,
        select,
        define_macros,
        constraint_letter,
        register,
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
        abi: "aapcs",
        multiarch: "arm-none-eabi",
        gnu_triple: "arm-none-eabi",
        linker_emulation: "armelf",
        dynamic_linker: "",
        ..linux()
    }
}

fn classify(target: &Target, call: &Call) -> Convention {
    let uses_vfp = target.float_abi == FloatAbi::Hard && !call.is_variadic;
    Convention::new(result(&call.result, uses_vfp), call.arguments.iter().map(|shape| argument(shape, uses_vfp)))
}

fn homogeneous(shape: &Shape) -> Option<Homogeneous> {
    let is_base = |ty: Ty| match ty.is_vector() {
        true => matches!(ty.bits().next_power_of_two(), 64 | 128),
        false => ty.is_float() && ty.bits() >= 32,
    };
    let found = shape.homogeneous(is_base, true).filter(|found| found.count <= 4)?;
    Some(Homogeneous { ty: vector_of_words(found.ty, found.size).unwrap_or(found.ty), ..found })
}

/// What stands in for a vector that has no registers of its own kind.
fn vector_of_words(ty: Ty, size: u64) -> Option<Ty> {
    let is_odd = ty.is_vector() && (!ty.lanes.is_power_of_two() || (ty.is_float() && ty.element_bits() == 16));
    is_odd.then(|| Ty::I32.with_lanes(size as u16 / 4))
}

fn is_wide_integer(ty: Ty) -> bool {
    ty.is_int() && !ty.is_vector() && ty.bits() > 64
}

fn result(shape: &Shape, uses_vfp: bool) -> Passing {
    match (&shape.kind, homogeneous(shape).filter(|_| uses_vfp)) {
        (ShapeKind::Value { ty, .. }, _) if shape.size > 16 || is_wide_integer(*ty) => Passing::ByReference,
        (ShapeKind::Value { ty, signed }, _) => Passing::direct(*ty, *signed),
        _ if shape.is_empty() || shape.size == 0 => Passing::Ignore,
        (_, Some(found)) => Passing::as_several(found.ty, found.count),
        _ if shape.size <= 4 => Passing::as_integer(shape.size.next_power_of_two()),
        _ => Passing::ByReference,
    }
}

fn argument(shape: &Shape, uses_vfp: bool) -> Passing {
    let align = shape.unadjusted_align.clamp(4, 8);
    match (&shape.kind, homogeneous(shape).filter(|_| uses_vfp)) {
        (ShapeKind::Value { ty, .. }, _) if ty.is_vector() => match vector_of_words(*ty, shape.size) {
            _ if shape.size <= 4 => Passing::as_one(Ty::I32),
            Some(_) if shape.size > 16 => Passing::ByReference,
            Some(words) => Passing::as_one(words),
            None => Passing::Direct(Extension::None),
        },
        (ShapeKind::Value { ty, .. }, _) if is_wide_integer(*ty) => Passing::OnStack { align },
        (ShapeKind::Value { ty, signed }, _) => Passing::direct(*ty, *signed),
        _ if shape.is_empty() || shape.size == 0 => Passing::Ignore,
        (_, Some(found)) => Passing::as_array(
            found.ty,
            found.count,
            (align == 8 && shape.unadjusted_align > found.size.min(8)).then_some(8),
        ),
        _ if shape.size > 64 => Passing::OnStack { align },
        _ => Passing::as_array(Ty::int(align as u32 * 8), shape.size.div_ceil(align), None),
    }
}

fn variadic_slot(_: &Target, shape: &Shape) -> Slot {
    match argument(shape, false) {
        Passing::Ignore => Slot::Absent,
        Passing::ByReference => Slot::Elsewhere,
        _ => Slot::InPlace { align: shape.unadjusted_align.clamp(4, 8) },
    }
}

fn select(target: &mut Target, machine: &Machine, tables: &dyn Tables) -> Result<(), String> {
    let is_linux = target.os == Os::Linux;
    if let Some(abi) = machine.abi.as_deref().filter(|abi| !matches!(*abi, "aapcs" | "aapcs-linux")) {
        return Err(target.refusal(format_args!("-mabi={abi}")));
    }
    let float_abi = machine.float_abi.as_deref().unwrap_or("hard");
    if !matches!(float_abi, "hard" | "softfp" | "soft") {
        return Err(format!("'-mfloat-abi={float_abi}': the choices are hard, softfp and soft"));
    }
    let (default_arch, default_cpu) = if is_linux { ("armv7-a", "") } else { ("", "cortex-m4") };
    let (arch, cpu) = match (machine.arch.as_deref(), machine.cpu.as_deref()) {
        (None, None) => (default_arch, default_cpu),
        (arch, cpu) => (arch.unwrap_or_default(), cpu.unwrap_or_default()),
    };
    let fpu = match machine.fpu.as_deref().filter(|&fpu| fpu != "auto") {
        _ if float_abi == "soft" => "none",
        // Debian's baseline has no NEON.
        None if is_linux && cpu.is_empty() && arch == default_arch => "vfpv3-d16",
        fpu => fpu.unwrap_or_default(),
    };
    let mut features =
        tables.arm_selection(arch, cpu, fpu).ok_or_else(|| match tables.arm_selection(arch, cpu, "") {
            Some(_) => format!("'{fpu}' is not a known floating-point unit"),
            None if tables.arm_selection(arch, "", "").is_none() && !arch.is_empty() => target.unknown_processor(arch),
            None => target.unknown_processor(cpu),
        })?;
    let (isa, cpu) = (features.remove(0), features.remove(0));
    let is_microcontroller = isa.contains('m');
    let mut is_thumb = is_microcontroller;
    if isa.as_str() < "v6" {
        return Err(format!("arm{isa} is too old: kilncc needs armv6 or later"));
    }
    features.extend((isa.starts_with("v6") || isa.ends_with("base")).then(|| signed("strict-align", true)));
    for (name, on) in &machine.features {
        match (name.as_str(), strict_alignment(name, *on)) {
            (_, Some(is_strict)) => features.push(signed("strict-align", is_strict)),
            ("thumb" | "arm", _) => is_thumb = (name == "thumb") == *on,
            ("little-endian" | "thumb-interwork", _) if *on => {}
            _ if tables.is_feature(target, name) => features.push(signed(name, *on)),
            _ => return Err(target.unknown_feature(name, *on)),
        }
    }
    if is_microcontroller && !is_thumb {
        return Err(format!("arm{isa} has only the Thumb instruction set"));
    }
    features.push(signed("thumb-mode", is_thumb));
    features.extend((float_abi == "soft").then(|| signed("soft-float", true)));
    target.float_abi = if float_abi == "hard" { FloatAbi::Hard } else { FloatAbi::Soft };
    let (set, system) = (if is_thumb { "thumb" } else { "arm" }, if is_linux { "linux-gnu" } else { "none-" });
    let suffix = if float_abi == "hard" { "hf" } else { "" };
    target.triple = format!("{set}{isa}-unknown-{system}eabi{suffix}").leak();
    target.isa = isa;
    // Each way of passing floating values is a port of its own, with its own libraries.
    if is_linux && target.float_abi == FloatAbi::Soft {
        (target.multiarch, target.gnu_triple) = ("arm-linux-gnueabi", "arm-linux-gnueabi");
        target.dynamic_linker = "/lib/ld-linux.so.3";
    }
    target.set_processor(&cpu, features, tables)?;
    if target.float_abi == FloatAbi::Hard && !target.has_feature("fpregs") {
        return Err("this processor has no floating-point registers; add '-mfloat-abi=soft' or '-mfpu='".into());
    }
    target.max_atomic_size = match exclusive_sizes(target) {
        0xf => 8,
        0 => 0,
        _ => 4,
    };
    target.set_tuning(machine.tune.as_deref(), tables)
}

/// A bit for each size that `ldrex` has.
fn exclusive_sizes(target: &Target) -> u32 {
    match target.has_feature("mclass") {
        true if target.isa == "v6m" => 0,
        true => 0x7,
        false if target.has_feature("v6k") => 0xf,
        false if target.has_feature("v6") => 0x4,
        false => 0,
    }
}

const FEATURE_MACROS: &[(&str, &str)] = &[
    ("vfp2sp", "__ARM_VFPV2__"),
    ("vfp3d16sp", "__ARM_VFPV3__"),
    ("vfp4d16sp", "__ARM_VFPV4__ __ARM_FEATURE_FMA"),
    ("fp-armv8d16sp", "__ARM_FPV5__"),
    ("neon", "__ARM_NEON __ARM_NEON__"),
    ("crc", "__ARM_FEATURE_CRC32"),
    ("aes", "__ARM_FEATURE_AES"),
    ("sha2", "__ARM_FEATURE_SHA2"),
    ("soft-float", "__SOFTFP__"),
    ("thumb-mode", "__thumb__ __THUMBEL__"),
];

fn define_macros(target: &Target, macros: &mut Macros) {
    let has = |feature| target.has_feature(feature);
    let (is_thumb, is_microcontroller) = (has("thumb-mode"), has("mclass"));
    macros.flags("__arm __arm__ __ARMEL__ __APCS_32__ __ARM_32BIT_STATE __ARM_EABI__ __ARM_PCS __VFP_FP__");
    macros.flags("__THUMB_INTERWORK__ __ARM_FP16_ARGS __ARM_FP16_FORMAT_IEEE");
    macros.flags_if(target.float_abi == FloatAbi::Hard, "__ARM_PCS_VFP");
    macros.define("__REGISTER_PREFIX__", "");
    macros.define("__ARM_ACLE", 200);
    macros.define("__ARM_SIZEOF_WCHAR_T", target.int_size(target.wchar_type));
    let (version, name) = (&target.isa[1..2], target.isa[1..].to_uppercase().replace('.', "_"));
    macros.define("__ARM_ARCH", version);
    let profile = [("mclass", 'M'), ("rclass", 'R'), ("v7", 'A')].into_iter().find(|(feature, _)| has(feature));
    if let Some((_, letter)) = profile {
        macros.define("__ARM_ARCH_PROFILE", format_args!("'{letter}'"));
    }
    macros.flags(&format!("__ARM_ARCH_{name}{}__", if name == "7" { "A" } else { "" }));
    macros.flags_if(!is_microcontroller, "__ARM_ARCH_ISA_ARM");
    macros.define("__ARM_ARCH_ISA_THUMB", if has("thumb2") { 2 } else { 1 });
    macros.flags_if(is_thumb && has("thumb2"), "__thumb2__");
    macros.flags_if(has(if is_thumb { "hwdiv" } else { "hwdiv-arm" }), "__ARM_ARCH_EXT_IDIV__ __ARM_FEATURE_IDIV");
    if has("thumb2") || !is_microcontroller {
        macros.flags("__ARM_FEATURE_CLZ __ARM_FEATURE_QBIT __ARM_FEATURE_SAT");
    }
    macros.flags_if(has("dsp") || !is_microcontroller, "__ARM_FEATURE_DSP __ARM_FEATURE_SIMD32");
    let coprocessors = match () {
        () if has("v8") => 0x5,
        () if is_microcontroller && !has("thumb2") => 0,
        () => 0xf,
    };
    macros.define("__ARM_FEATURE_COPROC", format_args!("{coprocessors:#x}"));
    macros.flags_if(version >= "8", "__ARM_FEATURE_DIRECTED_ROUNDING __ARM_FEATURE_NUMERIC_MAXMIN");
    macros.flags_if(has("aes") && has("sha2"), "__ARM_FEATURE_CRYPTO");
    macros.flags_if(!has("strict-align"), "__ARM_FEATURE_UNALIGNED");
    let formats = u32::from(has("fp16")) << 1 | u32::from(has("vfp2sp")) << 2 | u32::from(has("fp64")) << 3;
    let in_neon = if has("neon") { formats & 0x7 } else { 0 };
    for (name, mask) in [("FEATURE_LDREX", exclusive_sizes(target)), ("FP", formats), ("NEON_FP", in_neon)] {
        if mask != 0 {
            macros.define(format_args!("__ARM_{name}"), format_args!("{mask:#x}"));
        }
    }
    macros.features(target, FEATURE_MACROS);
}

fn constraint_letter(text: &str) -> Option<Letter> {
    match text.as_bytes() {
        [b'l' | b'h' | b't' | b'w' | b'x', ..] => Letter::register(1, &text[..1]),
        [b'T', b'e' | b'o', ..] => Letter::register(2, format!("^{}", &text[..2])),
        [b'Q', ..] => Letter::memory(1, "Q"),
        [b'U', b'q' | b'v' | b'y' | b't' | b'n' | b'm' | b's', ..] => Letter::memory(2, format!("^{}", &text[..2])),
        [b'I'..=b'O' | b'j', ..] => Letter::immediate(1, &text[..1]),
        _ => None,
    }
}

fn register(name: &str) -> Option<String> {
    const ROLES: [&str; 16] =
        ["a1", "a2", "a3", "a4", "v1", "v2", "v3", "v4", "v5", "sb", "sl", "fp", "ip", "sp", "lr", "pc"];
    let by_role = ROLES.iter().position(|role| *role == name).or((name == "v6").then_some(9));
    match by_role.or(numbered(name, "r", 16).map(|number| number as usize)) {
        Some(number @ 13..) => Some(ROLES[number].into()),
        Some(number) => Some(format!("r{number}")),
        None => {
            let is_vector = numbered(name, "s", 32).or(numbered(name, "d", 32)).or(numbered(name, "q", 16)).is_some();
            (is_vector || matches!(name, "fpscr" | "vfpcc")).then(|| name.into())
        }
    }
}
