//! `-traditional-cpp`: the preprocessor as it was before the standard, which works on text rather than tokens.
//!
//! It serves input that is not C, so it keeps all white space and knows no `//` comments. The "Traditional Mode" of
//! GCC's preprocessor manual is the specification. Macros live in the ordinary table, and a directive that means what
//! it does in standard C is handed to the ordinary code, through a lexer over its one line.

mod input;
mod macros;

use super::directive::Directive;
use super::print::Printer;
use super::{Event, FileChange, Preprocessor};
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::lex::{Lexer, Token, TokenKind};
use crate::source::{Loc, Symbol};
use input::{COMMENT, Input, Reader};
use macros::Context;

/// A file being read.
struct File {
    reader: Reader,
    conditionals: Vec<Conditional>,
}

/// An `#if` whose `#endif` has not come.
struct Conditional {
    loc: Loc,
    /// The current group is not skipped.
    is_live: bool,
    /// No later group can be taken.
    is_settled: bool,
    seen_else: bool,
}

struct Traditional<'p, 'a> {
    preprocessor: &'p mut Preprocessor<'a>,
    printer: Printer,
    /// The current file is the last.
    files: Vec<File>,
}

pub(super) fn print(preprocessor: &mut Preprocessor, printer: Printer) -> Vec<u8> {
    let mut traditional = Traditional { preprocessor, printer, files: Vec::new() };
    traditional.enter(Loc::MAIN_FILE_START);
    traditional.read_all();
    traditional.printer.finish()
}

impl Traditional<'_, '_> {
    fn file(&mut self) -> &mut File {
        self.files.last_mut().expect("the main file is never left")
    }

    fn is_skipping(&mut self) -> bool {
        self.file().conditionals.last().is_some_and(|conditional| !conditional.is_live)
    }

    fn enter(&mut self, loc: Loc) {
        let sources = &*self.preprocessor.env.sources;
        let file = sources.file(sources.locate(loc).0);
        self.files.push(File { reader: Reader::new(file.text.clone(), file.start), conditionals: Vec::new() });
    }

    fn read_all(&mut self) {
        loop {
            self.follow_events();
            if self.preprocessor.stopped {
                return;
            }
            if self.file().reader.is_at_end() {
                if !self.leave_file() {
                    return;
                }
            } else if !self.directive() {
                self.text_line();
            }
        }
    }

    fn follow_events(&mut self) {
        for mut event in std::mem::take(&mut self.preprocessor.events) {
            match &mut event {
                Event::File(loc, FileChange::Enter) => self.enter(*loc),
                Event::File(loc, FileChange::Return) => {
                    self.files.pop();
                    *loc = self.file().reader.loc();
                }
                _ => {}
            }
            self.printer.event(self.preprocessor, event);
        }
    }

    fn leave_file(&mut self) -> bool {
        if let Some(loc) = self.file().reader.open_comment {
            self.preprocessor.stop(msg::unterminated_comment().at(loc));
        }
        if let Some(conditional) = self.file().conditionals.pop() {
            self.preprocessor.stop(msg::unterminated_conditional().at(conditional.loc));
        }
        self.preprocessor.leave_file()
    }

    fn text_line(&mut self) {
        let context = if self.is_skipping() { Context::Skipped } else { Context::Text };
        let mut input = Input::new(self.file().reader.clone());
        let loc = input.reader.loc();

        let mut line = macros::scan_line(self.preprocessor, &mut input, context);
        input.reader.pass_newline();
        self.file().reader = input.reader;

        if context == Context::Text && !self.preprocessor.frame.discarded {
            line.push(b'\n');
            self.printer.text(self.preprocessor, loc, &line);
        }
    }

    /// Carries out the directive that the next line holds, if it does. Its `#` must be in the first column.
    fn directive(&mut self) -> bool {
        let mut input = Input::new(self.file().reader.clone());
        let hash = Token::new(TokenKind::Hash, Symbol::EMPTY, input.reader.loc());
        if input.next() != Some(b'#') {
            return false;
        }

        let line = macros::scan_line(self.preprocessor, &mut input, Context::Directive);
        let rest = input::trim_start(&line);
        let (word, operands) = rest.split_at(input::name_len(rest));
        let name = self.preprocessor.make_token(TokenKind::Identifier, word, hash.loc);
        let directive = self.preprocessor.directive_named(name);
        if directive.is_none() && !rest.is_empty() && self.preprocessor.env.dialect.assembly {
            return false;
        }

        input.reader.pass_newline();
        self.file().reader = input.reader;
        if let Err(diagnostic) = self.carry_out(directive, name, operands, hash) {
            self.preprocessor.reject_directive(diagnostic);
        }
        self.preprocessor.finish_directive();
        true
    }

    fn carry_out(
        &mut self,
        directive: Option<Directive>,
        name: Token,
        operands: &[u8],
        hash: Token,
    ) -> Result<(), Diagnostic> {
        let word = self.preprocessor.spelling(name).to_vec();
        let is_marker = word.is_empty() && operands.first().is_some_and(u8::is_ascii_digit);
        match directive {
            Some(directive @ (Directive::If(_) | Directive::ElseIf(_) | Directive::Else | Directive::EndIf)) => {
                return self.conditional(directive, name, operands);
            }
            _ if self.is_skipping() => {}
            Some(Directive::Define) => return macros::define(self.preprocessor, operands, hash.loc),
            Some(Directive::Embed) => return Err(msg::unsupported("'#embed' with '-traditional-cpp'").at(hash.loc)),
            Some(Directive::Line) => return self.line(operands, hash.loc, false),
            None if is_marker => return self.line(operands, hash.loc, true),
            Some(Directive::Include | Directive::IncludeNext | Directive::Import) => {
                let is_written_out = matches!(input::trim_start(operands), [b'<' | b'"', ..]);
                let operands = if is_written_out { operands.to_vec() } else { self.expanded(operands, hash.loc) };
                self.lend(&[&word[..], &operands].concat(), hash.loc);
                self.preprocessor.directive(hash);
            }
            _ => {
                self.lend(&[&word, operands].concat(), hash.loc);
                self.preprocessor.directive(hash);
            }
        }
        Ok(())
    }

    fn expanded(&mut self, operands: &[u8], loc: Loc) -> Vec<u8> {
        let mut input = Input::new(Reader::within_line(with_blank_comments(operands), loc));
        macros::scan_line(self.preprocessor, &mut input, Context::Operands)
    }

    /// Makes `text` the rest of the directive that the ordinary preprocessor is reading.
    fn lend(&mut self, text: &[u8], loc: Loc) {
        let mut lexer = Lexer::new(with_blank_comments(text).into(), loc, self.preprocessor.syntax);
        lexer.in_directive = true;
        self.preprocessor.frame.lexer = lexer;
    }

    fn line(&mut self, operands: &[u8], loc: Loc, is_marker: bool) -> Result<(), Diagnostic> {
        let operands = self.expanded(operands, loc);
        self.lend(&operands, loc);

        let number = self.preprocessor.lex();
        let next_line = self.file().reader.loc();
        self.preprocessor.line(number, is_marker, Some(next_line))
    }

    fn conditional(&mut self, directive: Directive, name: Token, operands: &[u8]) -> Result<(), Diagnostic> {
        if let Directive::If(_) = directive {
            let is_settled = self.is_skipping();
            self.file().conditionals.push(Conditional { loc: name.loc, is_live: false, is_settled, seen_else: false });
        }

        let word = self.preprocessor.text(name);
        let mut conditional =
            self.file().conditionals.pop().ok_or_else(|| msg::directive_without_if(&word).at(name.loc))?;
        if directive == Directive::EndIf {
            return Ok(());
        }
        if conditional.seen_else {
            self.preprocessor.report(name.loc, msg::directive_after_else(&word));
        }

        conditional.is_live = match directive {
            _ if conditional.is_settled => false,
            Directive::If(test) | Directive::ElseIf(test) => {
                let operands = if test.is_expression() { self.expanded(operands, name.loc) } else { operands.to_vec() };
                self.lend(&operands, name.loc);
                self.preprocessor.test(name, test).0
            }
            _ => true,
        };
        conditional.is_settled |= conditional.is_live;
        conditional.seen_else |= directive == Directive::Else;
        self.file().conditionals.push(conditional);
        Ok(())
    }
}

/// A whole line. In any directive but `#define`, a comment is a space.
fn with_blank_comments(text: &[u8]) -> Vec<u8> {
    text.iter().map(|&byte| if byte == COMMENT { b' ' } else { byte }).chain([b'\n']).collect()
}
