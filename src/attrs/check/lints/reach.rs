//! Whether control can reach the point being checked, as far as the walk from top to bottom can tell. A label that
//! only later jumps lead to counts as dead, which can only cost a warning.

use rustc_hash::FxHashSet;

use crate::attrs::Meaning;
use crate::attrs::builtins::Builtin;
use crate::attrs::check::Checker;
use crate::attrs::properties::Flags;
use crate::source::Symbol;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, StmtId, StmtKind, UnaryOp};

/// How far into a condition to look for a constant.
const MOST_OPERATORS: u32 = 6;

#[derive(Default)]
pub struct Reach {
    pub is_dead: bool,
    /// The loops and switches around this point.
    targets: Vec<Target>,
    /// The labels that live code has jumped to.
    labels: FxHashSet<Symbol>,
    has_computed_jump: bool,
    /// How many statements so far may leave a loop, dead or not.
    pub exits: u32,
    pub continues: u32,
}

#[derive(Default)]
struct Target {
    /// For a switch: whether it is reached, and its value if that is constant.
    switch: Option<(bool, Option<i128>)>,
    is_left: bool,
    is_continued: bool,
}

impl Reach {
    pub fn jump_to(&mut self, label: Symbol) {
        if !self.is_dead {
            self.labels.insert(label);
        }
    }

    pub fn pass_label(&mut self, label: Symbol) {
        self.is_dead &= !self.has_computed_jump && !self.labels.contains(&label);
    }

    /// `values` is `None` for `default`.
    pub fn pass_case(&mut self, values: Option<(i128, i128)>) {
        if let Some((true, value)) = self.targets.iter().rev().find_map(|target| target.switch) {
            self.is_dead &= !value.is_none_or(|value| values.is_some_and(|(low, high)| (low..=high).contains(&value)));
        }
    }

    /// After a statement that may jump.
    pub fn pass_statement(&mut self, kind: StmtKind) {
        let (is_live, mut targets) = (!self.is_dead, self.targets.iter_mut().rev());
        match kind {
            StmtKind::Break => targets.next().into_iter().for_each(|target| target.is_left |= is_live),
            StmtKind::Continue => {
                targets.find(|target| target.switch.is_none()).into_iter().for_each(|it| it.is_continued |= is_live)
            }
            StmtKind::ComputedGoto(_) => self.has_computed_jump |= is_live,
            StmtKind::Return(_) | StmtKind::Goto(_) => {}
            StmtKind::Asm(_) => return self.exits += 1,
            _ => return,
        }
        *(if matches!(kind, StmtKind::Continue) { &mut self.continues } else { &mut self.exits }) += 1;
        self.is_dead = true;
    }

    /// `truth` is that of the test before the body, if it is known.
    pub fn enter_loop(&mut self, truth: Option<bool>) {
        self.targets.push(Target { is_left: !self.is_dead && truth != Some(true), ..Target::default() });
        self.is_dead |= truth == Some(false);
    }

    pub fn end_loop_body(&mut self) {
        self.is_dead &= !self.targets.last().is_some_and(|target| target.is_continued);
    }

    pub fn enter_switch(&mut self, value: Option<i128>) {
        self.targets.push(Target { switch: Some((!self.is_dead, value)), ..Target::default() });
        self.is_dead = true;
    }

    pub fn leave_switch(&mut self, has_default: bool) {
        let may_skip = !has_default && self.targets.last().is_some_and(|target| target.switch == Some((true, None)));
        self.leave(true);
        self.is_dead &= !may_skip;
    }

    /// `runs_on` tells that control at the end of the statement may pass to the next.
    pub fn leave(&mut self, runs_on: bool) {
        let is_left = self.targets.pop().is_some_and(|target| target.is_left);
        self.is_dead = (self.is_dead || !runs_on) && !is_left;
    }
}

impl Checker<'_, '_> {
    /// Checks what is run if `test` holds, then what is run if it does not.
    pub fn branch(&mut self, test: ExprId, then: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        let truth = self.pass_test(test);
        let was_dead = self.lints.reach.is_dead;
        self.lints.reach.is_dead |= truth == Some(false);
        then(self);
        let first_is_dead = std::mem::replace(&mut self.lints.reach.is_dead, was_dead || truth == Some(true));
        otherwise(self);
        self.lints.reach.is_dead &= first_is_dead;
    }

    /// Gives the outcome of a condition if it is known. If only a cleverer judge could know it, either way may be dead.
    pub fn pass_test(&mut self, test: ExprId) -> Option<bool> {
        let truth = self.known_truth(test);
        self.lints.reach.is_dead |= truth.is_none() && self.is_settled(test, MOST_OPERATORS);
        truth
    }

    /// Whether the value, though not the effects, may be the same every time, as that of `(f(), 2) + 1` is.
    pub(super) fn is_settled(&self, expr: ExprId, room: u32) -> bool {
        let holds = |operand| room > 0 && self.is_settled(operand, room - 1);
        match self.form(expr) {
            ExprKind::Binary(BinaryOp::Comma, _, last, _) | ExprKind::Cast(_, last) => holds(last),
            ExprKind::Unary(op, operand) if !matches!(op, UnaryOp::Address | UnaryOp::Dereference) => holds(operand),
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right, _) => {
                [left, right].into_iter().any(|side| holds(side) && self.truth_of(side) != Some(op == BinaryOp::And))
            }
            ExprKind::Binary(_, left, right, _) => holds(left) && holds(right),
            ExprKind::Unary(UnaryOp::Address, object) => self.designated(object).is_some(),
            _ => self.const_value_of(expr).is_some(),
        }
    }

    /// Whether a statement plainly never lets control run off its end.
    pub fn ends_in_jump(&self, stmt: StmtId) -> bool {
        let last = match self.ast[stmt].kind {
            StmtKind::Block(items) => self.ast[items].last().copied().unwrap_or(stmt),
            _ => stmt,
        };
        matches!(self.ast[last].kind, StmtKind::Return(_) | StmtKind::Break | StmtKind::Goto(_))
    }

    /// The outcome of a condition, even one like `x && 0` that is not constant.
    pub fn known_truth(&self, test: ExprId) -> Option<bool> {
        self.truth_within(test, MOST_OPERATORS)
    }

    fn truth_within(&self, test: ExprId, room: u32) -> Option<bool> {
        match self.form(test) {
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right, _) if room > 0 => {
                let decisive = Some(op == BinaryOp::Or);
                match [left, right].map(|operand| self.truth_within(operand, room - 1)) {
                    [first, second] if first == decisive || second == decisive => decisive,
                    [first, second] => first.and(second),
                }
            }
            ExprKind::Binary(BinaryOp::BitAnd | BinaryOp::Multiply, left, right, _)
                if [left, right].iter().any(|&operand| self.own_int_value(operand) == Some(0)) =>
            {
                Some(false)
            }
            ExprKind::Unary(UnaryOp::Not, operand) if room > 0 => self.truth_within(operand, room - 1).map(|it| !it),
            _ if self.types.is_array(self.type_of(test)) => Some(true),
            ExprKind::Unary(UnaryOp::Address, object) if self.decl_of(object).is_some() => Some(true),
            _ => self.truth_of(test),
        }
    }

    pub fn pass_call(&mut self, meaning: Meaning, callee: ExprId) {
        let never_returns = match meaning {
            Meaning::Builtin(builtin) => matches!(builtin, Builtin::Unreachable | Builtin::Trap),
            _ => {
                let function = self.types.pointee_of(self.converted_type_of(callee));
                self.decl_of(callee).is_some_and(|decl| self.decls[decl].has(Flags::NORETURN))
                    || function.and_then(|ty| self.types.signature_of(ty)).is_some_and(|signature| signature.noreturn)
            }
        };
        self.lints.reach.is_dead |= never_returns && self.unevaluated == 0 && self.function.is_some();
    }
}
