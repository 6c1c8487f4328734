//! What LLVM is told of the floating environment, and of the liberties that a function's operations allow.

use inkwell::attributes::AttributeLoc;
use inkwell::types::{BasicMetadataTypeEnum, BasicType};
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue, InstructionValue};

use super::Emitter;
use super::attributes::named;
use super::body::{Body, built};
use crate::backend::llvm::raw;
use crate::dialect::floating::FastMath;
use crate::ir::{Constrained, IntrinsicCall, Routine, Traits, Ty};
use crate::target::FloatFormat;

/// LLVM's names for the relations, by their bits.
const PREDICATES: [&str; 15] =
    ["false", "oeq", "ogt", "oge", "olt", "ole", "one", "ord", "uno", "ueq", "ugt", "uge", "ult", "ule", "une"];

const LIBERTIES: [(FastMath, &str); 3] = [
    (FastMath::NO_NANS, "no-nans-fp-math"),
    (FastMath::NO_INFINITIES, "no-infs-fp-math"),
    (FastMath::NO_SIGNED_ZEROS, "no-signed-zeros-fp-math"),
];

impl Emitter<'_, '_> {
    /// A liberty is claimed for a definition as a whole only if every instruction has it.
    pub(super) fn describe_floats(&self, function: FunctionValue, routine: &Routine) {
        let set =
            |key| function.add_attribute(AttributeLoc::Function, self.context.create_string_attribute(key, "true"));
        if routine.traits.contains(Traits::USES_FLOAT_ENVIRONMENT) {
            return function.add_attribute(AttributeLoc::Function, named(self.context, "strictfp", 0));
        }
        set("no-trapping-math");
        let mut insts = routine.body.iter().flat_map(|body| body.all_insts());
        let shared = insts
            .try_fold(FastMath::all(), |shared, inst| Some(shared & inst.liberties).filter(|left| !left.is_empty()));
        for (liberty, key) in LIBERTIES {
            if shared.is_some_and(|shared| shared.contains(liberty)) {
                set(key);
            }
        }
    }
}

impl<'c> Body<'_, 'c, '_> {
    pub fn constrained_call(&mut self, call: &IntrinsicCall, kind: Constrained, result: Ty) -> InstructionValue<'c> {
        let mut arguments = &call.arguments[..];
        let mut texts = Vec::new();
        match kind {
            Constrained::Rounding => texts.push("round.dynamic"),
            Constrained::Raising => {}
            Constrained::Comparison => {
                let relation = arguments.split_off_last().and_then(|&bits| self.function.int_value(bits));
                texts.push(PREDICATES[relation.expect("a comparison ends with its relation") as usize]);
            }
        }
        texts.push("fpexcept.strict");
        let mut operands: Vec<BasicValueEnum> = arguments.iter().map(|&argument| self.operand(argument)).collect();
        // LLVM folds any exact sum of constants, though the sign of a zero depends on the rounding direction.
        let is_sum = [".fadd", ".fsub", ".fma", ".fmuladd"].iter().any(|name| call.name.ends_with(name));
        let may_fold = self.emitter.optimizes() || self.emitter.options.lto.is_some();
        if is_sum && may_fold && result.element() != Ty::float(FloatFormat::DoubleDouble) {
            operands[0] = raw::result(self.intrinsic("llvm.arithmetic.fence", &arguments[..1], &[result]));
        }
        let context = self.emitter.context;
        let mut types: Vec<BasicMetadataTypeEnum> = operands.iter().map(|operand| operand.get_type().into()).collect();
        types.extend(texts.iter().map(|_| BasicMetadataTypeEnum::from(context.metadata_type())));
        let ty = self.emitter.ty(result).fn_type(&types, false);
        let callee = raw::intrinsic(&self.emitter.out.module, &call.name, ty)
            .unwrap_or_else(|| panic!("LLVM has {} with type {ty}", call.name));
        let values = operands.into_iter().map(Into::into).chain(texts.iter().map(|text| self.emitter.text(text)));
        let site = built(self.emitter.builder.build_direct_call(callee, &values.collect::<Vec<_>>(), ""));
        site.add_attribute(AttributeLoc::Function, named(context, "strictfp", 0));
        let result = site.try_as_basic_value().basic().and_then(|value| value.as_instruction_value());
        result.expect("a constrained intrinsic has a result")
    }
}
