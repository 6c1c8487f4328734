//! Values that are taken as true or false, and the operators that join them.

use super::comparisons::{holds, mirrored};
use crate::attrs::check::Checker;
use crate::attrs::properties::Flags;
use crate::attrs::types::{Qualifiers, Type};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::syntax::ast::BinaryOp::{self, *};
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};

impl Checker<'_, '_> {
    /// For the condition of a statement.
    pub fn lint_condition(&self, condition: ExprId) {
        match (self.ast[condition].kind, self.form(condition)) {
            (ExprKind::Assign(None | Some(BitOr), ..), _) => {
                let help = "parentheses around the assignment say that it is meant";
                self.advise(condition, msg::assignment_as_condition(), help)
            }
            (ExprKind::Paren(_), ExprKind::Binary(Equal, left, ..))
                if self.is_lvalue(left)
                    && !self.type_of(left).is(Qualifiers::CONST)
                    && !self.types.is_array(self.type_of(left))
                    && !self.is_from_macro(self.span(condition).first) =>
            {
                self.advise(condition, msg::equality_in_parentheses(), "remove them, or write '=' to assign")
            }
            (ExprKind::Binary(BitOr, left, right, _), _)
                if self.wants_at_run_time(Warning::TautologicalBitwiseCompare) =>
            {
                if let (Some(1..), None) | (None, Some(1..)) = (self.plain_constant(left), self.plain_constant(right))
                    && !self.mentions_macro(condition)
                {
                    self.advise(condition, msg::or_with_bits(), "did you mean '&'?");
                }
            }
            _ => {}
        }
    }

    /// For any value that is tested.
    pub fn lint_truth(&self, value: ExprId) {
        let ty = self.type_of(value);
        let numeral = |operand| self.numeral(operand).map(|(value, _)| value);
        let message = match self.form(value) {
            _ if self.unevaluated > 0 => return,
            _ if !self.types.is_integer(ty) => return self.lint_truth_of_non_integer(value, ty),
            ExprKind::Binary(ShiftLeft, left, right, _) => {
                match (numeral(left), numeral(right), self.truth_of(value)) {
                    (Some(0), ..) => msg::truth_is_constant(false),
                    (Some(_), Some(_), Some(truth)) => msg::truth_is_constant(truth),
                    _ if self.types.is_signed(ty) => msg::shift_as_truth(),
                    _ => return,
                }
            }
            ExprKind::Conditional(_, then, otherwise) => match (then.expand().and_then(numeral), numeral(otherwise)) {
                (Some(one @ 1..), Some(other @ 1..)) if one.max(other) > 1 => msg::truth_is_constant(true),
                _ => return,
            },
            _ => return,
        };
        self.report_on(value, message);
    }

    fn lint_truth_of_non_integer(&self, value: ExprId, ty: Type) {
        if self.types.is_floating(ty) {
            let complaint = self.truncated_float(value, Type::BOOL).filter(|_| !self.is_from_macro(self.pivot(value)));
            complaint.into_iter().for_each(|message| self.report_on(value, message));
        } else if let Some(name) = self.never_null(value) {
            let help = self.types.is_function(ty).then_some("did you mean to call it?");
            self.advise(value, msg::address_always_true(name), help);
        } else if let Some(callee) = self.callee_of(value).filter(|callee| callee.has(Flags::RETURNS_NONNULL))
            && !self.is_from_macro(self.pivot(value))
        {
            self.report_on(value, msg::result_always_true(self.name(callee.name)));
        }
    }

    /// For `&&` and `||`.
    pub(super) fn doubtful_logic(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let is_no_truth = |operand| self.own_int_value(operand).is_some_and(|value| !matches!(value, 0 | 1));
        let is_enumerator = |operand: ExprId| {
            matches!(self.ast[operand].kind, ExprKind::Identifier(_)) && self.enumerator_of(operand).is_some()
        };
        if [left, right].into_iter().any(|operand| is_enumerator(operand) && is_no_truth(operand)) {
            return Some(msg::enumerator_as_truth());
        }
        let is_integer = |operand| self.types.is_integer(self.type_of(operand));
        if is_integer(left) && is_integer(right) && !self.types.is_bool(self.type_of(left)) && is_no_truth(right) {
            return Some(msg::constant_in_logic(op.spelling(), &op.spelling()[1..]));
        }
        (self.wants(Warning::TautologicalOverlapCompare) || self.wants(Warning::TautologicalNegationCompare))
            .then(|| self.contradiction(op, left, right))?
            .filter(|_| self.function.is_some() && self.is_run())
            .filter(|_| !self.mentions_macro(left) && !self.mentions_macro(right))
    }

    /// `x && !x`, `x < 1 && x > 5` and `x != 1 || x != 2`.
    fn contradiction(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let negates =
            |one, other| matches!(self.form(one), ExprKind::Unary(UnaryOp::Not, it) if self.are_same_place(it, other));
        if negates(left, right) || negates(right, left) {
            return Some(msg::joined_with_negation(op == Or));
        }
        let (one, other) = (self.bound(left)?, self.bound(right)?);
        let [first, second] = [one.2, other.2];
        let are_alike = self.converted_type_of(first) == self.converted_type_of(second)
            && self.enumeration_of(first) == self.enumeration_of(second);
        let (range, limits) = (self.range_of_type(self.converted_type_of(first))?, [first, second]);
        let [Some(first), Some(second)] = limits.map(|limit| self.int_value_of(limit)) else { return None };
        if !are_alike || !self.are_same_place(one.0, other.0) || range.width > 64 {
            return None;
        }
        // The comparisons change their results only at the limits.
        let (least, most) = range.bounds();
        let samples = [least, first, first.min(second) + 1, second, most].map(|sample| sample.min(most));
        let results = samples.map(|sample| (holds(one.1, sample, first), holds(other.1, sample, second)));
        let each_varies =
            results.iter().any(|it| it.0 != results[0].0) && results.iter().any(|it| it.1 != results[0].1);
        let is_foregone = results.iter().all(|&(one, other)| if op == Or { one || other } else { !(one && other) });
        (each_varies && is_foregone).then(|| msg::ranges_overlap(op == Or))
    }

    /// A comparison as what is compared, the operator, and the constant.
    fn bound(&self, comparison: ExprId) -> Option<(ExprId, BinaryOp, ExprId)> {
        let ExprKind::Binary(op, left, right, _) = self.form(comparison) else { return None };
        match (self.plain_constant(left), self.plain_constant(right)) {
            (None, Some(_)) if op.is_comparison() => Some((left, op, right)),
            (Some(_), None) if op.is_comparison() => Some((right, mirrored(op), left)),
            _ => None,
        }
    }

    /// The value of a numeral or an enumerator.
    fn plain_constant(&self, expr: ExprId) -> Option<i128> {
        (self.numeral(expr).is_some() || self.enumerator_of(expr).is_some()).then(|| self.own_int_value(expr))?
    }
}
