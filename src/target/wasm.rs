//! WebAssembly, with the C ABI of its tool conventions.

use super::abi::{Call, Convention, Passing, Shape, ShapeKind, Slot};
use super::processor::signed;
use super::{Arch, Environment, IntKind, Machine, Macros, ObjectFormat, Os, Tables, Target, Ty};

pub fn wasi() -> Target {
    Target {
        os: Os::Wasi,
        environment: Environment::None,
        object_format: ObjectFormat::Wasm,
        large_array_align: 16,
        has_float16: false,
        has_float128: true,
        char_is_signed: true,
        size_type: IntKind::UnsignedLong,
        wint_type: IntKind::Int,
        multiarch: "wasm32-wasi",
        gnu_triple: "wasm32-wasi",
        linker_emulation: "wasm32",
        classify,
        variadic_slot,
        select,
        define_macros,
        ..Target::ilp32("wasm32-wasip1", "wasm32-unknown-wasip1", Arch::Wasm32)
    }
}

fn classify(_: &Target, call: &Call) -> Convention {
    let argument = |shape: &Shape| in_place(shape).unwrap_or(Passing::OnStack { align: shape.align });
    Convention::new(in_place(&call.result).unwrap_or(Passing::ByReference), call.arguments.iter().map(argument))
}

/// Gives `None` for what goes through memory.
fn in_place(shape: &Shape) -> Option<Passing> {
    Some(match shape.kind {
        ShapeKind::Value { ty, signed } => Passing::direct(ty, signed),
        _ if shape.is_empty() => Passing::Ignore,
        _ => match shape.sole_value()?.value()? {
            ty if ty.is_int() && !ty.is_vector() => Passing::as_one(Ty::int(shape.size as u32 * 8)),
            ty => Passing::as_one(ty),
        },
    })
}

fn variadic_slot(_: &Target, shape: &Shape) -> Slot {
    match in_place(shape) {
        Some(Passing::Ignore) => Slot::Absent,
        Some(_) => Slot::InPlace { align: shape.sole_value().map_or(shape.align, |value| value.align) },
        None => Slot::Elsewhere,
    }
}

fn select(target: &mut Target, machine: &Machine, tables: &dyn Tables) -> Result<(), String> {
    machine.require_abi(target, "mvp")?;
    if let Some(arch) = &machine.arch {
        return Err(target.refusal(format_args!("-march={arch}")) + "; use -mcpu=");
    }
    let mut features =
        machine.signed_features(target, |name, on| tables.is_feature(target, name).then(|| signed(name, on)))?;
    if features.contains(&signed("relaxed-simd", true)) {
        features.push(signed("simd128", true));
    }
    target.set_processor(machine.cpu.as_deref().unwrap_or("generic"), features, tables)
}

fn define_macros(target: &Target, macros: &mut Macros) {
    macros.flags("__wasm __wasm__ __wasm32 __wasm32__ __FLOAT128__");
    let features = target.features.iter().filter_map(|feature| feature.strip_prefix('+'));
    for feature in features.filter(|&feature| feature != "call-indirect-overlong") {
        macros.define(format_args!("__wasm_{}__", feature.replace('-', "_")), 1);
    }
}
