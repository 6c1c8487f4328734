//! Declarations of objects: their storage, and when they are definitions (C23 6.7.2, 6.9.3).

use super::{Declared, Specified};
use crate::attrs::check::Checker;
use crate::attrs::check::jumps::GuardKind;
use crate::attrs::decls::{DeclId, DeclKind, Definition, Facts, ScopeKind};
use crate::attrs::initializer::{InitializerId, Source};
use crate::attrs::properties::Flags;
use crate::attrs::types::{Length, Qualifiers, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::source::{Loc, Symbol};
use crate::syntax::ast::{ExprId, ExprKind, Storage};

impl Checker<'_, '_> {
    pub fn object(
        &mut self,
        specified: &Specified,
        name: Symbol,
        mut declared: Declared,
        value: Option<ExprId>,
    ) -> DeclId {
        let (at_file_scope, loc) = (self.scope_kind() == ScopeKind::File, declared.loc);
        let storage = self.object_storage(specified, &declared, at_file_scope);
        let mut is_checked = false;
        if specified.is_inferred && !declared.ty.is_error() {
            if !self.dialect.c23() {
                self.report(specified.loc, msg::auto_type());
            }
            (declared.ty, is_checked) = (self.inferred_type(name, &declared, value), true);
        }
        if specified.is_constexpr {
            declared.ty = self.constexpr_type(declared.ty, value.is_some(), loc);
        }
        declared.ty = self.refuse_variable_type_at_file_scope(declared.ty, loc);
        declared.ty = match storage {
            Some(Storage::Extern) if self.types.is_variably_modified(declared.ty) => {
                self.fail(loc, msg::variable_type("an 'extern' variable"))
            }
            Some(Storage::Static) if self.types.has_variable_size(declared.ty) => {
                self.fail(loc, msg::variable_type("a 'static' array"))
            }
            _ => declared.ty,
        };
        self.refuse_weaker_alignas(declared.ty, &declared.properties, loc);
        self.lint_object(specified, name, declared.ty, value.is_some(), loc);
        let is_extern = storage == Some(Storage::Extern);
        // A local one that is given a value is an ordinary variable, which only an `asm` moves to its register.
        let is_stack_pointer = value.is_none() && self.names_stack_pointer(specified, &declared);
        let decl = if at_file_scope || is_extern {
            self.declare_linked(name, DeclKind::Static, storage, &declared, specified.is_thread_local)
        } else {
            self.bind_new(
                name,
                loc,
                if storage == Some(Storage::Static) { DeclKind::Static } else { DeclKind::Automatic },
                declared.ty,
                declared.properties,
            )
        };
        let facts = &mut self.decls[decl].facts;
        facts.set(Facts::THREAD_LOCAL, specified.is_thread_local);
        facts.set(Facts::REGISTER, specified.storage == Some(Storage::Register));
        facts.set(Facts::STACK_POINTER, is_stack_pointer);
        facts.set(Facts::CONSTEXPR, specified.is_constexpr);
        match value {
            Some(value) if is_extern && specified.storage == Some(Storage::Register) => {
                self.report(self.span(value), msg::initializer_for_non_object(self.name(name)))
            }
            Some(value) if is_extern && !at_file_scope => {
                self.report(self.span(value), msg::initializer_for_local_extern())
            }
            Some(value) => self.initialize_object(decl, value, is_checked, loc),
            None if is_extern || self.decls[decl].properties.get(|details| &details.alias_of).is_some() => {}
            None if at_file_scope => {
                self.decls[decl].definition = self.decls[decl].definition.max(Definition::Tentative)
            }
            None => self.define_uninitialized(decl, loc),
        }
        self.lint_static_in_inline(decl);
        self.guard_object(decl, loc);
        decl
    }

    fn names_stack_pointer(&self, specified: &Specified, declared: &Declared) -> bool {
        let register = declared.properties.get(|details| &details.asm_label);
        specified.storage == Some(Storage::Register)
            && register.is_some_and(|name| self.target.is_stack_pointer(name))
            && self.types.is_scalar(declared.ty)
            && self.types.size_of(declared.ty) == self.target.pointer_size
    }

    fn object_storage(&self, specified: &Specified, declared: &Declared, at_file_scope: bool) -> Option<Storage> {
        let register = declared.properties.get(|details| &details.asm_label);
        match specified.storage {
            Some(Storage::Register) if at_file_scope && register.is_some() => {
                if self.names_stack_pointer(specified, declared) {
                    return Some(Storage::Extern);
                }
                self.report(declared.loc, msg::unsupported("a global register variable other than the stack pointer"));
            }
            Some(Storage::Auto | Storage::Register) if at_file_scope => {
                self.report(specified.loc, msg::automatic_at_file_scope())
            }
            None if at_file_scope && specified.is_constexpr => {}
            None if !at_file_scope && specified.is_thread_local => self.report(
                specified.loc,
                msg::specifier_only_for("_Thread_local", "'static' and 'extern' variables in a block"),
            ),
            storage => return storage,
        }
        Some(Storage::Static)
    }

    /// The type of `auto x = value`. `declared.ty` is `int` with the qualifiers and pointers that were written.
    fn inferred_type(&mut self, name: Symbol, declared: &Declared, value: Option<ExprId>) -> Type {
        let Some(value) = value.filter(|&value| !matches!(self.ast[value].kind, ExprKind::List(_))) else {
            return self.fail(declared.loc, msg::cannot_infer("it needs an expression to initialize it"));
        };
        self.open_scope(ScopeKind::Block);
        let stand_in = self.new_decl(name, declared.loc, DeclKind::Automatic, Type::ERROR, Default::default());
        self.decls[stand_in].facts = Facts::INFERRING;
        self.visible.bind(name, Some(stand_in), Type::ERROR);
        let ty = self.value(value).with(self.type_of(value).qualifiers() & Qualifiers::ATOMIC);
        self.close_scope();
        self.matching_pattern(declared.ty, ty)
            .unwrap_or_else(|| self.fail(declared.loc, msg::cannot_infer("the initializer is not a pointer")))
    }

    fn matching_pattern(&mut self, pattern: Type, ty: Type) -> Option<Type> {
        let Some(inner) = self.types.pointee_of(pattern).filter(|_| !ty.is_error()) else {
            return Some(self.types.qualified(ty, pattern.qualifiers()));
        };
        let pointee = self.matching_pattern(inner, self.types.pointee_of(ty)?)?;
        Some(self.types.pointer_to(pointee).with(pattern.qualifiers()))
    }

    pub fn constexpr_type(&mut self, ty: Type, is_initialized: bool, loc: Loc) -> Type {
        let has_volatile_member =
            self.types.record_of(ty).is_some_and(|record| self.types.records[record].has_volatile_member);
        if ty.is(Qualifiers::VOLATILE | Qualifiers::RESTRICT | Qualifiers::ATOMIC)
            || self.types.is_variably_modified(ty)
            || has_volatile_member
        {
            return self.fail(loc, msg::invalid_constexpr(format_args!("cannot have type {}", self.show(ty))));
        }
        if !is_initialized {
            return self.fail(loc, msg::invalid_constexpr("needs an initializer"));
        }
        self.types.qualified(ty, Qualifiers::CONST)
    }

    fn define_uninitialized(&mut self, decl: DeclId, loc: Loc) {
        self.decls[decl].definition = Definition::Full;
        if !self.require_complete(self.decls[decl].ty, loc, "a variable") {
            self.visible.bind(self.out.decls[decl].name, Some(decl), Type::ERROR);
            self.decls[decl].ty = Type::ERROR;
        }
    }

    fn initialize_object(&mut self, decl: DeclId, value: ExprId, is_checked: bool, loc: Loc) {
        let (name, mut ty) = (self.decls[decl].name, self.decls[decl].ty);
        if self.decls[decl].definition == Definition::Full {
            self.clash(loc, decl, msg::redefinition(self.name(name)));
        }
        if !matches!(self.types.kind(ty), TypeKind::Array(_, Length::Unknown))
            && !self.require_complete(ty, loc, "a variable")
        {
            ty = Type::ERROR;
        }
        let is_static = self.decls[decl].kind == DeclKind::Static;
        (self.lints.is_nonstring, self.lints.initialized) = (self.decls[decl].has(Flags::NONSTRING), loc);
        let (initializer, completed) = self.full_expression(value, |this| {
            this.in_constant_context(is_static, |this| this.initializer(ty, value, is_static, is_checked))
        });
        self.lint_joined_strings(ty, value);
        if completed != self.decls[decl].ty {
            self.visible.bind(name, Some(decl), completed);
        }
        if self.decls[decl].facts.contains(Facts::CONSTEXPR) {
            self.require_exact_constants(initializer);
        } else if is_static {
            self.require_constant(initializer);
        } else if !self.dialect.c99()
            && self.types.is_aggregate(completed)
            && matches!(self.ast[value].kind, ExprKind::List(_))
            && let Some(variable) = self.first_variable_in(initializer)
        {
            self.report(
                self.span(variable),
                msg::c99_extension("a value that is not constant in a list of initializers"),
            );
        }
        let entity = &mut self.decls[decl];
        (entity.ty, entity.loc, entity.initializer, entity.definition) =
            (completed, loc, Some(initializer), Definition::Full);
    }

    pub fn require_constant(&self, initializer: InitializerId) -> bool {
        let variable = self.first_variable_in(initializer);
        variable.inspect(|&variable| self.report(self.span(variable), msg::initializer_not_constant())).is_none()
    }

    /// C23 6.7.2p6: a `constexpr` object's values must not change in conversion, and its pointers must be null.
    pub fn require_exact_constants(&self, initializer: InitializerId) {
        if !self.require_constant(initializer) {
            return;
        }
        for write in &self.initializers[initializer].writes {
            let Source::Value(expr) = write.source else { continue };
            let (Some(before), Some(after)) = (self.const_value_of(expr), self.converted_value_of(expr)) else {
                continue;
            };
            let (from, to) = (self.type_of(expr), self.converted_type_of(expr));
            let is_exact = match (before.as_int(), after.as_int()) {
                (_, value) if self.types.is_pointer(to) => value == Some(0),
                (Some(before), Some(after)) => before == after,
                (None, Some(_)) => false,
                _ => self.convert(after, to, from) == Some(before),
            };
            if !is_exact {
                self.report(
                    self.span(expr),
                    msg::invalid_constexpr(format_args!("of type {} cannot hold this value exactly", self.show(to))),
                );
            }
        }
    }

    /// A variably modified or `cleanup` variable must not have its declaration jumped over.
    fn guard_object(&mut self, decl: DeclId, loc: Loc) {
        let (ty, is_automatic) = (self.decls[decl].ty, self.decls[decl].is_automatic());
        if self.types.is_variably_modified(ty) {
            self.add_guard(loc, GuardKind::VariableType);
        }
        if let Some(&function) = self.decls[decl].properties.get(|details| &details.cleanup).filter(|_| is_automatic) {
            let parameters =
                self.types.signature_of(self.decls[function].ty).map(|signature| &signature.parameters[..]);
            let takes_address = |parameter| {
                self.types.pointee_of(parameter).is_some_and(|pointee| {
                    self.types.is_void(pointee) || self.types.compatible_unqualified(pointee, ty)
                })
            };
            if !matches!(parameters, Some(&[parameter]) if takes_address(parameter)) {
                self.report(loc, msg::invalid_cleanup(self.name(self.decls[function].name), self.show(ty)));
            }
            self.decls[decl].facts |= Facts::REFERENCED | Facts::ADDRESS_TAKEN;
            self.add_guard(loc, GuardKind::Cleanup);
        }
        self.decls[decl].guards = self.guard_depth();
    }
}
