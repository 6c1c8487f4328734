//! Statements (C23 6.8).

use super::Checker;
use super::expr::Use;
use super::jumps::{Guards, Jumps};
use crate::attrs::decls::{DeclId, DeclKind, ScopeKind};
use crate::attrs::properties::{Flags, Properties};
use crate::attrs::types::{Qualifiers, Type};
use crate::diagnostics::messages as msg;
use crate::dialect::Standard;
use crate::source::{Span, Symbol, with_stack};
use crate::syntax::ast::{Attribute, ExprId, ExprKind, StmtId, StmtKind};
use crate::syntax::list::List;

pub struct Switch {
    value: ExprId,
    /// The promoted type of the controlling expression.
    pub ty: Type,
    guards: Guards,
    /// Each case's least and greatest value, biased so that they compare as signed.
    pub cases: Vec<(i128, i128, Span)>,
    pub default: Option<Span>,
}

/// What is known of the function whose body is being checked.
pub struct FunctionState {
    pub decl: DeclId,
    result: Type,
    pub last_parameter: Option<DeclId>,
    pub jumps: Jumps,
    loops: u32,
    switches: Vec<Switch>,
    /// Counts of the labels so far, and of the cases so far in the innermost `switch`.
    entries: (u32, u32),
    /// The statement that gives the innermost statement expression its value.
    pub result_statement: Option<StmtId>,
    pub is_faulty: bool,
    pub missing_builtin: Option<Symbol>,
}

impl FunctionState {
    pub fn new(decl: DeclId, result: Type, last_parameter: Option<DeclId>) -> FunctionState {
        let (jumps, switches) = Default::default();
        FunctionState {
            decl,
            result,
            last_parameter,
            jumps,
            loops: 0,
            switches,
            entries: (0, 0),
            result_statement: None,
            is_faulty: false,
            missing_builtin: None,
        }
    }
}

impl Checker<'_, '_> {
    pub fn state(&mut self) -> &mut FunctionState {
        self.function.as_mut().expect("statements are only within functions")
    }

    /// The items of a block, in the current scope.
    pub fn block_items(&mut self, block: StmtId) {
        let StmtKind::Block(items) = self.ast[block].kind else { return };
        self.enclosed(block, |this| {
            let (mut previous, mut is_mixed) = (None::<StmtId>, false);
            for &item in &this.ast[items] {
                let node = this.ast[item];
                match (previous.map(|previous| this.ast[previous].kind), node.kind) {
                    (Some(StmtKind::Label(_) | StmtKind::Case(..) | StmtKind::Default), StmtKind::Declaration(_)) => {
                        this.extension(node.span.first, "a label before a declaration", Some(Standard::C23))
                    }
                    (None | Some(StmtKind::Declaration(_) | StmtKind::LocalLabels(_)), _) => {}
                    (_, StmtKind::Declaration(_)) if !std::mem::replace(&mut is_mixed, true) => {
                        this.report(
                            node.span.first,
                            if this.dialect.c99() {
                                msg::declaration_after_statement()
                            } else {
                                msg::c99_extension("a declaration after a statement")
                            },
                        );
                    }
                    _ => {}
                }
                previous.into_iter().for_each(|previous| this.lint_layout(previous, item));
                this.statement(item);
                previous = Some(item);
            }
        });
    }

    /// Checks the inside of a statement that ends the guards and local labels declared in it.
    fn enclosed(&mut self, stmt: StmtId, work: impl FnOnce(&mut Self)) {
        self.out.stmt_scopes[stmt] = self.visible.scope;
        let state = self.state();
        let (guards, local_labels, entries) = (state.jumps.current, state.jumps.hidden.len(), state.entries);
        self.nested("statement", |ast| ast[stmt].span.first, work);
        let state = self.state();
        state.jumps.current = guards;
        state.jumps.close_local_labels(local_labels);
        if state.entries != entries {
            self.entered_by_jump.insert(stmt);
        }
    }

    /// From C99 on, a selection or iteration statement is a block, and so is each statement within it.
    fn in_implicit_block(&mut self, work: impl FnOnce(&mut Self)) {
        let is_block = self.dialect.c99();
        if is_block {
            self.open_scope(ScopeKind::Block);
        }
        with_stack(|| work(self));
        if is_block {
            self.close_scope();
        }
    }

    fn substatement(&mut self, stmt: StmtId) {
        match self.ast[stmt].kind {
            StmtKind::Block(_) => self.statement(stmt),
            _ => self.in_implicit_block(|this| this.enclosed(stmt, |this| this.statement(stmt))),
        }
    }

    /// `truth` is that of the test before the body, if it is known.
    fn loop_body(&mut self, body: StmtId, truth: Option<bool>) {
        self.state().loops += 1;
        self.lints.reach.enter_loop(truth);
        self.substatement(body);
        self.lints.reach.end_loop_body();
        self.state().loops -= 1;
    }

    /// Runs `check` on an expression that is part of no other (C23 6.8.1p4).
    pub fn full_expression<R>(&mut self, expr: ExprId, check: impl FnOnce(&mut Self) -> R) -> R {
        let first_change = self.lints.changed.len();
        self.lints.full_depth += 1;
        let result = check(self);
        self.lint_full_expression(expr, first_change);
        self.lints.full_depth -= 1;
        result
    }

    fn test(&mut self, test: ExprId) {
        self.full_expression(test, |this| this.condition(test));
        self.lint_condition(test);
    }

    fn for_statement(&mut self, init: StmtId, test: Option<ExprId>, step: Option<ExprId>, body: StmtId) {
        self.for_initializer(init);
        let start = self.loop_start();
        test.into_iter().for_each(|test| self.test(test));
        let truth = test.map_or(Some(true), |test| self.pass_test(test));
        let was_dead = self.lints.reach.is_dead;
        self.lints.reach.is_dead |= truth == Some(false) || self.ends_in_jump(body);
        step.into_iter().for_each(|step| self.full_expression(step, |this| this.discarded(step)));
        self.lints.reach.is_dead = was_dead;
        self.loop_body(body, truth);
        self.lints.reach.leave(false);
        self.lint_for(start, test, step, body);
    }

    pub fn statement(&mut self, stmt: StmtId) {
        self.out.stmt_scopes[stmt] = self.visible.scope;
        let span = self.ast[stmt].span;
        crate::source::set_focus(span.first);
        if !self.ast.loop_options.is_empty() {
            self.read_loop_pragmas(stmt);
        }
        match self.ast[stmt].kind {
            StmtKind::Null => {}
            StmtKind::Error => self.state().is_faulty = true,
            StmtKind::Expr(expr) if self.state().result_statement == Some(stmt) => _ = self.value(expr),
            StmtKind::Expr(expr) => self.full_expression(expr, |this| this.discarded(expr)),
            StmtKind::Declaration(declaration) => self.declaration(declaration),
            StmtKind::Block(_) => {
                self.open_scope(ScopeKind::Block);
                self.block_items(stmt);
                self.close_scope();
            }
            StmtKind::If(test, then, otherwise) => self.in_implicit_block(|this| {
                this.test(test);
                this.lint_if(test, then, otherwise.expand());
                let arm =
                    |arm: Option<StmtId>| move |this: &mut Self| arm.into_iter().for_each(|arm| this.substatement(arm));
                this.branch(test, arm(Some(then)), arm(otherwise.expand()));
            }),
            StmtKind::While(test, body) => self.in_implicit_block(|this| {
                this.test(test);
                let truth = this.pass_test(test);
                this.loop_body(body, truth);
                this.lints.reach.leave(false);
            }),
            StmtKind::DoWhile(body, test) => self.in_implicit_block(|this| {
                this.loop_body(body, Some(true));
                this.test(test);
                let is_endless = this.known_truth(test) == Some(true);
                this.lints.reach.leave(!is_endless);
            }),
            StmtKind::For { init, test, step, body } => {
                self.open_scope(ScopeKind::Block);
                self.enclosed(stmt, |this| this.for_statement(init, test.expand(), step.expand(), body));
                self.close_scope();
            }
            StmtKind::Switch(value, body) => self.in_implicit_block(|this| this.switch(value, body)),
            StmtKind::Case(low, high) => self.case(Some((low, high.expand())), span),
            StmtKind::Default => self.case(None, span),
            StmtKind::Label(name) => self.label(stmt, name, false),
            StmtKind::Labeled(label, inner) => {
                with_stack(|| [label, inner].into_iter().for_each(|part| self.statement(part)))
            }
            StmtKind::LocalLabels(names) => {
                self.ast[names].iter().for_each(|label| self.declare_local_label(label.name))
            }
            StmtKind::Goto(target) => {
                let label = self.use_label(target.name, target.loc, true);
                self.stmt_labels.insert(stmt, label);
            }
            StmtKind::ComputedGoto(target) => {
                self.report(span.first, msg::label_as_value("a computed 'goto'"));
                let pointer = self.types.pointer_to(Type::VOID.with(Qualifiers::CONST));
                self.value(target);
                self.assign_convert(target, pointer, Use::Argument);
                self.note_computed_jump(span.first);
            }
            StmtKind::Continue if self.state().loops == 0 => {
                self.report(span.first, msg::misplaced_statement("continue", "a loop"))
            }
            StmtKind::Break if self.state().loops == 0 && self.state().switches.is_empty() => {
                self.report(span.first, msg::misplaced_statement("break", "a loop or a 'switch'"))
            }
            StmtKind::Continue | StmtKind::Break => {}
            StmtKind::Return(value) => self.return_statement(value.expand(), span),
            StmtKind::Attributed(attributes, inner) => self.attributed_statement(attributes, inner, span),
            StmtKind::Asm(asm) => self.assembly(asm, span),
        }
        self.lints.reach.pass_statement(self.out.ast[stmt].kind);
    }

    fn label(&mut self, stmt: StmtId, name: Symbol, may_be_unused: bool) {
        let label = self.define_label(name, self.ast[stmt].span.first, may_be_unused);
        self.stmt_labels.insert(stmt, label);
        self.lints.reach.pass_label(name);
        self.state().entries.0 += 1;
    }

    fn for_initializer(&mut self, init: StmtId) {
        self.statement(init);
        if let StmtKind::Declaration(_) = self.ast[init].kind {
            self.extension(self.ast[init].span.first, "a declaration in a 'for' statement", Some(Standard::C99));
            let declared =
                self.visible.locals().iter().filter_map(|binding| binding.decl).map(|decl| &self.decls[decl]);
            if let Some(decl) =
                declared.into_iter().find(|decl| matches!(decl.kind, DeclKind::Static | DeclKind::Typedef))
            {
                self.extension(
                    decl.loc,
                    "declaring anything but automatic variables in a 'for' statement",
                    Some(Standard::C23),
                );
            }
        }
    }

    fn switch(&mut self, value: ExprId, body: StmtId) {
        let ty = self.full_expression(value, |this| this.integer_operand(value, "the value of a 'switch'"));
        let ty = ty.map_or(Type::ERROR, |_| self.promote(value));
        self.lints.reach.enter_switch(self.out.int_value_of(value));
        let state = self.state();
        let outer_cases = state.entries.1;
        state.switches.push(Switch { value, ty, guards: state.jumps.current, cases: Vec::new(), default: None });
        self.substatement(body);
        self.state().entries.1 = outer_cases;
        let mut switch = self.state().switches.pop().expect("it was pushed above");
        self.lints.reach.leave_switch(switch.default.is_some());
        switch.cases.sort_by_key(|case| case.0);
        let mut reach: Option<(i128, Span)> = None;
        for &(low, high, span) in &switch.cases {
            if let Some((_, earlier)) = reach.filter(|(end, _)| low <= *end) {
                self.emit(msg::duplicate_case().at(span).label(earlier, "also covered here"));
            }
            reach = reach.filter(|(end, _)| *end >= high).or(Some((high, span)));
        }
        self.lint_switch(value, body, &switch);
    }

    fn case(&mut self, values: Option<(ExprId, Option<ExprId>)>, span: Span) {
        let Some(&Switch { value, ty, guards, .. }) = self.state().switches.last() else {
            return self.report(
                span.first,
                msg::misplaced_statement(if values.is_some() { "case" } else { "default" }, "a 'switch'"),
            );
        };
        self.state().entries.1 += 1;
        let here = self.state().jumps.current;
        self.check_jump(span.first, guards, here, true);
        let Some((low, high)) = values else {
            self.lints.reach.pass_case(None);
            if let Some(earlier) = self.state().switches.last_mut().and_then(|switch| switch.default.replace(span)) {
                self.emit(msg::duplicate_default().at(span.first).label(earlier.first, "the first is here"));
            }
            return;
        };
        if high.is_some() {
            self.report(span, msg::case_range());
        }
        let bias = if self.types.integer(ty) == Some((128, false)) { i128::MIN } else { 0 };
        let mut bound = |expr| {
            self.integer_constant(expr, "a 'case' value")?;
            self.convert_to(expr, ty);
            self.lint_case(value, expr);
            Some(self.int_value_of(expr)? ^ bias)
        };
        let first = bound(low);
        match (first, high.map_or(first, bound)) {
            (Some(first), Some(last)) if first <= last => {
                self.lints.reach.pass_case(Some((first, last)));
                let span = Span::new(self.span(low).first, self.span(high.unwrap_or(low)).last);
                self.state().switches.last_mut().into_iter().for_each(|switch| switch.cases.push((first, last, span)));
            }
            (Some(_), Some(_)) => self.report(span, msg::empty_case_range()),
            _ => self.state().is_faulty = true,
        }
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let (result, decl) = (self.state().result, self.state().decl);
        let name = self.decls[decl].name;
        if self.decls[decl].has(Flags::NORETURN) {
            self.report(span.first, msg::noreturn_returns(self.name(name)));
        }
        let Some(value) = value else {
            if !self.types.is_void(result) && !result.is_error() {
                self.report(span.first, msg::return_without_value(self.name(name)));
            }
            return;
        };
        let ty = self.full_expression(value, |this| {
            let ty = this.value(value);
            if !this.types.is_void(result) {
                this.assign_convert(value, result.unqualified(), Use::Return);
                this.lint_conversion(value, span.first);
            }
            ty
        });
        if !self.types.is_void(result) {
            self.lint_returned_null(decl, value);
            self.lint_returned_address(value);
        } else if self.types.is_void(ty) {
            self.report(span.first, msg::not_standard("returning a 'void' expression"));
        } else if !ty.is_error() {
            self.report(self.span(value), msg::return_with_value(self.name(name)));
        }
    }

    fn attributed_statement(&mut self, attributes: List<Attribute>, inner: StmtId, span: Span) {
        let mut properties = Properties::default();
        self.read_attributes(attributes, &mut properties);
        self.read_code_align(&self.ast[attributes], inner);
        match self.ast[inner].kind {
            StmtKind::Label(name) => self.label(inner, name, properties.flags.contains(Flags::UNUSED)),
            _ => with_stack(|| self.statement(inner)),
        }
        if properties.flags.contains(Flags::FALLTHROUGH)
            && (self.state().switches.is_empty() || !matches!(self.ast[inner].kind, StmtKind::Null))
        {
            self.report(span.first, msg::misplaced_statement("fallthrough", "a 'switch', on an empty statement"));
        }
        if properties.flags.contains(Flags::MUSTTAIL) {
            match self.tail_call_in(inner) {
                Some(call) => _ = self.tail_calls.insert(call),
                None => self.report(span.first, msg::invalid_musttail()),
            }
        }
    }

    /// The call in `return f(…);`, if it can replace its caller.
    fn tail_call_in(&mut self, stmt: StmtId) -> Option<ExprId> {
        let StmtKind::Return(value) = self.ast[stmt].kind else { return None };
        let call = self.unwrapped(value.expand()?);
        let ExprKind::Call(callee, _) = self.ast[call].kind else { return None };
        let (callee, caller) = (self.types.pointee_of(self.converted_type_of(callee))?, self.function.as_ref()?.decl);
        let is_plain =
            self.types.signature_of(callee).is_some_and(|signature| signature.prototyped && !signature.variadic);
        (is_plain && self.types.compatible(callee, self.decls[caller].ty) && self.guard_depth() == 0).then_some(call)
    }
}
