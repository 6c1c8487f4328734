//! A variable that is changed, and also changed or read, with nothing to say which comes first (C23 6.5.1p2).

use crate::attrs::check::Checker;
use crate::attrs::decls::DeclId;
use crate::attrs::properties::Flags;
use crate::attrs::types::Qualifiers;
use crate::diagnostics::{Warning, messages as msg};
use crate::source::with_stack;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

/// Each variable takes a walk over the expression.
const MOST_VARIABLES: usize = 8;

/// What an expression does to one variable.
#[derive(Clone, Copy, Default)]
struct Effects {
    read: Option<ExprId>,
    write: Option<ExprId>,
    /// A write that may still be under way when the expression has its value.
    pending: Option<ExprId>,
}

impl Effects {
    fn and(self, other: Effects) -> Effects {
        Effects {
            read: self.read.or(other.read),
            write: self.write.or(other.write),
            pending: self.pending.or(other.pending),
        }
    }

    fn settled(self) -> Effects {
        Effects { pending: None, ..self }
    }
}

/// A write, and the access that races with it.
type Race = (ExprId, ExprId);

impl Checker<'_, '_> {
    #[inline]
    pub fn note_change(&mut self, target: ExprId) {
        self.lints.changed.extend(self.out.decl_of(target));
    }

    /// For a full expression. `first` is how many changes had been noted before it.
    pub fn lint_full_expression(&mut self, expr: ExprId, first: usize) {
        self.lint_remaining_choices();
        let changed = &self.lints.changed[first..];
        let is_simple = || match self.ast[expr].kind {
            ExprKind::Assign(_, target, ..) | ExprKind::Prefix(_, target) | ExprKind::Postfix(_, target) => {
                changed.len() == 1 && self.decl_of(target).is_some()
            }
            _ => false,
        };
        if changed.is_empty() || is_simple() || !self.wants_at_run_time(Warning::Unsequenced) {
            return;
        }
        for (index, &variable) in changed.iter().enumerate().take(MOST_VARIABLES) {
            if !changed[..index].contains(&variable)
                && let Err((write, other)) = self.effects(expr, variable)
            {
                let how = if self.decl_of(other).is_some() { "read" } else { "changed again" };
                let message = msg::unsequenced(self.name(self.decls[variable].name), how).at(self.span(write));
                self.emit(message.pointing_at(self.pivot(write)).label(self.pivot(other), format!("{how} here")));
            }
        }
    }

    fn effects(&self, expr: ExprId, variable: DeclId) -> Result<Effects, Race> {
        let expr = self.unwrapped(expr);
        let of = |operand| with_stack(|| self.effects(operand, variable));
        let is_it = |operand| self.decl_of(operand) == Some(variable);
        let written = Effects { read: None, write: Some(expr), pending: Some(expr) };
        match self.ast[expr].kind {
            ExprKind::Identifier(_) => Ok(Effects { read: is_it(expr).then_some(expr), ..Effects::default() }),
            ExprKind::Unary(UnaryOp::Address, base) | ExprKind::Member { base, arrow: false, .. } if is_it(base) => {
                Ok(Effects::default())
            }
            ExprKind::Prefix(_, target) | ExprKind::Postfix(_, target) if is_it(target) => Ok(written),
            ExprKind::Assign(op, target, value, _) if is_it(target) => match of(value)? {
                Effects { pending: Some(write), .. } => Err((write, expr)),
                Effects { write: Some(write), .. } if op.is_some() => Err((write, target)),
                _ => Ok(written),
            },
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, ..)
                if self.known_truth(left) == Some(op == BinaryOp::Or) =>
            {
                Ok(of(left)?.settled())
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Comma, left, right, _) => {
                Ok(of(left)?.settled().and(of(right)?))
            }
            ExprKind::Conditional(test, then, otherwise) => {
                let truth = self.known_truth(test);
                let arms = [then.expand().filter(|_| truth != Some(false)), (truth != Some(true)).then_some(otherwise)];
                arms.into_iter().flatten().try_fold(of(test)?.settled(), |all, arm| Ok(all.and(of(arm)?)))
            }
            kind => {
                let all = self.operands(expr).into_iter().try_fold(Effects::default(), |all, operand| {
                    let next = of(operand)?;
                    let race = all.write.zip(next.write.or(next.read)).or(next.write.zip(all.read));
                    race.map_or(Ok(all.and(next)), Err)
                })?;
                Ok(if matches!(kind, ExprKind::Call(..)) { all.settled() } else { all })
            }
        }
    }

    /// Whether evaluating an expression may store, call a function with effects, or read something volatile.
    pub(super) fn may_change_state(&self, expr: ExprId) -> bool {
        let is_itself = match self.ast[expr].kind {
            ExprKind::Unary(UnaryOp::Address, _) => return false,
            ExprKind::Assign(..) | ExprKind::Prefix(..) | ExprKind::Postfix(..) => true,
            ExprKind::Call(..) => self.callee_of(expr).is_some_and(|callee| !callee.has(Flags::PURE | Flags::CONST)),
            _ => self.type_of(expr).is(Qualifiers::VOLATILE),
        };
        is_itself || with_stack(|| self.operands(expr).into_iter().any(|operand| self.may_change_state(operand)))
    }
}
