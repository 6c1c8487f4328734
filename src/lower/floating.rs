//! Floating operations, as the mode in scope has them: their precision, their rounding and their contraction.

use super::own_options::asks_for_environment;
use super::{Checks, Lowerer};
use crate::attrs::decls::{Decl, DeclId, Linkage};
use crate::attrs::library;
use crate::attrs::properties::Flags;
use crate::attrs::types::{FloatKind, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::dialect::floating::{Contraction, Direction, Evaluation, FloatMode};
use crate::ir::{Access, Assembly, Binary, GlobalKind, Op, Relation, Traits, Ty, Value, can_constrain};
use crate::source::with_stack;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};
use crate::target::{Arch, FloatFormat};

/// The library functions outside `<math.h>` and `<complex.h>` that round.
#[rustfmt::skip]
const DECIMAL_CONVERSIONS: &[&str] = &[
    "atof", "strtod", "strtof", "strtold", "strfromd", "strfromf", "strfroml", "wcstod", "wcstof", "wcstold",
    "printf", "fprintf", "sprintf", "snprintf", "vprintf", "vfprintf", "vsprintf", "vsnprintf",
    "wprintf", "fwprintf", "swprintf", "vwprintf", "vfwprintf", "vswprintf",
    "scanf", "fscanf", "sscanf", "vscanf", "vfscanf", "vsscanf",
    "wscanf", "fwscanf", "swscanf", "vwscanf", "vfwscanf", "vswscanf",
];
/// The starts of those for the `_FloatN` types.
const SIZED_DECIMAL_CONVERSIONS: [&str; 3] = ["strtof", "wcstof", "strfromf"];

/// The functions that C23 adds to `<math.h>` and that round, without a suffix for their type.
#[rustfmt::skip]
const RECENT_MATH: &[&str] = &[
    "acospi", "asinpi", "atanpi", "atan2pi", "cospi", "sinpi", "tanpi", "exp10", "exp10m1", "exp2m1", "logp1",
    "log10p1", "log2p1", "compoundn", "pown", "powr", "rootn", "rsqrt",
    "fadd", "fsub", "fmul", "fdiv", "ffma", "fsqrt", "dadd", "dsub", "dmul", "ddiv", "dfma", "dsqrt",
];
const TYPE_SUFFIXES: [&str; 9] = ["", "f", "l", "f16", "f32", "f64", "f128", "f32x", "f64x"];

/// Whether it is one of those, or an older one for a `_FloatN` type.
fn is_recent_math_function(name: &str) -> bool {
    let is_older = |stem| library::find(stem).is_some_and(|found| matches!(found.header, "math.h" | "complex.h"));
    let mut stems = TYPE_SUFFIXES.iter().filter_map(|suffix| name.strip_suffix(suffix));
    stems.any(|stem| RECENT_MATH.contains(&stem) || is_older(stem))
}

impl Lowerer<'_> {
    /// An intrinsic such as `_mm_div_pd` stands for an instruction of its caller, though its header comes before the
    /// program's pragmas.
    pub(super) fn begin_float_modes(&mut self, function: &Decl) {
        self.frame.shares_environment = self.uses_float_environment && function.has(Flags::ALWAYS_INLINE);
        self.attrs.set_function_environment(self.frame.shares_environment || asks_for_environment(function));
        self.set_float_mode(self.attrs.dialect.floats);
    }

    /// Takes on the mode of an expression that is about to be evaluated.
    #[inline]
    pub(super) fn enter_float_mode(&mut self, expr: ExprId) {
        if !self.ast.float_scopes.modes.is_empty() {
            self.set_float_mode(*self.attrs.float_mode_of(expr));
        }
    }

    fn set_float_mode(&mut self, mut mode: FloatMode) {
        mode.environment_access |= self.frame.shares_environment;
        let mode = self.own_float_mode(mode);
        self.frame.floats = mode;
        self.b.is_strict = self.has_strict_mode();
        self.frame.has_strict_floats |= self.b.is_strict;
        self.b.liberties = mode.liberties();
    }

    /// WebAssembly has no floating environment to be strict about.
    pub(super) fn has_strict_mode(&self) -> bool {
        self.frame.floats.is_strict() && self.attrs.target.arch != Arch::Wasm32
    }

    /// LLVM constrains all that it inlines into a function that is marked strict, and cannot generate code for some of
    /// it. In a unit with such operations none is marked, and the operations' own effects keep them in order.
    pub(super) fn settle_strict_functions(&mut self) {
        let mut bodies = self.module.globals.values().filter_map(|global| global.body());
        if !self.uses_float_environment || !bodies.any(|body| body.has_unconstrainable_floats(self.attrs.target)) {
            return;
        }
        for global in self.module.globals.values_mut() {
            if let GlobalKind::Function(routine) = &mut global.kind
                && routine.body.is_some()
            {
                routine.traits -= Traits::USES_FLOAT_ENVIRONMENT;
            }
        }
    }

    /// The wider type that operations on `ty` are done in. Their results are rounded once, at the end.
    pub(super) fn excess_type(&self, ty: Type) -> Option<Type> {
        let TypeKind::Float(kind) = self.types.kind(ty) else { return None };
        let lacks_instructions = match kind {
            FloatKind::Float16 => !self.attrs.target.has_half_arithmetic(),
            _ => kind == FloatKind::BFloat16,
        };
        let is_promoted = lacks_instructions && !self.frame.floats.rounds_16_bit_types;
        self.evaluation_type(ty).or(is_promoted.then_some(Type::float(FloatKind::Float)))
    }

    /// The wider type that the evaluation method asks for. Its precision lasts into comparisons and conversions.
    #[inline]
    pub(super) fn evaluation_type(&self, ty: Type) -> Option<Type> {
        self.attrs.evaluation_type(&self.frame.floats, ty)
    }

    /// The value of an expression as the type `wide`, which its own operations are done in.
    pub(super) fn widened(&mut self, expr: ExprId, wide: Type) -> Value {
        let inner = self.attrs.unwrapped(expr);
        let ty = self.attrs.type_of(inner);
        let has_excess = self.excess_type(ty) == Some(wide);
        match self.ast[inner].kind {
            ExprKind::Binary(op, left, right, _) if has_excess && op != BinaryOp::Comma => {
                let [a, b] = with_stack(|| [left, right].map(|operand| self.widened(operand, wide)));
                self.arithmetic(op, a, b, wide)
            }
            ExprKind::Unary(op @ (UnaryOp::Plus | UnaryOp::Minus), operand) if has_excess => {
                let value = with_stack(|| self.widened(operand, wide));
                if op == UnaryOp::Minus { self.negate(value) } else { value }
            }
            _ if self.frame.floats.evaluation.is_some_and(|method| method != Evaluation::Source) => {
                let value = self.unconverted(expr);
                self.convert(value, ty, wide).one()
            }
            _ => {
                let value = self.scalar(expr);
                self.convert_scalar(value, self.attrs.converted_type_of(expr), wide)
            }
        }
    }

    /// `a * b + c` within one expression may be rounded once (C23 6.5.1p8).
    pub(super) fn fused(&mut self, op: BinaryOp, left: ExprId, right: ExprId, ty: Type) -> Option<Value> {
        let machine =
            self.machine_type(ty).filter(|ty| ty.is_float() && matches!(op, BinaryOp::Add | BinaryOp::Subtract))?;
        let mode = &self.frame.floats;
        if mode.contraction == Contraction::Off || mode.is_strict() || self.needs_x87_rounding(machine) {
            return None;
        }
        let attrs = self.attrs;
        let is_whole = |operand| self.machine_type(attrs.converted_type_of(operand)) == Some(machine);
        let factors = |expr| match self.ast[attrs.unwrapped(expr)].kind {
            ExprKind::Binary(BinaryOp::Multiply, a, b, _)
                if is_whole(a) && is_whole(b) && attrs.const_value_of(expr).is_none() =>
            {
                Some([a, b])
            }
            _ => None,
        };
        let (mut operands, negated) = match (factors(left), factors(right)) {
            _ if !is_whole(left) || !is_whole(right) => return None,
            _ if mode.rounds_16_bit_types && machine.element_bits() == 16 => return None,
            (Some([a, b]), _) => ([a, b, right].map(|operand| self.scalar(operand)), 2),
            (None, Some([a, b])) => {
                let addend = self.scalar(left);
                ([self.scalar(a), self.scalar(b), addend], 0)
            }
            (None, None) => return None,
        };
        if op == BinaryOp::Subtract {
            operands[negated] = self.negate(operands[negated]);
        }
        Some(self.b.intrinsic("llvm.fmuladd", &operands, machine))
    }

    pub(super) fn float_operation(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let ty = self.b.type_of(a);
        self.in_environment(a, ty, |this, a| this.b.binary(op, a, b))
    }

    pub(super) fn signaling_comparison(&mut self, relation: Relation, a: Value, b: Value) -> Value {
        let ty = self.b.type_of(a);
        let compared = if can_constrain(ty) { ty } else { Ty::float(FloatFormat::Single).with_lanes(ty.lanes) };
        let [a, b] = [a, b].map(|operand| self.b.convert(operand, compared, false));
        self.b.compare_signaling(relation, a, b)
    }

    /// Does an operation on `operand` whose result has type `ty`. If it is strict and cannot be constrained, it stands
    /// between two volatile accesses, so that it is neither folded, nor moved past a call, nor dropped.
    fn in_environment(&mut self, operand: Value, ty: Ty, operation: impl FnOnce(&mut Self, Value) -> Value) -> Value {
        let is_pinned = self.has_strict_mode() && !(can_constrain(self.b.type_of(operand)) && can_constrain(ty));
        let compute = |this: &mut Self| {
            let operand = if is_pinned { this.through_volatile(operand) } else { operand };
            let result = operation(this, operand);
            // The x87 rounds to `float` or `double` only as it stores.
            if is_pinned || this.needs_x87_rounding(ty) { this.through_volatile(result) } else { result }
        };
        if ty.is_float() { self.in_rounding_direction(compute) } else { compute(self) }
    }

    /// A conversion to or from a floating type.
    pub(super) fn float_conversion(&mut self, value: Value, from: Type, to: Type, signed: bool) -> Value {
        if self.checks(Checks::FLOAT_CAST) {
            self.check_float_cast(value, from, to);
        }
        let ty = self.value_type(to);
        self.in_environment(value, ty, |this, value| {
            let value = this.step_in_conversion(value, ty, signed);
            this.b.convert(value, ty, signed)
        })
    }

    /// Some code generators cannot convert between `__bf16` and the types beyond 64 bits. So those go by way of
    /// `float`, in steps that the optimizer does not join again.
    fn step_in_conversion(&mut self, value: Value, to: Ty, signed: bool) -> Value {
        let from = self.b.type_of(value);
        let brain = Ty::float(FloatFormat::BFloat);
        if from == brain && to.bits() > u64::BITS {
            let bits = self.b.reinterpret(value, from.as_int());
            let low = self.b.convert(bits, Ty::I32, false);
            let high = self.b.binary_with(Binary::ShiftLeft, low, from.bits().into());
            return self.b.reinterpret(high, Ty::float(FloatFormat::Single));
        }
        if to == brain && from.is_int() && from.bits() > u64::BITS {
            return self.rounded_to_odd(value, signed);
        }
        value
    }

    /// An integer as a `float` whose last bit is set if any was lost, so that rounding it again is as rounding once.
    fn rounded_to_odd(&mut self, value: Value, signed: bool) -> Value {
        /// More than `__bf16` has by at least two, and no more than `float` has.
        const KEPT_BITS: i128 = 16;
        let ty = self.b.type_of(value);
        let zero = self.b.zero(ty);
        let is_negative = self.b.compare(Relation::LESS, signed, value, zero);
        let negated = self.negate(value);
        let magnitude = self.b.select(is_negative, negated, value);

        let nonzero = self.b.binary_with(Binary::Or, magnitude, 1);
        let zero_is_poison = self.b.int(Ty::BOOL, 0);
        let leading_zeros = self.b.intrinsic("llvm.ctlz", &[nonzero, zero_is_poison], ty);
        let ones = self.b.int(ty, -1);
        let significant = self.b.binary(Binary::ShiftRightUnsigned, ones, leading_zeros);
        let lost_mask = self.b.binary_with(Binary::ShiftRightUnsigned, significant, KEPT_BITS);
        let lost = self.b.binary(Binary::And, magnitude, lost_mask);
        let carried = self.b.binary(Binary::Add, lost, lost_mask);
        let marked = self.b.binary(Binary::Or, magnitude, carried);
        let kept_mask = self.b.not(lost_mask);
        let kept = self.b.binary(Binary::And, marked, kept_mask);

        let positive = self.b.convert(kept, Ty::float(FloatFormat::Single), false);
        let negative = self.negate(positive);
        self.b.select(is_negative, negative, positive)
    }

    pub(super) fn is_math_function(&self, decl: &Decl) -> bool {
        let name = self.attrs.names.text(decl.name);
        library::find(name.trim_start_matches("__builtin_"))
            .is_some_and(|found| matches!(found.header, "math.h" | "complex.h"))
    }

    /// Makes a call. A constant rounding direction reaches the library's arithmetic and its decimal conversions, but
    /// no other callee (C23 7.6.2p4).
    pub(super) fn calling<R>(&mut self, callee: Option<DeclId>, call: impl FnOnce(&mut Self) -> R) -> R {
        let rounds = |id: DeclId| {
            let decl = &self.attrs.decls[id];
            let name = self.attrs.names.text(decl.name);
            let stem = name.trim_start_matches("__builtin_");
            // Fortified headers call `__printf_chk` for `printf`.
            let stem = stem.strip_suffix("_chk").map_or(stem, |checked| checked.trim_start_matches('_'));
            let is_sized = |start| stem.strip_prefix(start).is_some_and(|size| size.starts_with(char::is_numeric));
            let converts = DECIMAL_CONVERSIONS.contains(&stem) || SIZED_DECIMAL_CONVERSIONS.into_iter().any(is_sized);
            decl.linkage == Linkage::External
                && (converts || self.is_math_function(decl) || is_recent_math_function(stem))
        };
        if self.frame.floats.constant_rounding.is_some() && callee.is_some_and(rounds) {
            return self.in_rounding_direction(call);
        }
        call(self)
    }

    /// Under `FENV_ROUND`, the processor has the pragma's direction only while an operation runs. So the functions
    /// that are called, and the code after a jump out of the block, see the program's own.
    #[inline]
    pub(super) fn in_rounding_direction<R>(&mut self, operation: impl FnOnce(&mut Self) -> R) -> R {
        let Some(direction) = self.frame.floats.constant_rounding else { return operation(self) };
        if !self.can_set_rounding(direction) {
            if direction != Direction::Nearest {
                let target = self.attrs.target.name;
                self.diagnostics.report(msg::not_on_target("this constant rounding direction", target).at(self.b.loc));
            }
            return operation(self);
        }
        let before = self.b.intrinsic("llvm.get.rounding", &[], Ty::I32);
        self.set_rounding(direction);
        let result = operation(self);
        self.b.intrinsic_all("llvm.set.rounding", &[before], &[]);
        result
    }

    fn set_rounding(&mut self, direction: Direction) {
        if !self.attrs.target.arch.is_riscv() {
            let wanted = self.b.int(Ty::I32, direction as i128);
            self.b.intrinsic_all("llvm.set.rounding", &[wanted], &[]);
            return;
        }
        // RISC-V's code generator would drop the intrinsic before an operation that it turns into a library call.
        let field = match direction {
            Direction::Nearest => 0,
            Direction::TowardZero => 1,
            Direction::Downward => 2,
            Direction::Upward => 3,
            Direction::NearestFromZero => 4,
        };
        self.b.effect(Op::Assembly(Box::new(Assembly {
            template: format!("fsrmi {field}").into(),
            constraints: "~{frm}".into(),
            arguments: Vec::new(),
            has_side_effects: true,
            successors: Vec::new(),
        })));
    }

    fn can_set_rounding(&self, direction: Direction) -> bool {
        let target = self.attrs.target;
        match target.arch {
            Arch::Riscv32 | Arch::Riscv64 => target.has_feature("f"),
            _ if direction == Direction::NearestFromZero || target.has_feature("soft-float") => false,
            Arch::X86 | Arch::X86_64 | Arch::Aarch64 | Arch::Powerpc64le => true,
            Arch::Arm => target.has_feature("vfp2sp"),
            Arch::S390x | Arch::Wasm32 => false,
        }
    }

    fn needs_x87_rounding(&self, ty: Ty) -> bool {
        let mode = &self.frame.floats;
        let target = self.attrs.target;
        let lacks = |format, feature| ty == Ty::float(format) && !target.has_feature(feature);
        target.arch == Arch::X86
            && (mode.rounds_x87_results || mode.evaluation.is_some() || mode.is_strict())
            && (lacks(FloatFormat::Single, "sse") || lacks(FloatFormat::Double, "sse2"))
    }

    fn through_volatile(&mut self, value: Value) -> Value {
        let ty = self.b.type_of(value);
        let size = u64::from(ty.bits()).div_ceil(8).next_power_of_two();
        let slot = self.b.slot(Some(ty), size, size);
        let access = Access { volatile: true, ..Access::aligned(size) };
        self.b.store(slot, value, access);
        self.b.load(ty, slot, access)
    }
}
