//! Questions about the form of an expression, which many rules ask.

use smallvec::{SmallVec, smallvec};

use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::decls::{Decl, DeclId, DeclKind};
use crate::attrs::types::Type;
use crate::source::{Loc, with_stack};
use crate::syntax::ast::BinaryOp::{self, *};
use crate::syntax::ast::{Constant, ExprId, ExprKind, Measure, UnaryOp};

impl Checker<'_, '_> {
    /// The form of an expression within its parentheses.
    pub(super) fn form(&self, expr: ExprId) -> ExprKind {
        self.ast[self.unwrapped(expr)].kind
    }

    /// The token that stands for an expression: its operator, its member, or else its first.
    pub(super) fn pivot(&self, expr: ExprId) -> Loc {
        let expr = self.unwrapped(expr);
        match self.ast[expr].kind {
            ExprKind::Binary(.., at) | ExprKind::Assign(.., at) => at,
            ExprKind::Member { .. } | ExprKind::Postfix(..) => self.span(expr).last,
            _ => self.span(expr).first,
        }
    }

    /// The operator of an operand that has no parentheses.
    pub(super) fn bare_operator(&self, expr: ExprId) -> Option<BinaryOp> {
        if let ExprKind::Binary(op, ..) = self.ast[expr].kind { Some(op) } else { None }
    }

    pub(super) fn without_casts(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Cast(_, operand) = self.form(expr) {
            expr = operand;
        }
        self.unwrapped(expr)
    }

    /// The operands that an operator may evaluate. Statements and lists are not looked into.
    pub(super) fn operands(&self, expr: ExprId) -> SmallVec<[ExprId; 3]> {
        use ExprKind::*;
        match self.ast[expr].kind {
            _ if self.unwrapped(expr) != expr => smallvec![self.unwrapped(expr)],
            Member { base: one, .. } | Prefix(_, one) | Postfix(_, one) | Unary(_, one) | Cast(_, one) => {
                smallvec![one]
            }
            Index(one, other) | Binary(_, one, other, _) | Assign(_, one, other, _) => smallvec![one, other],
            Conditional(test, then, otherwise) => [test].into_iter().chain(then.expand()).chain([otherwise]).collect(),
            Call(callee, arguments) if matches!(self.meaning_of(expr), Meaning::None) => {
                [callee].into_iter().chain(self.ast[arguments].iter().copied()).collect()
            }
            _ => SmallVec::new(),
        }
    }

    pub(super) fn mentions_macro(&self, expr: ExprId) -> bool {
        [self.span(expr).first, self.span(expr).last, self.pivot(expr)].into_iter().any(|loc| self.is_from_macro(loc))
            || with_stack(|| self.operands(expr).into_iter().any(|operand| self.mentions_macro(operand)))
    }

    /// The value and the spelling of an integer that is written in digits.
    pub(super) fn numeral(&self, expr: ExprId) -> Option<(i128, &[u8])> {
        let ExprKind::Constant(Constant::Number(text)) = self.form(expr) else { return None };
        Some((self.const_value_of(expr)?.as_int()?, self.names.bytes(text)))
    }

    /// A constant integer's value before any conversion.
    pub(super) fn own_int_value(&self, expr: ExprId) -> Option<i128> {
        self.const_value_of(expr)?.as_int()
    }

    pub(super) fn enumerator_of(&self, expr: ExprId) -> Option<DeclId> {
        self.decl_of(expr).filter(|&decl| matches!(self.decls[decl].kind, DeclKind::Enumerator(_)))
    }

    pub(super) fn callee_of(&self, call: ExprId) -> Option<&Decl> {
        let call = self.unwrapped(call);
        let (ExprKind::Call(callee, _), Meaning::None) = (self.ast[call].kind, self.meaning_of(call)) else {
            return None;
        };
        Some(&self.decls[self.decl_of(callee)?])
    }

    /// What a `sizeof` measures: a type, and the operand if that is an expression.
    pub(super) fn measured_by(&self, expr: ExprId) -> Option<(Type, Option<ExprId>)> {
        match (self.form(expr), self.meaning_of(self.unwrapped(expr))) {
            (ExprKind::MeasureExpr(Measure::Size, operand), _) => Some((self.type_of(operand), Some(operand))),
            (ExprKind::MeasureType(Measure::Size, _), Meaning::Operand(ty)) => Some((ty, None)),
            _ => None,
        }
    }

    /// Whether the value can only be 0 or 1.
    pub(super) fn is_truth_value(&self, expr: ExprId) -> bool {
        let holds = |operand| with_stack(|| self.is_truth_value(operand));
        match self.form(expr) {
            _ if self.types.is_bool(self.type_of(expr)) => true,
            _ if !self.types.is_integer(self.type_of(expr)) => false,
            ExprKind::Unary(UnaryOp::Not, _) | ExprKind::Binary(And | Or, ..) => true,
            ExprKind::Unary(UnaryOp::Plus, last) | ExprKind::Binary(Comma, _, last, _) => holds(last),
            ExprKind::Assign(None, _, value, _) => holds(value),
            ExprKind::Binary(BitAnd | BitXor | BitOr, left, right, _) => holds(right) && holds(left),
            ExprKind::Binary(op, ..) => op.is_comparison(),
            ExprKind::Conditional(_, then, otherwise) => then.expand().is_some_and(holds) && holds(otherwise),
            _ => false,
        }
    }

    /// Whether two expressions name the same variable, or the same member or element of one.
    pub(super) fn are_same_place(&self, mut one: ExprId, mut other: ExprId) -> bool {
        let same_decl = |one, other| self.decl_of(one).is_some() && self.decl_of(one) == self.decl_of(other);
        loop {
            (one, other) = match (self.form(one), self.form(other)) {
                (ExprKind::Member { base, member, .. }, ExprKind::Member { base: second, member: name, .. })
                    if member == name && !matches!(self.form(base), ExprKind::Index(..)) =>
                {
                    (base, second)
                }
                (ExprKind::Index(base, index), ExprKind::Index(second, at))
                    if same_decl(index, at) || self.numeral(index).is_some_and(|it| Some(it) == self.numeral(at)) =>
                {
                    (base, second)
                }
                _ => return same_decl(one, other),
            };
        }
    }
}
