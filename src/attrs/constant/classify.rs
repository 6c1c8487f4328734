//! What kind of expression this is, by its form: an integer constant expression, a null pointer constant, or one
//! with side effects.

use crate::attrs::builtins::Builtin;
use crate::attrs::decls::{DeclKind, Facts};
use crate::attrs::types::{Qualifiers, Type, TypeKind};
use crate::attrs::{Attributes, Meaning};
use crate::source::with_stack;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

impl Attributes<'_> {
    /// C23 6.6p8. It decides whether an array has variable length, and what is a null pointer.
    pub fn is_integer_constant_expression(&self, expr: ExprId) -> bool {
        self.types.is_integer(self.type_of(expr))
            && self.const_value_of(expr).is_some_and(|value| value.as_int().is_some())
            && self.has_integer_constant_form(expr)
    }

    fn has_integer_constant_form(&self, expr: ExprId) -> bool {
        let expr = self.unwrapped(expr);
        let holds = |operand| with_stack(|| self.has_integer_constant_form(operand));
        self.types.is_integer(self.type_of(expr))
            && match self.ast[expr].kind {
                ExprKind::Constant(_)
                | ExprKind::MeasureExpr(..)
                | ExprKind::MeasureType(..)
                | ExprKind::Offsetof(..) => self.const_value_of(expr).is_some(),
                ExprKind::Call(..) => self.const_value_of(expr).is_some(),
                ExprKind::Identifier(_) | ExprKind::Member { .. } => self.is_named_constant(expr),
                ExprKind::Unary(op, operand) => {
                    !matches!(op, UnaryOp::Address | UnaryOp::Dereference) && holds(operand)
                }
                ExprKind::Binary(op, left, right, _) => op != BinaryOp::Comma && holds(left) && holds(right),
                ExprKind::Cast(_, operand) => {
                    let operand = self.unwrapped(operand);
                    matches!(self.ast[operand].kind, ExprKind::Constant(_))
                        || self.is_named_constant(operand)
                        || holds(operand)
                }
                // GNU C: a choice made by `__builtin_constant_p` is constant if the arm chosen is.
                ExprKind::Conditional(test, ..)
                    if matches!(self.meaning_of(self.unwrapped(test)), Meaning::Builtin(Builtin::ConstantP)) =>
                {
                    true
                }
                ExprKind::Conditional(test, then, otherwise) => {
                    holds(test) && then.expand().is_none_or(holds) && holds(otherwise)
                }
                _ => false,
            }
    }

    fn is_named_constant(&self, mut expr: ExprId) -> bool {
        while let ExprKind::Member { base, arrow: false, .. } = self.ast[expr].kind {
            expr = self.unwrapped(base);
        }
        self.decl_of(expr)
            .map(|decl| &self.decls[decl])
            .is_some_and(|decl| matches!(decl.kind, DeclKind::Enumerator(_)) || decl.facts.contains(Facts::CONSTEXPR))
    }

    /// C23 6.3.2.3p3.
    pub fn is_null_pointer_constant(&self, expr: ExprId) -> bool {
        let expr = self.unwrapped(expr);
        let is_zero = |expr| self.is_integer_constant_expression(expr) && self.truth_of(expr) == Some(false);
        match (self.types.kind(self.type_of(expr)), self.ast[expr].kind) {
            (TypeKind::NullPointer, _) => true,
            (TypeKind::Pointer(pointee), ExprKind::Cast(_, operand)) => {
                self.types.compatible(pointee, Type::VOID) && is_zero(operand)
            }
            _ => is_zero(expr),
        }
    }

    /// Whether evaluating the expression may do more than give a value.
    pub fn has_side_effects(&self, expr: ExprId) -> bool {
        let expr = self.unwrapped(expr);
        let is_pure = matches!(self.meaning_of(expr), Meaning::Builtin(builtin) if builtin.is_pure());
        let any = |operands: &[ExprId]| with_stack(|| operands.iter().any(|&operand| self.has_side_effects(operand)));
        match self.ast[expr].kind {
            _ if self.is_lvalue(expr) && self.type_of(expr).is(Qualifiers::VOLATILE) => true,
            ExprKind::Identifier(_)
            | ExprKind::Constant(_)
            | ExprKind::String(_)
            | ExprKind::LabelAddress(_)
            | ExprKind::Type(_) => false,
            ExprKind::Member { base: operand, .. } | ExprKind::Unary(_, operand) => any(&[operand]),
            ExprKind::Cast(type_name, operand) => !self.sizes_in_type_name(type_name).is_empty() || any(&[operand]),
            ExprKind::Index(left, right) | ExprKind::Binary(_, left, right, _) => any(&[left, right]),
            ExprKind::Conditional(test, then, otherwise) => any(&[test, then.expand().unwrap_or(otherwise), otherwise]),
            ExprKind::Call(_, arguments) if is_pure => any(&self.ast[arguments]),
            _ => self.const_value_of(expr).is_none(),
        }
    }
}
