//! `-E` that leaves macros unexpanded: one file that needs no other, for a compiler cache or a compile elsewhere.
//!
//! The text is copied as written, comments and all, so that diagnostics keep their columns and their macros. Directives
//! are carried out as usual, and those that a later compile could not repeat are cut from the copy.

use super::conditional::Test;
use super::directive::Directive;
use super::print::Printer;
use super::{Event, FileChange, Preprocessor};
use crate::diagnostics::messages as msg;
use crate::lex::{Lexer, Token, TokenFlags, TokenKind};
use crate::source::{Charset, Loc};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unexpanded {
    /// `-frewrite-includes`: the result is source text, to be compiled with the same options.
    RewriteIncludes,
    /// `-fdirectives-only`: the result has no conditionals, and defines every macro, even the predefined ones.
    DirectivesOnly,
}

struct Copier<'p, 'a> {
    preprocessor: &'p mut Preprocessor<'a>,
    printer: Printer,
    mode: Unexpanded,
    /// In the current file, the start of what has been neither copied nor cut.
    rest: Loc,
}

pub(super) fn print(preprocessor: &mut Preprocessor, printer: Printer, mode: Unexpanded) -> Vec<u8> {
    // The text is UTF-8 by now. A byte-order mark says so to a compile that has the same `-finput-charset`.
    let is_converted = preprocessor.env.options.charset.is_some_and(|charset| charset != Charset::UTF_8);
    // Which macros are used, only the later compile can tell.
    preprocessor.is_linted = true;

    let mut copier = Copier { preprocessor, printer, mode, rest: Loc::MAIN_FILE_START };
    copier.copy_all();

    let mut text = copier.printer.finish();
    if is_converted {
        text.splice(..0, "\u{feff}".bytes());
    }
    text
}

impl Copier<'_, '_> {
    fn copy_all(&mut self) {
        self.follow_files();
        loop {
            let token = self.preprocessor.lex();
            match token.kind {
                TokenKind::Hash if token.flags.contains(TokenFlags::LINE_START) => self.directive(token),
                TokenKind::EndOfFile => {
                    self.pass_text_up_to(token.loc);
                    self.printer.end_splice();
                    if !self.preprocessor.leave_file() {
                        return;
                    }
                    self.follow_files();
                }
                _ => self.preprocessor.frame.guard.see_content(),
            }
        }
    }

    /// Marks each change of file or of numbering since the last call.
    fn follow_files(&mut self) {
        for event in std::mem::take(&mut self.preprocessor.events) {
            let Event::File(loc, change) = event else { continue };
            self.printer.change_file(self.preprocessor, loc, change);

            // Reading resumes at the end of the `#include` line.
            let is_at_line_end = change == FileChange::Return && self.preprocessor.env.sources.position(loc).column > 1;
            self.rest = Loc(loc.0 + u32::from(is_at_line_end));
        }
    }

    fn copy_up_to(&mut self, end: Loc) {
        if self.rest < end {
            let sources = &*self.preprocessor.env.sources;
            let (file, offset) = sources.locate(self.rest);
            let text = &sources.file(file).text[offset as usize..][..(end.0 - self.rest.0) as usize];
            self.printer.text(self.preprocessor, self.rest, text);
            self.rest = end;
        }
    }

    /// Passes what lies between directives. A file of `-imacros` gives none of that.
    fn pass_text_up_to(&mut self, end: Loc) {
        if self.preprocessor.frame.discarded || self.is_in_repeated_text() {
            self.printer.end_line();
            self.rest = self.rest.max(end);
        } else {
            self.copy_up_to(end);
        }
    }

    /// Whether these are the predefined macros or those of `-D`, and the later compile has them too.
    fn is_in_repeated_text(&self) -> bool {
        let is_main_file = self.preprocessor.includers.is_empty();
        self.mode == Unexpanded::RewriteIncludes && self.preprocessor.frame.header.is_none() && !is_main_file
    }

    fn directive(&mut self, hash: Token) {
        let frame = &mut self.preprocessor.frame;
        frame.lexer.in_directive = true;
        let name = self.preprocessor.lex();
        self.preprocessor.frame.peeked = Some(name);

        let directive = self.preprocessor.directive_named(name);
        let keeps_conditionals = self.mode == Unexpanded::RewriteIncludes && !self.preprocessor.frame.discarded;
        let is_repeated = self.is_in_repeated_text();
        let depth = self.preprocessor.includers.len();
        let counter = self.preprocessor.counter;

        self.pass_text_up_to(hash.loc);
        if !self.preprocessor.directive(hash) {
            return;
        }

        // A conditional takes in the groups that it skips.
        let frame = self.preprocessor.includers.get(depth).unwrap_or(&self.preprocessor.frame);
        let end = frame.lexer.loc();
        let is_kept = match directive {
            Some(Directive::Define | Directive::Undefine | Directive::Ident) => !is_repeated,
            Some(Directive::Assert | Directive::Unassert) => !is_repeated,
            Some(Directive::Error | Directive::Warning) => keeps_conditionals,
            Some(Directive::If(_) | Directive::ElseIf(_) | Directive::Else | Directive::EndIf) => keeps_conditionals,
            Some(Directive::Pragma) => !self.is_about_own_file(name.loc, end),
            _ => false,
        };

        if is_kept {
            self.answer_file_queries(hash.loc, end);
            self.copy_up_to(end);
        } else {
            self.cut(hash.loc, end);
        }
        if !is_kept && self.preprocessor.counter != counter {
            self.preprocessor.report(name.loc, msg::counter_in_cut_directive());
        }
        if directive == Some(Directive::Pragma) && !is_kept && self.has_line_after(end) {
            // The rest of the file may have become a system header.
            self.printer.change_file(self.preprocessor, self.rest, FileChange::Renumber);
        }

        self.preprocessor.file_queries.clear();
        self.follow_files();
    }

    fn has_line_after(&self, end: Loc) -> bool {
        let sources = &*self.preprocessor.env.sources;
        let (file, offset) = sources.locate(end);
        offset as usize + 1 < sources.file(file).text.len()
    }

    /// Leaves out a directive's lines. The values of an `#embed` take its place.
    fn cut(&mut self, start: Loc, end: Loc) {
        while let Some(token) = self.preprocessor.pending.pop() {
            self.printer.token(self.preprocessor, Token { loc: start, ..token });
        }
        self.printer.end_line();
        self.rest = Loc(end.0 + u32::from(self.has_line_after(end)));
    }

    /// A second reader of the current file, which starts at `loc`.
    fn lexer_at(&self, loc: Loc, end: Loc) -> Lexer {
        let sources = &*self.preprocessor.env.sources;
        let (file, offset) = sources.locate(loc);
        let text = [&sources.file(file).text[offset as usize..][..(end.0 - loc.0) as usize], b"\n"].concat();
        Lexer::new(text.into(), loc, self.preprocessor.syntax)
    }

    /// Whether the pragma at `loc` would mean something else once its file is part of another.
    fn is_about_own_file(&mut self, loc: Loc, end: Loc) -> bool {
        let mut lexer = self.lexer_at(loc, end);
        let words = [(); 3].map(|()| lexer.next(self.preprocessor.env.names));
        matches!(words.map(|word| self.preprocessor.spelling(word)), [_, b"once", _] | [_, _, b"system_header"])
    }

    /// Puts its outcome in the place of each condition that has asked for a file, which a later compile may not find.
    /// `end` is that of the last directive that was read, the only one whose condition can have held.
    fn answer_file_queries(&mut self, start: Loc, end: Loc) {
        let queries = std::mem::take(&mut self.preprocessor.file_queries);
        if queries.is_empty() {
            return;
        }

        let mut lexer = self.lexer_at(start, end);
        loop {
            let hash = lexer.next(self.preprocessor.env.names);
            if hash.kind == TokenKind::EndOfFile {
                return;
            }
            lexer.in_directive = true;
            let name = lexer.next(self.preprocessor.env.names);
            lexer.skip_line();

            // A comment that is never closed runs past the end.
            let line_end = lexer.loc().min(end);
            let directive = self.preprocessor.directive_named(name);
            let is_test = matches!(directive, Some(Directive::If(Test::Expression) | Directive::ElseIf(_)));
            if is_test && queries.iter().any(|query| (hash.loc..=line_end).contains(query)) {
                self.replace_condition(name, line_end, line_end == end);
            }
            lexer.skip_to_directive();
        }
    }

    /// The directive keeps its number of lines, since a line marker would not count in a skipped group.
    fn replace_condition(&mut self, name: Token, end: Loc, holds: bool) {
        self.copy_up_to(name.loc);

        let line_of = |loc| self.preprocessor.env.sources.position(loc).line;
        let newlines = "\n".repeat((line_of(end) - line_of(name.loc)) as usize);
        let text = format!("{} {}{newlines}", self.preprocessor.text(name), u8::from(holds));
        self.printer.text(self.preprocessor, name.loc, text.as_bytes());
        self.rest = end;
    }
}
