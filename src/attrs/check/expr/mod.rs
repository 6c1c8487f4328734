//! Expressions (C23 6.5). Each rule gives an expression's type from those of its operands, and records the
//! conversions that it applies to them.

mod access;
mod atomics;
mod builtins;
mod calls;
mod conversions;
mod lax_vectors;
mod literals;
mod names;
mod operators;
mod selection;
mod signature;

pub use calls::Callee;
pub use conversions::Use;

use super::Checker;
use super::jumps::GuardKind;
use crate::attrs::constant::Value;
use crate::attrs::decls::ScopeKind;
use crate::attrs::types::{Length, Type, TypeKind};
use crate::attrs::{ExprFacts, Meaning};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::dialect::Standard;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, StmtId, StmtKind, Storage, TypeNameId};

/// What a rule finds.
#[derive(Clone, Copy)]
struct Typed {
    ty: Type,
    is_lvalue: bool,
    meaning: Meaning,
}

impl From<Type> for Typed {
    fn from(ty: Type) -> Typed {
        Typed { ty, is_lvalue: false, meaning: Meaning::None }
    }
}

impl Typed {
    fn lvalue(ty: Type, meaning: Meaning) -> Typed {
        Typed { ty, is_lvalue: true, meaning }
    }

    fn value(ty: Type, meaning: Meaning) -> Typed {
        Typed { ty, is_lvalue: false, meaning }
    }
}

impl Checker<'_, '_> {
    /// Computes `type(e)`, and with it the attributes of everything within `e`.
    pub fn check(&mut self, expr: ExprId) -> Type {
        let found = self.nested("expression", |ast| ast[expr].span.first, |this| this.rule(expr));
        let Typed { ty, is_lvalue, meaning } = found.unwrap_or(Type::ERROR.into());
        self.out.exprs[expr] = ExprFacts { ty, converted: ty.unqualified(), meaning, is_lvalue };
        self.note_faulty(ty);
        ty
    }

    fn rule(&mut self, expr: ExprId) -> Typed {
        let span = self.span(expr);
        match self.ast[expr].kind {
            ExprKind::Identifier(name) => self.identifier(name, span.first),
            ExprKind::Constant(constant) => self.constant(expr, constant).into(),
            ExprKind::String(pieces) => self.string_literal(&self.ast[pieces]),
            ExprKind::Paren(inner) => self.same_as(inner, Meaning::None),
            ExprKind::Extension(inner) => self.allowing_extensions(|this| this.same_as(inner, Meaning::None)),
            ExprKind::Statements(block) => self.statement_expression(block, span),
            ExprKind::Generic(control, arms) => self.generic_selection(control, &self.ast[arms], span),
            ExprKind::Offsetof(ty, path) => self.offset_of(expr, ty, &self.ast[path]),
            ExprKind::Index(base, index) => self.subscript(base, index, span),
            ExprKind::Call(callee, arguments) => {
                let typed = self.call(expr, callee, &self.ast[arguments]);
                self.pass_call(typed.meaning, callee);
                typed
            }
            ExprKind::Member { base, member, arrow } => self.member_access(base, member, arrow, span),
            ExprKind::Prefix(_, operand) | ExprKind::Postfix(_, operand) => self.step(operand, span),
            ExprKind::CompoundLiteral(ty, list) => self.compound_literal(ty, list, span),
            ExprKind::Unary(op, operand) => self.unary_operation(op, operand, span),
            ExprKind::MeasureExpr(measure, operand) => self.measure_expression(expr, measure, operand),
            ExprKind::MeasureType(measure, name) => {
                let ty = self.type_name(name);
                self.measure(expr, measure, ty)
            }
            ExprKind::LabelAddress(_) if self.function.is_none() => {
                self.fail(span, msg::outside_function("the address of a label")).into()
            }
            ExprKind::LabelAddress(name) => {
                self.report(span, msg::label_as_value("the address of a label"));
                Typed::value(Type::VOID_POINTER, Meaning::Label(self.use_label(name, span.last, false)))
            }
            ExprKind::Cast(ty, operand) => self.cast(ty, operand, span),
            ExprKind::Binary(op, left, right, at) => self.binary_operation(op, left, right, at).into(),
            ExprKind::Assign(op, target, value, at) => self.assignment(op, target, value, at),
            ExprKind::Conditional(test, then, otherwise) => {
                let ty = self.conditional(test, then.expand(), otherwise, span);
                self.note_choice(expr, ty);
                ty.into()
            }
            ExprKind::Type(name) => match self.type_name(name) {
                ty if ty.is_error() => ty.into(),
                ty => self.fail(span, msg::unexpected_type_name(self.types.spell(ty, self.names, true))).into(),
            },
            ExprKind::List(_) | ExprKind::Error => Type::ERROR.into(),
        }
    }

    fn same_as(&mut self, inner: ExprId, meaning: Meaning) -> Typed {
        Typed { ty: self.check(inner), is_lvalue: self.is_lvalue(inner), meaning }
    }

    /// Checks an expression whose value is taken, and gives the type of that value (C23 6.3.2.1).
    #[inline]
    pub fn value(&mut self, expr: ExprId) -> Type {
        self.check(expr);
        self.decay(expr)
    }

    fn decay(&mut self, expr: ExprId) -> Type {
        let ty = self.type_of(expr);
        let converted = match self.types.kind(ty) {
            TypeKind::Array(..) if self.is_in_register_variable(expr) => {
                self.fail(self.span(expr), msg::address_not_available("a 'register' variable"))
            }
            TypeKind::Array(..) | TypeKind::Function(_) => {
                self.note_address_taken(expr);
                self.types.decayed(ty)
            }
            TypeKind::Record(_) | TypeKind::Enum(_) if !self.require_complete(ty, self.span(expr), "a value") => {
                Type::ERROR
            }
            _ => return ty.unqualified(),
        };
        self.convert_to(expr, converted)
    }

    /// Records that the context takes the value as `ty`.
    #[inline]
    pub fn convert_to(&mut self, expr: ExprId, ty: Type) -> Type {
        self.out.exprs[expr].converted = ty;
        self.note_faulty(ty);
        ty
    }

    /// Checks an expression that is evaluated for its effects alone.
    pub fn discarded(&mut self, expr: ExprId) {
        self.value(expr);
        self.lint_unused_value(expr);
    }

    pub fn unevaluated(&mut self, expr: ExprId) -> Type {
        self.unevaluated += 1;
        let was_dead = self.lints.reach.is_dead;
        let ty = self.check(expr);
        self.lints.reach.is_dead = was_dead;
        self.unevaluated -= 1;
        ty
    }

    pub fn condition(&mut self, expr: ExprId) {
        let ty = self.value(expr);
        if !self.types.is_scalar(ty) {
            self.report_unless_error(
                ty,
                self.span(expr),
                msg::wrong_type("a condition", "a scalar type", self.show(ty)),
            );
        }
        self.lint_truth(expr);
    }

    pub fn integer_operand(&mut self, expr: ExprId, what: &str) -> Option<Type> {
        let ty = self.value(expr);
        if !self.types.is_integer(ty) {
            self.report_unless_error(ty, self.span(expr), msg::wrong_type(what, "an integer type", self.show(ty)));
            return None;
        }
        Some(ty)
    }

    pub fn integer_constant(&mut self, expr: ExprId, what: &str) -> Option<i128> {
        self.lints.constant_depth += 1;
        let ty = self.in_constant_context(true, |this| this.integer_operand(expr, what));
        self.lints.constant_depth -= 1;
        ty?;
        let value = self.int_value_of(expr);
        if value.is_none() && !self.mentions_error(expr) {
            self.report(self.span(expr), msg::not_constant(what));
        } else if self.diagnostics.wants(Warning::Gnu) && !self.is_integer_constant_expression(expr) {
            self.extension(self.span(expr), "folding this to an integer constant", None);
        }
        value
    }

    /// Whether an expression lacks a value only because of an error that has been reported.
    fn mentions_error(&self, expr: ExprId) -> bool {
        self.decl_of(expr).is_some_and(|decl| self.decls[decl].ty.is_error())
    }

    pub fn report_unless_error(&self, ty: Type, span: impl Into<Span>, message: Message) {
        if !ty.is_error() {
            self.report(span, message);
        }
    }

    /// Enters a value that is known as soon as the expression is checked.
    fn known(&self, expr: ExprId, ty: Type, value: impl Into<i128>) -> Type {
        self.values.set(expr, &Value::Int(value.into()));
        ty
    }

    /// `type(({ …; e; }))` is the type of the value of `e`, or else `void`.
    fn statement_expression(&mut self, block: StmtId, span: Span) -> Typed {
        if self.function.is_none() {
            return self.fail(span.first, msg::outside_function("a statement expression")).into();
        }
        let message =
            if span.first.is_in_macro() { msg::statement_expression_in_macro } else { msg::statement_expression };
        self.report(span.first, message());
        let StmtKind::Block(items) = self.ast[block].kind else { return Type::ERROR.into() };
        let last = self.ast[items].iter().copied().rfind(|&item| !matches!(self.ast[item].kind, StmtKind::Null));
        let outer = (std::mem::replace(&mut self.state().result_statement, last), self.state().jumps.current);
        self.add_guard(span.first, GuardKind::StatementExpression);
        self.statement(block);
        (self.state().result_statement, self.state().jumps.current) = outer;
        match last.map(|last| self.ast[last].kind) {
            Some(StmtKind::Expr(result)) => Typed::value(self.converted_type_of(result), Meaning::Selected(result)),
            _ => Type::VOID.into(),
        }
    }

    /// `type((T){…})` is `T`, completed by the list (C23 6.5.3.6).
    fn compound_literal(&mut self, name: TypeNameId, list: ExprId, span: Span) -> Typed {
        self.extension(span, "a compound literal", Some(Standard::C99));
        let (mut ty, specified) = self.type_name_with_storage(name, self.dialect.c23());
        if specified.is_thread_local
            || matches!(specified.storage, Some(Storage::Extern | Storage::Typedef | Storage::Auto))
        {
            self.report(span.first, msg::specifier_not_allowed("a compound literal"));
        }
        if specified.is_constexpr {
            ty = self.constexpr_type(ty, true, span.first);
        }
        if self.types.has_variable_size(ty) {
            ty = self.fail(span, msg::variable_type("a compound literal"));
        } else if !matches!(self.types.kind(ty), TypeKind::Array(_, Length::Unknown))
            && !self.require_complete(ty, span, "a compound literal")
        {
            ty = Type::ERROR;
        }
        let is_static = self.scope_kind() == ScopeKind::File || specified.storage == Some(Storage::Static);
        let (initializer, ty) = self.initializer(ty, list, false, false);
        if specified.is_constexpr {
            self.require_exact_constants(initializer);
        } else if is_static && self.unevaluated == 0 && !self.require_constant(initializer) {
            return Type::ERROR.into();
        }
        Typed::lvalue(ty, Meaning::Literal { initializer, is_static })
    }
}
