//! Little-endian 64-bit PowerPC, with the ELFv2 ABI and IBM's `long double`.

use super::abi::{Call, Convention, Homogeneous, Passing, Shape, ShapeKind, Slot};
use super::constraints::numbered;
use super::processor::signed;
use super::{Arch, FloatFormat, Letter, Machine, Macros, Tables, Target, Ty, VaList};

pub fn linux() -> Target {
    Target {
        long_double: FloatFormat::DoubleDouble,
        max_atomic_size: 16,
        has_float16: false,
        va_list: VaList::Characters,
        abi: "elfv2",
        linker_emulation: "elf64lppc",
        dynamic_linker: "/lib64/ld64.so.2",
        classify,
        variadic_slot,
        select,
        define_macros,
        constraint_letter,
        register,
        ..Target::lp64("powerpc64le-linux-gnu", "powerpc64le-unknown-linux-gnu", Arch::Powerpc64le)
    }
}

fn classify(_: &Target, call: &Call) -> Convention {
    Convention::new(result(&call.result), call.arguments.iter().map(argument))
}

fn is_base(ty: Ty) -> bool {
    if ty.is_vector() { ty.bits().next_power_of_two() == 128 } else { ty.is_float() }
}

fn homogeneous(shape: &Shape) -> Option<Homogeneous> {
    let registers = |found: &Homogeneous| found.count * if found.ty.is_vector() { 1 } else { found.size.div_ceil(8) };
    shape.homogeneous(is_base, false).filter(|found| registers(found) <= 8)
}

/// The type of the registers that an aggregate goes in, if they are not the general ones.
fn special_type(shape: &Shape) -> Option<Ty> {
    let sole = shape.sole_value().and_then(Shape::value).filter(|&ty| is_base(ty));
    sole.or_else(|| homogeneous(shape).map(|found| found.ty))
}

/// The alignment in the parameter area.
fn slot_align(shape: &Shape) -> u64 {
    let is_quadword = match special_type(shape) {
        Some(ty) => ty.is_vector(),
        None => matches!(shape.kind, ShapeKind::Record { .. }) && shape.align >= 16,
    };
    if is_quadword { 16 } else { 8 }
}

/// What is passed and returned alike.
fn scalar(shape: &Shape) -> Option<Passing> {
    Some(match &shape.kind {
        ShapeKind::Value { .. } if shape.size > 16 => Passing::ByReference,
        ShapeKind::Value { ty, .. } if ty.is_vector() && shape.size < 16 => Passing::as_integer(shape.size),
        ShapeKind::Value { ty, signed } => Passing::widened(*ty, *signed, 64),
        ShapeKind::Complex(part) => Passing::as_several(part.value()?, 2),
        _ => return None,
    })
}

fn result(shape: &Shape) -> Passing {
    scalar(shape).unwrap_or_else(|| match (homogeneous(shape), shape.size) {
        (Some(found), _) => Passing::as_several(found.ty, found.count),
        (_, 0) => Passing::Ignore,
        (_, ..=8) => Passing::as_integer(shape.size),
        (_, ..=16) => Passing::as_several(Ty::I64, 2),
        _ => Passing::ByReference,
    })
}

fn argument(shape: &Shape) -> Passing {
    let (align, sole) = (slot_align(shape), shape.sole_value().and_then(Shape::value).filter(|&ty| is_base(ty)));
    scalar(shape).or(sole.map(Passing::as_one)).unwrap_or_else(|| match (homogeneous(shape), shape.size) {
        (Some(found), _) => Passing::as_array(found.ty, found.count, None),
        (_, 1..=8) => Passing::as_integer(shape.size),
        (_, 9..=64) => Passing::as_array(Ty::int(align as u32 * 8), shape.size.div_ceil(align), None),
        _ => Passing::OnStack { align },
    })
}

fn variadic_slot(_: &Target, shape: &Shape) -> Slot {
    match &shape.kind {
        ShapeKind::Value { .. } if shape.size > 16 => Slot::Elsewhere,
        ShapeKind::Complex(part) if part.size < 8 => Slot::Split,
        _ => Slot::InPlace { align: slot_align(shape) },
    }
}

fn select(target: &mut Target, machine: &Machine, tables: &dyn Tables) -> Result<(), String> {
    machine.require_abi(target, machine.abi.as_deref().filter(|&abi| abi == "ibmlongdouble").unwrap_or("elfv2"))?;
    if let Some(arch) = &machine.arch {
        return Err(target.refusal(format_args!("-march={arch}")) + "; use -mcpu=");
    }
    let llvm_name = |cpu: &str| if cpu == "powerpc64le" { "ppc64le".into() } else { cpu.replace("power", "pwr") };
    let features = machine.signed_features(target, |name, on| match name {
        "little-endian" if on => Some(signed("64bit", true)),
        "float128" | "hard-float" | "spe" => None,
        _ => tables.is_feature(target, name).then(|| signed(name, on)),
    })?;
    target.set_processor(&llvm_name(machine.cpu.as_deref().unwrap_or("ppc64le")), features, tables)?;
    target.set_tuning(machine.tune.as_deref().map(llvm_name).as_deref(), tables)
}

/// `__ALTIVEC__`, `__VSX__` and their kin stay undefined: programs take them as a promise of the `vector` keyword.
fn define_macros(target: &Target, macros: &mut Macros) {
    macros.flags("__powerpc__ __powerpc64__ __ppc__ __PPC__ __PPC64__ __POWERPC__ _LITTLE_ENDIAN _CALL_LINUX");
    macros.flags("_ARCH_PPC _ARCH_PPC64 _ARCH_PPCGR _ARCH_PPCSQ _ARCH_PWR4 _ARCH_PWR5 _ARCH_PWR5X _ARCH_PWR6");
    macros.flags("__HAVE_BSWAP__ __NATURAL_ALIGNMENT__ __RSQRTE__ __RSQRTEF__");
    macros.flags("__LONGDOUBLE128 __LONG_DOUBLE_128__ __LONG_DOUBLE_IBM128__");
    macros.define("_CALL_ELF", 2);
    macros.define("__STRUCT_PARM_ALIGN__", 16);
    macros.define("__REGISTER_PREFIX__", "");
    let rows = [
        ("isa-v206-instructions", "_ARCH_PWR7"),
        ("isa-v207-instructions", "_ARCH_PWR8"),
        ("isa-v30-instructions", "_ARCH_PWR9"),
        ("isa-v31-instructions", "_ARCH_PWR10"),
        ("pcrelative-memops", "__PCREL__"),
        ("htm", "__HTM__"),
    ];
    macros.features(target, &rows);
}

fn constraint_letter(text: &str) -> Option<Letter> {
    match text.as_bytes() {
        [b'b' | b'f' | b'd' | b'v' | b'h' | b'c' | b'l' | b'x' | b'y', ..] => Letter::register(1, &text[..1]),
        [b'w', b'a' | b'c' | b'd' | b'f' | b'i' | b's' | b'w', ..] => Letter::register(2, format!("^{}", &text[..2])),
        [b'Z' | b'Q', ..] => Letter::memory(1, &text[..1]),
        [b'e', b's', ..] => Letter::memory(2, "^es"),
        [b'I'..=b'P', ..] => Letter::immediate(1, &text[..1]),
        _ => None,
    }
}

fn register(name: &str) -> Option<String> {
    let name = name.trim_start_matches('%');
    let banks = [
        ("r", "r", 32),
        ("", "r", 32),
        ("f", "f", 32),
        ("fr", "f", 32),
        ("v", "v", 32),
        ("vs", "vs", 64),
        ("cr", "cr", 8),
    ];
    let in_bank = |(prefix, known_as, count)| numbered(name, prefix, count).map(|number| format!("{known_as}{number}"));
    banks
        .into_iter()
        .find_map(in_bank)
        .or_else(|| matches!(name, "lr" | "ctr" | "xer" | "vrsave" | "vscr").then(|| name.into()))
}
