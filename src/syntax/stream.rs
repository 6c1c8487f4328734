//! Turns preprocessing tokens into the grammar's terminals, settling what one token of lookahead cannot.

use std::collections::VecDeque;
use std::convert::Infallible;

use cranelift_entity::SecondaryMap;

use super::ast::{Constant, Qualifier};
use super::builder::Builder;
use super::keywords::keywords;
use super::pragmas::PragmaState;
use super::terminals::Terminal;
use super::typedefs::NameKind;
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::lex::{Token, TokenKind};
use crate::preprocess::{Event, Preprocessor, Query};
use crate::source::{Loc, Symbol};

const MOST_NESTED_BRACKETS: u32 = 100_000;
const MOST_SYNTAX_ERRORS: usize = 500;

pub struct Stream<'s, 'a> {
    preprocessor: &'s mut Preprocessor<'a>,
    builder: &'s Builder,
    keywords: SecondaryMap<Symbol, Option<Terminal>>,
    pragmas: PragmaState,
    ahead: VecDeque<Token>,
    /// The name whose second terminal is due, and what came before it.
    unclassified: Option<(Token, Terminal)>,
    previous: Terminal,
    braces: u32,
    parens: u32,
    /// Within an attribute list, the value of `parens` at which its names stand.
    attribute_level: Option<u32>,
    /// Between `enum` and its body, the value of `parens` there.
    enum_level: Option<u32>,
}

impl<'s, 'a> Stream<'s, 'a> {
    pub fn new(preprocessor: &'s mut Preprocessor<'a>, builder: &'s Builder) -> Self {
        let mut table = SecondaryMap::new();
        for (word, terminal) in keywords(preprocessor.env.dialect) {
            table[preprocessor.env.names.intern(word.as_bytes())] = Some(terminal);
        }
        Stream {
            preprocessor,
            builder,
            keywords: table,
            pragmas: PragmaState::default(),
            ahead: VecDeque::new(),
            unclassified: None,
            previous: Terminal::Semicolon,
            braces: 0,
            parens: 0,
            attribute_level: None,
            enum_level: None,
        }
    }

    #[inline]
    fn read(&mut self) -> Token {
        let token = self.preprocessor.next_token();
        if !self.preprocessor.events.is_empty() {
            for event in std::mem::take(&mut self.preprocessor.events) {
                if let Event::Pragma(loc, tokens) = event {
                    self.pragmas.apply(loc, &tokens, &mut self.preprocessor.env, self.builder);
                }
            }
        }
        token
    }

    fn peek(&mut self, distance: usize) -> Token {
        while self.ahead.len() <= distance {
            let token = self.read();
            self.ahead.push_back(token);
        }
        self.ahead[distance]
    }

    fn keyword(&self, token: Token) -> Option<Terminal> {
        if token.kind == TokenKind::Identifier { self.keywords[token.text] } else { None }
    }

    fn name_kind(&self, token: Token) -> NameKind {
        self.builder.typedefs.borrow().kind(token.text)
    }

    fn starts_specifiers(&self, token: Token) -> bool {
        token.kind == TokenKind::Identifier
            && self.keyword(token).map_or_else(|| self.name_kind(token) == NameKind::Type, Terminal::starts_specifiers)
    }

    /// Whether an undeclared name stands where only a type would fit. No valid program depends on the answer: it
    /// lets the attribute pass say "unknown type name", and the parse go on.
    fn looks_like_type(&mut self, before: Terminal) -> bool {
        use Terminal::*;
        let starts_declaration =
            matches!(before, Semicolon | LeftBrace(_) | RightBrace | Storage(_) | Qualifier(_) | FunctionSpecifier(_));
        if !starts_declaration && !matches!(before, LeftParen | Comma | RightParen | Colon) {
            return false;
        }
        let next = self.peek(0);
        match next.kind {
            TokenKind::Identifier if self.builder.after_parameter_names.get() => false,
            TokenKind::Identifier => matches!(self.keyword(next), None | Some(Qualifier(_))),
            TokenKind::Star if starts_declaration || self.braces == 0 => true,
            TokenKind::Star => matches!(self.peek(1).kind, TokenKind::RightParen | TokenKind::Star),
            _ => false,
        }
    }

    fn word(&mut self, token: Token) -> Terminal {
        if self.builder.after_parameter_names.get()
            && matches!(self.previous, Terminal::RightParen | Terminal::RightBracket)
            && self.braces + self.parens == 0
            && self.starts_specifiers(token)
        {
            self.builder.after_parameter_names.set(false);
            self.ahead.push_front(token);
            return Terminal::OldStyle;
        }
        match self.keywords[token.text].filter(|_| self.attribute_level != Some(self.parens)) {
            None => {
                if self.attribute_level == Some(self.parens) {
                    self.skip_unknown_arguments(token);
                }
                self.unclassified = Some((token, self.previous));
                return Terminal::Name(token.text);
            }
            Some(Terminal::Qualifier(Qualifier::Atomic)) if self.peek(0).kind == TokenKind::LeftParen => {
                return Terminal::AtomicSpecifier;
            }
            Some(Terminal::Attribute) => self.attribute_level = Some(self.parens + 2),
            Some(Terminal::Enum) => self.enum_level = Some(self.parens),
            Some(_) => {}
        }
        self.keywords[token.text].expect("it is a keyword")
    }

    /// The arguments of an attribute that kilncc does not know may be any balanced tokens (C23 6.7.13.2).
    fn skip_unknown_arguments(&mut self, attribute: Token) {
        if self.peek(0).kind != TokenKind::LeftParen {
            return;
        }
        let env = &self.preprocessor.env;
        if (env.answer)(Query::Attribute, &env.names.text(attribute.text), env.dialect, env.target) != 0 {
            return;
        }
        let mut depth = 0;
        while self.peek(0).kind != TokenKind::EndOfFile {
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
            TokenKind::LeftBracket if self.peek(0).kind == TokenKind::LeftBracket => {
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
                self.builder.after_parameter_names.set(false);
                if self.builder.error_count() > MOST_SYNTAX_ERRORS {
                    self.preprocessor.stopped = true;
                }
                if token.kind == TokenKind::LeftBrace {
                    self.braces += 1;
                    return Some(Terminal::LeftBrace(self.pragmas.packing));
                }
            }
            TokenKind::RightBrace => self.braces = self.braces.saturating_sub(1),
            TokenKind::ColonColon => self.ahead.push_front(Token { kind: TokenKind::Colon, ..token }),
            TokenKind::Colon if self.enum_level.take_if(|level| *level == self.parens).is_some() => {
                let next = self.peek(0);
                return Some(if self.starts_specifiers(next) { Terminal::EnumColon } else { Terminal::Colon });
            }
            _ => {}
        }
        if self.parens + self.braces > MOST_NESTED_BRACKETS {
            self.preprocessor.stop(msg::nested_too_deeply(MOST_NESTED_BRACKETS).at(token.loc));
        }
        Terminal::of_punctuator(token.kind)
    }

    #[cold]
    fn stray(&self, token: Token) -> Diagnostic {
        let spelling = token.spelling(self.preprocessor.env.names);
        if let Some(&quote) = spelling.iter().take(3).find(|byte| matches!(byte, b'"' | b'\'')) {
            return msg::unterminated_literal(quote as char).at(token.loc);
        }
        let Some(character) = std::str::from_utf8(spelling).ok().and_then(|text| text.chars().next()) else {
            let help = "outside comments and strings, source must be UTF-8; -finput-charset= names another encoding";
            return msg::stray_character(format_args!("byte 0x{:02X}", spelling[0]))
                .at(token.loc)
                .help(help.to_owned());
        };
        let (what, instead) = match character {
            '“' | '”' | '„' => ("curly quote", "'\"'"),
            '‘' | '’' => ("curly quote", "\"'\""),
            '\u{a0}' | '\u{202f}' => ("no-break space", "a plain space"),
            '\u{2010}'..='\u{2015}' | '\u{2212}' => ("typographic dash", "'-'"),
            _ if character.is_ascii_graphic() => {
                return msg::stray_character(format_args!("'{}'", spelling.escape_ascii())).at(token.loc);
            }
            _ => ("character", "nothing"),
        };
        msg::stray_character(format_args!("{what} U+{:04X}", character as u32))
            .at(token.loc)
            .help(format!("replace it with {instead}"))
    }
}

impl Iterator for Stream<'_, '_> {
    type Item = Result<(Loc, Terminal, Loc), Infallible>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some((name, before)) = self.unclassified.take() {
            let is_type = match self.name_kind(name) {
                NameKind::Undeclared => self.looks_like_type(before),
                kind => kind == NameKind::Type,
            };
            return Some(Ok((name.loc, if is_type { Terminal::IsType } else { Terminal::IsVariable }, name.loc)));
        }
        loop {
            let token = self.ahead.pop_front().unwrap_or_else(|| self.read());
            self.builder.history.record(token);
            self.previous = match token.kind {
                TokenKind::Identifier => match self.word(token) {
                    Terminal::Ignored => continue,
                    terminal => terminal,
                },
                TokenKind::Number => Terminal::Constant(Constant::Number(token.text)),
                TokenKind::Character => Terminal::Constant(Constant::Character(token.text)),
                TokenKind::Embed => Terminal::Constant(Constant::Embedded(token.text)),
                TokenKind::String => Terminal::String(token.text),
                TokenKind::EndOfFile => return None,
                _ => match self.punctuator(token) {
                    Some(terminal) => terminal,
                    None => {
                        self.builder.note_stray(self.stray(token));
                        continue;
                    }
                },
            };
            return Some(Ok((token.loc, self.previous, token.loc)));
        }
    }
}
