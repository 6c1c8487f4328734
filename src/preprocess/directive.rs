//! Recognizes directives, and carries out the small ones.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use super::conditional::Test;
use super::{Event, FileChange, Preprocessor};
use crate::diagnostics::{Class, Diagnostic, messages as msg, suggest};
use crate::lex::{Token, TokenKind, quoted, scan, stray};
use crate::source::Loc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Directive {
    Define,
    Undefine,
    If(Test),
    ElseIf(Test),
    Else,
    EndIf,
    Include,
    IncludeNext,
    Import,
    Embed,
    Line,
    Error,
    Warning,
    Pragma,
    Ident,
    Assert,
    Unassert,
}

const DIRECTIVES: &[(&str, Directive)] = &[
    ("define", Directive::Define),
    ("endif", Directive::EndIf),
    ("if", Directive::If(Test::Expression)),
    ("ifdef", Directive::If(Test::Defined)),
    ("ifndef", Directive::If(Test::Undefined)),
    ("else", Directive::Else),
    ("include", Directive::Include),
    ("undef", Directive::Undefine),
    ("elif", Directive::ElseIf(Test::Expression)),
    ("elifdef", Directive::ElseIf(Test::Defined)),
    ("elifndef", Directive::ElseIf(Test::Undefined)),
    ("include_next", Directive::IncludeNext),
    ("import", Directive::Import),
    ("embed", Directive::Embed),
    ("line", Directive::Line),
    ("error", Directive::Error),
    ("warning", Directive::Warning),
    ("pragma", Directive::Pragma),
    ("ident", Directive::Ident),
    ("sccs", Directive::Ident),
    ("assert", Directive::Assert),
    ("unassert", Directive::Unassert),
];

impl Preprocessor<'_> {
    pub(super) fn directive_named(&self, name: Token) -> Option<Directive> {
        let spelling = self.spelling(name);
        DIRECTIVES.iter().find(|(known, _)| known.as_bytes() == spelling).map(|(_, directive)| *directive)
    }

    /// Carries out the directive that `hash` starts. Returns false if, in assembly, it starts a comment instead.
    pub(super) fn directive(&mut self, hash: Token) -> bool {
        crate::source::set_focus(hash.loc);
        self.frame.lexer.in_directive = true;
        let name = self.lex();
        let directive = self.directive_named(name);
        if directive.is_none() && name.kind != TokenKind::EndOfLine && self.env.dialect.assembly {
            (self.frame.peeked, self.frame.lexer.in_directive) = (Some(name), false);
            return false;
        }
        if let Some(directives) = &mut self.directives {
            directives.push(hash.loc);
        }
        if !matches!(directive, Some(Directive::If(_))) {
            self.frame.guard.see_content();
        }
        // A directive may stand among a macro's arguments, but is no part of them.
        let outer = (std::mem::take(&mut self.argument_depth), self.owed_spacing);
        let outcome = match directive {
            Some(Directive::Include | Directive::IncludeNext | Directive::Import) => {
                self.include(name, directive == Some(Directive::IncludeNext), directive == Some(Directive::Import))
            }
            Some(Directive::Embed) => self.embed(hash),
            Some(Directive::Define) => self.define(),
            Some(Directive::Assert) => self.assert(),
            Some(Directive::Unassert) => self.unassert(),
            Some(Directive::Undefine) => self.undefine(),
            Some(Directive::If(test)) => self.open_conditional(name, test),
            Some(directive @ (Directive::ElseIf(_) | Directive::Else)) => self.end_taken_group(name, directive),
            Some(Directive::EndIf) => self.close_conditional(name),
            Some(Directive::Line) => {
                let number = self.expanded();
                self.line(number, false, None)
            }
            Some(Directive::Error) => {
                Err(msg::error_directive(format!("#error {}", self.rest_as_text()).trim_end()).at(name.loc))
            }
            Some(Directive::Warning) => Err(msg::warning_directive(self.rest_as_text()).at(name.loc)),
            Some(Directive::Pragma) => {
                let tokens = self.rest_of_line();
                self.pragma(hash.loc, tokens)
            }
            Some(Directive::Ident) => {
                let tokens = self.rest_of_line();
                let operand = self.expand_tokens(&tokens).into_iter().next();
                let string = operand.filter(|token| token.kind == TokenKind::String);
                self.events.extend(string.map(|string| Event::Ident(hash.loc, string)));
                Ok(())
            }
            None if name.kind == TokenKind::Number => self.line(name, true, None),
            None if name.kind == TokenKind::EndOfLine
                || (name.kind == TokenKind::Bang && hash.loc == Loc::MAIN_FILE_START) =>
            {
                Ok(())
            }
            None => {
                let name_text = self.text(name);
                let help = suggest(&name_text, DIRECTIVES.iter().map(|(known, _)| *known));
                Err(msg::unknown_directive(name_text).at(name.loc).help(help))
            }
        };
        outcome.unwrap_or_else(|diagnostic| self.reject_directive(diagnostic));
        self.finish_directive();
        (self.argument_depth, self.owed_spacing) = outer;
        true
    }

    pub(super) fn reject_directive(&mut self, diagnostic: Diagnostic) {
        match self.pasted_character_at(diagnostic.loc).filter(|_| diagnostic.message.class == Class::Error) {
            _ if self.stopped => {}
            // What follows would miss the header or macro that was meant.
            Some(cause) => self.stop(cause),
            None => self.env.diagnostics.report(diagnostic),
        }
    }

    /// Explains the token there, if it is a stray one outside ASCII.
    fn pasted_character_at(&self, loc: Loc) -> Option<Diagnostic> {
        let sources = &*self.env.sources;
        let (file, offset) = sources.locate(Some(sources.spelling_loc(loc)).filter(|loc| loc.is_known())?);
        let text = sources.file(file).text.get(offset as usize..)?;
        let token = text.first().filter(|byte| !byte.is_ascii()).map(|_| scan(text, self.syntax))?;
        (token.kind == TokenKind::Stray).then(|| stray::explain(&text[..token.len], loc))
    }

    /// Drops what is left of the directive's line. It does nothing once that is done.
    pub(super) fn finish_directive(&mut self) {
        if self.frame.lexer.in_directive {
            self.drop_rest_of_line();
            self.frame.lexer.in_directive = false;
        }
    }

    pub(super) fn drop_rest_of_line(&mut self) {
        while !self.pending.is_empty() {
            self.unexpanded();
        }
        self.frame.peeked = None;
        self.frame.lexer.skip_line();
    }

    pub(super) fn expect_end_of_line(&mut self, directive: &str) {
        let token = self.unexpanded();
        if token.kind != TokenKind::EndOfLine {
            self.report(token.loc, msg::extra_tokens(directive));
        }
    }

    fn rest_of_line(&mut self) -> Vec<Token> {
        std::iter::from_fn(|| Some(self.lex()).filter(|token| token.kind != TokenKind::EndOfLine)).collect()
    }

    fn rest_as_text(&mut self) -> String {
        let tokens = self.rest_of_line();
        String::from_utf8_lossy(&self.spell(&tokens)).into_owned()
    }

    /// `#line 7 "name"`, or the line marker `# 7 "name" flags`. It numbers `next_line`, or else the lexer's next line.
    pub(super) fn line(&mut self, number: Token, is_marker: bool, next_line: Option<Loc>) -> Result<(), Diagnostic> {
        let digits = self.text(number).replace('\'', "");
        let line = digits.parse::<u32>().ok().filter(|_| number.kind == TokenKind::Number);
        let line = line.ok_or_else(|| msg::malformed_line_directive().at(number.loc))?;
        let name = self.expanded();
        let path = match name.kind {
            TokenKind::String => OsString::from_vec(quoted::narrow_bytes(self.spelling(name))).into(),
            TokenKind::EndOfLine => self.env.sources.position(number.loc).path.to_owned(),
            _ => return Err(msg::malformed_line_directive().at(name.loc)),
        };

        let flags = (is_marker && name.kind == TokenKind::String).then(|| self.rest_of_line());
        let has_flag = |flag: &[u8]| flags.iter().flatten().any(|&token| self.spelling(token) == flag);
        let sources = &*self.env.sources;
        let here = sources.file_loc(number.loc);
        let is_system = if flags.is_some() { has_flag(b"3") } else { sources.is_system(here) };
        let included_at = match (has_flag(b"1"), has_flag(b"2")) {
            (true, _) => Some(here),
            (false, has_returned) => sources.includers(here).nth(has_returned.into()),
        };

        self.finish_directive();
        let next_line = next_line.unwrap_or(Loc(self.frame.lexer.loc().0 + 1));
        if self.env.sources.locate(next_line).0 == self.frame.file {
            self.env.sources.renumber(next_line, line, path, is_system, included_at);
            self.events.extend(self.env.options.printing.then_some(Event::File(next_line, FileChange::Renumber)));
        }
        Ok(())
    }
}
