//! Feeds the parser, settling what depends on declarations or on more than one token of lookahead.

use std::collections::VecDeque;
use std::convert::Infallible;

use super::builder::Builder;
use super::reader::{Aside, Batch, Lexeme};
use super::terminals::Terminal;
use super::typedefs::NameKind;
use crate::lex::TokenKind;
use crate::source::Loc;

const MOST_SYNTAX_ERRORS: usize = 500;

pub struct Stream<'s> {
    batches: &'s mut dyn Iterator<Item = Batch>,
    builder: &'s Builder,
    lexemes: Vec<Lexeme>,
    position: usize,
    asides: VecDeque<Aside>,
    /// The name whose second terminal is due, and what came before it.
    unclassified: Option<(Lexeme, Terminal)>,
    previous: Terminal,
    /// There were too many errors to go on.
    pub has_given_up: bool,
}

impl<'s> Stream<'s> {
    pub fn new(batches: &'s mut dyn Iterator<Item = Batch>, builder: &'s Builder) -> Self {
        Stream {
            batches,
            builder,
            lexemes: Vec::new(),
            position: 0,
            asides: VecDeque::new(),
            unclassified: None,
            previous: Terminal::Semicolon,
            has_given_up: false,
        }
    }

    /// Gives nothing past the end of the file.
    #[inline]
    fn at(&mut self, distance: usize) -> Option<Lexeme> {
        self.lexemes.get(self.position + distance).copied().or_else(|| self.after_refill(distance))
    }

    #[cold]
    fn after_refill(&mut self, distance: usize) -> Option<Lexeme> {
        let batch = self.batches.next()?;
        let unread = std::mem::replace(&mut self.lexemes, batch.lexemes);
        self.lexemes.splice(..0, unread[std::mem::take(&mut self.position)..].iter().copied());
        self.asides.extend(batch.asides);
        self.at(distance)
    }

    fn peek(&mut self, distance: usize) -> Terminal {
        let ahead = (0..).map_while(|distance| self.at(distance)).map(|lexeme| lexeme.terminal);
        ahead.filter(|terminal| !matches!(terminal, Terminal::Ignored)).nth(distance).unwrap_or(Terminal::Ignored)
    }

    fn starts_specifiers(&self, terminal: Terminal) -> bool {
        match terminal {
            Terminal::Name(name) => self.builder.typedefs.borrow().kind(name) == NameKind::Type,
            Terminal::AtomicSpecifier => true,
            _ => terminal.starts_specifiers(),
        }
    }

    /// Whether an undeclared name stands where only a type would fit. No valid program depends on the answer: it
    /// lets the attribute pass say "unknown type name", and the parse go on.
    fn looks_like_type(&mut self, name: Lexeme, before: Terminal) -> bool {
        use Terminal::*;
        let starts_declaration =
            matches!(before, Semicolon | LeftBrace(_) | RightBrace | Storage(_) | Qualifier(_) | FunctionSpecifier(_));
        if !starts_declaration && !matches!(before, LeftParen | Comma | RightParen | Colon) {
            return false;
        }
        match self.peek(0) {
            Name(_) | Qualifier(_) => !self.builder.after_parameter_names.get(),
            Star => starts_declaration || !name.is_in_braces || matches!(self.peek(1), RightParen | Star),
            _ => false,
        }
    }

    #[inline]
    fn classify(&mut self, name: Lexeme, before: Terminal) -> Terminal {
        let kind = self.builder.typedefs.borrow().kind(name.token.text);
        let is_type = kind == NameKind::Type || kind == NameKind::Undeclared && self.looks_like_type(name, before);
        if is_type { Terminal::IsType } else { Terminal::IsVariable }
    }

    /// Whether the parameter declarations of an old-style definition start here.
    fn starts_old_style(&self, lexeme: Lexeme) -> bool {
        matches!(self.previous, Terminal::RightParen | Terminal::RightBracket)
            && !lexeme.is_in_braces
            && !lexeme.is_in_parentheses
            && self.starts_specifiers(lexeme.terminal)
    }

    #[cold]
    fn take_aside(&mut self, next: Loc) {
        match self.asides.pop_front().expect("each mark has its aside") {
            Aside::Defaults(defaults) => self.builder.defaults.set(defaults),
            Aside::Floats(mode, pragma) => {
                let ast = &mut *self.builder.ast.borrow_mut();
                ast.float_scopes.modes.push((ast.exprs.next_key(), mode));
                ast.float_scopes.written.extend(pragma.map(|text| (next, text)));
            }
            Aside::Stray(diagnostic) => self.builder.note_stray(diagnostic),
        }
    }

    #[cold]
    fn give_up(&mut self) {
        self.batches.for_each(drop);
        (self.position, self.has_given_up) = (self.lexemes.len(), true);
    }
}

impl Iterator for Stream<'_> {
    type Item = Result<(Loc, Terminal, Loc), Infallible>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.builder.is_too_deep_to_recover.get() {
            self.give_up();
            return None;
        }
        if let Some((name, before)) = self.unclassified.take() {
            return Some(Ok((name.token.loc, self.classify(name, before), name.token.loc)));
        }
        let mut lexeme = self.at(0)?;
        while matches!(lexeme.terminal, Terminal::Ignored) {
            if lexeme.token.kind == TokenKind::EndOfFile {
                self.builder.history.record(lexeme.token);
                return None;
            }
            self.take_aside(lexeme.token.loc);
            self.position += 1;
            lexeme = self.at(0)?;
        }
        let (loc, mut terminal) = (lexeme.token.loc, lexeme.terminal);
        self.builder.history.record(lexeme.token);
        if self.builder.after_parameter_names.get() && self.starts_old_style(lexeme) {
            self.builder.after_parameter_names.set(false);
            self.previous = Terminal::OldStyle;
            return Some(Ok((loc, Terminal::OldStyle, loc)));
        }
        self.position += 1;
        match terminal {
            Terminal::Name(_) => self.unclassified = Some((lexeme, self.previous)),
            Terminal::LeftBrace(_) | Terminal::Semicolon => {
                self.builder.after_parameter_names.set(false);
                if self.builder.error_count() > MOST_SYNTAX_ERRORS {
                    self.give_up();
                }
            }
            // After a tag, a colon starts either the underlying type or a bit-field's width.
            Terminal::EnumColon => {
                let next = self.peek(0);
                terminal = if self.starts_specifiers(next) { Terminal::EnumColon } else { Terminal::Colon };
            }
            _ => {}
        }
        self.previous = terminal;
        Some(Ok((loc, terminal, loc)))
    }
}
