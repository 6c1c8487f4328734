//! Processors, their features and their builtins, from LLVM's tables.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::types::{BasicType, BasicTypeEnum};

use super::llvm::{self, Processors};
use crate::target::{Arch, FloatFormat, Intrinsic, Machine, Target, Ty};

/// Applies the options that choose a processor, its features and an ABI.
pub fn select_cpu(target: &mut Target, machine: &Machine) -> Result<(), String> {
    target.select_processor(machine, &Processors)
}

/// The target as a function's `target` attribute changes it. The error is the part that means nothing.
pub fn with_attribute(target: &Target, attribute: &str) -> Result<Target, String> {
    let machine_of = |parts: &[&str]| {
        let mut machine = Machine::default();
        for part in parts {
            let toggle = |name: &str| (name.trim_start_matches("no-").to_owned(), !name.starts_with("no-"));
            match part.split_once('=') {
                Some(("arch", name)) => machine.arch = Some(name.into()),
                Some(("cpu", name)) => machine.cpu = Some(name.into()),
                Some(("tune", name)) => machine.tune = Some(name.into()),
                Some(("fpu", name)) => machine.fpu = Some(name.into()),
                Some(("fpmath", _)) => {}
                _ if *part == "default" => {}
                _ if target.arch == Arch::Aarch64 && part.starts_with('+') => machine.features.extend(
                    part[1..]
                        .split('+')
                        .map(|name| toggle(&name.replacen("no", "no-", usize::from(name.starts_with("no"))))),
                ),
                _ => machine.features.push(toggle(part)),
            }
        }
        machine
    };
    let apply = |parts: &[&str]| {
        let mut changed = target.clone();
        select_cpu(&mut changed, &machine_of(parts)).ok().map(|()| changed)
    };
    let parts: Vec<_> = attribute.split(',').map(str::trim).collect();
    apply(&parts).ok_or_else(|| parts.iter().find(|&&part| apply(&[part]).is_none()).unwrap_or(&attribute).to_string())
}

/// The intrinsic that a builtin of the target maps to one to one.
pub fn intrinsic(builtin: &str) -> Option<Intrinsic> {
    thread_local! {
        static CONTEXT: Context = Context::create();
    }
    CONTEXT.with(|context| {
        let module = context.create_module("");
        let function = llvm::builtin_intrinsic(&module, c"x86", builtin)?;
        let is_immediate = |index: &u32| {
            function
                .get_enum_attribute(AttributeLoc::Param(*index), Attribute::get_named_enum_kind_id("immarg"))
                .is_some()
        };
        let results = match function.get_type().get_return_type() {
            Some(BasicTypeEnum::StructType(results)) => results.get_field_types(),
            result => result.into_iter().collect(),
        };
        Some(Intrinsic {
            name: function.get_name().to_str().ok()?.into(),
            parameters: function
                .get_type()
                .get_param_types()
                .into_iter()
                .map(|ty| machine_type(context, ty.try_into().ok()?))
                .collect::<Option<_>>()?,
            immediates: (0..function.count_params()).filter(is_immediate).map(|index| 1 << index).sum(),
            results: results.into_iter().map(|ty| machine_type(context, ty)).collect::<Option<_>>()?,
        })
    })
}

fn machine_type(context: &Context, ty: BasicTypeEnum) -> Option<Ty> {
    match ty {
        BasicTypeEnum::IntType(int) => Some(Ty::int(int.get_bit_width())),
        BasicTypeEnum::PointerType(_) => Some(Ty::POINTER),
        BasicTypeEnum::VectorType(vector) => {
            Some(machine_type(context, vector.get_element_type())?.with_lanes(vector.get_size() as u16))
        }
        _ => {
            let formats = [FloatFormat::Single, FloatFormat::Double, FloatFormat::Half, FloatFormat::BFloat];
            formats
                .into_iter()
                .find(|&format| super::emit::float_type(context, format).as_basic_type_enum() == ty)
                .map(Ty::float)
        }
    }
}
