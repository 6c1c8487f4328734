//! A cautious guess, from the tree alone, at whether control can reach the point being checked. Once a statement may
//! be dead, so may the rest of its function.

use crate::attrs::Meaning;
use crate::attrs::builtins::Builtin;
use crate::attrs::check::Checker;
use crate::attrs::properties::Flags;
use crate::source::with_stack;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, StmtId, StmtKind, UnaryOp};

/// How far into a condition to look for a constant.
const MOST_OPERATORS: u32 = 4;

impl Checker<'_, '_> {
    /// Checks an operand that is evaluated or not according to the value of `decider`.
    pub fn depending_on<R>(&mut self, decider: Option<ExprId>, work: impl FnOnce(&mut Self) -> R) -> R {
        let was_dead = self.lints.may_be_dead;
        decider.into_iter().for_each(|test| self.note_branch(test));
        let result = work(self);
        self.lints.may_be_dead = was_dead;
        result
    }

    pub fn note_branch(&mut self, test: ExprId) {
        self.lints.may_be_dead = self.lints.may_be_dead || self.may_be_decided(test, MOST_OPERATORS);
    }

    pub fn note_loop(&mut self, test: ExprId) {
        if self.truth_of(test) != Some(true) {
            self.note_branch(test);
        }
    }

    /// Notes that one item of a block follows another.
    pub fn note_sequence(&mut self, previous: Option<StmtKind>, next: StmtKind) {
        if !self.lints.may_be_dead && !matches!(next, StmtKind::Label(_) | StmtKind::Case(..) | StmtKind::Default) {
            self.lints.may_be_dead = previous.is_some_and(|previous| self.may_never_finish(previous));
        }
    }

    fn may_be_decided(&self, test: ExprId, room: u32) -> bool {
        let holds = |operand| room > 0 && self.may_be_decided(operand, room - 1);
        match self.ast[self.unwrapped(test)].kind {
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, left, right, _) => holds(right) || holds(left),
            ExprKind::Unary(UnaryOp::Not, operand) => holds(operand),
            _ => self.const_value_of(test).is_some(),
        }
    }

    fn may_never_finish(&self, kind: StmtKind) -> bool {
        let holds = |stmt: StmtId| with_stack(|| self.may_never_finish(self.ast[stmt].kind));
        let is_endless = |test: Option<ExprId>| test.is_none_or(|test| self.truth_of(test) == Some(true));
        match kind {
            StmtKind::Return(_) | StmtKind::Goto(_) | StmtKind::Break | StmtKind::Continue => true,
            StmtKind::Expr(expr) => self.never_returns(self.unwrapped(expr)),
            StmtKind::Block(items) => self.ast[items].last().is_some_and(|&last| holds(last)),
            StmtKind::If(_, then, otherwise) => {
                otherwise.expand().is_some_and(|otherwise| holds(then) && holds(otherwise))
            }
            StmtKind::While(test, _) => is_endless(Some(test)),
            StmtKind::For { test, .. } => is_endless(test.expand()),
            StmtKind::DoWhile(body, test) => is_endless(Some(test)) || holds(body),
            _ => false,
        }
    }

    fn never_returns(&self, call: ExprId) -> bool {
        match (self.ast[call].kind, self.meaning_of(call)) {
            (_, Meaning::Builtin(builtin)) => matches!(builtin, Builtin::Unreachable | Builtin::Trap),
            (ExprKind::Call(callee, _), _) => {
                self.decl_of(callee).is_some_and(|decl| self.decls[decl].has(Flags::NORETURN))
            }
            _ => false,
        }
    }
}
