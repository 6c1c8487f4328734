//! Calls: to functions and to intrinsics.

use inkwell::types::BasicType;
use inkwell::values::{BasicValue, BasicValueEnum, InstructionValue};

use super::Emitter;
use super::attributes::{allocation_size, convention_number, named};
use super::body::{Body, built};
use crate::backend::llvm::raw::{self, Exit};
use crate::diagnostics::messages as msg;
use crate::ir::{BlockId, Call, Global, Inst, IntrinsicCall, Op, Requirement, Routine, Traits, Transfer, Ty, Value};
use crate::target::{OPTIONAL_FEATURE, Target};

/// The index of the attributes of a call as a whole.
pub(super) const WHOLE_CALL: u32 = u32::MAX;

/// Wider vectors are passed and held otherwise with each extension.
const COMMON_VECTOR_BITS: u32 = 128;
/// Calls are followed this far, which also ends a recursion. Past it, a function is taken to need all that it may use.
const DEEPEST_CALL: u32 = 6;

impl<'c, 'j> Body<'_, 'c, 'j> {
    pub fn operands(&mut self, values: impl IntoIterator<Item = Value>) -> smallvec::SmallVec<[BasicValueEnum<'c>; 8]> {
        values.into_iter().map(|value| self.operand(value)).collect()
    }

    pub fn result_types(&self, inst: &Inst) -> Vec<Ty> {
        inst.results().map(|temp| self.function.temps[temp]).collect()
    }

    /// Takes a call's results: at once, or in each block that it may go on in.
    pub fn receive(&mut self, inst: &'j Inst, call: InstructionValue<'c>, successors: &[BlockId]) {
        match successors {
            _ if inst.result_count == 0 => {}
            [] => self.unpack(inst, raw::result(call)),
            _ => self.arriving.extend(successors.iter().map(|&block| (block, inst, raw::result(call)))),
        }
    }

    pub fn call(&mut self, inst: &'j Inst, call: &Call) {
        let (context, source) = (self.emitter.context, self.emitter.source);
        let (ty, callee, mut arguments) = (
            self.emitter.function_type(call.signature),
            self.operand(call.callee),
            self.operands(call.arguments.iter().copied()),
        );
        let exit = call.unwinding.map_or(Exit::Returns, |(normal, landing)| Exit::Unwinds {
            normal: self.block(normal),
            landing: self.block(landing),
        });
        let signature = &source.signatures[call.signature];
        for array in signature.arrays.iter().rev() {
            let empty = arguments[array.first].get_type().array_type(array.length as u32).get_poison();
            let elements = arguments.drain(array.first..array.first + array.length);
            let whole = (0..).zip(elements).fold(empty, |whole, (index, element)| {
                built(self.emitter.builder.build_insert_value(whole, element, index, "")).into_array_value()
            });
            arguments.insert(array.first, whole.into());
        }
        let site = raw::call(&self.emitter.builder, ty, callee, &arguments, exit);
        self.emitter
            .convention_attributes(signature, |index, attribute| raw::add_call_attribute(site, index, attribute));
        if let Some(convention) = convention_number(signature) {
            raw::set_call_convention(site, convention);
        }
        self.mark_if_strict(site);
        let global = if let Value::Global(global) = call.callee { Some(&source.globals[global]) } else { None };
        match global.and_then(|global| Some((global, global.routine()?))) {
            Some((global, routine)) => self.describe_direct_call(inst, site, call, global, routine),
            None if self.emitter.optimizes() && !source.unwinds => {
                raw::add_call_attribute(site, WHOLE_CALL, named(context, "nounwind", 0))
            }
            None => {}
        }
        if self.emitter.options.sanitizers.checks_calls() {
            self.emitter.check_call(site, call);
        }
        if !call.traits.is_empty() {
            self.describe_call_site(site, call.traits, global.and_then(Global::routine));
        }
        if let Some(arguments) = call.allocates.filter(|_| self.emitter.optimizes()) {
            raw::add_call_attribute(
                site,
                WHOLE_CALL,
                named(context, "allocsize", allocation_size(signature, arguments)),
            );
        }
        if call.must_be_tail {
            raw::set_must_be_tail(site);
            self.tail_result = (inst.result_count > 0).then(|| raw::result(site));
        } else {
            self.receive(inst, site, call.unwinding.map(|(normal, _)| normal).as_slice());
        }
    }

    fn describe_call_site(&mut self, site: InstructionValue<'c>, traits: Traits, callee: Option<&Routine>) {
        // A callee's instructions may be ones that the caller's processor lacks.
        let can_inline =
            callee.is_some_and(|it| it.body.is_some() && (it.target.is_none() || it.target == self.routine.target));
        let is_forced = traits.contains(Traits::ALWAYS_INLINE) && !traits.contains(Traits::NOINLINE) && can_inline;
        self.emitter.out.has_always_inline |= is_forced;
        let attributes = [
            (is_forced, "alwaysinline"),
            (traits.contains(Traits::NOINLINE), "noinline"),
            (traits.contains(Traits::NO_MERGE), "nomerge"),
            (traits.contains(Traits::UNTRACKED), "nocf_check"),
        ];
        for (_, name) in attributes.into_iter().filter(|(applies, _)| *applies) {
            raw::add_call_attribute(site, WHOLE_CALL, named(self.emitter.context, name, 0));
        }
    }

    fn describe_direct_call(
        &mut self,
        inst: &Inst,
        site: InstructionValue<'c>,
        call: &Call,
        global: &Global,
        callee: &Routine,
    ) {
        let context = self.emitter.context;
        if callee.traits.contains(Traits::NOT_TAIL_CALLED) && call.unwinding.is_none() {
            raw::set_never_tail(site);
        }
        if callee.call_complaint.is_some() {
            self.emitter.mark_place(site, inst.loc);
        }
        if self.emitter.options.no_builtins || self.emitter.options.no_builtin_names.contains(&global.name) {
            raw::add_call_attribute(site, WHOLE_CALL, named(context, "nobuiltin", 0));
        }
        let is_flattened = self.routine.traits.contains(Traits::FLATTEN)
            && callee.body.is_some()
            && !(callee.traits | call.traits).intersects(Traits::NOINLINE | Traits::OPTNONE);
        if callee.target.is_none() || !callee.traits.contains(Traits::ALWAYS_INLINE) {
            if is_flattened && callee.target.is_none() && self.emitter.optimizes() {
                raw::add_call_attribute(site, WHOLE_CALL, named(context, "alwaysinline", 0));
            }
            return;
        }
        // The callee's instructions will become the caller's.
        let own = self.emitter.target_of(self.routine, inst.loc);
        let own = own.as_deref().unwrap_or(self.emitter.job.target);
        if let Some(missing) = self.emitter.feature_missing_for(global, own, 0) {
            self.emitter.out.diagnostics.push(msg::needs_target_feature(&global.name, missing).at(inst.loc));
        }
    }

    pub fn require(&mut self, inst: &Inst, needed: &Requirement) {
        let own = self.emitter.target_of(self.routine, inst.loc);
        let own = own.as_deref().unwrap_or(self.emitter.job.target);
        if let Some(missing) = needed.features.iter().find(|any| !any.split('|').any(|one| own.has_feature(one))) {
            let complaint = msg::needs_target_feature(&needed.builtin, missing.replace('|', "' or '"));
            self.emitter.out.diagnostics.push(complaint.at(inst.loc));
        }
    }

    pub fn intrinsic(&mut self, name: &str, arguments: &[Value], results: &[Ty]) -> InstructionValue<'c> {
        let ty = self.emitter.type_of_function(
            arguments.iter().map(|&argument| self.function.type_of(argument)),
            results,
            false,
        );
        let callee = raw::intrinsic(&self.emitter.out.module, name, ty)
            .unwrap_or_else(|| panic!("LLVM has {name} with type {ty}"));
        let arguments = self.operands(arguments.iter().copied());
        let callee = callee.as_global_value().as_basic_value_enum();
        let site = raw::call(&self.emitter.builder, ty, callee, &arguments, Exit::Returns);
        self.mark_if_strict(site);
        site
    }

    /// LLVM wants the mark on every call of a function that has constrained operations.
    #[inline]
    pub fn mark_if_strict(&self, site: InstructionValue<'c>) {
        if self.routine.traits.contains(Traits::USES_FLOAT_ENVIRONMENT) {
            raw::add_call_attribute(site, WHOLE_CALL, named(self.emitter.context, "strictfp", 0));
        }
    }

    pub fn intrinsic_call(&mut self, inst: &'j Inst, call: &IntrinsicCall) {
        let site = match call.constrained() {
            Some(kind) => self.constrained_call(call, kind, self.function.temps[inst.first_result]),
            None => self.intrinsic(&call.name, &call.arguments, &self.result_types(inst)),
        };
        if inst.result_count == 1 && !inst.liberties.is_empty() {
            raw::set_fast_math(raw::result(site), inst.liberties.bits().into());
        }
        if self.emitter.options.sanitizers.keeps_traps_apart && call.name == "llvm.trap" {
            raw::add_call_attribute(site, WHOLE_CALL, named(self.emitter.context, "nomerge", 0));
        }
        self.receive(inst, site, &[]);
    }

    pub fn transfer(&mut self, transfer: &Transfer) {
        let Transfer { to, from, size, may_overlap } = *transfer;
        let is_fill = self.function.type_of(from.0) != Ty::POINTER;
        let name = if is_fill {
            "llvm.memset"
        } else if may_overlap {
            "llvm.memmove"
        } else {
            "llvm.memcpy"
        };
        let site =
            self.intrinsic(name, &[to.0, from.0, size, Value::Int { bits: 1, value: to.1.volatile.into() }], &[]);
        for (index, access) in [(1, to.1), (2, from.1)].into_iter().filter(|(_, access)| access.align() > 1) {
            raw::add_call_attribute(site, index, named(self.emitter.context, "align", access.align().into()));
        }
    }

    pub fn landing_pad(&mut self) -> BasicValueEnum<'c> {
        let (context, module) = (self.emitter.context, &self.emitter.out.module);
        let is_windows = self.emitter.job.target.os == crate::target::Os::Windows;
        let name = if is_windows { "__gcc_personality_seh0" } else { "__gcc_personality_v0" };
        let personality = module
            .get_function(name)
            .unwrap_or_else(|| module.add_function(name, context.i32_type().fn_type(&[], true), None));
        let exception = context.struct_type(&[self.emitter.ty(Ty::POINTER), self.emitter.ty(Ty::I32)], false);
        built(self.emitter.builder.build_landing_pad(exception, personality, &[], true, ""))
    }
}

impl Emitter<'_, '_> {
    /// A feature that `caller` lacks and `callee` needs. A function needs what its attribute names, but what a pragma
    /// has given it only if it makes use of that.
    fn feature_missing_for(&mut self, callee: &Global, caller: &Target, depth: u32) -> Option<String> {
        let routine = callee.routine().filter(|routine| routine.traits.contains(Traits::ALWAYS_INLINE))?;
        let allowed = self.target_of(routine, callee.loc)?;
        let parts = routine.target.iter().flat_map(|text| text.split(','));
        let named = parts.clone().map(|part| part.trim_start_matches(OPTIONAL_FEATURE));
        let implied = allowed.features.iter().filter_map(|feature| feature.strip_prefix('+'));
        let mut features = named.filter(|name| allowed.has_feature(name)).chain(implied);
        let missing = features.find(|feature| !caller.has_feature(feature))?;

        let is_from_pragma = parts.clone().all(|part| part.starts_with(OPTIONAL_FEATURE));
        let Some(body) = routine.body.as_ref().filter(|_| is_from_pragma && depth < DEEPEST_CALL) else {
            return Some(missing.into());
        };
        if body.temps.values().any(|ty| ty.is_vector() && ty.element_bits() * u32::from(ty.lanes) > COMMON_VECTOR_BITS)
        {
            return Some(missing.into());
        }
        let source = self.source;
        body.all_insts().find_map(|inst| match &inst.op {
            Op::Require(needed) => {
                let is_lacking = |any: &&&str| !any.split('|').any(|one| caller.has_feature(one));
                needed.features.iter().find(is_lacking).map(|any| any.replace('|', "' or '"))
            }
            Op::Call(call) if let Value::Global(inner) = call.callee => {
                self.feature_missing_for(&source.globals[inner], caller, depth + 1)
            }
            _ => None,
        })
    }
}
