//! Tells LLVM, within one unit, the facts that were inferred from the whole module.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::module::Linkage;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValueEnum, FunctionValue, GlobalValue};
use rustc_hash::FxHashMap;

use super::Job;
use super::llvm::{direct_calls, raw};
use super::units::behavior::{Behavior, ELSEWHERE, Origins, parameter};
use super::units::{Argument, Unit};
use crate::ir::{GlobalId, Value};

/// In a `memory` attribute, each kind of memory has a bit for reading and above it one for writing.
const READS_ARGUMENTS: u64 = 1;
const READS_ALL_MEMORY: u64 = 0x555;
/// `captures(address)`: a pointer may be compared, but cannot be used once the call is over.
const CAPTURES_ADDRESS: u64 = 0x33;

type Globals<'c> = FxHashMap<GlobalId, GlobalValue<'c>>;

pub fn attach<'c>(context: &'c Context, job: &Job, unit: &Unit, globals: &Globals<'c>) {
    let facts = &job.plan.facts;
    let unchanging = unit.definitions.iter().filter(|(id, _)| facts.unchanging.contains(*id));
    // As a constant, a variable of zeros would leave `.bss` and take room in the file, for no gain in a unit of data.
    let has_code = unit.definitions.iter().any(|&(id, _)| job.module.globals[id].body().is_some());
    let gains = |id: GlobalId| has_code || super::bytes_in_file(&job.module.globals[id]) > 0;
    unchanging.filter(|(id, _)| gains(*id)).for_each(|(id, _)| globals[id].set_constant(true));
    // The order in which functions gain uses shows in the code.
    let mut ids: Vec<_> = globals.keys().copied().filter(|&id| job.module.globals[id].body().is_some()).collect();
    ids.sort_by_key(|&id| &job.module.globals[id].name);
    let promiser = Promiser { context, job, globals };
    for &id in &ids {
        promiser.replace_parameters(id);
    }
    for id in ids.into_iter().filter(|&id| globals[&id].get_linkage() != Linkage::Internal) {
        promiser.inform_callers(id);
    }
}

struct Promiser<'p, 'c> {
    context: &'c Context,
    job: &'p Job<'p>,
    globals: &'p Globals<'c>,
}

impl<'c> Promiser<'_, 'c> {
    fn arguments_of(&self, id: GlobalId) -> &[Argument] {
        self.job.plan.facts.arguments.get(&id).map_or(&[], Vec::as_slice)
    }

    fn constant(&self, value: Value, ty: BasicTypeEnum<'c>) -> Option<BasicValueEnum<'c>> {
        match (value, ty) {
            (Value::Int { bits: ..=64, value }, BasicTypeEnum::IntType(ty)) if ty.get_bit_width() <= 64 => {
                let mask = u64::MAX >> (64 - ty.get_bit_width());
                Some(ty.const_int(value as u64 & mask, false).into())
            }
            (Value::Null, BasicTypeEnum::PointerType(ty)) => Some(ty.const_null().into()),
            (Value::Global(id), BasicTypeEnum::PointerType(_)) => Some(self.globals[&id].as_pointer_value().into()),
            _ => None,
        }
    }

    /// Replaces parameters by the constants that they always hold.
    fn replace_parameters(&self, id: GlobalId) {
        if self.globals[&id].is_declaration() {
            return;
        }
        for (parameter, &argument) in raw::as_function(self.globals[&id]).get_param_iter().zip(self.arguments_of(id)) {
            let value = match argument {
                Argument::Always(value) => self.constant(value, parameter.get_type()),
                // A debugger must not show what the caller left in the register.
                Argument::Unused if self.job.plan.shared.contains(id) => Some(raw::poison(parameter.get_type())),
                _ => None,
            };
            value.into_iter().for_each(|value| direct_calls::replace_parameter(parameter, value));
        }
    }

    fn inform_callers(&self, id: GlobalId) {
        let Job { module, plan, .. } = self.job;
        let function = raw::as_function(self.globals[&id]);
        let routine = module.globals[id].routine().expect("it has a body");
        // Some conventions pass several parameters as one array, and the facts count them singly.
        if self.globals[&id].is_declaration() && module.signatures[routine.signature].arrays.is_empty() {
            describe(self.context, function, plan.facts.behaviors[id]);
        }
        let result = plan.facts.results.get(&id).zip(function.get_type().get_return_type());
        if let Some(result) = result.and_then(|(&value, ty)| self.constant(value, ty)) {
            direct_calls::replace_results(function, result);
        }
        for (index, argument) in (0..).zip(self.arguments_of(id)) {
            // The address of a variable is still passed, since the callee's behavior speaks of its arguments.
            let is_needless = match *argument {
                Argument::Always(Value::Global(global)) => module.globals[global].routine().is_some(),
                argument => argument == Argument::Unused,
            };
            if is_needless {
                direct_calls::drop_argument(function, index);
            }
        }
    }
}

fn describe(context: &Context, function: FunctionValue, behavior: Behavior) {
    let add = |place, name, value| {
        function.add_attribute(place, context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value))
    };
    let kinds = |origins: Origins| match origins {
        0 => 0,
        _ if origins & ELSEWHERE == 0 => READS_ARGUMENTS,
        _ => READS_ALL_MEMORY,
    };
    let is_declared = function.get_enum_attribute(AttributeLoc::Function, Attribute::get_named_enum_kind_id("memory"));
    if behavior.reads & behavior.writes & ELSEWHERE == 0 && is_declared.is_none() {
        add(AttributeLoc::Function, "memory", kinds(behavior.reads) | kinds(behavior.writes) << 1);
    }
    if !behavior.may_return {
        add(AttributeLoc::Function, "noreturn", 0);
    }
    if behavior.must_return {
        add(AttributeLoc::Function, "willreturn", 0);
    }
    for (index, value) in function.get_param_iter().enumerate() {
        let place = AttributeLoc::Param(index as u32);
        if value.is_pointer_value() && behavior.keeps & parameter(index) == 0 {
            add(place, "captures", CAPTURES_ADDRESS);
            if behavior.writes & parameter(index) == 0 {
                add(place, "readonly", 0);
            }
        }
    }
}
