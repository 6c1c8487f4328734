//! Operators that may not group, compare or compute as their author thinks.

use crate::attrs::check::Checker;
use crate::attrs::constant::wrap;
use crate::attrs::types::Qualifiers;
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::source::{Loc, Span};
use crate::syntax::ast::BinaryOp::{self, *};
use crate::syntax::ast::{ExprId, ExprKind, Measure, UnaryOp};

impl Checker<'_, '_> {
    pub fn lint_binary(&self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) {
        let report = |message: Message| {
            self.emit(message.at(Span::new(self.span(left).first, self.span(right).last)).pointing_at(at))
        };
        if let Some(message) = self.unclear_grouping(op, left, right).filter(|_| !self.is_from_macro(at)) {
            report(message);
        }
        let complaint = match op {
            Add | Subtract | Multiply => self.overflow(op, left, right),
            Divide => self.length_of_pointer(left, right),
            _ if op.is_comparison() => self.doubtful_comparison(op, left, right, at),
            _ => None,
        };
        complaint.into_iter().for_each(report);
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
                let is_and = |operand: ExprId| match self.ast[operand].kind {
                    ExprKind::Binary(And, one, other, _) => varies(one) && varies(other),
                    _ => false,
                };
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

    fn overflow(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let ty = self.converted_type_of(left);
        let range = self
            .types
            .integer(ty)
            .filter(|&(width, signed)| signed && width <= 64 && ty == self.converted_type_of(right))?;
        if self.dialect.wrapping_integers || self.must_be_constant || !self.wants_at_run_time(Warning::IntegerOverflow)
        {
            return None;
        }
        let (second, first) = (self.int_value_of(right)?, self.int_value_of(left)?);
        let exact = match op {
            Add => first + second,
            Subtract => first - second,
            _ => first * second,
        };
        (wrap(exact, range) != exact).then(|| msg::constant_overflow(self.show(ty)))
    }

    /// `sizeof p / sizeof *p`, where `p` is a pointer.
    fn length_of_pointer(&self, left: ExprId, right: ExprId) -> Option<Message> {
        let measured = |expr: ExprId| match self.ast[expr].kind {
            ExprKind::MeasureExpr(Measure::Size, operand) => Some(self.type_of(operand)),
            _ => None,
        };
        let (pointer, element) = (measured(left)?, measured(right)?);
        let pointee = self.types.pointee_of(pointer).filter(|_| !self.types.is_pointer(element))?;
        (pointee.unqualified() == element.unqualified()).then(|| msg::length_of_pointer(self.show(pointer)))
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
