//! Floating operations that read the rounding direction and raise exceptions. They are intrinsics with effects, so no
//! pass moves, folds or drops them.

use super::{Binary, Builder, Cast, Function, Inst, IntrinsicCall, Op, Relation, Ty, Value, comparison_type};
use crate::dialect::floating::FastMath;
use crate::target::{Arch, Target};

const PREFIX: &str = "llvm.experimental.constrained.";

/// The intrinsics that have a constrained form, and whose result depends on the rounding direction.
const ROUNDING: &[&str] = &[
    "fadd",
    "fsub",
    "fmul",
    "fdiv",
    "fma",
    "fmuladd",
    "fptrunc",
    "sitofp",
    "uitofp",
    "sqrt",
    "powi",
    "pow",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "atan2",
    "sinh",
    "cosh",
    "tanh",
    "exp",
    "exp2",
    "log",
    "log2",
    "log10",
    "rint",
    "nearbyint",
    "ldexp",
];
/// Those that only raise exceptions.
const RAISING: &[&str] = &["ceil", "floor", "trunc", "round", "roundeven", "minnum", "maxnum", "minimum", "maximum"];

/// What a constrained intrinsic takes besides its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Constrained {
    Rounding,
    Raising,
    /// Its last argument is the bits of a [`Relation`].
    Comparison,
}

impl IntrinsicCall {
    pub fn constrained(&self) -> Option<Constrained> {
        Some(match self.name.strip_prefix(PREFIX)? {
            "fcmp" | "fcmps" => Constrained::Comparison,
            name if ROUNDING.contains(&name) => Constrained::Rounding,
            _ => Constrained::Raising,
        })
    }
}

/// Whether LLVM's code generators can be relied on for constrained operations on a type. They lack many on 16-bit
/// formats, and the conversions of the widest integers.
pub fn can_constrain(ty: Ty) -> bool {
    if ty.is_float() { ty.element_bits() > 16 } else { !ty.is_int() || ty.element_bits() <= 128 }
}

/// Arm's code generator does not fall back on the library for a constrained `fma`.
pub fn can_constrain_fma(target: &Target) -> bool {
    target.arch != Arch::Arm || target.has_feature("vfp4d16")
}

fn intrinsic(name: &str, arguments: Vec<Value>) -> Op {
    Op::Intrinsic(Box::new(IntrinsicCall { name: format!("{PREFIX}{name}").into(), arguments }))
}

fn comparison(name: &str, relation: Relation, left: Value, right: Value) -> Op {
    intrinsic(name, vec![left, right, Value::Int { bits: 8, value: relation.bits().into() }])
}

impl Builder {
    /// A comparison that raises "invalid" for any NaN, as `<` does (C23 F.9.3).
    pub fn compare_signaling(&mut self, relation: Relation, left: Value, right: Value) -> Value {
        self.compute(comparison_type(self.type_of(left)), comparison("fcmps", relation, left, right))
    }
}

impl Function {
    /// Replaces each floating operation with its constrained form, where the target has one.
    pub fn constrain_floats(&mut self, target: &Target) {
        for index in 0..self.insts.len() {
            let inst = &self.insts[index];
            if let Some(op) = self.constrained_form(inst).filter(|_| self.is_supported(inst, target)) {
                self.insts[index].op = op;
                self.insts[index].liberties = FastMath::empty();
            }
        }
    }

    /// Whether a floating operation has no constrained form on the target.
    pub fn has_unconstrainable_floats(&self, target: &Target) -> bool {
        self.insts.iter().any(|inst| !self.is_supported(inst, target) && self.constrained_form(inst).is_some())
    }

    fn is_supported(&self, inst: &Inst, target: &Target) -> bool {
        let mut is_supported = inst.results().all(|temp| can_constrain(self.temps[temp]));
        inst.op.for_each_operand(|operand| is_supported &= can_constrain(self.type_of(operand)));
        let Op::Intrinsic(call) = &inst.op else { return is_supported };
        match &*call.name {
            "llvm.fma" => is_supported && can_constrain_fma(target),
            "llvm.minimum" | "llvm.maximum" => is_supported && target.arch == Arch::Aarch64,
            _ => is_supported,
        }
    }

    fn constrained_form(&self, inst: &Inst) -> Option<Op> {
        let is_float = |value| self.type_of(value).is_float();
        Some(match inst.op {
            Op::Binary { op, left, right, .. } if is_float(left) => {
                let name = match op {
                    Binary::Add => "fadd",
                    Binary::Subtract => "fsub",
                    Binary::Multiply => "fmul",
                    _ => "fdiv",
                };
                intrinsic(name, vec![left, right])
            }
            // The two relations whose outcome is fixed have no constrained form.
            Op::Compare { relation, left, right, .. }
                if is_float(left) && !relation.is_empty() && !relation.is_all() =>
            {
                comparison("fcmp", relation, left, right)
            }
            Op::Cast(Cast::Convert { signed }, value) => {
                intrinsic(conversion(self.type_of(value), self.temps[inst.first_result], signed)?, vec![value])
            }
            Op::Intrinsic(ref call) => {
                let name =
                    call.name.strip_prefix("llvm.").filter(|name| ROUNDING.contains(name) || RAISING.contains(name))?;
                intrinsic(name, call.arguments.clone())
            }
            _ => return None,
        })
    }
}

fn conversion(from: Ty, to: Ty, signed: bool) -> Option<&'static str> {
    Some(match (from.is_float(), to.is_float()) {
        (false, false) => return None,
        (false, true) if signed => "sitofp",
        (false, true) => "uitofp",
        (true, false) if signed => "fptosi",
        (true, false) => "fptoui",
        (true, true) if from.element_bits() < to.element_bits() => "fpext",
        (true, true) if from.element_bits() > to.element_bits() => "fptrunc",
        (true, true) => return None,
    })
}
