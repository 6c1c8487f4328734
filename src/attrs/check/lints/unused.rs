//! Names and values that nothing uses.

use crate::attrs::check::Checker;
use crate::attrs::decls::{Decl, DeclId, DeclKind, Facts, Linkage, ScopeKind};
use crate::attrs::properties::Flags;
use crate::attrs::types::{Qualifiers, Type};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::source::{Symbol, with_stack};
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind};

const UNUSED_NAME_WARNINGS: [Warning; 7] = [
    Warning::UnusedVariable,
    Warning::UnusedConstVariable,
    Warning::UnusedParameter,
    Warning::UnusedFunction,
    Warning::UnusedLocalTypedef,
    Warning::UnusedButSetVariable,
    Warning::UnusedButSetParameter,
];

impl Checker<'_, '_> {
    /// At the end of the unit. After an error, a use may be in what was skipped.
    pub fn lint_unused_names(&self) {
        if self.diagnostics.error_count() > 0
            || !UNUSED_NAME_WARNINGS.iter().any(|&warning| self.diagnostics.wants(warning))
        {
            return;
        }
        for (id, decl) in self.decls.iter().filter(|&(id, decl)| self.lints.reads[id] == 0 && !self.may_go_unused(decl))
        {
            if let Some(message) = self.complaint_of_disuse(id) {
                self.report(decl.loc, message);
            }
        }
    }

    pub(super) fn may_go_unused(&self, decl: &Decl) -> bool {
        let is_run = decl
            .properties
            .get(|details| &details.constructor)
            .or(decl.properties.get(|details| &details.destructor))
            .is_some();
        decl.linkage == Linkage::External
            || decl.name == Symbol::EMPTY
            || decl.ty.is_error()
            || decl.has(Flags::UNUSED | Flags::USED | Flags::WEAKREF)
            || is_run
            || decl.properties.get(|details| &details.cleanup).is_some()
            || decl.properties.get(|details| &details.alias_of).is_some()
            || self.is_marked_unused(decl.ty)
    }

    fn is_marked_unused(&self, ty: Type) -> bool {
        self.types.sugar(ty).alias.is_some_and(|(name, _)| self.lints.unused_types.contains(&name))
            || self
                .types
                .record_of(ty)
                .is_some_and(|record| self.types.records[record].properties.flags.contains(Flags::UNUSED))
    }

    fn complaint_of_disuse(&self, id: DeclId) -> Option<Message> {
        let decl = &self.decls[id];
        let is_local = self.scopes[decl.scope].kind == ScopeKind::Block && decl.linkage == Linkage::None;
        let in_main_file = || self.sources.is_in_main_file(decl.loc);
        let in_naked = || decl.body.is_some_and(|body| self.decls[self.bodies[body as usize].decl].has(Flags::NAKED));
        let is_set = decl.facts.contains(Facts::REFERENCED);
        let message = match decl.kind {
            DeclKind::Parameter if !is_local || in_naked() => return None,
            DeclKind::Parameter if is_set => msg::parameter_only_set,
            DeclKind::Automatic | DeclKind::Static if is_set && is_local => msg::variable_only_set,
            _ if is_set => return None,
            DeclKind::Parameter => msg::unused_parameter,
            DeclKind::Automatic | DeclKind::Static if is_local => msg::unused_variable,
            DeclKind::Typedef if is_local => msg::unused_typedef,
            DeclKind::Static if !in_main_file() => return None,
            DeclKind::Static if decl.ty.is(Qualifiers::CONST) => msg::unused_constant,
            DeclKind::Static => msg::unused_variable,
            DeclKind::Function if !decl.facts.contains(Facts::INLINE) || in_main_file() => msg::unused_function,
            _ => return None,
        };
        Some(message(self.name(decl.name)))
    }

    /// For an expression whose value is thrown away.
    pub fn lint_unused_value(&mut self, expr: ExprId) {
        let inner = self.unwrapped(expr);
        let (kind, span) = (self.ast[inner].kind, self.span(expr));
        if let ExprKind::Assign(_, target, ..) | ExprKind::Prefix(_, target) | ExprKind::Postfix(_, target) = kind {
            let is_plain = inner == expr
                && matches!(self.ast[target].kind, ExprKind::Identifier(_))
                && (matches!(kind, ExprKind::Assign(None, ..)) || !self.type_of(target).is(Qualifiers::VOLATILE));
            if let Some(decl) = self.decl_of(target).filter(|_| is_plain) {
                self.lints.reads[decl] -= 1;
            }
        } else if let Some(callee) = self.callee_of(inner).filter(|callee| self.has_precious_result(callee)) {
            if self.wants_if_evaluated(Warning::UnusedResult) && !self.types.is_void(self.type_of(inner)) {
                let reason =
                    callee.properties.get(|details| &details.message).filter(|_| !callee.has(Flags::DEPRECATED));
                self.emit(msg::unused_result(self.name(callee.name)).at(span).help(reason.cloned()));
            }
        } else if self.wants_at_run_time(Warning::UnusedValue)
            && self.is_computed_for_nothing(inner)
            && self.is_written_out(expr)
        {
            match self.bare_operator(expr) {
                Some(BinaryOp::Equal) => self.advise(expr, msg::unused_comparison(), "did you mean '='?"),
                Some(op) if op.is_comparison() => self.report_on(expr, msg::unused_comparison()),
                _ if self.types.is_function(self.type_of(expr)) => {
                    self.advise(expr, msg::unused_value(), "did you mean to call it?")
                }
                _ => self.report_on(expr, msg::unused_value()),
            }
        }
    }

    /// A macro's body may well give a value that only some of its users want. Its arguments have no such excuse.
    fn is_written_out(&self, expr: ExprId) -> bool {
        let (inner, outer) =
            (self.span(self.ast.without_parens(expr)), self.sources.expansion_of(self.span(expr).first));
        // Windows marks a parameter as used by naming it in a statement.
        ![inner.first, inner.last, self.pivot(expr)].iter().any(|loc| loc.is_in_macro())
            && outer.is_none_or(|outer| self.names.bytes(outer.name) != b"UNREFERENCED_PARAMETER")
    }

    fn has_precious_result(&self, callee: &Decl) -> bool {
        let record = || self.types.record_of(self.types.signature_of(callee.ty)?.result);
        callee.has(Flags::NODISCARD)
            || record().is_some_and(|record| self.types.records[record].properties.flags.contains(Flags::NODISCARD))
    }

    fn is_computed_for_nothing(&self, expr: ExprId) -> bool {
        let expr = self.unwrapped(expr);
        let ty = self.type_of(expr);
        let holds = |operand| with_stack(|| self.is_computed_for_nothing(operand));
        match self.ast[expr].kind {
            _ if ty.is_error() || self.types.is_void(ty) || ty.is(Qualifiers::VOLATILE) => false,
            // `(x = y, 0)` is a way to hide the assignment's value.
            ExprKind::Binary(BinaryOp::Comma, _, right, _) => self.const_value_of(right).is_none() && holds(right),
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, left, right, _) => holds(left) && holds(right),
            ExprKind::Conditional(_, then, otherwise) => then.expand().is_some_and(holds) && holds(otherwise),
            ExprKind::Call(..) => self.callee_of(expr).is_some_and(|callee| callee.has(Flags::PURE | Flags::CONST)),
            ExprKind::Cast(_, operand) if self.types.is_pointer(ty) => holds(operand),
            ExprKind::Assign(..)
            | ExprKind::Prefix(..)
            | ExprKind::Postfix(..)
            | ExprKind::Statements(_)
            | ExprKind::CompoundLiteral(..) => false,
            _ => true,
        }
    }
}
