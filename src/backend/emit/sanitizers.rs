//! What the sanitizers' passes must be told of functions and calls.

use inkwell::attributes::AttributeLoc;
use inkwell::values::{FunctionValue, InstructionValue};

use super::Emitter;
use super::attributes::named;
use crate::backend::llvm::raw;
use crate::ir::{Call, Op, Role, Routine, Signature, Ty, Value};
use crate::sanitizers::Checks;

/// The attribute of a function that is checked.
const WHEN_CHECKED: [(Checks, &str); 4] = [
    (Checks::ADDRESS, "sanitize_address"),
    (Checks::THREAD, "sanitize_thread"),
    (Checks::MEMORY, "sanitize_memory"),
    (Checks::FUZZER_NO_LINK, "optforfuzzing"),
];

/// The attribute of one that is not.
const WHEN_UNCHECKED: [(Checks, &str); 3] = [
    (Checks::COVERAGE, "nosanitize_coverage"),
    (Checks::LOCAL_BOUNDS, "nosanitize_bounds"),
    (Checks::BOOKKEEPING, "disable_sanitizer_instrumentation"),
];

/// LLVM's indices of the scalars that a call passes, and of its result if that is one and is sure to have a value. An
/// aggregate may have padding, or members that were never set.
fn defined_values(signature: &Signature, has_result: bool) -> impl Iterator<Item = u32> {
    let is_scalar = |(_, role): &(Ty, Role)| matches!(role, Role::Value(_));
    let result = matches!(&signature.results[..], [result] if has_result && is_scalar(result));
    let parameters = signature.parameters.iter().enumerate().filter(move |(_, parameter)| is_scalar(parameter));
    result.then_some(0).into_iter().chain(parameters.map(|(index, _)| signature.grouped_index(index) as u32 + 1))
}

/// A function may end without a value, as long as its caller does not use one (C23 6.9.2p13).
fn may_lack_result(routine: &Routine) -> bool {
    routine.body.as_ref().is_some_and(|body| {
        let is_undefined = |value: &Value| match *value {
            Value::Constant(constant) => matches!(body.constants[constant], crate::ir::Constant::Undefined(_)),
            _ => false,
        };
        body.layout.iter().any(|&block| match &body.terminator_of(block).op {
            Op::Return { values, .. } => values.iter().any(is_undefined),
            _ => false,
        })
    })
}

impl<'c> Emitter<'c, '_> {
    pub(super) fn describe_to_sanitizers(&self, function: FunctionValue<'c>, routine: &Routine, has_body: bool) {
        let options = &self.options.sanitizers;
        if options.checks_calls() {
            for index in defined_values(&self.source.signatures[routine.signature], !may_lack_result(routine)) {
                let place = index.checked_sub(1).map_or(AttributeLoc::Return, AttributeLoc::Param);
                function.add_attribute(place, named(self.context, "noundef", 0));
            }
        }
        if !has_body {
            return;
        }

        let checked = WHEN_CHECKED.iter().filter(|(check, _)| options.set.has(*check - routine.unchecked));
        let unchecked = WHEN_UNCHECKED.iter().filter(|(check, _)| routine.unchecked.contains(*check));
        for (_, name) in checked.chain(unchecked) {
            function.add_attribute(AttributeLoc::Function, named(self.context, name, 0));
        }
        if let Some(words) = routine.type_prefix {
            let words = words.map(|word| self.bits(Ty::I32, word.into()).into());
            let kind = self.context.get_kind_id("func_sanitize");
            function.as_global_value().set_metadata(self.context.metadata_node(&words), kind);
        }
    }

    /// A callee's own attributes reach neither a call through a pointer nor variadic arguments.
    pub(super) fn check_call(&self, site: InstructionValue<'c>, call: &Call) {
        let is_direct = matches!(call.callee, Value::Global(_));
        for index in defined_values(&self.source.signatures[call.signature], !is_direct) {
            raw::add_call_attribute(site, index, named(self.context, "noundef", 0));
        }
    }
}
