//! Comparisons and conditions whose outcome is known, or is not what it seems.

use crate::attrs::check::Checker;
use crate::attrs::decls::DeclKind;
use crate::attrs::properties::Flags;
use crate::attrs::types::{Qualifiers, TypeKind};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::source::{Loc, with_stack};
use crate::syntax::ast::BinaryOp::{self, *};
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};

impl Checker<'_, '_> {
    pub(super) fn doubtful_comparison(&self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) -> Option<Message> {
        if self.unevaluated > 0 || self.lints.may_be_dead {
            return None;
        }
        let foregone = self
            .self_comparison(left, right)
            .or_else(|| self.out_of_range(left, right))
            .or_else(|| self.out_of_range(right, left));
        let is_written_out =
            || ![at, self.span(left).first, self.span(right).first].into_iter().any(|loc| self.is_from_macro(loc));
        foregone
            .filter(|_| is_written_out())
            .or_else(|| self.string_comparison(left, right))
            .or_else(|| self.float_equality(op, left, right))
            .or_else(|| self.sign_comparison(op, left, right))
    }

    fn float_equality(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let is_inexact = |operand| {
            self.const_value_of(operand).is_none()
                && !matches!(self.ast[self.unwrapped(operand)].kind, ExprKind::Call(..))
        };
        let applies = op.is_equality()
            && self.types.is_floating(self.converted_type_of(left))
            && self.diagnostics.wants(Warning::FloatEqual);
        let tests_for_nan = || self.decl_of(left).is_some() && self.decl_of(left) == self.decl_of(right);
        (applies && is_inexact(left) && is_inexact(right) && !tests_for_nan()).then(msg::float_equality)
    }

    fn self_comparison(&self, left: ExprId, right: ExprId) -> Option<Message> {
        let decl = &self.decls[self.decl_of(left).filter(|&decl| self.decl_of(right) == Some(decl))?];
        // A NaN differs from itself.
        let is_steady = (self.types.is_integer(decl.ty) || self.types.is_pointer(decl.ty))
            && !decl.ty.is(Qualifiers::VOLATILE | Qualifiers::ATOMIC);
        is_steady.then(|| msg::self_comparison(self.name(decl.name)))
    }

    /// A variable of a narrow type against a constant that it can never hold.
    fn out_of_range(&self, variable: ExprId, constant: ExprId) -> Option<Message> {
        let ty = self.type_of(variable).unqualified();
        let (width, signed) = self.types.integer(ty).filter(|_| matches!(self.types.kind(ty), TypeKind::Int(_)))?;
        self.types
            .integer(self.converted_type_of(variable))
            .filter(|&(common, common_signed)| common > width && common <= 64 && common_signed)?;
        let range = if signed { -1 << (width - 1)..1 << (width - 1) } else { 0..1 << width };
        let value = self.int_value_of(constant).filter(|value| !range.contains(value))?;
        // `long` may be as narrow as `int` elsewhere, where the comparison makes sense.
        let is_portable = width >= 32 || self.const_value_of(variable).is_some();
        (!is_portable).then(|| msg::comparison_out_of_range(self.show(ty), value))
    }

    fn string_comparison(&self, left: ExprId, right: ExprId) -> Option<Message> {
        let has_literal = self.string_of(left).is_some() || self.string_of(right).is_some();
        (has_literal && !self.is_null_pointer_constant(left) && !self.is_null_pointer_constant(right))
            .then(msg::string_comparison)
    }

    fn sign_comparison(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let (width, signed) = self.types.integer(self.converted_type_of(left))?;
        if signed
            || !self.diagnostics.wants(Warning::SignCompare)
            || [left, right].iter().all(|&operand| self.const_value_of(operand).is_some())
        {
            return None;
        }
        // A negative value can equal only an unsigned one that has its top bit set.
        let mixes =
            |signed, unsigned| self.may_be_negative(signed) && (!op.is_equality() || self.may_fill(unsigned, width));
        let show = |operand| self.show(self.type_of(operand).unqualified());
        (mixes(left, right) || mixes(right, left)).then(|| msg::sign_comparison(show(left), show(right)))
    }

    /// The address of an array or a function, as a condition.
    pub(super) fn lint_address_as_truth(&self, condition: ExprId) {
        let (ty, loc) = (self.type_of(condition), self.span(condition).first);
        if (self.types.is_array(ty) || self.types.is_function(ty))
            && self.unevaluated == 0
            && let Some(decl) = self.decl_of(condition).map(|decl| &self.decls[decl])
            && !(decl.has(Flags::WEAK | Flags::WEAKREF) || self.is_from_macro(loc))
        {
            let help = (decl.kind == DeclKind::Function).then(|| "did you mean to call it?".to_owned());
            self.emit(msg::address_always_true(self.name(decl.name)).at(loc).help(help));
        }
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
}
