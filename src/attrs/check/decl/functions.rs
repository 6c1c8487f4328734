//! Declarations and definitions of functions (C23 6.9.2), old-style ones included.

use super::declarators::ParameterScope;
use super::{Declared, Site, Specified};
use crate::attrs::check::Checker;
use crate::attrs::check::stmt::FunctionState;
use crate::attrs::decls::{Body, DeclId, DeclKind, Definition, Facts, Linkage, ScopeKind};
use crate::attrs::library;
use crate::attrs::properties::{Flags, Properties};
use crate::attrs::types::{Signature, Type};
use crate::diagnostics::messages as msg;
use crate::source::Symbol;
use crate::syntax::ast::{DeclarationId, DeclarationKind, DeclaratorKind, Identifier, StmtId, Storage};

impl Checker<'_, '_> {
    pub fn function_declaration(
        &mut self,
        specified: &Specified,
        name: Symbol,
        mut declared: Declared,
        is_definition: bool,
    ) -> DeclId {
        let at_file_scope = self.scope_kind() == ScopeKind::File;
        let storage = match specified.storage {
            storage @ (None | Some(Storage::Extern)) => storage,
            storage @ Some(Storage::Static) if at_file_scope => storage,
            _ => {
                self.report(specified.loc, msg::function_storage());
                None
            }
        };
        if self.types.is_variably_modified(declared.ty) {
            declared.ty = self.fail(declared.loc, msg::variable_type("a function's result"));
        }
        // A later declaration need not use the typedef.
        if let Some((size, count)) = self.types.sugar(declared.ty).alloc_size {
            declared.properties.set().alloc_size.get_or_insert((size.into(), count.map(u32::from)));
        }
        declared
            .properties
            .flags
            .set(Flags::NORETURN, specified.is_noreturn || declared.properties.flags.contains(Flags::NORETURN));
        if self.dialect.hosted && self.names.bytes(name) == b"main" && at_file_scope {
            self.check_main(specified, &declared);
        }
        let decl = self.declare_linked(name, DeclKind::Function, storage, &declared, false);
        let (is_inline, is_extern) = (specified.is_inline, storage == Some(Storage::Extern));
        let facts = &mut self.decls[decl].facts;
        facts.set(Facts::INLINE, is_inline || facts.contains(Facts::INLINE));
        if at_file_scope && (!is_inline || is_extern) {
            *facts |= Facts::NEEDS_C99_DEFINITION;
        }
        if (is_inline && !is_extern) || (!is_inline && is_definition) {
            *facts |= Facts::NEEDS_GNU_DEFINITION;
        }
        if self.decls[decl].linkage == Linkage::External && library::returns_twice(self.names.bytes(name)) {
            self.decls[decl].properties.flags |= Flags::RETURNS_TWICE;
        }
        decl
    }

    /// C23 5.1.2.3.2 and 6.7.5p4. As on other Unix systems, a third parameter may take the environment.
    fn check_main(&self, specified: &Specified, declared: &Declared) {
        let Some(signature) = self.types.signature_of(declared.ty) else { return };
        let fits = |(index, &ty): (usize, &Type)| match index {
            _ if ty.is_error() => true,
            0 => self.types.compatible(ty, Type::INT),
            _ => self
                .types
                .pointee_of(ty)
                .and_then(|inner| self.types.pointee_of(inner))
                .is_some_and(|unit| self.types.compatible_unqualified(unit, Type::CHAR)),
        };
        if !self.dialect.gnu && !self.types.compatible(signature.result, Type::INT) {
            self.report(declared.loc, msg::main_result());
        }
        if specified.is_inline {
            self.report(declared.loc, msg::invalid_main("cannot be 'inline'"));
        } else if signature.prototyped
            && !(signature.parameters.len() <= 3 && signature.parameters.iter().enumerate().all(fits))
        {
            self.report(
                declared.loc,
                msg::invalid_main("must take no parameters, or an 'int' and then one or two 'char **'"),
            );
        }
    }

    /// With `has_body` false only the declaration is taken, as for a nested function.
    pub fn function_definition(&mut self, id: DeclarationId, has_body: bool) {
        let ast = self.ast;
        let DeclarationKind::Function { specifiers, declarator, old_parameters, body } = ast[id].kind else { return };
        let (errors, first_size) = (self.diagnostics.error_count(), self.sizes.len());
        let specified = self.specifiers(specifiers, ast[id].span.first, false);
        let mut declared = self.init_declarator_type(&specified, declarator, Site::FunctionDefinition);
        self.sizes.truncate(first_size);
        let (name, loc) = (declared.name.expect("the grammar requires a name here"), declared.loc);
        let mut scope = match ast.innermost_derivation(ast[declarator].declarator).map(|id| ast[id].kind) {
            Some(DeclaratorKind::OldFunction { names, .. }) => {
                self.old_style_parameters(&ast[names], &ast[old_parameters], &mut declared)
            }
            Some(DeclaratorKind::Function { .. }) => *declared.parameter_scope.take().unwrap_or_default(),
            _ => return self.report(loc, msg::body_for_non_function(self.name(name))),
        };
        self.refuse_misplaced_specifiers(&specified, &declared, false);
        let earlier = self.linked.get(&name).copied();
        let gnu89 = self.dialect.has_gnu89_inline();
        // GNU C lets a real definition replace an `extern inline` one.
        let replaceable = earlier.is_some_and(|decl| {
            (gnu89 || self.decls[decl].has(Flags::GNU_INLINE)) && self.decls[decl].is_inline_only(true)
        });
        self.lint_missing_prototype(name, earlier, &specified, loc);
        if let Some(earlier) = earlier.filter(|_| scope.parameters.is_empty())
            && self.types.signature_of(self.decls[earlier].ty).is_some_and(|signature| !signature.parameters.is_empty())
            && self.types.signature_of(declared.ty).is_some_and(|signature| !signature.prototyped)
        {
            declared.ty = self.with_parameters(declared.ty, Vec::new(), true);
        }
        let decl = self.function_declaration(&specified, name, declared, true);
        self.out.declared[declarator] = Some(decl);
        if !has_body {
            return;
        }
        if self.decls[decl].definition == Definition::Full && !replaceable {
            self.clash(loc, decl, msg::redefinition(self.name(name)));
        }
        (self.decls[decl].definition, self.decls[decl].loc) = (Definition::Full, loc);
        let mut body = self.function_body(decl, &mut scope, body);
        body.is_faulty |= self.diagnostics.error_count() > errors;
        self.decls[decl].body = Some(self.bodies.len() as u32);
        self.bodies.push(body);
    }

    fn with_parameters(&mut self, function: Type, parameters: Vec<Type>, prototyped: bool) -> Type {
        self.types
            .signature_of(function)
            .cloned()
            .map_or(function, |signature| self.types.function(Signature { parameters, prototyped, ..signature }))
    }

    fn function_body(&mut self, decl: DeclId, scope: &mut ParameterScope, block: StmtId) -> Body {
        let signature = self.types.signature_of(self.decls[decl].ty).cloned();
        let (mut result, passed) =
            signature.map_or((Type::ERROR, Vec::new()), |signature| (signature.result, signature.parameters));
        if !self.types.is_void(result) && !self.require_complete(result, self.decls[decl].loc, "a function's result") {
            result = Type::ERROR;
        }
        self.function = Some(FunctionState::new(decl, result, scope.parameters.last().copied()));

        for &parameter in &scope.parameters {
            self.lint_shadowing(parameter);
        }
        self.open_scope(ScopeKind::Block);
        for binding in &scope.bindings {
            self.visible.bind(binding.name, binding.decl, binding.ty);
        }
        for &parameter in &scope.parameters {
            (self.out.decls[parameter].scope, self.out.decls[parameter].body) =
                (self.visible.scope, Some(self.out.bodies.len() as u32));
            self.require_named_parameter(parameter);
            let (ty, loc) = (self.decls[parameter].ty, self.decls[parameter].loc);
            self.require_complete(ty, loc, "a parameter");
        }
        if let Some(star) = scope.star {
            self.report(star, msg::star_outside_prototype());
        }
        self.block_items(block);
        self.close_scope();
        self.lints.reach = Default::default();
        self.lints.changed.clear();
        let addressed_labels = self.check_jumps();
        let state = self.function.take().expect("it was set above");
        let is_faulty = state.is_faulty
            || result.is_error()
            || passed.len() != scope.parameters.len()
            || passed.iter().any(|ty| ty.is_error())
            || scope.parameters.iter().any(|&parameter| self.decls[parameter].ty.is_error());
        let parameters = scope.parameters.iter().copied().zip(passed).collect();
        Body {
            decl,
            block,
            parameters,
            sizes: std::mem::take(&mut scope.sizes),
            addressed_labels,
            is_faulty,
            missing_builtin: state.missing_builtin,
        }
    }

    /// Declares the parameters of an identifier list, and gives `declared` the types that they are passed as.
    fn old_style_parameters(
        &mut self,
        names: &[Identifier],
        declarations: &[DeclarationId],
        declared: &mut Declared,
    ) -> ParameterScope {
        self.report(declared.loc, msg::old_style_definition());
        self.open_scope(ScopeKind::Prototype);
        let first_size = self.sizes.len();
        for &declaration in declarations {
            let DeclarationKind::Plain { specifiers, declarators } = self.ast[declaration].kind else { continue };
            let specified = self.specifiers(specifiers, self.ast[declaration].span.first, false);
            for &declarator in &self.ast[declarators] {
                let Some(parameter) = self.parameter(&specified, declarator, false).map(|decl| &self.out.decls[decl])
                else {
                    continue;
                };
                if !names.iter().any(|listed| listed.name == parameter.name) || self.ast[declarator].value.is_some() {
                    self.report(parameter.loc, msg::invalid_old_parameter(self.name(parameter.name)));
                }
            }
        }
        let mut parameters = Vec::new();
        for listed in names {
            let parameter = self
                .visible
                .local(listed.name)
                .filter(|decl| !parameters.contains(decl) && self.decls[*decl].kind == DeclKind::Parameter);
            parameters.push(parameter.unwrap_or_else(|| {
                if self.dialect.c99() && self.visible.local(listed.name).is_none() && !self.dialect.c23() {
                    self.report(listed.loc, msg::implicit_int());
                }
                self.bind_new(listed.name, listed.loc, DeclKind::Parameter, Type::INT, Properties::default())
            }));
        }
        let scope = ParameterScope {
            bindings: self.visible.locals().to_vec(),
            sizes: self.sizes.split_off(first_size),
            parameters,
            star: self.star.take(),
        };
        self.close_scope();
        // GNU C: an earlier prototype may name the parameters' own types rather than their promotions.
        let earlier = declared
            .name
            .and_then(|name| self.linked.get(&name))
            .and_then(|&decl| self.types.signature_of(self.decls[decl].ty));
        let prototype = earlier.filter(|signature| {
            signature.prototyped && signature.parameters.len() == names.len() && !signature.variadic
        });
        let passed = scope.parameters.iter().enumerate().map(|(index, &parameter)| {
            let own = self.decls[parameter].ty.unqualified();
            if prototype.is_some_and(|prototype| self.types.compatible(prototype.parameters[index], own)) {
                own
            } else {
                self.types.default_promoted(own)
            }
        });
        declared.ty = self.with_parameters(declared.ty, passed.collect(), prototype.is_some());
        scope
    }
}
