//! Declarations (C23 6.7).

mod attributes;
mod declarators;
mod enums;
mod functions;
mod linkage;
mod objects;
mod plain_bit_fields;
mod records;
mod specifiers;
mod textual;

pub use declarators::{Declared, Site};
pub use specifiers::Specified;

use super::Checker;
use crate::attrs::decls::{Decl, DeclId, DeclKind, Definition, Facts, Linkage, ScopeKind};
use crate::attrs::properties::{Flags, Properties};
use crate::attrs::types::{Type, TypeKind};
use crate::diagnostics::{Message, messages as msg};
use crate::dialect::Standard;
use crate::source::{Loc, Span, Symbol};
use crate::syntax::ast::{DeclarationId, DeclarationKind, ExprId, InitDeclaratorId, Specifier, SpecifierKind, Storage};
use crate::syntax::list::List;

impl Checker<'_, '_> {
    pub fn declaration(&mut self, id: DeclarationId) {
        let declaration = self.ast[id];
        crate::source::set_focus(declaration.span.first);
        match declaration.kind {
            DeclarationKind::Plain { specifiers, declarators } if declarators.is_empty() => {
                self.bare_declaration(specifiers, declaration.span)
            }
            DeclarationKind::Plain { specifiers, declarators } => {
                let first_size = self.sizes.len();
                let specified = self.specifiers(specifiers, declaration.span.first, false);
                for &declarator in &self.ast[declarators] {
                    self.init_declarator(&specified, declarator, first_size);
                }
            }
            DeclarationKind::Function { .. } if self.function.is_some() => {
                self.report(declaration.span.first, msg::nested_function());
                self.function_definition(id, false);
            }
            DeclarationKind::Function { .. } => self.function_definition(id, true),
            DeclarationKind::StaticAssert { condition, message } => {
                self.static_assertion(condition, message, declaration.span)
            }
            DeclarationKind::Asm(text) => {
                let text = self.narrow_string(text).unwrap_or_default();
                self.file_assembly_lines.extend(text.split(|&byte| byte == b'\n').map(|_| declaration.span.first));
                self.file_assembly.extend(text.into_iter().chain([b'\n']));
            }
            DeclarationKind::Extension(inner) => self.allowing_extensions(|this| this.declaration(inner)),
            DeclarationKind::Empty => self.report(declaration.span, msg::extra_semicolon()),
            DeclarationKind::Error => {}
        }
    }

    /// A declaration with no declarator, which must declare a tag or enumeration constants.
    fn bare_declaration(&mut self, specifiers: List<Specifier>, span: Span) {
        let first_size = self.sizes.len();
        let specified = self.specifiers(specifiers, span.first, true);
        self.sizes.truncate(first_size);
        let declares = self.ast[specifiers].iter().any(|specifier| match specifier.kind {
            SpecifierKind::Record(record) => self.ast[record].tag.is_some(),
            kind => matches!(kind, SpecifierKind::Enum(_)),
        });
        if !declares && !specified.ty.is_error() {
            self.report(span, msg::declares_nothing());
        }
    }

    fn init_declarator(&mut self, specified: &Specified, id: InitDeclaratorId, first_size: usize) {
        let declared = self.init_declarator_type(specified, id, Site::Declaration);
        let name = declared.name.expect("the grammar requires a name here");
        let is_object = specified.storage != Some(Storage::Typedef) && !self.types.is_function(declared.ty);
        let value = self.ast[id].value.expand();
        if let Some(value) = value.filter(|_| !is_object) {
            self.report(self.span(value), msg::initializer_for_non_object(self.name(name)));
        }
        self.refuse_misplaced_specifiers(specified, &declared, is_object);
        self.out.declared[id] = Some(match specified.storage {
            Some(Storage::Typedef) => {
                let typedef = self.typedef(name, declared);
                self.decls[typedef].facts.set(Facts::SAYS_SIGNED, specified.says_signed);
                typedef
            }
            // What a library provides is not defined here.
            None if is_object && declared.properties.flags.contains(Flags::DLLIMPORT) && value.is_none() => {
                let properties = specified.properties.clone();
                self.object(
                    &Specified { storage: Some(Storage::Extern), properties, ..*specified },
                    name,
                    declared,
                    value,
                )
            }
            _ if is_object => self.object(specified, name, declared, value),
            _ => self.function_declaration(specified, name, declared, false),
        });
        if self.sizes.len() > first_size {
            self.out.declarator_sizes.insert(id, self.sizes.split_off(first_size));
        }
    }

    fn refuse_misplaced_specifiers(&self, specified: &Specified, declared: &Declared, is_object: bool) {
        let is_function = !is_object && specified.storage != Some(Storage::Typedef);
        let misplaced = [
            (specified.is_inline && !is_function, "inline", "functions"),
            (specified.is_noreturn && !is_function, "_Noreturn", "functions"),
            (specified.is_thread_local && !is_object, "_Thread_local", "variables"),
            (specified.is_constexpr && !is_object, "constexpr", "variables"),
            (
                declared.properties.flags.contains(Flags::ALIGNAS)
                    && (!is_object || specified.storage == Some(Storage::Register)),
                "_Alignas",
                "variables in memory and members",
            ),
        ];
        for (_, word, subjects) in misplaced.into_iter().filter(|(applies, ..)| *applies && !declared.ty.is_error()) {
            self.report(declared.loc, msg::specifier_only_for(word, subjects));
        }
    }

    pub fn new_decl(&mut self, name: Symbol, loc: Loc, kind: DeclKind, ty: Type, properties: Properties) -> DeclId {
        let (scope, facts, guards) = (self.visible.scope, Facts::empty(), self.guard_depth());
        let body = self.function.as_ref().map(|_| self.bodies.len() as u32).filter(|_| kind != DeclKind::Function);
        self.decls.push(Decl {
            name,
            loc,
            kind,
            ty,
            scope,
            linkage: Linkage::None,
            definition: Definition::None,
            facts,
            properties,
            initializer: None,
            body,
            guards,
        })
    }

    /// Declares a name that has no linkage, and so may be declared only once in its scope.
    pub fn bind_new(&mut self, name: Symbol, loc: Loc, kind: DeclKind, ty: Type, properties: Properties) -> DeclId {
        if let Some(earlier) =
            self.visible.local(name).filter(|&earlier| !self.decls[earlier].facts.contains(Facts::IMPLICIT))
        {
            self.clash(loc, earlier, msg::redefinition(self.name(name)));
        }
        let decl = self.new_decl(name, loc, kind, ty, properties);
        if matches!(kind, DeclKind::Automatic | DeclKind::Static) {
            self.lint_shadowing(decl);
        }
        self.visible.bind(name, Some(decl), ty);
        decl
    }

    /// Reports a declaration that disagrees with an earlier one.
    fn clash(&self, loc: Loc, earlier: DeclId, message: Message) {
        let earlier = &self.decls[earlier];
        if !earlier.ty.is_error() {
            let how = if earlier.facts.contains(Facts::IMPLICIT) {
                "declared implicitly by this call"
            } else {
                "declared here before"
            };
            self.emit(message.at(loc).label(earlier.loc, how));
        }
    }

    fn typedef(&mut self, name: Symbol, declared: Declared) -> DeclId {
        let Declared { loc, mut ty, properties, .. } = declared;
        ty = self.refuse_variable_type_at_file_scope(ty, loc);
        if let Some(record) = self.types.record_of(ty) {
            self.types.records[record].properties.flags |= properties.flags & Flags::TRANSPARENT_UNION;
            let other_order = if self.types.is_reversed_record(record) { Flags::NOT_REVERSED } else { Flags::REVERSED };
            if properties.flags.contains(other_order) {
                self.report(loc, msg::byte_order_ignored());
            }
        }
        let named = self.types.sugared(ty, |sugar| {
            sugar.alias = Some((name, ty));
            sugar.align = properties.align().map(|align| align as u32).or(sugar.align);
            sugar.may_alias |= properties.flags.contains(Flags::MAY_ALIAS);
            if let Some(&(size, count)) = properties.get(|details| &details.alloc_size) {
                sugar.alloc_size = size.try_into().ok().zip(count.map(u8::try_from).transpose().ok());
            }
        });
        if properties.flags.contains(Flags::UNUSED) {
            self.lints.unused_types.insert(name);
        }
        if self.types.is_variably_modified(ty) {
            self.add_guard(loc, super::jumps::GuardKind::VariableType);
        }
        let Some(earlier) = self.visible.local(name).filter(|&earlier| self.decls[earlier].kind == DeclKind::Typedef)
        else {
            return self.bind_new(name, loc, DeclKind::Typedef, named, properties);
        };
        let before = self.decls[earlier].ty;
        let is_same = self.types.compatible(before, ty)
            && self.types.is_complete(before) == self.types.is_complete(ty)
            && !self.types.is_variably_modified(ty);
        if !is_same {
            self.clash(loc, earlier, msg::conflicting_types(self.name(name), self.show(ty), self.show(before)));
        } else if !self.dialect.c11() && self.decls[earlier].loc.is_known() {
            self.clash(loc, earlier, msg::typedef_redefined(self.name(name)));
        }
        if properties.align().is_some() || !is_same {
            self.visible.bind(name, Some(earlier), named);
        }
        earlier
    }

    fn refuse_variable_type_at_file_scope(&self, ty: Type, loc: Loc) -> Type {
        if self.scope_kind() == ScopeKind::File && self.types.is_variably_modified(ty) {
            self.fail(loc, msg::variable_type("a declaration at file scope"))
        } else {
            ty
        }
    }

    fn static_assertion(&mut self, condition: ExprId, message: Option<ExprId>, span: Span) {
        self.extension(span.first, "'_Static_assert'", Some(Standard::C11));
        if message.is_none() {
            self.extension(span.last, "a static assertion with no message", Some(Standard::C23));
        }
        let text = message.and_then(|message| {
            self.check(message);
            self.string_of(message).map(|text| format!(": {}", String::from_utf8_lossy(text)))
        });
        let (ty, span) = (self.in_constant_context(true, |this| this.value(condition)), self.span(condition));
        match self.truth_of(condition) {
            Some(true) => {}
            Some(false) => self.report(span, msg::static_assertion_failed(text.unwrap_or_default())),
            None => self.report_unless_error(ty, span, msg::not_constant("the condition of a static assertion")),
        }
    }

    /// Reports `what` if its type is not a complete object type.
    pub fn require_complete(&self, ty: Type, span: impl Into<Span>, what: &str) -> bool {
        let is_complete = self.types.is_complete(ty);
        if !is_complete {
            let (tag, declared) = match self.types.kind(ty) {
                TypeKind::Record(record) => (self.types.records[record].tag, self.types.records[record].loc),
                TypeKind::Enum(id) => (self.types.enums[id].tag, self.types.enums[id].loc),
                _ => (None, Loc::default()),
            };
            if !tag.is_some_and(|tag| self.was_skipped(tag)) {
                self.emit(
                    msg::incomplete_type(what, self.show(ty))
                        .at(span)
                        .label(declared, "declared here without its contents")
                        .help(self.help_for_incomplete(ty)),
                );
            }
        }
        is_complete
    }
}
