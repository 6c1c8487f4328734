//! C that a C++ compiler would refuse.

use rustc_hash::FxHashMap;

use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclKind, ScopeId};
use crate::attrs::types::TypeKind;
use crate::diagnostics::messages as msg;
use crate::syntax::ast::{BinaryOp, DeclarationKind, ExprKind, SpecifierKind, Storage};

/// Those that no edition of C has, as a keyword or in a header.
const KEYWORDS: &str = "catch class co_await co_return co_yield concept const_cast consteval constinit decltype delete \
    dynamic_cast explicit export friend mutable namespace new noexcept operator private protected public \
    reinterpret_cast requires static_cast template this throw try typeid typename using virtual";

pub fn void_pointers(checker: &Checker) {
    let points_to_void = |ty| checker.types.pointee_of(ty).map(|pointee| checker.types.is_void(pointee));
    for value in checker.assigned_values() {
        let to = checker.converted_type_of(value);
        if points_to_void(checker.type_of(value)) == Some(true)
            && points_to_void(to) == Some(false)
            && !checker.is_null_pointer_constant(value)
        {
            checker.report_on(value, msg::void_pointer_needs_cast(checker.show(to)));
        }
    }
}

pub fn integers_as_enums(checker: &Checker) {
    for value in checker.assigned_values() {
        let to = checker.converted_type_of(value);
        if !matches!(checker.types.kind(to), TypeKind::Enum(_)) || checker.is_from_macro(checker.span(value).first) {
            continue;
        }

        // In C++ these operators have the type of their operands, and an enumerator has that of its enumeration.
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            match checker.form(value) {
                ExprKind::Conditional(_, then, otherwise) => {
                    pending.extend(then.expand().into_iter().chain([otherwise]))
                }
                ExprKind::Binary(BinaryOp::Comma, _, last, _) => pending.push(last),
                _ if checker.types.is_integer(checker.type_of(value)) && checker.enumeration_of(value).is_none() => {
                    checker.report_on(value, msg::integer_needs_cast(checker.show(to)))
                }
                _ => {}
            }
        }
    }
}

pub fn keywords(checker: &Checker) {
    let keywords: Vec<_> = KEYWORDS.split_ascii_whitespace().filter_map(|word| checker.names.find(word)).collect();
    for declared in checker.declared_names().into_iter().filter(|declared| keywords.contains(&declared.name)) {
        checker.report(declared.loc, msg::cplusplus_keyword(checker.name(declared.name)));
    }
}

/// A second declaration that C++ would take for a definition.
pub fn tentative_definitions(checker: &Checker) {
    let ast = checker.ast;
    let mut first_places = FxHashMap::default();
    for &external in &ast.externals {
        let DeclarationKind::Plain { specifiers, declarators } = ast[external].kind else { continue };
        if ast[specifiers].iter().any(|it| matches!(it.kind, SpecifierKind::Storage(Storage::Extern))) {
            continue;
        }

        for &declarator in &ast[declarators] {
            let Some(id) = checker.declared_by(declarator) else { continue };
            let decl = &checker.decls[id];
            let (_, loc) = ast.declared_name(ast[declarator].declarator);
            if decl.kind == DeclKind::Static
                && decl.scope == ScopeId::default()
                && let Some(first) = first_places.insert(id, loc)
            {
                checker.emit(msg::defined_again(checker.name(decl.name)).at(loc).label(first, "declared here before"));
            }
        }
    }
}
