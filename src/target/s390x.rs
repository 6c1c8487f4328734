//! IBM Z, which is big-endian.

use super::abi::{Call, Convention, Extension, Passing, Shape, ShapeKind};
use super::constraints::numbered;
use super::processor::signed;
use super::{Arch, FloatFormat, Letter, Machine, Macros, Tables, Target, Ty, VaList};
use crate::source::with_stack;

pub fn linux() -> Target {
    Target {
        big_endian: true,
        max_scalar_align: 8,
        min_global_align: 2,
        biggest_align: 8,
        max_atomic_size: 16,
        va_list: VaList::SystemZ,
        linker_emulation: "elf64_s390",
        dynamic_linker: "/lib/ld64.so.1",
        classify,
        select,
        define_macros,
        constraint_letter,
        register,
        ..Target::lp64("s390x-linux-gnu", "s390x-unknown-linux-gnu", Arch::S390x)
    }
}

fn classify(target: &Target, call: &Call) -> Convention {
    let result = match call.result.kind {
        ShapeKind::Void => Passing::Ignore,
        ShapeKind::Value { .. } => argument(target, &call.result),
        _ => Passing::ByReference,
    };
    Convention::new(result, call.arguments.iter().map(|shape| argument(target, shape)))
}

/// What is left of a structure with one member, at any depth. Unlike elsewhere, empty members count.
fn innermost(shape: &Shape) -> &Shape {
    match &shape.kind {
        ShapeKind::Record { fields, is_union: false, .. } if fields.len() == 1 => {
            with_stack(|| innermost(&fields[0].shape))
        }
        _ => shape,
    }
}

fn argument(target: &Target, shape: &Shape) -> Passing {
    let inner = innermost(shape);
    let takes_vector_register = inner.size == shape.size && shape.size <= 16 && target.has_feature("vector");
    match (&shape.kind, inner.value()) {
        (ShapeKind::Value { .. }, Some(ty)) if ty.is_vector() && takes_vector_register => {
            Passing::Direct(Extension::None)
        }
        (_, Some(ty)) if ty.is_vector() && takes_vector_register => Passing::as_one(ty),
        _ if !matches!(shape.size, 1 | 2 | 4 | 8) || shape.has_flexible_member() => Passing::ByReference,
        (ShapeKind::Value { ty, signed }, _) if !ty.is_vector() => Passing::widened(*ty, *signed, 64),
        (ShapeKind::Record { .. }, Some(ty)) if ty.is_float() && !ty.is_vector() => {
            let formats = [FloatFormat::Half, FloatFormat::Single, FloatFormat::Double];
            Passing::as_one(Ty::float(formats[shape.size.ilog2() as usize - 1]))
        }
        (ShapeKind::Record { .. }, _) => Passing::as_integer(shape.size),
        _ => Passing::ByReference,
    }
}

fn select(target: &mut Target, machine: &Machine, tables: &dyn Tables) -> Result<(), String> {
    machine.require_abi(target, "")?;
    if let Some(cpu) = &machine.cpu {
        return Err(target.refusal(format_args!("-mcpu={cpu}")) + "; use -march=");
    }
    let features = machine.signed_features(target, |name, on| match name {
        "vx" | "vector" => Some(signed("vector", on)),
        "htm" => Some(signed("transactional-execution", on)),
        _ => None,
    })?;
    target.set_processor(machine.arch.as_deref().unwrap_or("z196"), features, tables)?;
    target.max_vector_align = if target.has_feature("vector") { 8 } else { u64::MAX };
    target.set_tuning(machine.tune.as_deref(), tables)
}

fn define_macros(target: &Target, macros: &mut Macros) {
    macros.flags("__s390__ __s390x__ __zarch__ __LONG_DOUBLE_128__ __GCC_ASM_FLAG_OUTPUTS__");
    let by_model =
        ["z10", "z196", "zEC12", "z13", "z14", "z15", "z16", "z17"].iter().position(|cpu| *cpu == target.cpu);
    macros.define("__ARCH__", numbered(&target.cpu, "arch", 100).unwrap_or(8 + by_model.unwrap_or(0) as u32));
    macros.features(target, &[("vector", "__VX__"), ("transactional-execution", "__HTM__")]);
}

fn constraint_letter(text: &str) -> Option<Letter> {
    match text.as_bytes() {
        b"@cc" => Letter::condition(text),
        [b'a' | b'd' | b'f' | b'v' | b'h', ..] => Letter::register(1, &text[..1]),
        [b'Z', b'Q'..=b'T', ..] => Letter::register(2, format!("^{}", &text[..2])),
        [b'Q'..=b'T', ..] => Letter::memory(1, &text[..1]),
        [b'I'..=b'M', ..] => Letter::immediate(1, &text[..1]),
        _ => None,
    }
}

fn register(name: &str) -> Option<String> {
    let name = name.trim_start_matches('%');
    let is_known = [("r", 16), ("f", 16), ("v", 32), ("a", 16)]
        .into_iter()
        .any(|(bank, count)| numbered(name, bank, count).is_some());
    if is_known { Some(name.into()) } else { numbered(name, "", 16).map(|number| format!("r{number}")) }
}
