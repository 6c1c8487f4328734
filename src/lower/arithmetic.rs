//! Operators on integers, floating values, vectors and pointers.

use super::{Checks, Lowerer, RValue};
use crate::attrs::types::Type;
use crate::ir::{Binary, Op, Promise, Relation, Ty, Value};
use crate::source::{Loc, with_stack};
use crate::syntax::ast::{BinaryOp, ExprId, UnaryOp};

fn relation(op: BinaryOp) -> Relation {
    match op {
        BinaryOp::Less => Relation::LESS,
        BinaryOp::Greater => Relation::GREATER,
        BinaryOp::LessEqual => Relation::LESS | Relation::EQUAL,
        BinaryOp::GreaterEqual => Relation::GREATER | Relation::EQUAL,
        BinaryOp::Equal => Relation::EQUAL,
        _ => Relation::NOT_EQUAL,
    }
}

impl Lowerer<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: ExprId, ty: Type) -> RValue {
        match (op, self.value(operand)) {
            (UnaryOp::Real, RValue::Complex(part, _)) | (UnaryOp::Imaginary, RValue::Complex(_, part)) => {
                RValue::One(part)
            }
            (UnaryOp::Imaginary, _) => RValue::One(self.b.zero(self.value_type(ty))),
            (UnaryOp::Minus, RValue::Complex(real, imaginary)) => {
                RValue::Complex(self.negate(real), self.negate(imaginary))
            }
            (UnaryOp::Complement, RValue::Complex(real, imaginary)) => RValue::Complex(real, self.negate(imaginary)),
            (UnaryOp::Minus, RValue::One(value)) if self.b.type_of(value).is_float() => RValue::One(self.negate(value)),
            (UnaryOp::Minus, RValue::One(value)) => {
                let zero = self.b.zero(self.b.type_of(value));
                RValue::One(self.arithmetic(BinaryOp::Subtract, zero, value, ty))
            }
            (UnaryOp::Complement, RValue::One(value)) => RValue::One(self.b.not(value)),
            (UnaryOp::Not, RValue::One(vector)) => {
                let zero = self.b.zero(self.b.type_of(vector));
                let lanes = self.b.compare(Relation::EQUAL, false, vector, zero);
                RValue::One(self.b.convert(lanes, self.value_type(ty), true))
            }
            (_, value) => value,
        }
    }

    pub(super) fn negate(&mut self, value: Value) -> Value {
        let ty = self.b.type_of(value);
        if ty.is_float() {
            return self.b.compute(ty, Op::Negate(value));
        }
        let zero = self.b.zero(ty);
        self.b.binary(Binary::Subtract, zero, value)
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc, ty: Type) -> RValue {
        if op.is_comparison() {
            let holds = self.comparison(op, left, right, at);
            return RValue::One(self.b.convert(holds, self.value_type(ty), self.types.is_vector(ty)));
        }
        if let Some(wide) = self.excess_type(ty) {
            let [a, b] = [left, right].map(|operand| self.widened(operand, wide));
            let result = self.arithmetic(op, a, b, wide);
            return RValue::One(self.convert_scalar(result, wide, ty));
        }
        if let Some(fused) = self.fused(op, left, right, ty) {
            return RValue::One(fused);
        }
        let [a, b] = [left, right].map(|operand| (self.value(operand), self.attrs.converted_type_of(operand)));
        self.b.loc = at;
        self.operate(op, a, b, ty)
    }

    pub(super) fn comparison(&mut self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) -> Value {
        let wide = self.attrs.evaluation_type_of(left, [left, right]);
        let mut evaluate = |operand| match wide {
            Some(wide) => RValue::One(self.widened(operand, wide)),
            None => self.value(operand),
        };
        let (a, b) = with_stack(|| (evaluate(left), evaluate(right)));
        self.b.loc = at;
        let (RValue::One(a), RValue::One(b)) = (a, b) else { return self.complex_equality(op, a, b) };
        let (a, b) = self.with_equal_lanes(a, b);
        if self.has_strict_mode() && self.b.type_of(a).is_float() && !op.is_equality() {
            return self.signaling_comparison(relation(op), a, b);
        }
        self.b.compare(relation(op), self.types.is_signed(self.attrs.converted_type_of(left)), a, b)
    }

    fn with_equal_lanes(&mut self, a: Value, b: Value) -> (Value, Value) {
        match (self.b.type_of(a).lanes, self.b.type_of(b).lanes) {
            (0, lanes @ 1..) => (self.b.splat(a, lanes), b),
            (lanes @ 1.., 0) => (a, self.b.splat(b, lanes)),
            _ => (a, b),
        }
    }

    /// A binary operator other than a comparison, on converted operands.
    pub(super) fn operate(
        &mut self,
        op: BinaryOp,
        (a, a_type): (RValue, Type),
        (b, b_type): (RValue, Type),
        ty: Type,
    ) -> RValue {
        let (RValue::One(a), RValue::One(b)) = (a, b) else { return self.complex_operation(op, a, b, ty) };
        RValue::One(match (self.types.pointee_of(a_type), self.types.pointee_of(b_type)) {
            (Some(pointee), Some(_)) => {
                let [a, b] = [a, b].map(|pointer| self.b.convert(pointer, self.address_type(), false));
                let (bytes, size) = (self.b.binary(Binary::Subtract, a, b), self.size_of(pointee));
                if matches!(self.b.function.int_value(size), Some(0 | 1)) {
                    bytes
                } else {
                    self.b.promised(Binary::Divide, Promise::Exact, bytes, size)
                }
            }
            (Some(pointee), None) => {
                let count = if op == BinaryOp::Subtract { self.negate(b) } else { b };
                self.advance(a, count, pointee, false)
            }
            (None, Some(pointee)) => self.advance(b, a, pointee, false),
            (None, None) => {
                let (a, b) = self.with_equal_lanes(a, b);
                if self.checks(Checks::LOWERED) {
                    self.check_operands(op, [a, b], [ty, b_type]);
                }
                self.arithmetic(op, a, b, ty)
            }
        })
    }

    pub(super) fn arithmetic(&mut self, op: BinaryOp, a: Value, mut b: Value, ty: Type) -> Value {
        let machine = self.b.type_of(a);
        let signed = machine.is_float() || self.types.is_signed(ty);
        let by_sign = |when_signed, otherwise| if signed { when_signed } else { otherwise };
        let binary = match op {
            BinaryOp::Add => Binary::Add,
            BinaryOp::Subtract => Binary::Subtract,
            BinaryOp::Multiply => Binary::Multiply,
            BinaryOp::Divide => by_sign(Binary::Divide, Binary::DivideUnsigned),
            BinaryOp::Remainder => by_sign(Binary::Remainder, Binary::RemainderUnsigned),
            BinaryOp::ShiftLeft => Binary::ShiftLeft,
            BinaryOp::ShiftRight => by_sign(Binary::ShiftRight, Binary::ShiftRightUnsigned),
            BinaryOp::BitAnd => Binary::And,
            BinaryOp::BitXor => Binary::Xor,
            BinaryOp::BitOr => Binary::Or,
            _ => unreachable!("'{}' is not arithmetic", op.spelling()),
        };
        if machine.is_float() {
            return self.float_operation(binary, a, b);
        }
        if op.is_shift() {
            b = self.b.convert(b, machine, false);
        }
        let can_wrap = !machine.is_vector() && matches!(binary, Binary::Add | Binary::Subtract | Binary::Multiply);
        if can_wrap && let Some(check) = self.overflow_check(ty) {
            return self.checked_overflow(check, op, [a, b], ty);
        }
        let may_overflow = signed && can_wrap && !self.attrs.dialect.wrapping_integers;
        if signed && can_wrap && self.traps_on_overflow() {
            let (result, overflowed) = self.overflowing(op, true, a, b);
            self.trap_if(overflowed);
            return result;
        }
        self.b.promised(binary, if may_overflow { Promise::NoSignedWrap } else { Promise::None }, a, b)
    }

    /// The wrapped result of `+`, `-` or `*`, and whether it overflowed.
    pub(super) fn overflowing(&mut self, op: BinaryOp, signed: bool, a: Value, b: Value) -> (Value, Value) {
        let operation = match op {
            BinaryOp::Add => "add",
            BinaryOp::Subtract => "sub",
            _ => "mul",
        };
        let results = self.b.intrinsic_all(
            format!("llvm.{}{operation}.with.overflow", if signed { 's' } else { 'u' }),
            &[a, b],
            &[self.b.type_of(a), Ty::BOOL],
        );
        (results[0], results[1])
    }

    fn trap_if(&mut self, test: Value) {
        let (trap, fine) = (self.b.new_block(), self.b.new_block());
        self.b.branch(test, trap, fine);
        self.b.start(trap);
        self.b.intrinsic_all("llvm.trap", &[], &[]);
        self.b.effect(Op::Unreachable);
        self.b.start(fine);
    }
}
