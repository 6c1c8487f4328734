//! Turns preprocessing tokens into the grammar's terminals, as far as that takes no knowledge of declarations.
//!
//! It works a batch at a time and shares nothing with the parser, so the two can run on different threads.

use std::collections::VecDeque;

use cranelift_entity::SecondaryMap;

use super::ast::{Constant, Qualifier};
use super::float_pragmas::FloatPragmas;
use super::keywords::keywords;
use super::pragmas::{Defaults, PragmaState, as_advice};
use super::terminals::Terminal;
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::dialect::floating::FloatMode;
use crate::lex::stray::{self, DOUBLE_QUOTES, SINGLE_QUOTES};
use crate::lex::{Token, TokenFlags, TokenKind};
use crate::preprocess::{Event, Preprocessor, Query};
use crate::source::Symbol;

const MOST_NESTED_BRACKETS: u32 = 100_000;
/// Batches start small, so that the parser starts soon. They grow, since handing one over may have to wake a thread.
const FIRST_BATCH_SIZE: usize = 1024;
const LARGEST_BATCH_SIZE: usize = 4096;
const BATCH_GROWTH: usize = 32;

#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: Token,
    /// `Ignored` stands for the end of the file, or else for the next [`Aside`].
    pub terminal: Terminal,
    pub is_in_braces: bool,
    pub is_in_parentheses: bool,
}

/// What the parser must learn in its place among the tokens.
pub enum Aside {
    Defaults(Defaults),
    /// The mode from here on, and the pragma that gives it unless a scope has ended.
    Floats(FloatMode, Option<String>),
    Stray(Diagnostic),
}

#[derive(Default)]
pub struct Batch {
    pub lexemes: Vec<Lexeme>,
    pub asides: Vec<Aside>,
}

pub struct Reader<'r, 'a> {
    preprocessor: &'r mut Preprocessor<'a>,
    keywords: SecondaryMap<Symbol, Option<Terminal>>,
    pub pragmas: PragmaState,
    floats: FloatPragmas,
    ahead: VecDeque<Token>,
    batch: Batch,
    batch_size: usize,
    has_ended: bool,
    braces: u32,
    parens: u32,
    /// Within an attribute list, the value of `parens` at which its names stand.
    attribute_level: Option<u32>,
    /// Between `enum` and its body, the value of `parens` there.
    enum_level: Option<u32>,
}

impl Iterator for Reader<'_, '_> {
    type Item = Batch;

    /// The last batch ends with the end of the file.
    fn next(&mut self) -> Option<Batch> {
        if self.has_ended {
            return None;
        }
        self.batch.lexemes.reserve(self.batch_size + 1);
        while self.batch.lexemes.len() < self.batch_size && !self.has_ended {
            let token = self.ahead.pop_front().unwrap_or_else(|| self.read());
            if let Some(terminal) = self.terminal(token) {
                self.add(token, terminal);
            }
        }
        self.batch_size = (self.batch_size + BATCH_GROWTH).min(LARGEST_BATCH_SIZE);
        Some(std::mem::take(&mut self.batch))
    }
}

impl<'r, 'a> Reader<'r, 'a> {
    pub fn new(preprocessor: &'r mut Preprocessor<'a>) -> Self {
        let mut table = SecondaryMap::new();
        for (word, terminal) in keywords(preprocessor.env.dialect) {
            table[preprocessor.env.names.intern(word.as_bytes())] = Some(terminal);
        }
        Reader {
            floats: FloatPragmas::new(preprocessor.env.dialect.floats),
            preprocessor,
            keywords: table,
            pragmas: PragmaState::default(),
            ahead: VecDeque::new(),
            batch: Batch::default(),
            batch_size: FIRST_BATCH_SIZE,
            has_ended: false,
            braces: 0,
            parens: 0,
            attribute_level: None,
            enum_level: None,
        }
    }

    #[inline]
    fn add(&mut self, token: Token, terminal: Terminal) {
        let (is_in_braces, is_in_parentheses) = (self.braces > 0, self.parens > 0);
        self.batch.lexemes.push(Lexeme { token, terminal, is_in_braces, is_in_parentheses });
    }

    fn set_aside(&mut self, token: Token, aside: Aside) {
        self.add(Token { kind: TokenKind::Stray, ..token }, Terminal::Ignored);
        self.batch.asides.push(aside);
    }

    #[inline]
    fn read(&mut self) -> Token {
        let token = self.preprocessor.next_token();
        if !self.preprocessor.events.is_empty() {
            self.follow_pragmas(token);
        }
        token
    }

    #[cold]
    fn follow_pragmas(&mut self, next: Token) {
        let before = self.pragmas.defaults();
        for event in std::mem::take(&mut self.preprocessor.events) {
            if let Event::Ident(loc, string) = event {
                self.pragmas.identify(loc, string, self.preprocessor.env.names);
            }
            let Event::Pragma(loc, tokens) = event else { continue };
            match self.floats.apply(&tokens, self.preprocessor.env.names, self.braces) {
                Some(Ok(text)) => self.set_aside(next, Aside::Floats(self.floats.mode, Some(text))),
                Some(Err(message)) => self.preprocessor.env.diagnostics.report(as_advice(message).at(tokens[0].loc)),
                None => self.pragmas.apply(loc, &tokens, next.loc, &mut self.preprocessor.env),
            }
        }
        if self.pragmas.defaults() != before {
            self.set_aside(next, Aside::Defaults(self.pragmas.defaults()));
        }
    }

    fn peek(&mut self) -> Token {
        if self.ahead.is_empty() {
            let token = self.read();
            self.ahead.push_back(token);
        }
        self.ahead[0]
    }

    /// Gives nothing for a token that the parser is not to see.
    #[inline]
    fn terminal(&mut self, token: Token) -> Option<Terminal> {
        Some(match token.kind {
            TokenKind::Identifier => return self.word(token),
            TokenKind::Number => Terminal::Constant(Constant::Number(token.text)),
            TokenKind::Character => Terminal::Constant(Constant::Character(token.text)),
            TokenKind::Embed => Terminal::Constant(Constant::Embedded(token.text)),
            TokenKind::String => Terminal::String(token.text),
            TokenKind::EndOfFile => {
                self.has_ended = true;
                Terminal::Ignored
            }
            _ => {
                return self.punctuator(token).or_else(|| self.pass_stray(token));
            }
        })
    }

    #[inline]
    fn word(&mut self, token: Token) -> Option<Terminal> {
        if self.attribute_level == Some(self.parens) {
            self.skip_unknown_arguments(token);
            return Some(Terminal::Name(token.text));
        }
        let Some(keyword) = self.keywords[token.text] else { return Some(Terminal::Name(token.text)) };
        match keyword {
            Terminal::Ignored => return None,
            Terminal::Qualifier(Qualifier::Atomic) if self.peek().kind == TokenKind::LeftParen => {
                return Some(Terminal::AtomicSpecifier);
            }
            Terminal::Attribute => self.attribute_level = Some(self.parens + 2),
            Terminal::Enum => self.enum_level = Some(self.parens),
            _ => {}
        }
        Some(keyword)
    }

    /// The arguments of an attribute that kilncc does not know may be any balanced tokens (C23 6.7.13.2).
    fn skip_unknown_arguments(&mut self, attribute: Token) {
        if self.peek().kind != TokenKind::LeftParen {
            return;
        }
        let env = &self.preprocessor.env;
        if (env.answer)(Query::Attribute, &env.names.text(attribute.text), env.dialect, env.target) != 0 {
            return;
        }
        let mut depth = 0;
        while self.peek().kind != TokenKind::EndOfFile {
            match self.ahead.pop_front().map(|token| token.kind) {
                Some(TokenKind::LeftParen) => depth += 1,
                Some(TokenKind::RightParen) if depth == 1 => return,
                Some(TokenKind::RightParen) => depth -= 1,
                _ => {}
            }
        }
    }

    /// Keeps track of nesting, and of the contexts that this punctuator ends.
    #[inline]
    fn punctuator(&mut self, token: Token) -> Option<Terminal> {
        match token.kind {
            TokenKind::LeftBracket if self.peek().kind == TokenKind::LeftBracket => {
                self.ahead.pop_front();
                self.parens += 2;
                self.attribute_level = Some(self.parens);
                return Some(Terminal::AttributeBrackets);
            }
            TokenKind::LeftParen | TokenKind::LeftBracket => self.parens += 1,
            TokenKind::RightParen | TokenKind::RightBracket => {
                self.parens = self.parens.saturating_sub(1);
                self.attribute_level.take_if(|level| *level > self.parens);
                self.enum_level.take_if(|level| *level > self.parens);
            }
            TokenKind::LeftBrace | TokenKind::Semicolon => {
                (self.enum_level, self.attribute_level) = (None, None);

                if token.kind == TokenKind::LeftBrace {
                    self.braces += 1;
                    return Some(Terminal::LeftBrace(self.pragmas.packing));
                }
            }
            TokenKind::RightBrace => {
                if self.floats.close_braces(self.braces) {
                    self.set_aside(token, Aside::Floats(self.floats.mode, None));
                }
                self.braces = self.braces.saturating_sub(1);
            }
            TokenKind::ColonColon => self.ahead.push_front(Token { kind: TokenKind::Colon, ..token }),
            TokenKind::Colon if self.enum_level.take_if(|level| *level == self.parens).is_some() => {
                return Some(Terminal::EnumColon);
            }
            _ => {}
        }
        if self.parens + self.braces > MOST_NESTED_BRACKETS {
            self.preprocessor.stop(msg::nested_too_deeply(MOST_NESTED_BRACKETS).at(token.loc));
        }
        Terminal::of_punctuator(token.kind)
    }

    /// Text between curly quotes was meant as a literal, so it becomes one rather than a run of further errors.
    #[cold]
    fn pass_stray(&mut self, token: Token) -> Option<Terminal> {
        self.set_aside(token, Aside::Stray(stray::explain(token.spelling(self.preprocessor.env.names), token.loc)));
        let (stand_in, marks) = match token.spelling(self.preprocessor.env.names) {
            quote if is_one_of(quote, DOUBLE_QUOTES) => ("\"\"", DOUBLE_QUOTES),
            quote if is_one_of(quote, SINGLE_QUOTES) => ("' '", SINGLE_QUOTES),
            _ => return None,
        };
        while self.peek().kind != TokenKind::EndOfFile && !self.peek().flags.contains(TokenFlags::LINE_START) {
            let next = self.peek();
            let spelling = next.spelling(self.preprocessor.env.names);
            // An apostrophe takes the rest of the line with it. The parser knows not to report what follows from that.
            if next.kind == TokenKind::Stray && matches!(spelling, [b'"' | b'\'', ..]) {
                return None;
            }
            self.ahead.clear();
            if is_one_of(spelling, marks) {
                break;
            }
        }
        let text = self.preprocessor.env.names.intern(stand_in.as_bytes());
        Some(if marks == DOUBLE_QUOTES {
            Terminal::String(text)
        } else {
            Terminal::Constant(Constant::Character(text))
        })
    }
}

fn is_one_of(spelling: &[u8], marks: [char; 3]) -> bool {
    std::str::from_utf8(spelling).is_ok_and(|text| text.starts_with(marks))
}
