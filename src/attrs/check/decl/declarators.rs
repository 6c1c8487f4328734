//! Declarators (C23 6.7.7): deriving a declared type from the specifiers' type, outermost declarator first.

use super::Specified;
use super::specifiers::qualifier_bit;
use crate::attrs::check::Checker;
use crate::attrs::check::scope::Binding;
use crate::attrs::decls::{DeclId, DeclKind, Facts, ScopeKind, VariableSize};
use crate::attrs::layout::MAX_OBJECT_SIZE;
use crate::attrs::properties::{Flags, Properties};
use crate::attrs::types::{Length, Qualifiers, Signature, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::dialect::Standard;
use crate::source::{Loc, Symbol, with_stack};
use crate::syntax::ImpliedId;
use crate::syntax::ast::{
    ArraySize, DeclarationId, DeclarationKind, DeclaratorId, DeclaratorKind, ExprId, ExprKind, InitDeclaratorId,
    Specifier, SpecifierKind, Storage, TypeNameId,
};
use crate::syntax::list::List;

/// Where a declarator stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Declaration,
    FunctionDefinition,
    Parameter,
    Member,
    TypeName,
}

/// The parameters of the function being defined, and all else that their list declares.
#[derive(Default)]
pub struct ParameterScope {
    pub parameters: Vec<DeclId>,
    pub bindings: Vec<Binding>,
    pub sizes: Vec<VariableSize>,
    /// A `[*]` among them, which a definition cannot have.
    pub star: Option<Loc>,
}

pub struct Declared {
    pub name: Option<Symbol>,
    pub loc: Loc,
    pub ty: Type,
    pub properties: Properties,
    /// Those in `a[const 3]`, which go to the pointer that the parameter becomes.
    array_qualifiers: Qualifiers,
    pub parameter_scope: Option<Box<ParameterScope>>,
}

impl Checker<'_, '_> {
    /// The type of a type name that stands in an expression, which evaluates its sizes.
    pub fn type_name(&mut self, id: TypeNameId) -> Type {
        self.type_name_with_storage(id, false).0
    }

    pub fn type_name_with_storage(&mut self, id: TypeNameId, storage_allowed: bool) -> (Type, Specified) {
        let first_size = self.sizes.len();
        let outcome = self.read_type_name(id, storage_allowed);
        if self.sizes.len() > first_size {
            self.out.type_name_sizes.insert(id, self.sizes.split_off(first_size));
        }
        outcome
    }

    /// The type of a type name within a specifier, whose sizes are those of the declaration around it.
    pub fn nested_type_name(&mut self, id: TypeNameId) -> Type {
        self.read_type_name(id, false).0
    }

    fn read_type_name(&mut self, id: TypeNameId, storage_allowed: bool) -> (Type, Specified) {
        let name = self.ast[id];
        let specified = with_stack(|| self.specifiers(name.specifiers, name.span.first, false));
        if !storage_allowed {
            self.refuse_storage(&specified, "a type name");
            if specified.properties.flags.contains(Flags::ALIGNAS) {
                self.report(specified.loc, msg::specifier_not_allowed("a type name"));
            }
        }
        let declared =
            self.declarator(&specified, name.declarator, specified.properties.clone(), Site::TypeName, false);
        let may_alias = declared.properties.flags.contains(Flags::MAY_ALIAS);
        // `_Alignas` is for the object of a compound literal, while gcc's attribute is for the type.
        let align = declared.properties.align().filter(|_| !declared.properties.flags.contains(Flags::ALIGNAS));
        if !may_alias && align.is_none() {
            return (declared.ty, specified);
        }
        let ty = self.types.sugared(declared.ty, |sugar| {
            sugar.may_alias |= may_alias;
            sugar.align = align.map(|align| align as u32).or(sugar.align);
        });
        (ty, specified)
    }

    pub fn refuse_storage(&self, specified: &Specified, place: &str) {
        let is_register_parameter = specified.storage == Some(Storage::Register) && place == "a parameter";
        if (specified.storage.is_some() && !is_register_parameter)
            || specified.is_thread_local
            || specified.is_constexpr
            || specified.is_inline
            || specified.is_noreturn
        {
            self.report(specified.loc, msg::specifier_not_allowed(place));
        }
    }

    pub fn init_declarator_type(&mut self, specified: &Specified, id: InitDeclaratorId, site: Site) -> Declared {
        let node = self.ast[id];
        let mut properties = specified.properties.clone();
        self.read_attributes(node.attributes, &mut properties);
        if let Some(label) = node.asm_label.expand().and_then(|label| self.narrow_string(label)) {
            properties.set().asm_label = Some(String::from_utf8_lossy(&label).into_owned());
        }
        if node.visibility.is_some() && site != Site::Member && site != Site::Parameter {
            let details = properties.set();
            details.visibility = details.visibility.or(node.visibility);
        }
        let is_filled = node
            .value
            .expand()
            .is_some_and(|value| !matches!(self.ast[value].kind, ExprKind::List(items) if items.is_empty()));
        let mut declared = self.declarator(specified, node.declarator, properties, site, is_filled);
        if node.implied != ImpliedId::default() {
            let subject = self.subject(site, specified.storage, self.types.is_function(declared.ty));
            self.imply(node.implied, subject, declared.loc, &mut declared.properties);
        }
        declared
    }

    /// `is_filled` tells that an initializer with some value follows.
    fn declarator(
        &mut self,
        specified: &Specified,
        outermost: DeclaratorId,
        properties: Properties,
        site: Site,
        is_filled: bool,
    ) -> Declared {
        let ast = self.ast;
        let (name, loc) = ast.declared_name(outermost);
        let mut declared = Declared {
            name,
            loc,
            ty: specified.ty,
            properties,
            array_qualifiers: Qualifiers::empty(),
            parameter_scope: None,
        };
        if specified.is_implicit && self.dialect.c99() {
            self.report(loc, if self.dialect.c23() { msg::type_specifier_required() } else { msg::implicit_int() });
        }
        let innermost = ast.innermost_derivation(outermost);
        if specified.is_inferred
            && (site != Site::Declaration
                || specified.storage == Some(Storage::Typedef)
                || innermost.is_some_and(|id| !matches!(ast[id].kind, DeclaratorKind::Pointer { .. })))
        {
            declared.ty = self.fail(loc, msg::cannot_infer("only a variable's type can be inferred"));
        }
        for id in ast.declarator_chain(outermost) {
            if let DeclaratorKind::Attributed { attributes, .. } = ast[id].kind {
                self.read_attributes(attributes, &mut declared.properties);
            }
        }
        declared.ty = self.reshaped(declared.ty, &mut declared.properties, loc);
        // In `int __attribute__((may_alias)) *p` it is meant for what is pointed to.
        if innermost.is_some() && declared.properties.flags.contains(Flags::MAY_ALIAS) {
            declared.ty = self.types.sugared(declared.ty, |sugar| sugar.may_alias = true);
        }
        let is_array = innermost.is_some_and(|id| matches!(ast[id].kind, DeclaratorKind::Array { .. }));
        let is_static = matches!(specified.storage, Some(Storage::Static | Storage::Extern));
        let must_be_fixed =
            site == Site::Member || self.scope_kind() == ScopeKind::File || (is_array && (is_static || is_filled));
        for id in ast.declarator_chain(outermost) {
            let (node, is_innermost) = (ast[id], Some(id) == innermost);
            declared.ty = match node.kind {
                DeclaratorKind::Pointer { qualifiers, .. } => {
                    let pointer = self.types.pointer_to(declared.ty);
                    let pointer = self.with_nullability(pointer, qualifiers);
                    let qualifiers = self.qualifier_list(qualifiers, &mut declared.properties, node.loc);
                    self.qualify(pointer, qualifiers, node.loc)
                }
                DeclaratorKind::Array { qualifiers, size, .. } => {
                    let is_adjusted = site == Site::Parameter && is_innermost;
                    if !qualifiers.is_empty() && !is_adjusted {
                        self.report(node.loc, msg::misplaced_array_qualifier());
                    } else if !matches!(size, ArraySize::Given(_))
                        && ast[qualifiers]
                            .iter()
                            .any(|word| matches!(word.kind, SpecifierKind::Storage(Storage::Static)))
                    {
                        self.report(node.loc, msg::static_without_size());
                    }
                    declared.array_qualifiers = self.qualifier_list(qualifiers, &mut declared.properties, node.loc);
                    self.array_type(declared.ty, size, must_be_fixed, node.loc)
                }
                DeclaratorKind::Function { parameters, variadic, .. } => {
                    let (ty, scope) = with_stack(|| self.function_type(declared.ty, parameters, variadic, node.loc));
                    declared.parameter_scope =
                        (site == Site::FunctionDefinition && is_innermost).then(|| Box::new(scope));
                    ty
                }
                DeclaratorKind::OldFunction { names, .. } => {
                    if !(site == Site::FunctionDefinition && is_innermost) || self.dialect.c23() {
                        let first = ast[names][0];
                        let help = self.help_for_unknown(first.name, true);
                        self.emit(msg::parameter_without_type(self.name(first.name)).at(first.loc).help(help));
                    }
                    let result = self.result_type(declared.ty, node.loc);
                    self.types.function(Signature::unprototyped(result))
                }
                _ => continue,
            };
        }
        declared.ty = self.with_function_properties(declared.ty, &declared.properties);
        declared
    }

    fn qualifier_list(&mut self, list: List<Specifier>, properties: &mut Properties, loc: Loc) -> Qualifiers {
        let mut qualifiers = Qualifiers::empty();
        for specifier in &self.ast[list] {
            match specifier.kind {
                SpecifierKind::Qualifier(qualifier) => qualifiers |= qualifier_bit(qualifier),
                SpecifierKind::Attributes(attributes) => self.read_attributes(attributes, properties),
                SpecifierKind::Storage(Storage::Static) => {}
                _ => self.report(loc, msg::specifier_not_allowed("an array declarator")),
            }
        }
        qualifiers
    }

    /// Moves `noreturn`, `nocf_check` and the calling convention onto the function that `ty` is, or leads to.
    fn with_function_properties(&mut self, ty: Type, properties: &Properties) -> Type {
        let (flags, calling) = (properties.flags, properties.get(|details| &details.calling));
        if !flags.intersects(Flags::NORETURN | Flags::UNTRACKED) && calling.is_none() {
            return ty;
        }
        match self.types.kind(ty) {
            TypeKind::Pointer(inner) | TypeKind::Array(inner, _) => {
                match (self.with_function_properties(inner, properties), self.types.kind(ty)) {
                    (changed, _) if changed == inner => ty,
                    (changed, TypeKind::Array(_, length)) => self.types.array_of(changed, length),
                    (changed, _) => self.types.pointer_to(changed).with(ty.qualifiers()),
                }
            }
            _ => self.types.signature_of(ty).cloned().map_or(ty, |mut signature| {
                signature.noreturn |= flags.contains(Flags::NORETURN);
                signature.is_untracked |= flags.contains(Flags::UNTRACKED);
                signature.calling = calling.copied().unwrap_or(signature.calling);
                self.types.function(signature)
            }),
        }
    }

    fn array_type(&mut self, element: Type, size: ArraySize, must_be_fixed: bool, loc: Loc) -> Type {
        let length = match size {
            ArraySize::Unknown => Some(Length::Unknown),
            ArraySize::Star if self.scope_kind() == ScopeKind::Prototype => {
                self.star = Some(loc);
                Some(Length::Unspecified)
            }
            ArraySize::Star => return self.fail(loc, msg::star_outside_prototype()),
            ArraySize::Given(size) => self.array_length(size, must_be_fixed),
        };
        let Some(length) = length.filter(|_| self.require_complete(element, loc, "an array's element")) else {
            return Type::ERROR;
        };
        // An array's size and alignment are found by walking down to its elements.
        const MOST_DIMENSIONS: usize = 1000;
        let inner = |&ty: &Type| if let TypeKind::Array(inner, _) = self.types.kind(ty) { Some(inner) } else { None };
        if std::iter::successors(Some(element), inner).count() > MOST_DIMENSIONS {
            return self.fail(loc, msg::too_many_levels("array", MOST_DIMENSIONS));
        }
        if !self.types.size_of(element).is_multiple_of(self.types.align_of(element)) {
            return self.fail(loc, msg::element_overaligned(self.show(element)));
        }
        if self.types.record_of(element).is_some_and(|record| self.types.records[record].has_flexible_member) {
            self.extension(loc, "an array of structures that end in a flexible array member", None);
        }
        self.sized_array(element, length, loc)
    }

    pub fn sized_array(&mut self, element: Type, length: Length, loc: Loc) -> Type {
        match length {
            Length::Known(length) if self.types.size_of(element).max(1).saturating_mul(length) > MAX_OBJECT_SIZE => {
                self.fail(loc, msg::object_too_large())
            }
            _ => self.types.array_of(element, length),
        }
    }

    /// Where a variable length is not allowed, GNU C takes anything that folds.
    fn array_length(&mut self, size: ExprId, must_be_fixed: bool) -> Option<Length> {
        let ty = self.in_constant_context(true, |this| this.integer_operand(size, "an array's size"))?;
        let is_constant = self.is_integer_constant_expression(size);
        let Some(length) = self.int_value_of(size).filter(|_| is_constant || must_be_fixed) else {
            if !self.dialect.c99() {
                self.report(self.span(size), msg::vla_extension());
            }
            self.report(self.span(size), msg::vla_used());
            self.convert_to(size, self.types.size_type());
            self.sizes.push(VariableSize::Length(size));
            return Some(Length::Variable(size));
        };
        if !is_constant {
            self.report(self.span(size), msg::folded_array_size());
        }
        if length < 0 && self.types.is_signed(ty) {
            self.report(self.span(size), msg::negative_array_size());
            return None;
        }
        if length == 0 {
            self.report(self.span(size), msg::zero_length_array());
        }
        Some(Length::Known(u64::try_from(length).unwrap_or(u64::MAX)))
    }

    fn result_type(&self, ty: Type, loc: Loc) -> Type {
        if self.types.is_array(ty) || self.types.is_function(ty) {
            self.fail(loc, msg::invalid_result_type(self.show(ty)))
        } else {
            ty.without_cvr()
        }
    }

    fn function_type(
        &mut self,
        result: Type,
        list: List<DeclarationId>,
        variadic: bool,
        loc: Loc,
    ) -> (Type, ParameterScope) {
        let result = self.result_type(result, loc);
        if list.is_empty() && !self.dialect.c23() {
            self.report(loc, if variadic { msg::ellipsis_alone() } else { msg::no_prototype() });
            return (self.types.function(Signature::unprototyped(result)), ParameterScope::default());
        }
        self.open_scope(ScopeKind::Prototype);
        let (first_size, outer_star) = (self.sizes.len(), self.star.take());
        let mut parameters = Vec::with_capacity(list.len());
        for &declaration in &self.ast[list] {
            let DeclarationKind::Plain { specifiers, declarators } = self.ast[declaration].kind else { continue };
            let specified = self.specifiers(specifiers, self.ast[declaration].span.first, false);
            parameters.extend(self.parameter(&specified, self.ast[declarators][0], list.len() == 1 && !variadic));
        }
        let scope = ParameterScope {
            bindings: self.visible.locals().to_vec(),
            sizes: self.sizes.split_off(first_size),
            parameters,
            star: std::mem::replace(&mut self.star, outer_star),
        };
        self.close_scope();
        let types = scope.parameters.iter().map(|&parameter| self.decls[parameter].ty.without_cvr()).collect();
        (self.types.function(Signature::prototype(result, types, variadic)), scope)
    }

    /// Declares a parameter with its adjusted type. Gives `None` for the `void` of an empty list.
    pub fn parameter(&mut self, specified: &Specified, id: InitDeclaratorId, is_alone: bool) -> Option<DeclId> {
        self.refuse_storage(specified, "a parameter");
        let declared = self.init_declarator_type(specified, id, Site::Parameter);
        if declared.properties.flags.contains(Flags::ALIGNAS) {
            self.report(declared.loc, msg::specifier_only_for("_Alignas", "variables in memory and members"));
        }
        let ty = match self.types.kind(declared.ty) {
            TypeKind::Void if is_alone && declared.name.is_none() && declared.ty.qualifiers().is_empty() => {
                return None;
            }
            TypeKind::Void => self.fail(declared.loc, msg::void_parameter()),
            TypeKind::Array(..) | TypeKind::Function(_) => {
                self.types.decayed(declared.ty).with(declared.array_qualifiers)
            }
            _ => declared.ty,
        };
        let was_array = self.types.is_array(declared.ty);
        let decl = match declared.name {
            Some(name) => self.bind_new(name, declared.loc, DeclKind::Parameter, ty, declared.properties),
            None => self.new_decl(Symbol::EMPTY, declared.loc, DeclKind::Parameter, ty, declared.properties),
        };
        self.decls[decl].facts.set(Facts::ADJUSTED_ARRAY, was_array);
        self.decls[decl].facts.set(Facts::REGISTER, specified.storage == Some(Storage::Register));
        self.out.declared[id] = Some(decl);
        Some(decl)
    }

    pub fn require_named_parameter(&self, parameter: DeclId) {
        if self.decls[parameter].name == Symbol::EMPTY {
            self.extension(self.decls[parameter].loc, "an unnamed parameter in a definition", Some(Standard::C23));
        }
    }
}
