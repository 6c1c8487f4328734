//! Names that belong to the implementation, and those that the program does not need.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclId, DeclKind, Definition, Linkage, ScopeId};
use crate::attrs::{Meaning, library};
use crate::diagnostics::messages as msg;
use crate::lex::{Syntax, scan};
use crate::source::{Loc, Symbol};
use crate::syntax::ast::{DeclarationKind, ExprKind, Identifier, SpecifierKind, StmtKind};

/// The first declaration of something.
pub struct DeclaredName {
    pub name: Symbol,
    pub loc: Loc,
    /// It has file scope or linkage.
    is_global: bool,
}

impl Checker<'_, '_> {
    pub(super) fn declared_names(&self) -> Vec<DeclaredName> {
        let ast = self.ast;
        let is_global =
            |id: DeclId| self.decls[id].scope == ScopeId::default() || self.decls[id].linkage != Linkage::None;
        let mut names = Vec::new();

        let mut seen = EntitySet::new();
        for (id, node) in &ast.init_declarators {
            let decl = self.declared_by(id);
            if let (Some(name), loc) = ast.declared_name(node.declarator)
                && decl.is_none_or(|decl| seen.insert(decl))
            {
                names.push(DeclaredName { name, loc, is_global: decl.is_some_and(is_global) });
            }
        }

        for &(name, _, id) in self.types.enums.values().flat_map(|enumeration| &enumeration.enumerators) {
            names.push(DeclaredName { name, loc: self.decls[id].loc, is_global: is_global(id) });
        }

        let functions = self.functions();
        for tag in self.first_tags() {
            let is_global = functions.around(tag.loc).is_none() && !self.is_from_macro(tag.loc);
            names.push(DeclaredName { name: tag.name, loc: tag.loc, is_global });
        }

        for stmt in ast.stmts.values() {
            if let StmtKind::Label(name) = stmt.kind {
                names.push(DeclaredName { name, loc: stmt.span.first, is_global: false });
            }
        }
        names
    }

    /// Where each tag is first written.
    fn first_tags(&self) -> Vec<Identifier> {
        let ast = self.ast;
        let records = ast.records.values().map(|node| (node.tag, node.body.map(|body| ast[body].span)));
        let enums = ast.enums.values().map(|node| (node.tag, None));

        let mut tags = FxHashMap::<Symbol, Identifier>::default();
        for (tag, body) in records.chain(enums) {
            let Some(tag) = tag else { continue };
            let first = tags.entry(tag.name).or_insert(tag);
            // A definition is complete only after the mentions in its own body.
            if body.is_some_and(|body| (body.first..=body.last).contains(&first.loc)) {
                *first = tag;
            }
        }
        tags.into_values().collect()
    }
}

/// C23 7.1.3.
pub fn reserved(checker: &Checker) {
    for DeclaredName { name, loc, is_global } in checker.declared_names() {
        let rule = match checker.names.bytes(name) {
            [b'_', b'_', ..] => "starts with two underscores",
            [b'_', b'A'..=b'Z', ..] => "starts with an underscore and a capital",
            [b'_', _, ..] if is_global => "starts with an underscore at file scope",
            _ => continue,
        };
        let name = checker.name(name);
        let is_predeclared = name.starts_with("__builtin_") || library::find(&name).is_some();
        if !is_predeclared && !checker.is_from_system_macro(loc) {
            checker.report(loc, msg::reserved_identifier(name, rule));
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Need {
    #[default]
    Unmentioned,
    Mentioned,
    Needed,
}

/// A static function or variable that is only measured, or is mentioned only in its own body.
pub fn unneeded(checker: &Checker) {
    let unevaluated = checker.unevaluated_expressions();
    let functions = checker.functions();
    let mut needs = SecondaryMap::<DeclId, Need>::new();
    for (expr, node) in &checker.ast.exprs {
        if let (ExprKind::Identifier(_), Meaning::Decl(id)) = (node.kind, checker.meaning_of(expr))
            && checker.decls[id].linkage == Linkage::Internal
            && needs[id] != Need::Needed
        {
            let is_idle = unevaluated.contains(expr) || functions.around(node.span.first) == Some(id);
            needs[id] = if is_idle { Need::Mentioned } else { Need::Needed };
        }
    }

    for (id, _) in needs.iter().filter(|&(_, &need)| need == Need::Mentioned) {
        let decl = &checker.decls[id];
        let is_defined = match decl.kind {
            DeclKind::Function => decl.body.is_some(),
            _ => decl.definition != Definition::None,
        };
        let is_own = checker.sources.is_in_main_file(decl.loc);
        if is_defined && is_own && !checker.may_go_unused(decl) && !is_named_by_attribute(checker, id) {
            checker.report(decl.loc, msg::unneeded_declaration(checker.name(decl.name)));
        }
    }
}

fn is_named_by_attribute(checker: &Checker, id: DeclId) -> bool {
    let name = checker.name(checker.decls[id].name);
    checker.decls.values().any(|other| {
        other.properties.get(|details| &details.cleanup) == Some(&id)
            || other.properties.get(|details| &details.alias_of) == Some(&name)
    })
}

/// `asm`, `typeof` and `inline`, where only a GNU dialect makes them keywords.
pub fn extension_keywords(checker: &Checker) {
    let ast = checker.ast;
    let mut places = Vec::new();
    let mut lists: Vec<_> = ast.type_names.values().map(|name| name.specifiers).collect();
    for declaration in ast.declarations.values() {
        match declaration.kind {
            DeclarationKind::Plain { specifiers, .. } | DeclarationKind::Function { specifiers, .. } => {
                lists.push(specifiers)
            }
            DeclarationKind::Asm(_) => places.push(declaration.span.first),
            _ => {}
        }
    }

    let specifiers = lists.into_iter().flat_map(|list| &ast[list]);
    let keywords = specifiers.filter(|it| matches!(it.kind, SpecifierKind::Typeof { .. } | SpecifierKind::Function(_)));
    places.extend(keywords.map(|specifier| specifier.loc));
    places.extend(ast.stmts.values().filter(|stmt| matches!(stmt.kind, StmtKind::Asm(_))).map(|stmt| stmt.span.first));

    let marked = checker.marked_extensions();
    for loc in places.into_iter().filter(|&loc| loc.is_known() && !marked.contains(loc)) {
        let text = checker.text_from(loc);
        let word = match text.first().map(|_| &text[..scan(text, Syntax::WIDEST).len]) {
            Some(b"asm") => "asm",
            Some(b"typeof") if !checker.dialect.c23() => "typeof",
            Some(b"inline") if !checker.dialect.c99() => "inline",
            _ => continue,
        };
        checker.report(loc, msg::extension_keyword(word));
    }
}
