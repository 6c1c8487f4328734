//! Statements that do nothing, and jumps that pass an initializer.

use rustc_hash::FxHashMap;

use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclId, DeclKind, ScopeId};
use crate::diagnostics::messages as msg;
use crate::lex::{Syntax, scan};
use crate::source::Loc;
use crate::syntax::ast::{DeclarationKind, StmtId, StmtKind};

/// A `;` of its own in a block. One that follows a label is needed, and so is one after a macro that is empty.
pub fn empty_statements(checker: &Checker) {
    let ast = checker.ast;
    for block in ast.stmts.values() {
        let StmtKind::Block(items) = block.kind else { continue };
        let mut previous = block.span.first;
        let mut is_excused = false;
        for item in ast[items].iter().map(|&item| ast[item]) {
            let loc = item.span.first;
            let is_empty = matches!(item.kind, StmtKind::Null);
            let is_reported = is_empty && !is_excused && !checker.is_from_macro(loc) && follows(checker, previous, loc);
            if is_reported {
                checker.report(loc, msg::empty_statement());
            }

            // A run of them is reported once.
            let is_label = matches!(item.kind, StmtKind::Label(_) | StmtKind::Case(..) | StmtKind::Default);
            is_excused = is_reported || is_label || matches!(item.kind, StmtKind::Attributed(..));
            previous = item.span.last;
        }
    }
}

/// The text after a token, from its first byte that is not white space, a line splice or a comment.
fn text_after<'t>(checker: &'t Checker, token: Loc, passes_lines: bool) -> &'t [u8] {
    let text = checker.text_from(token);
    let mut rest = text.first().map_or(text, |_| &text[scan(text, Syntax::WIDEST).len..]);
    loop {
        let passed = match rest {
            [b'\n', ..] if !passes_lines => return rest,
            [b' ' | b'\t' | b'\n', ..] => Some(1),
            [b'\\', b'\n', ..] => Some(2),
            [b'/', b'/', ..] => memchr::memchr(b'\n', rest),
            [b'/', b'*', body @ ..] => memchr::memmem::find(body, b"*/").map(|at| at + "/**/".len()),
            _ => None,
        };
        let Some(passed) = passed else { return rest };
        rest = &rest[passed..];
    }
}

/// Whether nothing is written between two tokens, not even a macro that leaves no trace in the tree.
fn follows(checker: &Checker, mut earlier: Loc, later: Loc) -> bool {
    while let Some(expansion) = checker.sources.expansion_of(earlier) {
        if !text_after(checker, earlier, false).starts_with(b"\n") {
            return false;
        }
        earlier = expansion.call.last;
    }
    std::ptr::eq(text_after(checker, earlier, true), checker.text_from(later))
}

/// Each scope's automatic variables that have initializers. Statements that hold no others are numbered in order.
struct Initialized(FxHashMap<ScopeId, Vec<(StmtId, DeclId)>>);

impl Initialized {
    fn of(checker: &Checker) -> Initialized {
        let ast = checker.ast;
        let mut variables = FxHashMap::<_, Vec<_>>::default();
        for (stmt, node) in &ast.stmts {
            if let StmtKind::Declaration(declaration) = node.kind
                && let DeclarationKind::Plain { declarators, .. } = ast[declaration].kind
            {
                for id in ast[declarators].iter().filter_map(|&declarator| checker.declared_by(declarator)) {
                    let decl = &checker.decls[id];
                    if decl.kind == DeclKind::Automatic && decl.initializer.is_some() {
                        variables.entry(decl.scope).or_default().push((stmt, id));
                    }
                }
            }
        }
        Initialized(variables)
    }

    fn last_before(&self, scope: ScopeId, stmt: StmtId) -> Option<(StmtId, DeclId)> {
        let variables = self.0.get(&scope)?;
        variables[..variables.partition_point(|&(declaration, _)| declaration < stmt)].last().copied()
    }
}

pub fn jumps_past_initializers(checker: &Checker) {
    let ast = checker.ast;
    let initialized = Initialized::of(checker);
    let scopes_of = |stmt| std::iter::successors(Some(checker.scope_of(stmt)), |&scope| checker.scopes[scope].parent);
    let report = |stmt: StmtId, variable: DeclId| {
        let decl = &checker.decls[variable];
        let message = msg::jump_misses_initializer(checker.name(decl.name));
        checker.emit(message.at(ast[stmt].span.first).label(decl.loc, "declared here"));
    };

    let mut labels = FxHashMap::default();
    // The scope of each switch's body, and whether it is the body's own.
    let mut switches = FxHashMap::default();
    for (stmt, node) in &ast.stmts {
        match node.kind {
            StmtKind::Label(_) => labels.extend(checker.stmt_labels.get(&stmt).map(|&label| (label, stmt))),
            StmtKind::Switch(_, body) => {
                *switches.entry(checker.scope_of(body)).or_insert(true) &= matches!(ast[body].kind, StmtKind::Block(_))
            }
            _ => {}
        }
    }

    for (stmt, node) in &ast.stmts {
        let missed = match node.kind {
            StmtKind::Goto(_) => {
                let Some(&target) = checker.stmt_labels.get(&stmt).and_then(|label| labels.get(label)) else {
                    continue;
                };
                scopes_of(target).find_map(|scope| {
                    let (declaration, variable) = initialized.last_before(scope, target)?;
                    let is_in_scope = declaration < stmt && scopes_of(stmt).any(|own| own == scope);
                    (!is_in_scope).then_some(variable)
                })
            }
            StmtKind::Case(..) | StmtKind::Default => {
                let Some(depth) = scopes_of(stmt).position(|scope| switches.contains_key(&scope)) else { continue };
                let mut entered = scopes_of(stmt).take(depth + 1).filter(|scope| switches.get(scope) != Some(&false));
                entered.find_map(|scope| initialized.last_before(scope, stmt)).map(|(_, variable)| variable)
            }
            _ => None,
        };
        missed.into_iter().for_each(|variable| report(stmt, variable));
    }
}
