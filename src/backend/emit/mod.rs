//! Builds the LLVM module of one code unit.

mod assembly;
mod attributes;
mod body;
mod calls;
mod data;
mod floating;
mod globals;
mod locals;
mod loops;
mod metadata;
mod sanitizers;
mod switch;

use std::cell::Cell;

use cranelift_entity::SecondaryMap;
use inkwell::AddressSpace;
use inkwell::basic_block::BasicBlock;
use inkwell::builder::Builder;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::targets::TargetMachine;
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum, FloatType, FunctionType};
use inkwell::values::{BasicValueEnum, GlobalValue};
use rustc_hash::FxHashMap;

use super::llvm::{Describer, raw};
use super::units::{Presence, Unit};
use super::{Job, OptLevel, Options};
use crate::diagnostics::Diagnostic;
use crate::ir::{self, BlockId, GlobalId, SignatureId, Ty};
use crate::source::Loc;
use crate::target::{FloatFormat, Scalar};

pub struct Emitted<'c> {
    pub module: Module<'c>,
    /// The locations that `srcloc` numbers stand for, from 1. Numbers keep lines out of the cache's keys.
    pub places: Vec<Loc>,
    pub diagnostics: Vec<Diagnostic>,
    pub has_always_inline: bool,
    /// It has no vector, no integer of more than 64 bits, no atomic operation, `asm`, computed jump or exception
    /// handling, and no function with a target of its own.
    pub is_ordinary: Cell<bool>,
    pub globals: FxHashMap<GlobalId, GlobalValue<'c>>,
}

struct Emitter<'c, 'j> {
    context: &'c Context,
    builder: Builder<'c>,
    out: Emitted<'c>,
    job: &'j Job<'j>,
    source: &'j ir::Module,
    options: &'j Options,
    presence: FxHashMap<GlobalId, Presence>,
    globals: FxHashMap<GlobalId, GlobalValue<'c>>,
    function_types: SecondaryMap<SignatureId, Option<FunctionType<'c>>>,
    addressed_blocks: FxHashMap<(GlobalId, BlockId), BasicBlock<'c>>,
    attributes: attributes::Known,
    metadata: metadata::Known<'c>,
    describer: Option<Describer<'j>>,
}

pub(super) fn emit<'c>(context: &'c Context, machine: &TargetMachine, job: &Job, unit: &Unit) -> Emitted<'c> {
    if !job.options.sanitizers.names_variables() {
        raw::discard_value_names(context);
    }
    let module = context.create_module("");
    module.set_triple(&machine.get_triple());
    module.set_data_layout(&machine.get_target_data().get_data_layout());
    raw::set_source_name(&module, &job.module.source_name);
    raw::set_assembly(&module, &job.module.assembly);
    let describer = Describer::new(&module, job);
    let mut emitter = Emitter {
        context,
        builder: context.create_builder(),
        out: Emitted {
            module,
            places: Vec::new(),
            diagnostics: Vec::new(),
            has_always_inline: false,
            is_ordinary: Cell::new(true),
            globals: FxHashMap::default(),
        },
        job,
        source: job.module,
        options: job.options,
        presence: unit.definitions.iter().copied().collect(),
        globals: FxHashMap::default(),
        function_types: SecondaryMap::new(),
        addressed_blocks: FxHashMap::default(),
        attributes: attributes::Known::new(context, job),
        metadata: metadata::Known::new(context),
        describer,
    };
    emitter.describe_module();
    emitter.define_all(unit);
    emitter.describer.into_iter().for_each(|describer| describer.finish(unit.has_lists));
    Emitted { globals: emitter.globals, ..emitter.out }
}

pub(super) fn float_type(context: &Context, format: FloatFormat) -> FloatType<'_> {
    match format {
        FloatFormat::BFloat => context.bf16_type(),
        FloatFormat::Half => context.f16_type(),
        FloatFormat::Single => context.f32_type(),
        FloatFormat::Double => context.f64_type(),
        FloatFormat::X87 => context.x86_f80_type(),
        FloatFormat::Quad => context.f128_type(),
        FloatFormat::DoubleDouble => context.ppc_f128_type(),
    }
}

impl<'c> Emitter<'c, '_> {
    fn optimizes(&self) -> bool {
        self.options.level != OptLevel::O0
    }

    #[inline]
    fn ty(&self, ty: Ty) -> BasicTypeEnum<'c> {
        if ty.is_vector() || matches!(ty.scalar, Scalar::Int(65..)) {
            self.out.is_ordinary.set(false);
        }
        let element = match ty.scalar {
            Scalar::Int(bits) => self
                .context
                .custom_width_int_type(u32::from(bits).try_into().expect("no integer is empty"))
                .expect("LLVM has integers this wide")
                .into(),
            Scalar::Float(format) => float_type(self.context, format).into(),
            Scalar::Pointer => self.context.ptr_type(AddressSpace::default()).into(),
        };
        if ty.is_vector() { raw::vector_type(element, ty.lanes.into()) } else { element }
    }

    /// An integer, or the floating value with these bits.
    fn bits(&self, ty: Ty, bits: i128) -> BasicValueEnum<'c> {
        let words: smallvec::SmallVec<[u64; 2]> =
            (0..ty.bits().div_ceil(64)).map(|word| (bits >> (word * 64).min(127)) as u64).collect();
        let integer = raw::int_from_words(self.ty(ty.as_int()), &words);
        if ty.is_float() { raw::float_from_bits(integer, self.ty(ty)) } else { integer }
    }

    /// Several results are one structure.
    fn type_of_function(
        &self,
        parameters: impl Iterator<Item = Ty>,
        results: &[Ty],
        is_variadic: bool,
    ) -> FunctionType<'c> {
        self.returning(results, parameters.map(|ty| self.ty(ty).into()).collect(), is_variadic)
    }

    fn returning(
        &self,
        results: &[Ty],
        parameters: Vec<BasicMetadataTypeEnum<'c>>,
        is_variadic: bool,
    ) -> FunctionType<'c> {
        match results {
            [] => self.context.void_type().fn_type(&parameters, is_variadic),
            [result] => self.ty(*result).fn_type(&parameters, is_variadic),
            _ => self
                .context
                .struct_type(&results.iter().map(|&ty| self.ty(ty)).collect::<Vec<_>>(), false)
                .fn_type(&parameters, is_variadic),
        }
    }

    fn function_type(&mut self, id: SignatureId) -> FunctionType<'c> {
        let ty = self.function_types[id].unwrap_or_else(|| {
            let signature = &self.source.signatures[id];
            let fixed = &signature.parameters[..signature.fixed.unwrap_or(signature.parameters.len())];
            let mut parameters: Vec<BasicMetadataTypeEnum> = fixed.iter().map(|(ty, _)| self.ty(*ty).into()).collect();
            for array in signature.arrays.iter().rev().filter(|array| array.first < fixed.len()) {
                let whole = self.ty(fixed[array.first].0).array_type(array.length as u32);
                parameters.splice(array.first..array.first + array.length, [whole.into()]);
            }
            self.returning(
                &signature.results.iter().map(|(ty, _)| *ty).collect::<Vec<_>>(),
                parameters,
                signature.fixed.is_some(),
            )
        });
        *self.function_types[id].insert(ty)
    }
}
