//! `--emit=c`: the selected declarations as C, with the others that they need, so that the text compiles alone.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::Selection;
use crate::attrs::builtins::Builtin;
use crate::attrs::decls::{Decl, DeclKind, Definition, Linkage};
use crate::attrs::properties::Flags;
use crate::attrs::{self, Attributes, Meaning};
use crate::diagnostics::{Class, Diagnostic, Severity};
use crate::preprocess::Query;
use crate::syntax::Pragma;
use crate::syntax::ast::{DeclarationId, DeclarationKind, ExprId, ExprKind};
use crate::syntax::print::{Name, Printer, Vocabulary, without_extension};

/// `first_macros` are the directives that every file starts with, as this one will when it is compiled again.
/// `unsilenced` is what would be reported if the source had no diagnostic pragmas.
pub fn print(
    attributes: &Attributes,
    selection: &Selection,
    first_macros: &str,
    unsilenced: &[(Severity, Diagnostic)],
) -> Vec<u8> {
    let Attributes { ast, names, dialect, target, .. } = *attributes;
    let knows_attribute = |name: &str| attrs::answer(Query::Attribute, name, dialect, target) != 0;
    let mut printer = Printer::new(ast, names, dialect, &knows_attribute);
    printer.replacements = ast.exprs.keys().filter_map(|id| Some((id, place_in_source(attributes, id)?))).collect();
    let vocabularies: Vec<_> = ast.externals.iter().map(|&external| printer.vocabulary_of(external)).collect();
    let needed = needed(attributes, selection, &vocabularies);

    // A program may undefine `linux` or `unix` to use the name.
    let identifiers: FxHashSet<_> = needed.iter().flat_map(|&index| &vocabularies[index].identifiers).collect();
    let macros = first_macros.lines().filter_map(|line| line.strip_prefix("#define ")?.split([' ', '(']).next());
    let clashes = macros.filter(|name| names.find(name).is_some_and(|name| identifiers.contains(&name)));
    let mut text: Vec<_> = clashes.flat_map(|name| format!("#undef {name}\n").into_bytes()).collect();
    let fatal = unsilenced.iter().filter_map(|(severity, diagnostic)| match (severity, diagnostic.message.class) {
        (Severity::Error, Class::Warning(warning)) => Some(warning.name()),
        _ => None,
    });
    for name in fatal.collect::<BTreeSet<_>>() {
        text.extend(format!("#pragma GCC diagnostic ignored \"-W{name}\"\n").bytes());
    }
    text.extend(printer.unit(needed.iter().map(|&index| ast.externals[index])));
    text
}

/// The value of `__builtin_LINE()` and its kin, which printing would change.
fn place_in_source(attributes: &Attributes, expr: ExprId) -> Option<Vec<u8>> {
    let ExprKind::Call(callee, _) = attributes.ast[expr].kind else { return None };
    let ExprKind::Identifier(name) = attributes.ast[attributes.ast.without_parens(callee)].kind else { return None };
    if matches!(attributes.meaning_of(expr), Meaning::Builtin(Builtin::Line | Builtin::Column)) {
        return Some(format!("{}u", attributes.const_value_of(expr)?.as_int()?).into_bytes());
    }
    let is_file = matches!(attributes.names.bytes(name), b"__builtin_FILE" | b"__builtin_FILE_NAME");
    let escaped = |&byte: &u8| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    let path: String = attributes.string_of(expr).filter(|_| is_file)?.iter().map(escaped).collect();
    Some(format!("((const char *)\"{path}\")").into_bytes())
}

/// The indices of the externals to print, in order. With one declaration of a name come all of them, since together
/// they decide its type and linkage.
fn needed(attributes: &Attributes, selection: &Selection, vocabularies: &[Vocabulary]) -> Vec<usize> {
    let Attributes { ast, names, .. } = *attributes;
    let mut givers = FxHashMap::<Name, Vec<usize>>::default();
    for (index, vocabulary) in vocabularies.iter().enumerate() {
        vocabulary.declared.iter().for_each(|&name| givers.entry(name).or_default().push(index));
        vocabulary.introduced.iter().for_each(|&tag| _ = givers.entry(tag).or_insert(vec![index]));
    }
    let selected: FxHashSet<_> = selection.externals.iter().collect();
    let is_root = |external| selected.contains(external) || (!selection.is_named && has_effect(attributes, *external));
    let mut pending: Vec<_> = (0..ast.externals.len()).filter(|&index| is_root(&ast.externals[index])).collect();
    for (_, pragma) in &ast.pragmas {
        if let Pragma::Weak { alias_of: Some(target), .. } = *pragma {
            pending.extend(givers.remove(&Name::Ordinary(target)).into_iter().flatten());
        }
    }
    let mut is_needed = vec![false; vocabularies.len()];
    while let Some(index) = pending.pop() {
        if std::mem::replace(&mut is_needed[index], true) {
            continue;
        }
        for &name in &vocabularies[index].mentioned {
            // `__builtin_printf` calls whatever `printf` is declared to be.
            let library_name = match name {
                Name::Ordinary(name) => names.text(name).strip_prefix("__builtin_").and_then(|rest| names.find(rest)),
                Name::Tag(_) => None,
            };
            let wanted = [name].into_iter().chain(library_name.map(Name::Ordinary));
            pending.extend(wanted.filter_map(|name| givers.remove(&name)).flatten());
        }
    }
    (0..is_needed.len()).filter(|&index| is_needed[index]).collect()
}

/// Whether a declaration puts something in the object file even if nothing refers to it.
fn has_effect(attributes: &Attributes, external: DeclarationId) -> bool {
    let ast = attributes.ast;
    let is_emitted = |decl: &Decl| {
        let has = |detail: fn(&attrs::properties::Details) -> &Option<u32>| decl.properties.get(detail).is_some();
        let is_alias = decl.properties.get(|details| &details.alias_of).is_some() && !decl.has(Flags::WEAKREF);
        let is_inline = decl.kind == DeclKind::Function && decl.is_inline_only(attributes.dialect.has_gnu89_inline());
        let is_kept = decl.has(Flags::USED | Flags::RETAIN) || has(|it| &it.constructor) || has(|it| &it.destructor);
        (decl.definition != Definition::None || is_alias)
            && (is_kept || (decl.linkage == Linkage::External && !is_inline))
    };
    let emits =
        |&declarator: &_| attributes.declared_by(declarator).is_some_and(|id| is_emitted(&attributes.decls[id]));
    match ast[without_extension(ast, external)].kind {
        DeclarationKind::Plain { declarators, .. } => ast[declarators].iter().any(emits),
        DeclarationKind::Function { declarator, .. } => emits(&declarator),
        DeclarationKind::Asm(_) => true,
        _ => false,
    }
}
