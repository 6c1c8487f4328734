//! Declarations: specifiers, declarators and attributes.

use super::{Name, Printer};
use crate::source::with_stack;
use crate::syntax::ast::*;
use crate::syntax::list::List;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    File,
    Block,
    Member,
    Parameter,
}

impl Printer<'_> {
    pub(super) fn declaration(&mut self, id: DeclarationId, site: Site) {
        with_stack(|| self.declaration_of_kind(self.ast[id].kind, site));
    }

    fn declaration_of_kind(&mut self, kind: DeclarationKind, site: Site) {
        let ast = self.ast;
        match kind {
            DeclarationKind::Plain { specifiers, declarators } => {
                self.declared(specifiers, &ast[declarators], site);
                if site != Site::Parameter {
                    self.out.put(";");
                }
            }
            DeclarationKind::Function { specifiers, declarator, old_parameters, body } => {
                self.declared(specifiers, &[declarator], site);
                let was_in_function = std::mem::replace(&mut self.in_function, true);
                self.out.end_line();
                self.out.depth += 1;
                self.lines(&ast[old_parameters], Site::Block);
                self.out.depth -= 1;
                self.stmt(body);
                self.in_function = was_in_function;
            }
            DeclarationKind::StaticAssert { condition, message } => {
                self.out.put("_Static_assert");
                self.arguments(&[condition].into_iter().chain(message).collect::<Vec<_>>());
                self.out.put(";");
            }
            DeclarationKind::Asm(text) => self.enclosed("__asm__", ";", |it| it.parenthesized(text)),
            DeclarationKind::Extension(inner) => {
                self.out.put("__extension__ ");
                self.declaration(inner, site);
            }
            DeclarationKind::Empty => self.out.put(";"),
            DeclarationKind::Error => unreachable!("a tree with errors is not printed"),
        }
    }

    fn lines(&mut self, declarations: &[DeclarationId], site: Site) {
        for &declaration in declarations {
            self.declaration(declaration, site);
            self.out.end_line();
        }
    }

    fn declared(&mut self, specifiers: List<Specifier>, declarators: &[InitDeclaratorId], site: Site) {
        match (declarators.first(), site) {
            (Some(&first), Site::File | Site::Block) => self.set_pragmas_for(&self.ast[first]),
            (Some(&first), Site::Member) => self.set_pragmas_for_member(&self.ast[first]),
            _ => {}
        }
        self.specifiers(specifiers);
        self.commas(declarators, |it, id| it.init_declarator(&it.ast[id], site, specifiers.is_empty()));
    }

    fn init_declarator(&mut self, node: &InitDeclarator, site: Site, attributes_lead: bool) {
        if let (Some(name), Site::File | Site::Block) = (self.ast.declared_name(node.declarator).0, site) {
            self.note_declared(Name::Ordinary(name));
            // Other declarations of the name may say more about it.
            self.vocabulary.mentioned.push(Name::Ordinary(name));
        }
        let (leading, trailing): (Vec<_>, Vec<_>) =
            self.ast[node.attributes].iter().partition(|attribute| attribute.standard || attributes_lead);
        self.attributes(&leading);
        self.declarator(node.declarator);
        if let Some(label) = node.asm_label.expand() {
            self.out.word("__asm__");
            self.parenthesized(label);
        }
        if let (Some(width), Site::Member) = (node.value.expand(), site) {
            self.out.word(": ");
            self.expr(width);
        }
        self.attributes(&trailing);
        if let Some(value) = node.value.expand().filter(|_| site != Site::Member) {
            self.out.put(" = ");
            self.expr(value);
        }
    }

    pub(super) fn type_name(&mut self, id: TypeNameId) {
        with_stack(|| {
            self.specifiers(self.ast[id].specifiers);
            self.declarator(self.ast[id].declarator);
        });
    }

    pub(super) fn specifiers(&mut self, specifiers: List<Specifier>) {
        self.ast[specifiers].iter().for_each(|specifier| self.specifier(specifier.kind));
    }

    fn specifier(&mut self, kind: SpecifierKind) {
        let ast = self.ast;
        match kind {
            // The tree does not say which of these was written, and none changes the program.
            SpecifierKind::Qualifier(Qualifier::Nonnull | Qualifier::Nullability) => {}
            SpecifierKind::Storage(_)
            | SpecifierKind::Qualifier(_)
            | SpecifierKind::Function(_)
            | SpecifierKind::Basic(_)
            | SpecifierKind::Goto => self.out.word(self.keywords.spelling(kind).expect("the parser read this keyword")),
            SpecifierKind::Alignas(operand) => self.applied("_Alignas", operand),
            SpecifierKind::BitInt(width) => self.applied("_BitInt", width),
            SpecifierKind::Typeof { operand, unqualified: false } => self.applied("__typeof__", operand),
            SpecifierKind::Typeof { operand, unqualified: true } => self.applied("__typeof_unqual__", operand),
            SpecifierKind::Attributes(attributes) => self.attributes(&ast[attributes]),
            SpecifierKind::Atomic(ty) => {
                self.out.gap();
                self.enclosed("_Atomic(", ")", |it| it.type_name(ty));
            }
            SpecifierKind::TypedefName(name) => {
                self.out.gap();
                self.mention(name);
            }
            SpecifierKind::Record(record) => self.record(&ast[record]),
            SpecifierKind::Enum(enumeration) => self.enumeration(&ast[enumeration]),
        }
    }

    fn applied(&mut self, keyword: &str, operand: ExprId) {
        self.out.word(keyword);
        self.parenthesized(operand);
    }

    fn tag(&mut self, keyword: &str, attributes: List<Attribute>, tag: Option<Identifier>, is_defined: bool) {
        self.out.word(keyword);
        self.attributes(&self.ast[attributes]);
        let Some(tag) = tag else { return };
        self.vocabulary.mentioned.push(Name::Tag(tag.name));
        if !self.in_function {
            let list = if is_defined { &mut self.vocabulary.declared } else { &mut self.vocabulary.introduced };
            list.push(Name::Tag(tag.name));
        }
        self.out.gap();
        self.identifier(tag.name);
    }

    fn record(&mut self, record: &RecordSpecifier) {
        let keyword = if record.kind == RecordKind::Struct { "struct" } else { "union" };
        self.tag(keyword, record.attributes, record.tag, record.body.is_some() || !record.attributes.is_empty());
        let Some(body) = record.body.map(|body| self.ast[body]) else { return };
        self.set_packing(body.packing);
        self.out.gap();
        self.braced(|it| it.lines(&it.ast[body.members], Site::Member));
    }

    fn enumeration(&mut self, enumeration: &EnumSpecifier) {
        let EnumSpecifier { attributes, tag, base, body } = *enumeration;
        self.tag("enum", attributes, tag, body.is_some() || base.is_some());
        if let Some(base) = base {
            self.out.word(":");
            self.type_name(base);
        }
        let Some(enumerators) = body else { return };
        self.out.gap();
        self.braced(|it| {
            for (index, &enumerator) in it.ast[enumerators].iter().enumerate() {
                if index > 0 {
                    it.out.put(",");
                    it.out.end_line();
                }
                it.enumerator(&it.ast[enumerator]);
            }
        });
    }

    fn enumerator(&mut self, enumerator: &Enumerator) {
        self.note_declared(Name::Ordinary(enumerator.name.name));
        self.identifier(enumerator.name.name);
        self.attributes(&self.ast[enumerator.attributes]);
        if let Some(value) = enumerator.value {
            self.out.put(" = ");
            self.expr(value);
        }
    }

    fn declarator(&mut self, id: DeclaratorId) {
        with_stack(|| self.declarator_of_kind(self.ast[id].kind));
    }

    fn declarator_of_kind(&mut self, kind: DeclaratorKind) {
        let ast = self.ast;
        match kind {
            DeclaratorKind::Abstract => {}
            DeclaratorKind::Name(name) => {
                self.out.gap();
                self.identifier(name);
            }
            DeclaratorKind::Pointer { qualifiers, inner } => {
                self.out.word("*");
                self.specifiers(qualifiers);
                self.declarator(inner);
            }
            DeclaratorKind::Array { qualifiers, size, inner } => {
                self.direct_declarator(inner);
                self.enclosed("[", "]", |it| it.array_size(qualifiers, size));
            }
            DeclaratorKind::Function { parameters, variadic, inner } => {
                self.direct_declarator(inner);
                self.out.put("(");
                self.commas(&ast[parameters], |it, parameter| it.declaration(parameter, Site::Parameter));
                self.out.put(match (variadic, parameters.is_empty()) {
                    (false, _) => ")",
                    (true, true) => "...)",
                    (true, false) => ", ...)",
                });
            }
            DeclaratorKind::OldFunction { names, inner } => {
                self.direct_declarator(inner);
                self.enclosed("(", ")", |it| it.identifiers(&ast[names]));
            }
            DeclaratorKind::Attributed { attributes, inner } => self.attributed_declarator(&ast[attributes], inner),
        }
    }

    fn array_size(&mut self, qualifiers: List<Specifier>, size: ArraySize) {
        // `[[` would start an attribute.
        if let Some(SpecifierKind::Attributes(list)) = self.ast[qualifiers].first().map(|first| first.kind)
            && self.ast[list].iter().any(|attribute| attribute.standard)
        {
            self.out.put(" ");
        }
        self.specifiers(qualifiers);
        match size {
            ArraySize::Unknown => {}
            ArraySize::Star => self.out.word("*"),
            ArraySize::Given(length) => {
                self.out.gap();
                self.expr(length);
            }
        }
    }

    /// Whether it is printed with a `*` first, which binds less tightly than a suffix.
    fn starts_with_pointer(&self, declarator: DeclaratorId) -> bool {
        let is_printed = |kind: &DeclaratorKind| match *kind {
            DeclaratorKind::Attributed { attributes, .. } => self.ast[attributes].iter().any(|one| self.keeps(one)),
            _ => true,
        };
        let first = self.ast.declarator_chain(declarator).map(|id| self.ast[id].kind).find(is_printed);
        matches!(first, Some(DeclaratorKind::Pointer { .. }))
    }

    fn direct_declarator(&mut self, declarator: DeclaratorId) {
        if self.starts_with_pointer(declarator) {
            self.out.gap();
            self.enclosed("(", ")", |it| it.declarator(declarator));
        } else {
            self.declarator(declarator);
        }
    }

    /// Standard attributes follow what they apply to. GNU's can do that only where no name is declared.
    fn attributed_declarator(&mut self, attributes: &[Attribute], inner: DeclaratorId) {
        let kept: Vec<_> = attributes.iter().copied().filter(|attribute| self.keeps(attribute)).collect();
        let may_follow = kept.iter().all(|attribute| attribute.standard) || self.ast.declared_name(inner).0.is_none();
        if kept.is_empty() || (may_follow && !self.starts_with_pointer(inner)) {
            self.declarator(inner);
            return self.attributes(&kept);
        }
        self.out.word("(");
        self.attributes(&kept);
        self.declarator(inner);
        self.out.put(")");
    }

    fn keeps(&self, attribute: &Attribute) -> bool {
        let is_gnu_scope = |scope| matches!(crate::syntax::bare_name(self.names, scope), "gnu" | "clang" | "_Clang");
        let is_gnu = !attribute.standard || attribute.scope.is_some_and(is_gnu_scope);
        !is_gnu || (self.knows_attribute)(&self.names.text(attribute.name.name))
    }

    pub(super) fn attributes(&mut self, attributes: &[Attribute]) {
        for attribute in attributes {
            if self.keeps(attribute) {
                let (open, close) = if attribute.standard { ("[[", "]]") } else { ("__attribute__((", "))") };
                self.out.gap();
                self.enclosed(open, close, |it| it.attribute(attribute));
            }
        }
    }

    fn attribute(&mut self, attribute: &Attribute) {
        if let Some(scope) = attribute.scope {
            self.identifier(scope);
            self.out.put("::");
        }
        self.identifier(attribute.name.name);
        let arguments = &self.ast[attribute.arguments];
        if !arguments.is_empty() {
            self.arguments(arguments);
        }
        // `alias("name")` and its kin name a function in a string.
        for &argument in arguments {
            let ExprKind::String(pieces) = self.ast[argument].kind else { continue };
            let text: String = self.ast[pieces].iter().map(|piece| self.names.text(piece.text)).collect();
            self.vocabulary.mentioned.extend(self.names.find(&text.replace('"', "")).map(Name::Ordinary));
        }
    }
}
