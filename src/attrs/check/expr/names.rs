//! Identifiers in expressions.

use super::Typed;
use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclId, DeclKind, Facts};
use crate::attrs::properties::Flags;
use crate::attrs::types::{Qualifiers, Type};
use crate::attrs::{builtins, library};
use crate::diagnostics::messages as msg;
use crate::source::{Loc, Symbol};
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};

impl Checker<'_, '_> {
    /// `type(name)` is the type that the visible declaration gives it.
    pub(super) fn identifier(&mut self, name: Symbol, loc: Loc) -> Typed {
        let Some((decl, ty)) = self.visible.ordinary(name).and_then(|binding| Some((binding.decl?, binding.ty))) else {
            return self.undeclared(name, loc);
        };
        self.note_reference(decl, loc);
        match self.decls[decl].kind {
            _ if self.decls[decl].facts.contains(Facts::INFERRING) => {
                self.fail(loc, msg::cannot_infer("the variable is used in its own initializer")).into()
            }
            DeclKind::Typedef => Type::ERROR.into(),
            DeclKind::Enumerator(_) | DeclKind::Function => Typed::value(ty, Meaning::Decl(decl)),
            _ => Typed::lvalue(ty, Meaning::Decl(decl)),
        }
    }

    pub fn note_reference(&mut self, id: DeclId, loc: Loc) {
        self.decls[id].facts |= Facts::REFERENCED;
        self.lints.reads[id] += 1;
        let decl = &self.decls[id];
        self.lint_internal_in_inline(decl, loc);
        if decl.has(Flags::DEPRECATED | Flags::UNAVAILABLE)
            && !self
                .function
                .as_ref()
                .is_some_and(|function| self.decls[function.decl].has(Flags::DEPRECATED | Flags::UNAVAILABLE))
        {
            let (name, reason) = (
                self.name(decl.name),
                decl.properties.get(|details| &details.message).map(|text| format!(": {text}")).unwrap_or_default(),
            );
            let message = if decl.has(Flags::UNAVAILABLE) {
                msg::unavailable(name, reason)
            } else {
                msg::deprecated(name, reason)
            };
            self.emit(message.at(loc).label(decl.loc, "marked so here"));
        }
    }

    fn undeclared(&mut self, name: Symbol, loc: Loc) -> Typed {
        let text = self.name(name);
        if matches!(text.as_str(), "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") {
            let function = self.function_name(text == "__PRETTY_FUNCTION__");
            return self.add_string(function.bytes().map(u32::from).collect(), Type::CHAR.with(Qualifiers::CONST));
        }
        if let Some(function) = text.strip_prefix("__builtin_").and_then(library::find) {
            let decl = self.library_builtin(name, function, loc);
            return Typed::value(self.decls[decl].ty, Meaning::Decl(decl));
        }
        if builtins::find(&text).is_some() {
            self.report(loc, msg::builtin_not_called(text));
        } else if !self.was_skipped(name) {
            self.emit(msg::undeclared_identifier(text).at(loc).help(self.help_for_unknown(name, false)));
            // Once in a scope is enough.
            let stand_in = self.new_decl(name, loc, DeclKind::Automatic, Type::ERROR, Default::default());
            self.decls[stand_in].facts = Facts::IMPLICIT;
            self.visible.bind(name, Some(stand_in), Type::ERROR);
        }
        Type::ERROR.into()
    }

    pub(super) fn function_name(&self, with_type: bool) -> String {
        let Some(function) = self.function.as_ref().map(|function| &self.decls[function.decl]) else {
            return String::new();
        };
        if with_type {
            self.types.declaration(function.ty, &self.name(function.name), self.names)
        } else {
            self.name(function.name)
        }
    }

    /// The variable that an lvalue is, or is part of.
    pub fn root_variable(&self, mut expr: ExprId) -> Option<DeclId> {
        loop {
            expr = self.unwrapped(expr);
            expr = match self.ast[expr].kind {
                ExprKind::Member { base, arrow: false, .. }
                | ExprKind::Unary(UnaryOp::Real | UnaryOp::Imaginary, base) => base,
                ExprKind::Index(base, _)
                    if self.types.is_vector(self.type_of(base)) || self.types.is_array(self.type_of(base)) =>
                {
                    base
                }
                _ => return self.decl_of(expr),
            };
        }
    }

    pub fn is_in_register_variable(&self, expr: ExprId) -> bool {
        self.root_variable(expr).is_some_and(|decl| self.decls[decl].facts.contains(Facts::REGISTER))
    }

    pub fn note_address_taken(&mut self, expr: ExprId) {
        if let Some(decl) = self.root_variable(expr).filter(|_| self.unevaluated == 0) {
            self.decls[decl].facts |= Facts::ADDRESS_TAKEN;
        }
    }
}
