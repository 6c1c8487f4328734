//! Processors, their features and their builtins, from LLVM's tables.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::targets::TargetMachine;
use inkwell::types::{BasicType, BasicTypeEnum};

use super::{Options, llvm};
use crate::target::{FloatFormat, Intrinsic, Target, Ty};

pub fn is_feature(name: &str) -> bool {
    static KNOWN: LazyLock<Vec<String>> =
        LazyLock::new(|| llvm::known_features(&llvm::machine(&Target::default(), &Options::default(), false)));
    name == "sse4" || KNOWN.iter().any(|known| known == name)
}

/// Sets the processor, as `-march=` and `-mtune=` do, then turns features on and off in order.
pub fn select_cpu(
    target: &mut Target,
    cpu: Option<&str>,
    tune: Option<&str>,
    toggles: &[(String, bool)],
) -> Result<(), String> {
    let named =
        |name: &str| if name == "native" { TargetMachine::get_host_cpu_name().to_string() } else { name.to_owned() };
    let features_of = |name: &str| llvm::cpu_features(name).ok_or_else(|| format!("'{name}' is not a known processor"));
    let parse = |signed: &str| (signed[1..].to_owned(), signed.starts_with('+'));
    let mut features: BTreeMap<_, _> = target.features.iter().map(|feature| parse(feature)).collect();
    if let Some(cpu) = cpu {
        target.cpu = named(cpu);
        target.tune_cpu = if target.cpu.starts_with("x86-64") { "generic".into() } else { target.cpu.clone() };
        // LLVM lists neither the features that others imply, nor SSE2, which is part of x86-64.
        let with_implied = |feature: String| llvm::implied_features(&feature, true).into_iter().chain([feature]);
        features = features_of(&target.cpu)?
            .into_iter()
            .chain(["sse2".into()])
            .flat_map(with_implied)
            .map(|feature| (feature, true))
            .collect();
        if cpu == "native" {
            features.extend(TargetMachine::get_host_cpu_features().to_string().split_terminator(',').map(parse));
        }
    }
    if let Some(tune) = tune {
        target.tune_cpu = named(tune);
        if target.tune_cpu != "generic" {
            features_of(&target.tune_cpu)?;
        }
    }
    for (name, enabled) in toggles {
        let name = match (name.as_str(), enabled) {
            ("sse4", true) => "sse4.2",
            ("sse4", false) => "sse4.1",
            (name, _) => name,
        };
        features.extend(
            llvm::implied_features(name, *enabled)
                .into_iter()
                .chain([name.to_owned()])
                .map(|feature| (feature, *enabled)),
        );
    }
    // Every processor with the first has the second, though they are separate features.
    for (feature, companion) in [("sse4.2", "popcnt"), ("sse4.2", "crc32"), ("sse", "mmx"), ("avx", "xsave")] {
        if features.get(feature) == Some(&true) {
            features.entry(companion.into()).or_insert(true);
        }
    }
    target.features =
        features.into_iter().map(|(name, enabled)| format!("{}{name}", if enabled { '+' } else { '-' })).collect();
    Ok(())
}

/// The target as a function's `target` attribute changes it. The error is the part that means nothing.
pub fn with_attribute(target: &Target, attribute: &str) -> Result<Target, String> {
    let (mut cpu, mut tune, mut toggles) = (None, None, Vec::new());
    for part in attribute.split(',').map(str::trim) {
        match part.split_once('=') {
            Some(("arch", name)) => cpu = Some(name),
            Some(("tune", name)) => tune = Some(name),
            Some(("fpmath", _)) => {}
            _ if part == "default" => {}
            _ if is_feature(part.trim_start_matches("no-")) => {
                toggles.push((part.trim_start_matches("no-").to_owned(), !part.starts_with("no-")))
            }
            _ => return Err(part.into()),
        }
    }
    let mut changed = target.clone();
    select_cpu(&mut changed, cpu, tune, &toggles).map_err(|_| attribute.to_owned())?;
    Ok(changed)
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
