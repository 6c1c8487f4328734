//! Doxygen comments that disagree with the function that they describe.

use crate::attrs::check::Checker;
use crate::attrs::types::Type;
use crate::diagnostics::{messages as msg, suggest};
use crate::source::{Loc, Symbol};
use crate::syntax::ast::{DeclarationKind, DeclaratorKind, InitDeclaratorId};

/// The commands after which text is taken as it is, or describes something other than the next declaration.
const UNREAD: [&[u8]; 12] = [
    b"code",
    b"verbatim",
    b"dot",
    b"msc",
    b"f",
    b"htmlonly",
    b"latexonly",
    b"xmlonly",
    b"fn",
    b"def",
    b"name",
    b"file",
];

/// What the comment is held against.
struct Function {
    name: Symbol,
    parameters: Vec<Symbol>,
    result: Type,
}

pub fn comments(checker: &Checker) {
    let ast = checker.ast;
    for &external in &ast.externals {
        let declarator = match ast[external].kind {
            DeclarationKind::Function { declarator, .. } => declarator,
            DeclarationKind::Plain { declarators, .. } if let [declarator] = ast[declarators] => declarator,
            _ => continue,
        };
        if let Some((start, text)) = comment_before(checker, ast[external].span.first)
            && !checker.is_from_macro(ast.declared_name(ast[declarator].declarator).1)
            && let Some(function) = function_of(checker, declarator)
        {
            check(checker, &function, start, text);
        }
    }
}

/// The `/**` or `/*!` comment, or the run of `///` lines, that only white space parts from `loc`, and where it starts.
fn comment_before<'t>(checker: &'t Checker, loc: Loc) -> Option<(Loc, &'t [u8])> {
    let loc = checker.sources.file_loc(loc);
    if checker.sources.is_system(loc) {
        return None;
    }
    let (file, offset) = checker.sources.locate(loc);
    let file = checker.sources.file(file);
    let before = file.text[..offset as usize].trim_ascii_end();

    let start = if before.ends_with(b"*/") {
        memchr::memmem::rfind(&before[..before.len() - "*/".len()], b"/*")?
    } else {
        let lines = before.rsplit(|&byte| byte == b'\n').take_while(|line| line.trim_ascii_start().starts_with(b"///"));
        let len = lines.map(|line| line.len() + 1).sum::<usize>().checked_sub(1)?;
        before.len() - before[before.len() - len..].trim_ascii_start().len()
    };
    let is_documentation =
        matches!(before[start..], [b'/', b'*', b'*' | b'!', next, ..] | [b'/', b'/', b'/', next, ..] if next != b'<');
    is_documentation.then(|| (Loc(file.start.0 + start as u32), &before[start..]))
}

fn function_of(checker: &Checker, declarator: InitDeclaratorId) -> Option<Function> {
    let ast = checker.ast;
    let decl = &checker.decls[checker.declared_by(declarator)?];
    let result = checker.types.signature_of(decl.ty)?.result;
    let DeclaratorKind::Function { parameters, .. } = ast[ast.innermost_derivation(ast[declarator].declarator)?].kind
    else {
        return None;
    };

    let name_of = |&parameter| match ast.declarations[parameter].kind {
        DeclarationKind::Plain { declarators, .. } => ast.declared_name(ast[*ast[declarators].first()?].declarator).0,
        _ => None,
    };
    Some(Function { name: decl.name, parameters: ast[parameters].iter().filter_map(name_of).collect(), result })
}

fn word(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count()]
}

fn check(checker: &Checker, function: &Function, start: Loc, text: &[u8]) {
    let marks = memchr::memchr2_iter(b'@', b'\\', text).filter(|&at| !matches!(text[at - 1], b'@' | b'\\'));
    for at in marks {
        let command = word(&text[at + 1..]);
        let loc = Loc(start.0 + at as u32);
        match command {
            _ if UNREAD.contains(&command) => return,
            b"param" => check_parameter(checker, function, loc, &text[at + "@param".len()..]),
            b"return" | b"returns" | b"result" if checker.types.is_void(function.result) => {
                checker.report(loc, msg::documented_result_is_void(checker.name(function.name)))
            }
            _ => {}
        }
    }
}

/// `rest` follows `@param`, and may start with a direction such as `[in]`.
fn check_parameter(checker: &Checker, function: &Function, loc: Loc, rest: &[u8]) {
    let line = rest.split(|&byte| byte == b'\n').next().unwrap_or_default().trim_ascii_start();
    let line = match memchr::memchr(b']', line) {
        Some(close) if line.starts_with(b"[") => line[close + 1..].trim_ascii_start(),
        _ => line,
    };

    let name = word(line);
    let names = || function.parameters.iter().map(|&parameter| checker.names.text(parameter));
    if !name.is_empty() && !names().any(|parameter| parameter.as_bytes() == name) {
        let name = String::from_utf8_lossy(name);
        let message = msg::documented_parameter_is_absent(&name, checker.name(function.name));
        checker.emit(message.at(loc).help(suggest(&name, names())));
    }
}
