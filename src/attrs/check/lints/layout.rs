//! Statements whose layout on the page tells another story than their syntax.

use crate::attrs::check::Checker;
use crate::diagnostics::{Warning, messages as msg};
use crate::lex::{Syntax, scan};
use crate::source::Loc;
use crate::syntax::ast::{EnumeratorId, ExprId, StmtId, StmtKind};

const TAB_STOP: usize = 8;
/// Longer lines are generated, and measuring each statement in them would take quadratic time.
const LONGEST_LINE: usize = 400;

impl Checker<'_, '_> {
    /// The text of a token's line, up to the token. A token of a macro call has no layout to speak of.
    fn line_before(&self, loc: Loc) -> Option<&[u8]> {
        let (file, offset) = (!self.is_from_macro(loc)).then(|| self.sources.locate(loc))?;
        let file = self.sources.file(file);
        Some(&file.text[file.line_at(offset).1 as usize..offset as usize]).filter(|line| line.len() <= LONGEST_LINE)
    }

    fn column(&self, loc: Loc) -> Option<usize> {
        let advance = |column: usize, &byte: &u8| {
            if byte == b'\t' { (column + 1).next_multiple_of(TAB_STOP) } else { column + 1 }
        };
        Some(self.line_before(loc)?.iter().fold(0, advance))
    }

    /// The text from one token to a later one of the same file.
    fn text_between(&self, first: Loc, last: Loc) -> Option<&[u8]> {
        let [(file, start), (other, end)] = [first, last].map(|loc| self.sources.locate(self.sources.file_loc(loc)));
        self.sources.file(file).text.get(start as usize..end as usize).filter(|_| file == other)
    }

    /// The `else` that stands just before a statement.
    pub(super) fn else_before(&self, stmt: StmtId) -> Option<Loc> {
        let start = Some(self.ast[stmt].span.first).filter(|start| !start.is_in_macro())?;
        let (file, offset) = self.sources.locate(start);
        let before = self.sources.file(file).text[..offset as usize].trim_ascii_end().strip_suffix(b"else")?;
        Some(Loc(self.sources.file(file).start.0 + before.len() as u32))
    }

    /// The tree does not keep a comma after the last enumerator, so the text must tell.
    pub fn lint_trailing_comma(&self, enumerators: &[EnumeratorId]) {
        let Some(last) = enumerators.last().map(|&last| self.ast[last]).filter(|_| !self.dialect.c99()) else { return };
        let end = last.value.map_or(last.name.loc, |value| self.span(value).last);
        if self.wants(Warning::C99Extensions) && !self.is_from_macro(last.name.loc) {
            let (file, offset) = self.sources.locate(self.sources.file_end_loc(end));
            let rest = &self.sources.file(file).text[offset as usize..];
            let rest = &rest[scan(rest, Syntax::WIDEST).len..];
            if rest.trim_ascii_start().starts_with(b",") {
                self.report(end, msg::c99_extension("a comma after the last enumerator"));
            }
        }
    }

    /// Whether a body is a `;` that follows `last`, the end of a statement's head, and a `)` on the same line. A macro
    /// that expands to nothing may stand between them, so it is the text that tells.
    fn is_stray_semicolon(&self, last: ExprId, body: StmtId) -> bool {
        let loc = self.ast[body].span.first;
        matches!(self.ast[body].kind, StmtKind::Null)
            && !self.is_from_macro(loc)
            && self.text_between(self.sources.file_end_loc(self.span(last).last), loc).is_some_and(|text| {
                let rest = &text[scan(&[text, b"\n"].concat(), Syntax::WIDEST).len.min(text.len())..];
                rest.trim_ascii() == b")" && !rest.contains(&b'\n')
            })
    }

    pub(super) fn lint_empty_body(&self, keyword: &str, last: ExprId, body: StmtId) {
        if self.is_stray_semicolon(last, body) {
            let help = "if that is meant, put it on a line of its own".to_owned();
            let message = if keyword == "if" { msg::empty_if() } else { msg::empty_body(keyword) };
            self.emit(message.at(self.ast[body].span.first).help(help));
        }
    }

    /// For two items of a block that follow each other.
    pub fn lint_layout(&self, stmt: StmtId, next: StmtId) {
        let (start, following) = (self.ast[stmt].span.first, self.ast[next].span.first);
        let (keyword, last, body) = match self.ast[stmt].kind {
            StmtKind::While(test, body) => ("while", Some(test), body),
            StmtKind::For { step, body, .. } => ("for", step.expand(), body),
            StmtKind::If(_, body, _) => ("if", None, body),
            _ => return,
        };
        if let Some(last) = last.filter(|_| matches!(self.ast[body].kind, StmtKind::Null))
            && let Some((own, other)) = self.line_before(start).zip(self.line_before(following))
            && (matches!(self.ast[next].kind, StmtKind::Block(_)) || other.len() > own.len())
        {
            self.lint_empty_body(keyword, last, body);
        }
        if self.wants(Warning::MisleadingIndentation)
            && !matches!(self.ast[next].kind, StmtKind::Null | StmtKind::Label(_))
        {
            self.lint_indentation(stmt, following);
        }
    }

    /// Looks at each statement that `stmt` ends with, for one that the token at `next` seems to belong to.
    fn lint_indentation(&self, mut stmt: StmtId, next: Loc) -> Option<()> {
        let mut head = self.ast[stmt].span.first;
        loop {
            let (keyword, body) = match self.ast[stmt].kind {
                StmtKind::If(.., otherwise) if let Some(otherwise) = otherwise.expand() => {
                    head = self.else_before(otherwise)?;
                    if let StmtKind::If(..) = self.ast[otherwise].kind {
                        stmt = otherwise;
                        continue;
                    }
                    ("else", otherwise)
                }
                StmtKind::If(_, body, _) => ("if", body),
                StmtKind::While(_, body) => ("while", body),
                StmtKind::For { body, .. } => ("for", body),
                _ => return None,
            };
            if !matches!(self.ast[body].kind, StmtKind::Block(_) | StmtKind::Null)
                && self.seems_guarded(head, body, next)?
            {
                let diagnostic = msg::misleading_indentation(keyword).at(next);
                self.emit(diagnostic.label(head, "this guards only the one statement after it"));
                return None;
            }
            (stmt, head) = (body, self.ast[body].span.first);
        }
    }

    fn seems_guarded(&self, head: Loc, body: StmtId, next: Loc) -> Option<bool> {
        let body = self.ast[body].span;
        let (outer, inner, own) = (self.column(head)?, self.column(body.first)?, self.column(next)?);
        let is_in_line = (inner > outer && inner == own) || !self.text_between(body.last, next)?.contains(&b'\n');
        let whole = self.text_between(head, next)?;
        // With directives about, the layout may suit another configuration.
        Some(is_in_line && whole.contains(&b'\n') && !whole.contains(&b'#'))
    }
}
