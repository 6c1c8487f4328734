//! What a function's attributes change of the command line's options.

use super::Lowerer;
use crate::attrs::decls::Decl;
use crate::attrs::optimize::OwnOptions;
use crate::attrs::properties::Flags;
use crate::dialect::floating::{Contraction, FastMath, FloatMode};
use crate::ir::{Function, Op, Promise, Routine, Traits, Value};

const TRAITS: &[(OwnOptions, Traits)] = &[
    (OwnOptions::SMALL, Traits::SMALL),
    (OwnOptions::SMALLEST, Traits::MINSIZE),
    (OwnOptions::NULL_IS_VALID, Traits::NULL_IS_VALID),
    (OwnOptions::NO_TAIL_CALLS, Traits::NO_TAIL_CALLS),
    (OwnOptions::NO_STACK_PROTECTOR, Traits::NO_STACK_PROTECTOR),
    (OwnOptions::STACK_PROTECTOR, Traits::ALWAYS_PROTECTS_STACK),
];

const MACHINE_ATTRIBUTES: &[(OwnOptions, &str, &str)] = &[
    (OwnOptions::NO_JUMP_TABLES, "no-jump-tables", "true"),
    (OwnOptions::FRAME_POINTER, "frame-pointer", "all"),
    (OwnOptions::NO_FRAME_POINTER, "frame-pointer", "none"),
];

/// The library functions that the optimizer makes of loops.
const LOOP_IDIOMS: [&str; 5] = ["memset", "memcpy", "memmove", "strlen", "wcslen"];

fn options_of(decl: &Decl) -> OwnOptions {
    decl.properties.get(|details| &details.options).copied().unwrap_or_default()
}

/// Whether a function's own options have it use the floating environment.
pub fn asks_for_environment(decl: &Decl) -> bool {
    options_of(decl)
        .intersects(OwnOptions::DYNAMIC_ROUNDING | OwnOptions::FLOAT_EXCEPTIONS | OwnOptions::SIGNALING_NANS)
}

/// Whether a function's own attribute keeps its calls to a library function as they are.
pub fn is_no_builtin(decl: &Decl, name: &str) -> bool {
    let mut names = decl.properties.get(|details| &details.no_builtins).into_iter().flatten();
    decl.has(Flags::NO_BUILTIN) || names.any(|listed| listed == name)
}

pub fn describe_routine(decl: &Decl, routine: &mut Routine) {
    let options = options_of(decl);
    routine.traits |= TRAITS.iter().filter(|(option, _)| options.contains(*option)).map(|(_, it)| *it).collect();
    if options.contains(OwnOptions::UNOPTIMIZED) && !decl.has(Flags::ALWAYS_INLINE) {
        routine.traits |= Traits::OPTNONE;
    }
    let attributes = MACHINE_ATTRIBUTES.iter().filter(|(option, ..)| options.contains(*option));
    routine.machine_attributes.extend(attributes.map(|&(_, key, value)| (key, value.into())));
    routine.no_builtins = decl.properties.get(|details| &details.no_builtins).cloned().unwrap_or_default();
    if options.contains(OwnOptions::NO_LOOP_IDIOMS) {
        routine.no_builtins.extend(LOOP_IDIOMS.map(String::from));
    }
}

/// Takes back from a lowered body the promises that its options do not make.
pub fn withdraw_promises(decl: &Decl, body: &mut Function) {
    let options = options_of(decl);
    if options.is_empty() {
        return;
    }
    let wraps = options.contains(OwnOptions::WRAPPING_INTEGERS);
    let aliases = options.contains(OwnOptions::ANY_ALIASING);
    let strays = options.intersects(OwnOptions::WRAPPING_POINTERS | OwnOptions::NULL_IS_VALID);
    for inst in &mut body.insts {
        match &mut inst.op {
            Op::Binary { promise: promise @ Promise::NoSignedWrap, .. } if wraps => *promise = Promise::None,
            Op::Intrinsic(call) if wraps && call.name == "llvm.abs" => {
                call.arguments[1] = Value::Int { bits: 1, value: 0 }
            }
            Op::Offset { in_bounds, .. } if strays => *in_bounds = false,
            Op::Load { access, .. } | Op::Store { access, .. } if aliases => access.alias = None.into(),
            _ => {}
        }
    }
}

impl Lowerer<'_> {
    fn own_options(&self) -> OwnOptions {
        self.frame.decl.map(|decl| options_of(&self.attrs.decls[decl])).unwrap_or_default()
    }

    /// Whether signed overflow in the function being lowered is a trap.
    #[inline]
    pub(super) fn traps_on_overflow(&self) -> bool {
        let options = self.own_options();
        options.contains(OwnOptions::TRAPPING_INTEGERS)
            || (self.options.trap_on_overflow
                && !self.attrs.dialect.wrapping_integers
                && !options.contains(OwnOptions::WRAPPING_INTEGERS))
    }

    /// A floating mode, as the options of the function being lowered change it.
    pub(super) fn own_float_mode(&self, mut mode: FloatMode) -> FloatMode {
        let options = self.own_options();
        mode.dynamic_rounding |= options.contains(OwnOptions::DYNAMIC_ROUNDING);
        mode.exceptions |= options.intersects(OwnOptions::FLOAT_EXCEPTIONS | OwnOptions::SIGNALING_NANS);
        mode.rounds_x87_results |= options.contains(OwnOptions::ROUNDED_X87);
        if options.contains(OwnOptions::EXACT_MATH) {
            mode.fast_math -= FastMath::UNSAFE;
        }
        if options.contains(OwnOptions::INFINITE_MATH) {
            mode.fast_math -= FastMath::FINITE;
        }
        if options.contains(OwnOptions::NO_CONTRACTION) {
            mode.contraction = Contraction::Off;
        }
        mode
    }
}
