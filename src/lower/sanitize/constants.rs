//! The faults within constant expressions. These are folded all the same, since a builtin or an `asm` may need the
//! number. Only an operation that may well be faulty is also carried out, for the sake of its check.

use super::contexts::Context;
use crate::attrs::constant;
use crate::lower::{Lowerer, RValue};
use crate::source::with_stack;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

fn fits(value: i128, (width, signed): (u32, bool)) -> bool {
    let spare = i128::BITS.saturating_sub(width);
    if signed { value << spare >> spare == value } else { value >= 0 && value.leading_zeros() >= spare }
}

/// The result, unless it is undefined or out of all range.
fn exactly(op: BinaryOp, a: i128, b: i128, width: u32) -> Option<i128> {
    let count = || u32::try_from(b).ok().filter(|&count| count < width.min(i128::BITS - 1));
    match op {
        BinaryOp::Add => a.checked_add(b),
        BinaryOp::Subtract => a.checked_sub(b),
        BinaryOp::Multiply => a.checked_mul(b),
        BinaryOp::Divide | BinaryOp::Remainder => a.checked_div(b),
        BinaryOp::ShiftLeft if a < 0 => None,
        BinaryOp::ShiftLeft => a.checked_mul(1 << count()?),
        BinaryOp::ShiftRight => count().map(|_| 0),
        _ => Some(0),
    }
}

impl Lowerer<'_> {
    /// Checks a constant expression, and its conversion.
    pub(in crate::lower) fn check_converted_constant(&mut self, expr: ExprId) {
        self.check_constant(expr);
        let Some(value) = self.attrs.const_value_of(expr).filter(constant::Value::is_numeric) else { return };
        let Some(ty) = self.machine_type(self.attrs.type_of(expr)) else { return };
        let range = self.types.integer(self.attrs.converted_type_of(expr));
        let is_suspect = match (self.checking.contexts.around(expr), &value, range) {
            (Some(Context::Nonnull { .. } | Context::Offset { .. }), ..) => true,
            (Some(Context::BitField { width, .. }), &constant::Value::Int(value), Some((_, signed))) => {
                !fits(value, (width, signed))
            }
            (_, &constant::Value::Int(value), Some(range)) => !fits(value, range),
            (_, constant::Value::Float(value), Some((width, signed))) => !value.to_int(width, signed).1,
            _ => false,
        };
        if is_suspect {
            let value = RValue::One(self.constant(&value, ty));
            self.checked_conversion(expr, value);
        }
    }

    /// Checks the operations of a constant expression.
    pub(in crate::lower) fn check_constant(&mut self, expr: ExprId) {
        let attrs = self.attrs;
        let expr = attrs.unwrapped(expr);
        with_stack(|| match self.ast[expr].kind {
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right, _) => {
                self.check_constant(left);
                if attrs.truth_of(left) == Some(op == BinaryOp::And) {
                    self.check_constant(right);
                }
            }
            ExprKind::Binary(op, left, right, at) => {
                self.check_converted_constant(left);
                self.check_converted_constant(right);
                self.checking_at(at, |this| this.check_constant_operation(expr, op, Some(left), right));
            }
            ExprKind::Unary(UnaryOp::Minus, operand) => {
                self.check_converted_constant(operand);
                let at = self.ast[expr].span.first;
                self.checking_at(at, |this| this.check_constant_operation(expr, BinaryOp::Subtract, None, operand));
            }
            ExprKind::Unary(UnaryOp::Plus | UnaryOp::Complement | UnaryOp::Not, operand)
            | ExprKind::Cast(_, operand) => self.check_converted_constant(operand),
            ExprKind::Conditional(test, then, otherwise) => {
                self.check_constant(test);
                let chosen = attrs.truth_of(test).and_then(|holds| if holds { then.expand() } else { Some(otherwise) });
                chosen.into_iter().for_each(|arm| self.check_converted_constant(arm));
            }
            _ => {}
        })
    }

    /// Without a left operand it is a negation.
    fn check_constant_operation(
        &mut self,
        expr: ExprId,
        op: BinaryOp,
        left: Option<ExprId>,
        right: ExprId,
    ) -> Option<()> {
        let attrs = self.attrs;
        let ty = attrs.type_of(expr);
        let range = self.types.integer(ty)?;
        let number = |operand| {
            let ty = attrs.converted_type_of(operand);
            attrs.converted_value_of(operand)?.as_int().filter(|_| attrs.types.is_integer(ty))
        };
        let a = left.map_or(Some(0), number)?;
        let b = number(right)?;
        if exactly(op, a, b, range.0).is_some_and(|result| fits(result, range)) {
            return None;
        }
        let right_type = attrs.converted_type_of(right);
        let a = self.b.int(self.value_type(ty), a);
        let b = self.b.int(self.value_type(right_type), b);
        match left {
            Some(_) => drop(self.operate(op, (RValue::One(a), ty), (RValue::One(b), right_type), ty)),
            None => drop(self.negated_integer(b, ty)),
        }
        Some(())
    }
}
