//! Puts a syntax error in C's words, from the set of terminals that would have fitted and the tokens around it.

use std::cell::Cell;
use std::convert::Infallible;

use lalrpop_util::ParseError;
use rustc_hash::FxHashSet;

use super::terminals::Terminal;
use crate::diagnostics::{Diagnostic, Diagnostics, messages as msg, suggest};
use crate::lex::{Token, TokenKind};
use crate::source::{Loc, Names, SourceMap, Symbol};

const REMEMBERED_TOKENS: usize = 1024;
const STATEMENT_WORDS: [&str; 10] =
    ["return", "while", "switch", "else", "goto", "for", "if", "break", "continue", "case"];

/// The latest tokens. Recovery has read past an error by the time that it reports it.
pub struct History {
    ring: Box<[Cell<Token>; REMEMBERED_TOKENS]>,
    count: Cell<usize>,
}

impl Default for History {
    fn default() -> Self {
        let blank = Token::new(TokenKind::Semicolon, Symbol::EMPTY, Loc::default());
        History { ring: Box::new(std::array::from_fn(|_| Cell::new(blank))), count: Cell::new(0) }
    }
}

pub enum SyntaxError {
    Unexpected(Box<Unexpected>),
    Stray(Box<Diagnostic>),
    UnterminatedMember(Loc),
}

pub struct Unexpected {
    found: Token,
    terminal: Option<Terminal>,
    /// The tokens before it, latest first.
    before: Vec<Token>,
    expected: Vec<String>,
}

impl History {
    #[inline]
    pub fn record(&self, token: Token) {
        self.ring[self.count.get() % REMEMBERED_TOKENS].set(token);
        self.count.set(self.count.get() + 1);
    }

    /// Gathers what a message needs, and adds the names in the broken construct to `skipped`.
    pub fn describe(
        &self,
        error: ParseError<Loc, Terminal, Infallible>,
        skipped: &mut FxHashSet<Symbol>,
    ) -> Option<SyntaxError> {
        let count = self.count.get();
        let mut tokens: Vec<_> = (count.saturating_sub(REMEMBERED_TOKENS)..count)
            .rev()
            .map(|index| self.ring[index % REMEMBERED_TOKENS].get())
            .collect();
        let (terminal, loc, expected) = match error {
            ParseError::UnrecognizedToken { token: (loc, terminal, _), expected } => (Some(terminal), loc, expected),
            ParseError::UnrecognizedEof { expected, .. } => (None, tokens.first()?.loc, expected),
            _ => return None,
        };
        let at = tokens.iter().position(|token| token.loc == loc).unwrap_or(tokens.len() - 1);
        let ends_construct = |token: &&Token| matches!(token.kind, TokenKind::Semicolon | TokenKind::RightBrace);
        let broken = tokens[..=at].iter().chain(tokens[at + 1..].iter().take_while(|token| !ends_construct(token)));
        skipped.extend(broken.filter(|token| token.kind == TokenKind::Identifier).map(|token| token.text));
        let before = tokens.split_off(at + 1);
        let expected = expected.iter().map(|name| name.trim_matches('"').to_owned()).collect();
        Some(SyntaxError::Unexpected(Box::new(Unexpected {
            found: Token { loc, ..tokens[at] },
            terminal,
            before,
            expected,
        })))
    }
}

/// Reports the errors, leaving out those that most likely follow from the one before.
pub fn report(
    errors: Vec<SyntaxError>,
    cut_short: bool,
    names: &Names,
    sources: &SourceMap,
    diagnostics: &Diagnostics,
) {
    let mut last_line = None;
    let mut after_open_literal = false;
    // Pasted text has the same character on every line, and one message is enough to have them all replaced.
    let mut named = rustc_hash::FxHashSet::default();
    for error in errors {
        let (diagnostic, loc, follows) = match error {
            SyntaxError::UnterminatedMember(loc) => {
                diagnostics.report(msg::unterminated_member().at(loc).after_token());
                continue;
            }
            SyntaxError::Stray(diagnostic) => {
                let is_pasted = diagnostic.message.code == "stray_character" && diagnostic.help.is_some();
                let kind = (sources.position(diagnostic.loc).path, diagnostic.message.text.clone());
                (*diagnostic.clone(), diagnostic.loc, is_pasted && !named.insert(kind))
            }
            SyntaxError::Unexpected(error) => {
                let at_end = error.terminal.is_none();
                let orphaned = at_end || matches!(error.terminal, Some(Terminal::Else)) || error.closes_nothing();
                (
                    error.explain(names, sources),
                    error.found.loc,
                    (at_end && cut_short) || (orphaned && last_line.is_some()) || after_open_literal,
                )
            }
        };
        let line = Some(sources.position(loc)).map(|position| (position.path, position.line));
        after_open_literal = diagnostic.message.code == "unterminated_literal";
        if std::mem::replace(&mut last_line, line) != line && !follows {
            diagnostics.report(diagnostic);
        }
    }
}

impl Unexpected {
    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected == terminal)
    }

    /// The nearest bracket before the error that is still open.
    fn open_bracket(&self, open: TokenKind, close: TokenKind) -> Loc {
        let mut depth = 0;
        let found = self.before.iter().find(|token| {
            depth += i32::from(token.kind == close) - i32::from(token.kind == open);
            depth < 0
        });
        found.map_or(Loc::default(), |token| token.loc)
    }

    fn closes_nothing(&self) -> bool {
        matches!(self.terminal, Some(Terminal::RightBrace))
            && self.expects("_Static_assert")
            && !self.expects("}")
            && !self.expects("if")
    }

    /// The tokens before the nearest parenthesis that is still open, latest first.
    fn before_parenthesis(&self) -> &[Token] {
        let open = self.open_bracket(TokenKind::LeftParen, TokenKind::RightParen);
        self.before.iter().position(|token| token.loc == open).map_or(&[], |at| &self.before[at + 1..])
    }

    /// The first `{` that is closed by a `}` with less indentation than its own line has. Its own `}` is likely the one that is missing.
    fn misaligned_braces(&self, sources: &SourceMap) -> Option<(Loc, Loc)> {
        let indentation = |loc: Loc| {
            let (file, offset) = sources.locate(sources.file_loc(loc));
            let file = sources.file(file);
            file.text[file.line_at(offset).1 as usize..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
        };
        let mut open = Vec::new();
        self.before.iter().rev().filter(|token| !token.loc.is_in_macro()).find_map(|token| match token.kind {
            TokenKind::LeftBrace => {
                open.push(token.loc);
                None
            }
            TokenKind::RightBrace => {
                open.pop().filter(|&left| indentation(left) > indentation(token.loc)).zip(Some(token.loc))
            }
            _ => None,
        })
    }

    fn explain(&self, names: &Names, sources: &SourceMap) -> Diagnostic {
        let text = |token: Token| String::from_utf8_lossy(token.spelling(names)).chars().take(40).collect::<String>();
        let found =
            if self.terminal.is_some() { format!("'{}'", text(self.found)) } else { "the end of the file".into() };
        let previous = self.before.first().map_or(self.found.loc, |token| token.loc);
        let expected = |what: &str| match self.terminal {
            Some(_) => msg::expected_before(what, &found).at(self.found.loc),
            None => msg::expected_before(what, &found).at(previous).after_token(),
        };
        let closing = |what: &str, open, close| {
            let opener = format!("to match this '{}'", TokenKind::punctuator(open).unwrap_or_default());
            expected(what).label(self.open_bracket(open, close), opener)
        };
        let parenthesis = |what| closing(what, TokenKind::LeftParen, TokenKind::RightParen);
        let brace = |what| closing(what, TokenKind::LeftBrace, TokenKind::RightBrace);
        match self.terminal {
            Some(Terminal::IsType) => return msg::unexpected_type_name(text(self.found)).at(self.found.loc),
            Some(Terminal::IsVariable) => return msg::unknown_type_name(text(self.found)).at(self.found.loc),
            Some(Terminal::Else) if self.expects("while") && self.expects("if") => {
                return msg::else_without_if().at(self.found.loc);
            }
            Some(_) if self.closes_nothing() => return msg::brace_without_block().at(self.found.loc),
            None if self.expects("}") => {
                return match self.misaligned_braces(sources) {
                    Some((left, right)) => expected("'}'")
                        .label(left, "this may be the one that is not closed")
                        .label(right, "since this is indented less"),
                    None => brace("'}'"),
                };
            }
            _ => {}
        }
        let follows = |kind| self.before.first().is_some_and(|token| token.kind == kind);
        let owner = self.before_parenthesis().first();
        let is_owned_by = |words: &[&str]| owner.is_some_and(|&token| words.contains(&&*text(token)));
        let is_word = self.found.kind == TokenKind::Identifier && self.terminal.is_some();
        let starts = (self.expects("if"), self.expects("Constant"), self.expects("BasicType"), self.expects("Name"));
        match starts {
            (true, ..) => expected("a statement"),
            (_, true, ..)
                if self.expects(")") && self.before.first().is_some_and(|token| token.kind == TokenKind::LeftParen) =>
            {
                parenthesis("an expression or ')'")
            }
            (_, true, ..) if !(self.expects(";") && matches!(self.terminal, Some(Terminal::RightBrace))) => {
                expected("an expression")
            }
            (_, _, true, _) if self.expects("_Static_assert") => expected("a declaration"),
            (_, _, true, _) if self.expects("...") && self.expects(")") => {
                parenthesis("a parameter declaration or ')'")
            }
            (_, _, true, _) if self.expects("...") => expected("a parameter declaration"),
            (.., true) if !self.expects(")") && !self.expects("return") && !self.expects("Constant") => {
                let is_on_line = sources.position(previous).line == sources.position(self.found.loc).line;
                if is_word && is_on_line {
                    msg::keyword_as_name(text(self.found)).at(self.found.loc)
                } else {
                    expected("a name")
                }
            }
            _ if self.expects("{")
                && self.expects(";")
                && follows(TokenKind::RightParen)
                && STATEMENT_WORDS.contains(&&*text(self.found)) =>
            {
                expected("'{' to start the function's body")
            }
            _ if self.expects(";") && is_owned_by(&["for"]) => {
                expected("';'").help("the three parts of a 'for' are separated by ';'".to_owned())
            }
            _ if self.expects(";") => {
                // A `}` may follow an initializer, so the parser has ended the expression by the time that it objects.
                let is_expression = self.expects(",") && !self.expects("=") && self.found.kind == TokenKind::RightBrace;
                let what = if self.expects("?") || is_expression {
                    "expression"
                } else if self.expects(",") {
                    "declaration"
                } else {
                    "statement"
                };
                msg::expected_semicolon(what).at(previous).after_token().help(self.misspelled_keyword(names))
            }
            _ if self.expects(")") => {
                let is_call = owner.is_some_and(|token| token.kind == TokenKind::Identifier)
                    && !is_owned_by(&STATEMENT_WORDS)
                    && !matches!(self.found.kind, TokenKind::Semicolon | TokenKind::LeftBrace);
                parenthesis(if self.expects(",") && (is_call || !self.expects("?")) { "',' or ')'" } else { "')'" })
            }
            _ if self.expects("]") => closing("']'", TokenKind::LeftBracket, TokenKind::RightBracket),
            _ if self.expects("}") => brace("',' or '}'"),
            _ if self.expects("String") => expected("a string literal"),
            _ => {
                let symbol = [":", "(", "{", "=", ",", "while"].into_iter().find(|symbol| self.expects(symbol));
                expected(&symbol.map_or("a type".into(), |symbol| format!("'{symbol}'")))
            }
        }
    }

    /// The statement may have started with a keyword, misspelled.
    fn misspelled_keyword(&self, names: &Names) -> Option<String> {
        let statement = self.before.iter().take_while(|token| {
            !matches!(token.kind, TokenKind::Semicolon | TokenKind::LeftBrace | TokenKind::RightBrace)
        });
        let first = statement.last().filter(|token| token.kind == TokenKind::Identifier)?;
        match &*names.text(first.text) {
            "elif" | "elseif" | "elsif" => Some("did you mean 'else if'?".into()),
            word => suggest(word, STATEMENT_WORDS),
        }
    }
}
