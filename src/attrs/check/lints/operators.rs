//! Operators that may not group, compare or compute as their author thinks.

use crate::attrs::check::Checker;
use crate::attrs::constant::wrap;
use crate::attrs::types::{Qualifiers, TypeKind};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::source::{Loc, Span, with_stack};
use crate::syntax::ast::BinaryOp::{self, *};
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};

impl Checker<'_, '_> {
    pub fn lint_binary(&self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) {
        let report = |message: Message| {
            self.emit(message.at(Span::new(self.span(left).first, self.span(right).last)).pointing_at(at))
        };
        if let Some(message) = self.unclear_grouping(op, left, right).filter(|_| !self.is_from_macro(at)) {
            report(message);
        }
        if op.is_comparison() {
            self.doubtful_comparison(op, left, right).into_iter().for_each(report);
        } else if self.overflows(op, left, right) == Some(true) {
            report(msg::constant_overflow(self.show(self.converted_type_of(left))));
        }
        self.lint_operands(op, left, right, at);
    }

    /// The operator of an operand that has no parentheses.
    fn bare_operator(&self, expr: ExprId) -> Option<BinaryOp> {
        if let ExprKind::Binary(op, ..) = self.ast[expr].kind { Some(op) } else { None }
    }

    fn unclear_grouping(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let mut inner = [left, right].into_iter().filter_map(|operand| self.bare_operator(operand));
        match op {
            BitAnd | BitXor | BitOr => match (inner.next()?, inner.next()) {
                (one, None) if one.is_comparison() => Some(msg::comparison_in_bitwise(one.spelling(), op.spelling())),
                (one, other) => {
                    let is_tighter =
                        |inner: &BinaryOp| matches!((inner, op), (BitAnd, BitXor | BitOr) | (BitXor, BitOr));
                    let tighter = Some(one).filter(is_tighter).or(other.filter(is_tighter))?;
                    Some(msg::mixed_bitwise(tighter.spelling(), op.spelling()))
                }
            },
            ShiftLeft | ShiftRight => inner
                .find(|inner| matches!(inner, Add | Subtract))
                .map(|sum| msg::sum_in_shift(sum.spelling(), op.spelling())),
            // With a constant operand, as in `a || b && "why"`, the grouping makes no difference.
            Or if self.diagnostics.wants(Warning::LogicalOpParentheses) => {
                let varies = |operand| self.const_value_of(operand).is_none();
                let is_and = |operand: ExprId| matches!(self.ast[operand].kind, ExprKind::Binary(And, a, b, _) if varies(a) && varies(b));
                ((is_and(left) || is_and(right)) && varies(left) && varies(right)).then(msg::and_within_or)
            }
            _ if op.is_comparison() => match self.ast[left].kind {
                ExprKind::Unary(UnaryOp::Not, negated)
                    if !self.is_truth_value(negated) && !self.is_truth_value(right) =>
                {
                    Some(msg::not_in_comparison())
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether the expression may well be only ever 0 or 1.
    fn is_truth_value(&self, expr: ExprId) -> bool {
        let expr = self.unwrapped(expr);
        match self.ast[expr].kind {
            ExprKind::Unary(UnaryOp::Not | UnaryOp::Plus, _) | ExprKind::Conditional(..) | ExprKind::Assign(..) => true,
            ExprKind::Binary(op, ..) => op.is_comparison() || matches!(op, And | Or | BitAnd | BitXor | BitOr | Comma),
            _ => self.types.is_bool(self.type_of(expr)) || self.bit_field_of(expr).is_some(),
        }
    }

    fn doubtful_comparison(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let common = self.converted_type_of(left);
        if self.types.is_pointer(common) {
            let has_literal = self.string_of(left).is_some() || self.string_of(right).is_some();
            let is_doubtful =
                has_literal && !self.is_null_pointer_constant(left) && !self.is_null_pointer_constant(right);
            return (is_doubtful && self.wants_at_run_time(Warning::StringCompare)).then(msg::string_comparison);
        }
        let (width, _) = self
            .types
            .integer(common)
            .filter(|&(_, signed)| !signed && self.wants_at_run_time(Warning::SignCompare))?;
        // A negative value can equal only an unsigned one that has its top bit set.
        let mixes =
            |signed, unsigned| self.may_be_negative(signed) && (!op.is_equality() || self.may_fill(unsigned, width));
        let is_constant = || self.const_value_of(left).is_some() && self.const_value_of(right).is_some();
        ((mixes(left, right) || mixes(right, left)) && !is_constant()).then(|| {
            msg::sign_comparison(
                self.show(self.type_of(left).unqualified()),
                self.show(self.type_of(right).unqualified()),
            )
        })
    }

    fn may_be_negative(&self, expr: ExprId) -> bool {
        let expr = self.unwrapped(expr);
        let ty = self.type_of(expr);
        if !self.types.is_signed(ty) || matches!(self.types.kind(ty), TypeKind::Enum(_)) {
            return false;
        }
        if let Some(value) = self.const_value_of(expr) {
            return value.as_int().is_some_and(i128::is_negative);
        }
        let holds = |operand| with_stack(|| self.may_be_negative(operand));
        match self.ast[expr].kind {
            ExprKind::Binary(Subtract, left, ..) if self.types.is_pointer(self.converted_type_of(left)) => true,
            ExprKind::Binary(Add | Subtract | Multiply | BitOr | BitXor, left, right, _) => holds(left) || holds(right),
            ExprKind::Binary(BitAnd, left, right, _) => holds(left) && holds(right),
            ExprKind::Binary(Divide | ShiftRight, left, ..) => holds(left),
            _ => self.has_range_of_type(expr),
        }
    }

    /// Whether an unsigned operand may use all of `width` bits.
    fn may_fill(&self, expr: ExprId, width: u32) -> bool {
        let expr = self.unwrapped(expr);
        let ty = self.type_of(expr);
        let is_wide =
            self.types.integer(ty) == Some((width, false)) && !matches!(self.types.kind(ty), TypeKind::Enum(_));
        is_wide
            && self.const_value_of(expr).is_none()
            && self.bit_field_of(expr).is_none()
            && self.has_range_of_type(expr)
    }

    /// Whether the form of an expression says nothing of its value.
    fn has_range_of_type(&self, expr: ExprId) -> bool {
        use ExprKind::*;
        matches!(
            self.ast[expr].kind,
            Identifier(_)
                | Member { .. }
                | Index(..)
                | Call(..)
                | Cast(..)
                | Prefix(..)
                | Postfix(..)
                | Unary(UnaryOp::Dereference, _)
        )
    }

    fn overflows(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<bool> {
        let apply = match op {
            Add => i128::checked_add,
            Subtract => i128::checked_sub,
            Multiply => i128::checked_mul,
            _ => return None,
        };
        let is_undefined = |&(width, signed): &(u32, bool)| signed && width <= 64 && !self.dialect.wrapping_integers;
        let range = self.types.integer(self.converted_type_of(left)).filter(is_undefined)?;
        if !self.wants_at_run_time(Warning::IntegerOverflow)
            || self.must_be_constant && self.function.is_some()
            || !self.types.is_integer(self.type_of(right))
        {
            return None;
        }
        let second = self.int_value_of(right)?;
        let exact = apply(self.int_value_of(left)?, second)?;
        Some(wrap(exact, range) != exact)
    }

    /// For a binary operator or a compound assignment.
    pub fn lint_operands(&self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) {
        if !matches!(op, Divide | Remainder | ShiftLeft | ShiftRight) {
            return;
        }
        let ty = self.converted_type_of(left);
        let (Some((width, _)), Some(value)) = (self.types.integer(ty), self.int_value_of(right)) else { return };
        let (warning, message) = match (op.is_shift(), value) {
            (false, 0) => (Warning::DivisionByZero, msg::division_by_zero()),
            (true, ..0) => (Warning::ShiftCountNegative, msg::negative_shift()),
            (true, _) if value >= width.into() => (Warning::ShiftCountOverflow, msg::shift_too_far(self.show(ty))),
            _ => return,
        };
        if self.wants_at_run_time(warning) {
            self.emit(message.at(self.span(right)).pointing_at(at));
        }
    }

    pub fn lint_self_assignment(&self, target: ExprId, value: ExprId, at: Loc) {
        if self.wants_at_run_time(Warning::SelfAssign)
            && let Some(decl) = self.decl_of(target).filter(|&decl| self.decl_of(value) == Some(decl))
            && !self.type_of(target).is(Qualifiers::VOLATILE)
            && ![at, self.span(target).first, self.span(value).first].into_iter().any(|loc| self.is_from_macro(loc))
        {
            self.report(at, msg::self_assignment(self.name(self.decls[decl].name)));
        }
    }
}
