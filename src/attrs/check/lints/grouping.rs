//! Operators that may not group as their author thinks.

use crate::attrs::check::Checker;
use crate::diagnostics::{Message, messages as msg};
use crate::source::Loc;
use crate::syntax::ast::BinaryOp::{self, *};
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};

impl Checker<'_, '_> {
    pub(super) fn lint_grouping(&self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) {
        if let ExprKind::Unary(UnaryOp::Not, negated) = self.ast[left].kind
            && (op.is_comparison() || op == BitAnd)
            && !self.is_truth_value(negated)
            && !self.is_truth_value(right)
        {
            let help = format!("write '!(a {0} b)' to negate the whole, or '(!a) {0} b' to keep this", op.spelling());
            self.advise(left, msg::not_in_comparison(op.spelling()), &*help);
        }
        let inner = [left, right].map(|operand| self.bare_operator(operand));
        if inner == [None, None] {
            return;
        }
        let is_bitwise = |op| matches!(op, BitAnd | BitXor | BitOr);
        let is_order = |op: BinaryOp| op.is_comparison() && !op.is_equality();
        match inner {
            [Some(one), other] | [other, Some(one)]
                if is_bitwise(op)
                    && one.is_comparison()
                    && !other.is_some_and(|other| other.is_comparison() || is_bitwise(other)) =>
            {
                let message = msg::comparison_in_bitwise(one.spelling(), op.spelling());
                self.report_operation(left, right, at, message, None)
            }
            [Some(one), _] if is_order(op) && is_order(one) => {
                let help = "write two comparisons, joined by '&&'";
                self.report_operation(left, right, at, msg::chained_comparison(), Some(help))
            }
            _ => {}
        }
        for (operand, inner) in [left, right].into_iter().zip(inner) {
            if let Some(message) = inner.and_then(|inner| self.unclear_operand(op, inner, operand, operand == left, at))
            {
                self.report_on(operand, message);
            }
        }
    }

    fn unclear_operand(
        &self,
        op: BinaryOp,
        inner: BinaryOp,
        operand: ExprId,
        is_left: bool,
        at: Loc,
    ) -> Option<Message> {
        let message = match (inner, op, self.ast[operand].kind) {
            (Add | Subtract, ShiftLeft | ShiftRight, _) => {
                return Some(msg::sum_in_shift(inner.spelling(), op.spelling()));
            }
            (BitAnd, BitXor | BitOr, _) | (BitXor, BitOr, _) => msg::mixed_bitwise(inner.spelling(), op.spelling()),
            // In `a || b && "why"` the grouping makes no difference.
            (And, Or, ExprKind::Binary(_, first, last, _)) => {
                self.string_of(if is_left { first } else { last }).is_none().then(msg::and_within_or)?
            }
            _ => return None,
        };
        (!self.is_from_macro(at)).then_some(message)
    }

    /// `a + (b < c) ? x : y` tests the sum.
    pub fn lint_choice_grouping(&self, test: ExprId) {
        let ExprKind::Binary(op, _, right, at) = self.ast[test].kind else { return };
        let message = match op {
            Multiply | Divide | Remainder | Add | Subtract | ShiftLeft | ShiftRight => msg::arithmetic_before_choice,
            BitAnd | BitOr => msg::bitwise_before_choice,
            _ => return,
        };
        let looks_tested = match self.form(right) {
            ExprKind::Binary(inner, ..) => inner.is_comparison() || matches!(inner, And | Or),
            ExprKind::Unary(op, _) => op == UnaryOp::Not,
            _ => self.types.is_bool(self.type_of(right)) || self.types.is_pointer(self.type_of(right)),
        };
        if looks_tested {
            self.emit(message(op.spelling()).at(self.span(test)).pointing_at(at));
        }
    }
}
