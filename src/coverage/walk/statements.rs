//! The counts of statements.

use std::mem;

use super::{Case, Mark, Walk};
use crate::attrs::decls::VariableSize;
use crate::coverage::Site;
use crate::coverage::count::Count;
use crate::coverage::region::{Edge, Kind};
use crate::source::{Loc, with_stack};
use crate::syntax::ast::{DeclarationId, DeclarationKind, ExprId, StmtId, StmtKind};

/// How often control leaves the body of a loop.
struct LoopExits {
    /// By its end or by `continue`.
    repeats: Count,
    breaks: Count,
}

impl Walk<'_> {
    /// Walks a statement that has a region of its own, and gives how often control runs off its end.
    pub(super) fn statement_region(&mut self, count: Count, stmt: StmtId) -> Count {
        let end = self.end_of(stmt);
        let depth = self.regions.open(count, self.ast[stmt].span.first, end);
        self.statement(stmt);
        self.mark(Mark::End);
        self.regions.close(depth, end)
    }

    /// A region leaves out a final semicolon, and so can lie wholly in a macro.
    fn end_of(&self, mut stmt: StmtId) -> Edge {
        let ast = self.ast;
        loop {
            let span = ast[stmt].span;
            stmt = match ast[stmt].kind {
                StmtKind::Expr(expr) | StmtKind::ComputedGoto(expr) => return Edge::After(ast[expr].span.last),
                StmtKind::Return(value) => {
                    return Edge::After(value.expand().map_or(span.first, |it| ast[it].span.last));
                }
                StmtKind::Break | StmtKind::Continue => return Edge::After(span.first),
                StmtKind::Goto(label) => return Edge::After(label.loc),
                StmtKind::DoWhile(_, test) => return self.after_parenthesis(test),
                StmtKind::If(_, then, otherwise) => otherwise.expand().unwrap_or(then),
                StmtKind::While(_, last) | StmtKind::For { body: last, .. } | StmtKind::Switch(_, last) => last,
                StmtKind::Labeled(_, last) | StmtKind::Attributed(_, last) => last,
                _ => return Edge::After(span.last),
            };
        }
    }

    fn after_parenthesis(&self, last: ExprId) -> Edge {
        Edge::AfterNext(self.ast[last].span.last, b')')
    }

    pub(super) fn statement(&mut self, stmt: StmtId) {
        let ast = self.ast;
        let span = ast[stmt].span;
        if !self.starts_with_label(stmt) {
            self.regions.reach(span.first);
        }
        with_stack(|| match ast[stmt].kind {
            StmtKind::Null | StmtKind::LocalLabels(_) | StmtKind::Error => {}
            StmtKind::Expr(expr) => self.expression(expr),
            StmtKind::Declaration(declaration) => self.declaration(declaration),
            StmtKind::Block(items) => {
                self.items(&ast[items]);
                self.regions.pass(span.last);
            }
            StmtKind::If(test, then, otherwise) => self.if_statement(stmt, test, then, otherwise.expand()),
            StmtKind::While(test, body) => self.loop_statement(stmt, Some(test), None, body),
            StmtKind::For { init, test, step, body } => {
                self.statement(init);
                self.loop_statement(stmt, test.expand(), step.expand(), body);
            }
            StmtKind::DoWhile(body, test) => self.do_statement(stmt, body, test),
            StmtKind::Switch(value, body) => self.switch(stmt, value, body),
            StmtKind::Case(low, high) => {
                self.case(stmt);
                [low].into_iter().chain(high.expand()).for_each(|bound| self.expression(bound));
            }
            StmtKind::Default => self.case(stmt),
            StmtKind::Label(_) => drop(self.label(stmt, Mark::Label)),
            StmtKind::Labeled(label, inner) => [label, inner].into_iter().for_each(|part| self.statement(part)),
            StmtKind::Attributed(_, inner) => self.statement(inner),
            StmtKind::Goto(_) => drop(self.jump(stmt, Mark::Exit)),
            StmtKind::ComputedGoto(target) => {
                self.expression(target);
                self.jump(stmt, Mark::Exit);
            }
            StmtKind::Return(value) => {
                value.expand().into_iter().for_each(|value| self.expression(value));
                self.jump(stmt, Mark::Exit);
            }
            StmtKind::Break => {
                let count = self.jump(stmt, Mark::Break);
                self.jumps.breaks.push(count);
            }
            StmtKind::Continue => {
                let count = self.jump(stmt, Mark::Continue);
                self.jumps.continues.push(count);
            }
            StmtKind::Asm(asm) => {
                let operands = ast[ast[asm].outputs].iter().chain(&ast[ast[asm].inputs]);
                operands.for_each(|operand| self.expression(operand.value));
                if !ast[asm].labels.is_empty() {
                    let falls_through = self.counter(Site::After(stmt));
                    self.regions.restart(falls_through);
                }
            }
        })
    }

    fn starts_with_label(&self, stmt: StmtId) -> bool {
        match self.ast[stmt].kind {
            StmtKind::Label(_) | StmtKind::Case(..) | StmtKind::Default | StmtKind::Labeled(..) => true,
            StmtKind::Attributed(_, inner) => self.starts_with_label(inner),
            _ => false,
        }
    }

    fn items(&mut self, items: &[StmtId]) {
        let mut previous: Option<Loc> = None;
        for &item in items {
            let span = self.ast[item].span;
            if let Some(previous) = previous.filter(|_| self.regions.is_between()) {
                self.gap(&self.regions.current(), Edge::After(previous), span.first);
            }
            self.statement(item);
            previous = Some(span.last);
        }
    }

    fn declaration(&mut self, declaration: DeclarationId) {
        let ast = self.ast;
        match ast[declaration].kind {
            DeclarationKind::Extension(inner) => self.declaration(inner),
            DeclarationKind::Plain { declarators, .. } => {
                for &declarator in &ast[declarators] {
                    self.sizes(self.attrs.sizes_in_declarator(declarator));
                    ast[declarator].value.expand().into_iter().for_each(|value| self.expression(value));
                }
            }
            _ => {}
        }
    }

    pub(super) fn sizes(&mut self, sizes: &[VariableSize]) {
        for &(VariableSize::Length(expr) | VariableSize::Operand(expr)) in sizes {
            self.expression(expr);
        }
    }

    fn jump(&mut self, stmt: StmtId, mark: Mark) -> Count {
        self.mark(mark);
        self.regions.leave_at(self.end_of(stmt))
    }

    /// Goes on after a statement that control leaves `count` times.
    fn join(&mut self, stmt: StmtId, count: Count) {
        let count = self.shortened(count, Site::After(stmt));
        self.regions.continue_with(count);
    }

    fn if_statement(&mut self, stmt: StmtId, test: ExprId, then: StmtId, otherwise: Option<StmtId>) {
        self.mark(Mark::If);
        let tested = self.expression_region(self.regions.current(), test);
        let taken = self.counter(Site::Before(then));
        let mut passed = tested - &taken;
        self.branch(test, &taken, &passed);
        self.gap(&taken, self.after_parenthesis(test), self.ast[then].span.first);
        let after_then = self.statement_region(taken, then);
        if let Some(otherwise) = otherwise {
            passed = self.shortened(passed, Site::Before(otherwise));
            self.gap(&passed, Edge::After(self.ast[then].span.last), self.ast[otherwise].span.first);
            passed = self.statement_region(passed, otherwise);
        }
        self.join(stmt, after_then + &passed);
    }

    fn loop_body(&mut self, runs: &Count, body: StmtId) -> LoopExits {
        self.mark(Mark::Loop);
        let outer = mem::take(&mut self.jumps);
        let ends = self.statement_region(runs.clone(), body);
        let own = mem::replace(&mut self.jumps, outer);
        LoopExits { repeats: own.continues.into_iter().chain([ends]).sum(), breaks: own.breaks.into_iter().sum() }
    }

    fn loop_statement(&mut self, stmt: StmtId, test: Option<ExprId>, step: Option<ExprId>, body: StmtId) {
        let entries = self.regions.current();
        let runs = self.counter(Site::Before(body));
        let LoopExits { mut repeats, breaks } = self.loop_body(&runs, body);
        if let Some(step) = step {
            repeats = self.expression_region(repeats, step);
        }
        let mut tested = entries + &repeats;
        if let Some(test) = test {
            tested = self.expression_region(tested, test);
        }
        let failed = tested - &runs;
        if let Some(test) = test {
            self.branch(test, &runs, &failed);
        }
        let head_end = match (step.or(test), self.ast[stmt].kind) {
            (Some(last), _) => self.after_parenthesis(last),
            (None, StmtKind::For { init, .. }) => Edge::AfterNext(self.ast[init].span.last, b')'),
            (None, _) => unreachable!("only 'for' can lack a test"),
        };
        self.gap(&runs, head_end, self.ast[body].span.first);
        self.join(stmt, breaks + &failed);
    }

    fn do_statement(&mut self, stmt: StmtId, body: StmtId, test: ExprId) {
        let entries = self.regions.current();
        let runs = self.counter(Site::Before(body));
        let LoopExits { repeats, breaks } = self.loop_body(&runs, body);
        let tested = self.expression_region(repeats, test);
        let held = runs - &entries;
        let failed = tested - &held;
        self.branch(test, &held, &failed);
        self.join(stmt, breaks + &failed);
    }

    fn switch(&mut self, stmt: StmtId, value: ExprId, body: StmtId) {
        let ast = self.ast;
        self.mark(Mark::Switch);
        self.expression(value);
        let entries = self.regions.current();
        let outer_cases = mem::take(&mut self.cases);
        let outer_breaks = mem::take(&mut self.jumps.breaks);
        self.switch_body(body);
        self.jumps.breaks = outer_breaks;
        let cases = mem::replace(&mut self.cases, outer_cases);

        for Case { label, count } in &cases {
            let span = ast[*label].span;
            let kind = Kind::Branch(count.clone(), entries.clone() - count);
            self.regions.add(kind, Edge::Before(span.first), Edge::Before(span.last));
        }
        if !cases.iter().any(|case| matches!(ast[case.label].kind, StmtKind::Default)) {
            let span = ast[value].span;
            let matched: Count = cases.into_iter().map(|case| case.count).sum();
            let unmatched = entries - &matched;
            self.regions.add(Kind::Branch(matched, unmatched), Edge::Before(span.first), Edge::After(span.last));
        }
        let exits = self.counter(Site::After(stmt));
        self.regions.restart(exits);
    }

    /// Control enters it only at labels.
    fn switch_body(&mut self, body: StmtId) {
        let ast = self.ast;
        let StmtKind::Block(items) = ast[body].kind else { return drop(self.statement_region(Count::ZERO, body)) };
        let Some(&last) = ast[items].last() else { return };
        let end = self.end_of(last);
        self.regions.reach(ast[body].span.first);
        self.regions.add(Kind::Gap(Count::ZERO), Edge::Before(ast[body].span.first), end);
        let depth = self.regions.depth();
        self.regions.restart(Count::ZERO);
        self.items(&ast[items]);
        self.mark(Mark::End);
        self.regions.close(depth, end);
    }

    /// Gives how often control passes the label.
    fn label(&mut self, label: StmtId, mark: Mark) -> Count {
        self.mark(mark);
        let passes = self.counter(Site::After(label));
        self.regions.restart(passes.clone());
        self.regions.reach(self.ast[label].span.first);
        passes
    }

    fn case(&mut self, label: StmtId) {
        let is_fallen_into = self.regions.current() != Count::ZERO;
        let falls = if is_fallen_into { self.counter(Site::Before(label)) } else { Count::ZERO };
        let count = self.label(label, Mark::Case) - &falls;
        self.cases.push(Case { label, count });
    }
}
