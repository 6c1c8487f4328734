//! Arguments that break what the callee's declaration asks for.

use crate::attrs::check::Checker;
use crate::attrs::decls::{Decl, DeclKind, Facts};
use crate::attrs::library;
use crate::attrs::types::{Signature, TypeKind};
use crate::diagnostics::{Warning, messages as msg};
use crate::syntax::ast::ExprId;

impl Checker<'_, '_> {
    pub fn lint_call(&mut self, call: ExprId, callee: ExprId, arguments: &[ExprId]) {
        let span = self.span(call);
        for &argument in arguments {
            self.lint_conversion(argument, span.first);
        }
        let declared = self.decl_of(callee).map(|decl| &self.decls[decl]);
        let function = self.types.pointee_of(self.converted_type_of(callee));
        let Some(signature) = function.and_then(|function| self.types.signature_of(function)) else { return };
        if !signature.prototyped && signature.parameters.is_empty() && !arguments.is_empty() {
            let is_excused = |decl: &Decl| {
                decl.facts.contains(Facts::IMPLICIT)
                    || library::find(&self.name(decl.name)).is_some()
                    || self.sources.is_system(self.sources.file_loc(decl.loc))
            };
            if !declared.is_some_and(is_excused) {
                let diagnostic = msg::arguments_without_prototype().at(span);
                self.emit(diagnostic.label(declared.map(|decl| decl.loc).unwrap_or_default(), "declared here"));
            }
        }
        let Some(callee) = declared else { return };
        self.lint_null_arguments(callee, arguments);
        self.lint_sentinel(call, callee, signature, arguments);
        if callee.facts.contains(Facts::LIBRARY) && callee.kind == DeclKind::Function {
            let name = self.names.bytes(callee.name);
            let name = name.strip_prefix(b"__builtin_").unwrap_or(name);
            self.lint_absolute_value(name, signature, arguments);
            self.lint_memory_call(name, arguments);
        }
        self.lint_formatted_call(callee, arguments);
    }

    fn lint_null_arguments(&self, callee: &Decl, arguments: &[ExprId]) {
        let Some(mask) = callee.properties.get(|details| &details.nonnull).filter(|_| self.is_run()) else { return };
        for (_, &argument) in (0..u64::BITS).zip(arguments).filter(|(index, _)| mask >> index & 1 == 1) {
            if self.types.is_pointer(self.converted_type_of(argument)) && self.own_int_value(argument) == Some(0) {
                self.report(self.span(argument), msg::null_argument(self.name(callee.name)));
            }
        }
    }

    fn lint_sentinel(&self, call: ExprId, callee: &Decl, signature: &Signature, arguments: &[ExprId]) {
        let Some(&from_end) = callee.properties.get(|details| &details.sentinel) else { return };
        let extra = arguments.get(signature.parameters.len()..).unwrap_or_default();
        let is_null = |&last: &ExprId| {
            !self.types.is_integer(self.type_of(last)) && self.is_null_pointer_constant(self.without_casts(last))
        };
        if signature.variadic && extra.iter().rev().nth(from_end as usize).is_some_and(|last| !is_null(last)) {
            self.report(self.span(call).last, msg::missing_sentinel(self.name(callee.name)));
        }
    }

    fn lint_absolute_value(&self, name: &[u8], signature: &Signature, arguments: &[ExprId]) {
        let (b"abs" | b"labs" | b"llabs" | b"fabs" | b"fabsf" | b"fabsl", &[argument], &[taken]) =
            (name, arguments, &signature.parameters[..])
        else {
            return;
        };
        let (given, types) = (self.type_of(argument).unqualified(), &self.types);
        let fault = match types.kind(given) {
            TypeKind::Int(_) if !types.is_signed(given) => "is never negative",
            TypeKind::Int(_) if types.is_floating(taken) => "is an integer type",
            TypeKind::Float(_) if types.is_integer(taken) => "would lose its fraction",
            TypeKind::Int(_) | TypeKind::Float(_) if types.size_of(given) > types.size_of(taken) => "may not fit",
            _ => return,
        };
        if self.wants(Warning::AbsoluteValue) {
            let name = String::from_utf8_lossy(name);
            self.report(
                self.span(argument),
                msg::wrong_absolute_value(name, self.show(taken), self.show(given), fault),
            );
        }
    }
}
