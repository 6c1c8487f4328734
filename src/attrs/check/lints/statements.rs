//! `if`, `switch` and loops that may not do what they seem to.

use smallvec::SmallVec;

use crate::attrs::check::Checker;
use crate::attrs::check::stmt::Switch;
use crate::attrs::decls::{DeclId, DeclKind, Facts};
use crate::attrs::types::Qualifiers;
use crate::diagnostics::{Warning, messages as msg};
use crate::source::with_stack;
use crate::syntax::ast::{ExprId, ExprKind, Step, StmtId, StmtKind, UnaryOp};

/// What had been seen when a loop began.
#[derive(Clone, Copy)]
pub struct LoopStart {
    changes: usize,
    exits: u32,
    continues: u32,
}

impl Checker<'_, '_> {
    pub fn lint_if(&self, test: ExprId, then: StmtId, otherwise: Option<StmtId>) {
        match self.ast[then].kind {
            _ if otherwise.is_some() => {}
            StmtKind::If(.., inner) if let Some(inner) = inner.expand() => {
                let place = self.else_before(inner).unwrap_or(self.ast[inner].span.first);
                self.emit(msg::dangling_else().at(place).label(self.ast[then].span.first, "it belongs to this"))
            }
            _ => self.lint_empty_body("if", test, then),
        }
    }

    pub fn lint_switch(&self, value: ExprId, body: StmtId, switch: &Switch) {
        self.lint_empty_body("switch", value, body);
        if self.is_truth_value(value) {
            self.report(self.span(value), msg::switch_on_truth());
        }
        if switch.default.is_none() {
            self.report(self.span(value), msg::switch_without_default());
        }
        self.lint_switch_coverage(value, switch);
    }

    pub fn loop_start(&self) -> LoopStart {
        let reach = &self.lints.reach;
        LoopStart { changes: self.lints.changed.len(), exits: reach.exits, continues: reach.continues }
    }

    pub fn lint_for(&self, start: LoopStart, test: Option<ExprId>, step: Option<ExprId>, body: StmtId) {
        if !self.wants(Warning::ForLoopAnalysis) || self.diagnostics.error_count() > 0 {
            return;
        }
        let (now, mut tested) = (self.loop_start(), SmallVec::new());
        if let Some(test) = test.filter(|&test| now.exits == start.exits && self.collect_locals(test, &mut tested))
            && let Some(&first) = tested.first()
            && !self.lints.changed[start.changes..].iter().any(|changed| tested.contains(changed))
        {
            self.report(self.span(test), msg::loop_test_unchanged(self.name(self.decls[first].name)));
        }
        if let StmtKind::Block(items) = self.ast[body].kind
            && let Some(StmtKind::Expr(last)) = self.ast[items].last().map(|&last| self.ast[last].kind)
            && let Some(step) = step.filter(|&step| self.stepped(step).is_some_and(|it| Some(it) == self.stepped(last)))
            && now.continues == start.continues
        {
            self.emit(msg::stepped_twice().at(self.span(last)).label(self.span(step), "and here"));
        }
    }

    fn stepped(&self, expr: ExprId) -> Option<(Step, DeclId)> {
        let (ExprKind::Prefix(step, target) | ExprKind::Postfix(step, target)) = self.ast[expr].kind else {
            return None;
        };
        matches!(self.ast[target].kind, ExprKind::Identifier(_)).then(|| Some((step, self.decl_of(target)?)))?
    }

    /// Lists the variables of an expression. Returns false if its value may depend on anything else.
    fn collect_locals(&self, expr: ExprId, locals: &mut SmallVec<[DeclId; 4]>) -> bool {
        match self.form(expr) {
            ExprKind::Constant(_) => true,
            ExprKind::Identifier(_) => self.decl_of(expr).is_some_and(|id| {
                let decl = &self.decls[id];
                locals.extend(decl.is_automatic().then_some(id));
                let is_private = decl.is_automatic() && !decl.facts.contains(Facts::ADDRESS_TAKEN);
                matches!(decl.kind, DeclKind::Enumerator(_))
                    || (is_private && !decl.ty.is(Qualifiers::VOLATILE | Qualifiers::ATOMIC))
            }),
            ExprKind::Unary(UnaryOp::Not | UnaryOp::Minus, operand) | ExprKind::Cast(_, operand) => {
                with_stack(|| self.collect_locals(operand, locals))
            }
            ExprKind::Binary(_, left, right, _) => {
                with_stack(|| self.collect_locals(left, locals) && self.collect_locals(right, locals))
            }
            _ => false,
        }
    }
}
