//! Declarations that hide another, lack one, or disagree with one.

use rustc_hash::FxHashMap;

use crate::attrs::check::Checker;
use crate::attrs::check::decl::Specified;
use crate::attrs::decls::{Decl, DeclId, DeclKind, Linkage};
use crate::attrs::library;
use crate::attrs::types::{Qualifiers, Type};
use crate::diagnostics::{Shadowed, Warning, messages as msg};
use crate::source::{Loc, Span, Symbol};
use crate::syntax::ast::{
    ArraySize, DeclarationId, DeclarationKind, DeclaratorKind, InitDeclaratorId, Qualifier, Specifier, SpecifierKind,
    Storage,
};
use crate::syntax::list::List;

/// Past this many diagnostics, none is worth a search through the unit.
const MOST_SEARCHES: usize = 200;

impl Checker<'_, '_> {
    /// At the end of the unit, for what needs all declarations of a name, or how they were written.
    pub fn lint_declarations(&self) {
        for (&name, &loc) in &self.lints.unannounced {
            self.report(loc, msg::missing_variable_declaration(self.name(name)));
        }
        if !self.wants(Warning::IgnoredQualifiers) && !self.wants(Warning::ArrayParameter) {
            return;
        }
        let mut latest = FxHashMap::default();
        for &external in &self.ast.externals {
            let node = &self.ast[external];
            let (specifiers, declarators) = match &node.kind {
                _ if self.sources.is_system(self.sources.file_loc(node.span.first)) => continue,
                DeclarationKind::Plain { specifiers, declarators } => (*specifiers, &self.ast[*declarators]),
                DeclarationKind::Function { specifiers, declarator, .. } => {
                    (*specifiers, std::slice::from_ref(declarator))
                }
                _ => continue,
            };
            for &declarator in declarators {
                self.lint_result_qualifiers(specifiers, declarator);
                if let Some((decl, parameters)) = self.declared_by(declarator).zip(self.parameters_in(declarator))
                    && let Some(earlier) = latest.insert(decl, parameters)
                {
                    earlier.iter().zip(parameters).for_each(|(&earlier, &later)| self.lint_bounds(earlier, later));
                }
            }
        }
    }

    fn lint_result_qualifiers(&self, specifiers: List<Specifier>, declarator: InitDeclaratorId) {
        let mut qualifiers = specifiers;
        for part in self.ast.declarator_chain(self.ast[declarator].declarator) {
            match self.ast[part].kind {
                DeclaratorKind::Pointer { qualifiers: own, .. } => qualifiers = own,
                DeclaratorKind::Function { .. } => {
                    let is_idle = |it: &&Specifier| {
                        matches!(it.kind, SpecifierKind::Qualifier(Qualifier::Const | Qualifier::Volatile))
                    };
                    if let Some(qualifier) = self.ast[qualifiers].iter().find(is_idle) {
                        self.report(qualifier.loc, msg::qualified_result());
                    }
                    return;
                }
                _ => return,
            }
        }
    }

    fn parameters_in(&self, declarator: InitDeclaratorId) -> Option<&[DeclarationId]> {
        match self.ast[self.ast.innermost_derivation(self.ast[declarator].declarator)?].kind {
            DeclaratorKind::Function { parameters, .. } => Some(&self.ast[parameters]),
            _ => None,
        }
    }

    /// Where the first declaration of a function has its parameter.
    pub fn parameter_place(&self, function: DeclId, index: usize) -> Option<Span> {
        let mut declarators = (self.diagnostics.count() < MOST_SEARCHES).then(|| self.ast.init_declarators.keys())?;
        let declarator = declarators.find(|&id| self.declared_by(id) == Some(function))?;
        let parameter = *self.parameters_in(declarator)?.get(index)?;
        Some(self.ast[parameter].span)
    }

    /// The place and length of a parameter that is written as an array of constant length.
    fn written_bound(&self, parameter: DeclarationId) -> Option<(Loc, i128)> {
        let DeclarationKind::Plain { declarators, .. } = self.ast[parameter].kind else { return None };
        let declarator = self.ast[*self.ast[declarators].first()?].declarator;
        let bound = match self.ast[self.ast.innermost_derivation(declarator)?].kind {
            DeclaratorKind::Array { size: ArraySize::Given(size), .. } => self.own_int_value(size)?,
            _ => return None,
        };
        Some((self.ast.declared_name(declarator).1, bound))
    }

    fn lint_bounds(&self, earlier: DeclarationId, later: DeclarationId) {
        if let Some(((first, before), (second, now))) = self.written_bound(earlier).zip(self.written_bound(later))
            && before != now
        {
            self.emit(msg::parameter_bound_differs(now, before).at(second).label(first, "declared here before"));
        }
    }

    /// For an object that is about to be declared.
    pub fn lint_object(&mut self, specified: &Specified, name: Symbol, ty: Type, is_initialized: bool, loc: Loc) {
        let is_global = self.function.is_none();
        let message = match specified.storage {
            Some(Storage::Extern) if is_global && is_initialized && !ty.is(Qualifiers::CONST) => {
                msg::extern_initialized
            }
            _ if is_global && self.wants(Warning::MissingVariableDeclarations) => {
                match self.linked.contains_key(&name) || specified.storage.is_some() || specified.is_constexpr {
                    true => self.lints.unannounced.remove(&name),
                    false => self.lints.unannounced.insert(name, loc),
                };
                return;
            }
            None if !is_global && !is_initialized && ty.is(Qualifiers::CONST) && self.types.is_scalar(ty) => {
                msg::constant_without_value
            }
            _ => return,
        };
        self.report(loc, message(self.name(name)));
    }

    /// For a variable that is about to come into scope.
    pub fn lint_shadowing(&self, id: DeclId) {
        if !self.diagnostics.wants(Warning::Shadow) {
            return;
        }
        let Decl { name, loc, scope, ty, .. } = self.decls[id];
        let is_wanted = |hidden: &Decl| match self.diagnostics.levels().shadowed {
            Shadowed::Any => true,
            Shadowed::Local => hidden.linkage == Linkage::None,
            Shadowed::CompatibleLocal => {
                hidden.linkage == Linkage::None && self.types.compatible_unqualified(hidden.ty, ty)
            }
        };
        let hidden =
            self.visible.ordinary(name).filter(|binding| binding.scope != scope).and_then(|binding| binding.decl);
        if let Some(hidden) = hidden.map(|hidden| &self.decls[hidden])
            && (hidden.is_automatic() || hidden.kind == DeclKind::Static)
            && !hidden.ty.is_error()
            && is_wanted(hidden)
        {
            self.emit(msg::shadowing(self.name(name)).at(loc).label(hidden.loc, "declared here"));
        }
    }

    pub fn lint_missing_prototype(&self, name: Symbol, earlier: Option<DeclId>, specified: &Specified, loc: Loc) {
        let is_announced = earlier.map(|decl| &self.decls[decl]).is_some_and(|decl| {
            decl.linkage == Linkage::Internal
                || self.types.signature_of(decl.ty).is_some_and(|signature| signature.prototyped)
        });
        let is_private = specified.storage == Some(Storage::Static) || specified.is_inline;
        if self.diagnostics.wants(Warning::MissingPrototypes)
            && !is_announced
            && !is_private
            && self.names.bytes(name) != b"main"
            && library::find(&self.name(name)).is_none()
        {
            self.report(loc, msg::missing_prototype(self.name(name)));
        }
    }

    fn is_in_inline_definition(&self) -> bool {
        self.function
            .as_ref()
            .is_some_and(|function| self.decls[function.decl].is_inline_only(self.dialect.has_gnu89_inline()))
    }

    /// C23 6.7.5p3, for a declaration.
    pub fn lint_static_in_inline(&self, id: DeclId) {
        let decl = &self.decls[id];
        let is_local_static = decl.kind == DeclKind::Static && decl.linkage == Linkage::None;
        if is_local_static && !decl.ty.is(Qualifiers::CONST) && self.is_in_inline_definition() {
            self.report(decl.loc, msg::static_in_inline(self.name(decl.name)));
        }
    }

    /// C23 6.7.5p3, for a reference.
    pub fn lint_internal_in_inline(&self, decl: &Decl, loc: Loc) {
        if decl.linkage == Linkage::Internal && self.is_in_inline_definition() {
            self.report(loc, msg::internal_in_inline(self.name(decl.name)));
        }
    }
}
