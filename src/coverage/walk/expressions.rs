//! The counts of expressions. Operands that are never evaluated have none.

use super::{Mark, Walk};
use crate::attrs::Meaning;
use crate::attrs::builtins::Builtin;
use crate::attrs::properties::Flags;
use crate::coverage::Site;
use crate::coverage::count::Count;
use crate::coverage::region::{Edge, Kind};
use crate::source::with_stack;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

impl Walk<'_> {
    /// Walks an expression that has a region of its own, and gives how often it yields a value.
    pub(super) fn expression_region(&mut self, count: Count, expr: ExprId) -> Count {
        let span = self.ast[expr].span;
        let depth = self.regions.open(count, span.first, Edge::After(span.last));
        self.expression(expr);
        self.regions.close(depth, Edge::After(span.last))
    }

    pub(super) fn expression(&mut self, expr: ExprId) {
        let (ast, attrs) = (self.ast, self.attrs);
        self.regions.reach(ast[expr].span.first);
        with_stack(|| match (ast[expr].kind, attrs.meaning_of(expr)) {
            (ExprKind::Generic(..) | ExprKind::Call(..), Meaning::Selected(inner)) => self.expression(inner),
            (ExprKind::Call(callee, arguments), _) => self.call(expr, callee, &ast[arguments]),
            (ExprKind::Statements(block), _) => self.statement(block),
            (ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right, _), _)
                if !attrs.types.is_vector(attrs.type_of(expr)) =>
            {
                self.logical(op, left, right)
            }
            (ExprKind::Conditional(test, then, otherwise), _) => self.conditional(test, then.expand(), otherwise),
            (ExprKind::Index(left, right) | ExprKind::Binary(_, left, right, _), _)
            | (ExprKind::Assign(_, left, right, _), _) => {
                self.expression(left);
                self.expression(right);
            }
            (ExprKind::Cast(name, operand) | ExprKind::CompoundLiteral(name, operand), _) => {
                self.sizes(attrs.sizes_in_type_name(name));
                self.expression(operand);
            }
            (ExprKind::MeasureType(_, name), _) if attrs.const_value_of(expr).is_none() => {
                self.sizes(attrs.sizes_in_type_name(name))
            }
            (ExprKind::MeasureExpr(_, operand), _) if attrs.const_value_of(expr).is_none() => self.expression(operand),
            (ExprKind::List(items), _) => ast[items].iter().for_each(|item| self.expression(item.value)),
            (ExprKind::Paren(operand) | ExprKind::Extension(operand) | ExprKind::Unary(_, operand), _)
            | (ExprKind::Prefix(_, operand) | ExprKind::Postfix(_, operand), _)
            | (ExprKind::Member { base: operand, .. }, _) => self.expression(operand),
            _ => {}
        });
        self.regions.pass(ast[expr].span.last);
    }

    fn call(&mut self, call: ExprId, callee: ExprId, arguments: &[ExprId]) {
        let returns = match self.attrs.meaning_of(call) {
            Meaning::Builtin(
                Builtin::ConstantP | Builtin::ClassifyType | Builtin::ObjectSize { .. } | Builtin::Assume,
            ) => return,
            Meaning::Builtin(builtin) => !matches!(builtin, Builtin::Unreachable | Builtin::Trap | Builtin::LongJump),
            Meaning::VectorBuiltin(_) => true,
            _ => {
                self.expression(callee);
                self.may_return(callee)
            }
        };
        arguments.iter().for_each(|&argument| self.expression(argument));
        if !returns {
            self.mark(Mark::Exit);
            self.regions.leave_at(Edge::After(self.ast[call].span.last));
        }
    }

    fn may_return(&self, callee: ExprId) -> bool {
        let (attrs, types) = (self.attrs, &self.attrs.types);
        let signature = types.pointee_of(attrs.converted_type_of(callee)).and_then(|ty| types.signature_of(ty));
        let is_declared_so = attrs.decl_of(callee).is_some_and(|decl| attrs.decls[decl].has(Flags::NORETURN));
        !is_declared_so && !signature.is_some_and(|signature| signature.noreturn)
    }

    /// The value of a condition that leaves no code to put a counter in.
    fn known_truth(&self, test: ExprId) -> Option<bool> {
        self.attrs.truth_of(test).filter(|_| self.attrs.is_foldable(test))
    }

    /// How many of `tested` evaluations of `test` give `wanted`, which leads to `site`.
    fn share(&mut self, test: ExprId, wanted: bool, tested: &Count, site: Site) -> Count {
        match self.known_truth(test) {
            Some(truth) if truth == wanted => tested.clone(),
            Some(_) => Count::ZERO,
            None => self.counter(site),
        }
    }

    fn logical(&mut self, op: BinaryOp, left: ExprId, right: ExprId) {
        let is_and = op == BinaryOp::And;
        self.mark(if is_and { Mark::And } else { Mark::Or });
        let tested = self.expression_region(self.regions.current(), left);
        let undecided = self.share(left, is_and, &tested, Site::Operand(right));
        let decided = tested - &undecided;
        if is_and {
            self.branch(left, &undecided, &decided);
        } else {
            self.branch(left, &decided, &undecided);
        }
        self.gap(&undecided, Edge::After(self.ast[left].span.last), self.ast[right].span.first);
        let retested = self.expression_region(undecided, right);
        if self.is_simple_condition(right) {
            let held = self.share(right, true, &retested, Site::Holds(right));
            self.branch(right, &held, &(retested.clone() - &held));
        }
        self.regions.continue_with(decided + &retested);
    }

    fn conditional(&mut self, test: ExprId, then: Option<ExprId>, otherwise: ExprId) {
        self.mark(Mark::Choice);
        let tested = self.expression_region(self.regions.current(), test);
        let mut chosen = self.share(test, true, &tested, Site::Chosen(otherwise));
        let passed = tested - &chosen;
        self.branch(test, &chosen, &passed);
        if let Some(then) = then {
            self.gap(&chosen, Edge::AfterNext(self.ast[test].span.last, b'?'), self.ast[then].span.first);
            chosen = self.expression_region(chosen, then);
        }
        let passed = self.expression_region(passed, otherwise);
        self.regions.continue_with(chosen + &passed);
    }

    /// One that is made of others has no branch itself.
    fn is_simple_condition(&self, mut test: ExprId) -> bool {
        loop {
            match self.ast[self.attrs.unwrapped(test)].kind {
                ExprKind::Unary(UnaryOp::Not, operand) => test = operand,
                kind => return !matches!(kind, ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)),
            }
        }
    }

    pub(super) fn branch(&mut self, test: ExprId, held: &Count, failed: &Count) {
        if !self.is_simple_condition(test) {
            return;
        }
        let kind = match self.known_truth(test) {
            Some(true) => Kind::Branch(held.clone(), Count::ZERO),
            Some(false) => Kind::Branch(Count::ZERO, failed.clone()),
            None => Kind::Branch(held.clone(), failed.clone()),
        };
        let span = self.ast[test].span;
        self.regions.add(kind, Edge::Before(span.first), Edge::After(span.last));
    }
}
