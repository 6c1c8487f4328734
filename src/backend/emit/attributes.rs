//! The attributes of functions, parameters and calls.

use std::rc::Rc;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::types::AnyType;
use inkwell::values::FunctionValue;
use rustc_hash::FxHashMap;

use super::Emitter;
use crate::backend::llvm::raw;
use crate::backend::{FramePointer, Job, OptLevel, Output, ReturnSigning, StackProtector, UnwindTables, features};
use crate::diagnostics::messages as msg;
use crate::ir::{Global, Role, Routine, Signature, Traits, Ty};
use crate::source::Loc;
use crate::target::abi::{Extension, Style};
use crate::target::{OPTIONAL_FEATURE, Target};

/// `memory(read)`: the lower of the two bits that each kind of memory has.
const READS_ALL_MEMORY: u64 = 0x555;

const TRAITS: &[(Traits, &str)] = &[
    (Traits::NORETURN, "noreturn"),
    (Traits::RETURNS_TWICE, "returns_twice"),
    (Traits::COLD, "cold"),
    (Traits::HOT, "hot"),
    (Traits::NAKED, "naked"),
    (Traits::NO_PROFILE, "noprofile"),
    (Traits::NO_MERGE, "nomerge"),
    (Traits::NO_DUPLICATE, "noduplicate"),
    (Traits::UNTRACKED, "nocf_check"),
    (Traits::NULL_IS_VALID, "null_pointer_is_valid"),
    // LLVM takes such a definition to be one of several that the linker may pick.
    (Traits::OPAQUE, "nobuiltin"),
];

pub struct Known {
    /// What the options give every definition.
    for_definitions: Vec<Attribute>,
    no_undef: Attribute,
    targets: FxHashMap<String, Rc<Target>>,
}

pub fn named(context: &Context, name: &str, value: u64) -> Attribute {
    context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value)
}

/// LLVM's number for a calling convention other than the target's own.
pub fn convention_number(signature: &Signature) -> Option<u32> {
    match signature.calling.style {
        Style::Native => None,
        Style::Stdcall => Some(64),
        Style::Fastcall => Some(65),
        Style::Thiscall => Some(70),
        Style::SystemV => Some(78),
        Style::Microsoft => Some(79),
    }
}

/// The value of `allocsize`, which packs the positions of both parameters.
pub fn allocation_size(signature: &Signature, (size, count): (u32, Option<u32>)) -> u64 {
    let grouped = |index: u32| signature.grouped_index(index as usize) as u32;
    u64::from(grouped(size)) << 32 | u64::from(count.map_or(u32::MAX, grouped))
}

impl Known {
    pub fn new(context: &Context, job: &Job) -> Known {
        let options = job.options;
        let buffer_size = options.stack_protector_buffer_size.unwrap_or(8).to_string();
        let signs_returns = options.authenticate_returns != ReturnSigning::None;
        let texts = [
            (
                options.frame_pointer != FramePointer::None,
                "frame-pointer",
                if options.frame_pointer == FramePointer::All { "all" } else { "non-leaf" },
            ),
            (options.stack_protector != StackProtector::None, "stack-protector-buffer-size", &buffer_size),
            (options.stack_clash_protection && job.target.os == crate::target::Os::Linux, "probe-stack", "inline-asm"),
            (job.target.has_feature("soft-float"), "use-soft-float", "true"),
            (options.mark_branch_targets, "branch-target-enforcement", ""),
            (
                signs_returns,
                "sign-return-address",
                if options.authenticate_returns == ReturnSigning::All { "all" } else { "non-leaf" },
            ),
            (signs_returns, "sign-return-address-key", "a_key"),
            (options.no_jump_tables, "no-jump-tables", "true"),
            (options.no_tail_calls, "disable-tail-calls", "true"),
            (options.realign_stack, "stackrealign", ""),
            (options.no_builtins, "no-builtins", ""),
        ];
        let flags = [
            (options.unwind_tables != UnwindTables::None, "uwtable", options.unwind_tables as u64),
            (options.no_red_zone, "noredzone", 0),
            (options.null_is_valid, "null_pointer_is_valid", 0),
        ];
        let mut for_definitions: Vec<_> = texts
            .into_iter()
            .filter(|(applies, ..)| *applies)
            .map(|(_, key, value)| context.create_string_attribute(key, value))
            .collect();
        for_definitions.extend(
            flags.into_iter().filter(|(applies, ..)| *applies).map(|(_, name, value)| named(context, name, value)),
        );
        for_definitions.extend(
            options
                .no_builtin_names
                .iter()
                .map(|name| context.create_string_attribute(&format!("no-builtin-{name}"), "")),
        );
        Known { for_definitions, no_undef: named(context, "noundef", 0), targets: FxHashMap::default() }
    }
}

impl<'c> Emitter<'c, '_> {
    /// Gives `add` the attributes that the calling convention depends on. Index 0 is the result.
    pub(super) fn convention_attributes(&self, signature: &Signature, mut add: impl FnMut(u32, Attribute)) {
        let result = signature.results.first().filter(|_| signature.results.len() == 1);
        let place = |index: usize| signature.grouped_index(index) as u32 + 1;
        for &index in &signature.in_registers {
            add(place(index), named(self.context, "inreg", 0));
        }
        for (index, align) in signature.arrays.iter().filter_map(|array| Some((array.first, array.stack_align?))) {
            add(place(index), named(self.context, "alignstack", align));
        }
        let parameters = signature.parameters.iter().enumerate().map(|(index, parameter)| (place(index), parameter));
        for (index, (_, role)) in result.map(|result| (0, result)).into_iter().chain(parameters) {
            match *role {
                Role::Value(Extension::Sign) => add(index, named(self.context, "signext", 0)),
                Role::Value(Extension::Zero) => add(index, named(self.context, "zeroext", 0)),
                Role::OnStack { size, align } | Role::Result { size, align } => {
                    let kind = Attribute::get_named_enum_kind_id(if matches!(role, Role::OnStack { .. }) {
                        "byval"
                    } else {
                        "sret"
                    });
                    // Some code generators take a bare array for elements that are aligned one by one.
                    let object = self.context.struct_type(&[raw::bytes_type(self.context, size)], false);
                    add(index, self.context.create_type_attribute(kind, object.as_any_type_enum()));
                    add(index, named(self.context, "align", align));
                }
                Role::Value(Extension::None) | Role::Piece => {}
            }
        }
    }

    pub(super) fn describe_function(
        &mut self,
        function: FunctionValue<'c>,
        global: &Global,
        routine: &Routine,
        has_body: bool,
    ) {
        let (context, signature, traits) = (self.context, &self.source.signatures[routine.signature], routine.traits);
        let add = |name: &str, value| function.add_attribute(AttributeLoc::Function, named(context, name, value));
        self.convention_attributes(signature, |index, attribute| {
            function.add_attribute(index.checked_sub(1).map_or(AttributeLoc::Return, AttributeLoc::Param), attribute)
        });
        if let Some(convention) = convention_number(signature) {
            function.set_call_conventions(convention);
        }
        TRAITS.iter().filter(|(wanted, _)| traits.contains(*wanted)).for_each(|(_, name)| add(name, 0));
        if !self.source.unwinds || traits.contains(Traits::NOTHROW) {
            add("nounwind", 0);
        }
        if let Some((text, is_error)) = &routine.call_complaint {
            function.add_attribute(
                AttributeLoc::Function,
                context.create_string_attribute(if *is_error { "dontcall-error" } else { "dontcall-warn" }, text),
            );
        }
        if (self.options.no_plt || traits.contains(Traits::NO_PLT)) && !global.is_defined() {
            add("nonlazybind", 0);
        }
        if self.optimizes() {
            self.add_promises(function, routine, signature);
        }
        if !self.options.sanitizers.set.checks.is_empty() {
            self.describe_to_sanitizers(function, routine, has_body);
        }
        // LLVM would give the declaration what it knows of the C library's function of that name.
        let is_unknown = self.options.no_builtins || self.options.no_builtin_names.contains(&global.name);
        if !has_body && (is_unknown || traits.contains(Traits::USES_FLOAT_ENVIRONMENT)) {
            add("nobuiltin", 0);
        }
        if has_body {
            self.describe_floats(function, routine);
            self.describe_definition(function, routine, global.loc);
        }
        // These prevail over the options'.
        for (key, value) in &routine.machine_attributes {
            function.add_attribute(AttributeLoc::Function, context.create_string_attribute(key, value));
            // An Arm handler may be entered with the stack aligned to only four bytes.
            if *key == "interrupt" && self.job.target.arch == crate::target::Arch::Arm {
                add("alignstack", 8);
            }
        }
    }

    /// What only the optimizer uses.
    fn add_promises(&self, function: FunctionValue, routine: &Routine, signature: &Signature) {
        let add = |place, name: &str, value| function.add_attribute(place, named(self.context, name, value));
        let (traits, keeps_null) =
            (routine.traits, self.options.null_is_valid || routine.traits.contains(Traits::NULL_IS_VALID));
        let grouped = |index: u32| signature.grouped_index(index as usize) as u32;
        for (index, (_, role)) in (0..).zip(&signature.parameters) {
            let (place, has) = (AttributeLoc::Param(grouped(index)), |mask: u64| {
                mask.checked_shr(index).is_some_and(|rest| rest & 1 == 1)
            });
            if matches!(role, Role::Value(_)) {
                function.add_attribute(place, self.attributes.no_undef);
            }
            if has(routine.restricted) || matches!(role, Role::Result { .. }) {
                add(place, "noalias", 0);
            }
            if has(routine.nonnull) && !keeps_null {
                add(place, "nonnull", 0);
            }
        }
        let uses_memory =
            signature.parameters.iter().any(|(ty, role)| *ty == Ty::POINTER && !matches!(role, Role::Value(_)));
        if traits.intersects(Traits::READS_NOTHING | Traits::WRITES_NOTHING)
            && !uses_memory
            && !traits.intersects(Traits::NORETURN | Traits::RETURNS_TWICE)
        {
            add(
                AttributeLoc::Function,
                "memory",
                if traits.contains(Traits::READS_NOTHING) { 0 } else { READS_ALL_MEMORY },
            );
            add(AttributeLoc::Function, "willreturn", 0);
            add(AttributeLoc::Function, "nounwind", 0);
        }
        if let [(Ty::POINTER, Role::Value(_))] = signature.results[..] {
            let promises = [
                (Traits::RETURNS_FRESH, "noalias"),
                (if keeps_null { Traits::empty() } else { Traits::RETURNS_NONNULL }, "nonnull"),
            ];
            promises
                .into_iter()
                .filter(|(wanted, _)| traits.intersects(*wanted))
                .for_each(|(_, name)| add(AttributeLoc::Return, name, 0));
            if let Some(parameters) = routine.allocates {
                add(AttributeLoc::Function, "allocsize", allocation_size(signature, parameters));
            }
        }
    }

    fn describe_definition(&mut self, function: FunctionValue, routine: &Routine, loc: Loc) {
        let (context, options, traits) = (self.context, self.options, routine.traits);
        let text = |key: &str, value: &str| {
            function.add_attribute(AttributeLoc::Function, context.create_string_attribute(key, value))
        };
        self.attributes
            .for_definitions
            .iter()
            .for_each(|&attribute| function.add_attribute(AttributeLoc::Function, attribute));
        let is_forbidden = traits.intersects(Traits::NOINLINE | Traits::OPTNONE | Traits::NAKED);
        let is_forced = traits.contains(Traits::ALWAYS_INLINE) && !is_forbidden;
        let is_optimized = self.optimizes() && !traits.contains(Traits::OPTNONE);
        let is_minimal = is_optimized && (options.level == OptLevel::Oz || traits.contains(Traits::MINSIZE));
        let is_asked_for = traits.contains(Traits::PROTECTS_STACK) && options.stack_protector != StackProtector::None;
        let protects_anyway = is_asked_for || traits.contains(Traits::ALWAYS_PROTECTS_STACK);
        let protector = if protects_anyway { StackProtector::All } else { options.stack_protector };
        let protector = ["", "ssp", "sspstrong", "sspreq"][protector as usize];
        let flags = [
            (is_forced, "alwaysinline"),
            (!is_forced && (is_forbidden || options.no_inline || !is_optimized), "noinline"),
            (!is_forced && !is_optimized, "optnone"),
            (is_optimized && traits.contains(Traits::INLINE_HINT), "inlinehint"),
            (
                is_minimal
                    || (is_optimized
                        && (options.level == OptLevel::Os || traits.intersects(Traits::COLD | Traits::SMALL))),
                "optsize",
            ),
            (is_minimal, "minsize"),
            (!protector.is_empty() && !traits.intersects(Traits::NO_STACK_PROTECTOR | Traits::NAKED), protector),
        ];
        flags
            .into_iter()
            .filter(|(applies, _)| *applies)
            .for_each(|(_, name)| function.add_attribute(AttributeLoc::Function, named(context, name, 0)));
        self.out.has_always_inline |= is_forced;
        let texts = [
            (Traits::REALIGN_STACK, "stackrealign", ""),
            (Traits::NO_TAIL_CALLS, "disable-tail-calls", "true"),
            (Traits::NO_BUILTINS, "no-builtins", ""),
        ];
        texts.into_iter().filter(|(wanted, ..)| traits.contains(*wanted)).for_each(|(_, key, value)| text(key, value));
        for name in &routine.no_builtins {
            text(&format!("no-builtin-{name}"), "");
        }
        let own = self.target_of(routine, loc);
        let target = own.as_deref().unwrap_or(self.job.target);
        if !target.tune_cpu.is_empty() {
            text("tune-cpu", &target.tune_cpu);
        }
        // Otherwise the target machine has them.
        if own.is_some() || options.lto.is_some() || matches!(options.output, Output::LlvmText | Output::Bitcode) {
            text("target-cpu", &target.cpu);
            text("target-features", &target.features.join(","));
        }
    }

    /// A `target` attribute without those of its optional parts that mean nothing here.
    fn without_unknown_options(&mut self, attribute: &str, loc: Loc) -> String {
        let mut known = vec!["default"];
        for part in attribute.split(',') {
            match part.strip_prefix(OPTIONAL_FEATURE) {
                Some(part) if features::with_attribute(self.job.target, part).is_err() => {
                    self.out.diagnostics.push(msg::target_feature_ignored(part).at(loc))
                }
                optional => known.push(optional.unwrap_or(part)),
            }
        }
        known.join(",")
    }

    /// The target of a function that has a `target` attribute.
    pub(super) fn target_of(&mut self, routine: &Routine, loc: Loc) -> Option<Rc<Target>> {
        let attribute = routine.target.as_ref()?;
        if !self.attributes.targets.contains_key(attribute) {
            let known = self.without_unknown_options(attribute, loc);
            let target = features::with_attribute(self.job.target, &known).unwrap_or_else(|unknown| {
                self.out.diagnostics.push(msg::unknown_target_feature(unknown).at(loc));
                self.job.target.clone()
            });
            self.attributes.targets.insert(attribute.clone(), Rc::new(target));
        }
        self.attributes.targets.get(attribute).cloned()
    }
}
