//! `#pragma` and `_Pragma`. The preprocessor carries out its own; the rest become events.

use std::sync::Arc;

use super::{Event, Preprocessor};
use crate::diagnostics::{Diagnostic, is_known_warning, messages as msg};
use crate::lex::quoted::{self, Prefix};
use crate::lex::{Lexer, Token, TokenKind};
use crate::source::Loc;

impl Preprocessor<'_> {
    /// C23 6.10.11: the string, less its quotes and their escapes, is read as a pragma's line.
    pub(super) fn pragma_operator(&mut self, name: Token) -> Result<(), Diagnostic> {
        let mut expect = |kind| {
            let token = self.expanded();
            if token.kind != kind {
                self.put_back(token);
                return Err(msg::operand_expected("_Pragma").at(name.loc));
            }
            Ok(token)
        };
        let (_, string, close) =
            (expect(TokenKind::LeftParen)?, expect(TokenKind::String)?, expect(TokenKind::RightParen)?);
        let (mut line, mut rest) = (Vec::new(), Prefix::split(self.spelling(string)).1);
        while let [b'\\', byte @ (b'\\' | b'"'), after @ ..] | [byte, after @ ..] = rest {
            line.push(*byte);
            rest = after;
        }
        line.push(b'\n');
        let mut lexer = Lexer::new(Arc::new(line), Loc::default(), self.syntax);
        lexer.in_directive = true;
        let tokens =
            std::iter::from_fn(|| Some(lexer.next(self.env.names)).filter(|token| token.kind != TokenKind::EndOfLine));
        let tokens = tokens.map(|token| Token { loc: name.loc, ..token }).collect();
        self.pragma(close.loc, tokens)
    }

    pub(super) fn pragma(&mut self, loc: Loc, mut tokens: Vec<Token>) -> Result<(), Diagnostic> {
        let words: Vec<String> = tokens.iter().take(3).map(|&token| self.text(token)).collect();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let file_loc = self.env.sources.file_loc(loc);
        match words[..] {
            ["once", ..] => {
                if let Some(header) = self.frame.header {
                    self.headers.all[header].once = true;
                }
                return Ok(());
            }
            ["push_macro", ..] => {
                let name = self.joined_strings(&tokens);
                let name = self.env.names.intern(name.as_bytes());
                self.pushed_macros.entry(name).or_default().push(self.states[name]);
                return Ok(());
            }
            ["pop_macro", ..] => {
                let name = self.joined_strings(&tokens);
                let name = self.env.names.intern(name.as_bytes());
                if let Some(mut state) = self.pushed_macros.get_mut(&name).and_then(Vec::pop) {
                    state.expanding = self.states[name].expanding;
                    self.states[name] = state;
                    self.note_macro_change(name, file_loc);
                }
                return Ok(());
            }
            ["GCC" | "clang", "system_header", ..] => {
                if !self.includers.is_empty() {
                    self.env.sources.mark_system(file_loc);
                }
                return Ok(());
            }
            ["GCC" | "clang", "poison", ..] => {
                tokens[2..]
                    .iter()
                    .filter(|token| token.kind == TokenKind::Identifier)
                    .for_each(|token| self.states[token.text].poisoned = true);
                return Ok(());
            }
            ["message", ..] | ["GCC", "warning" | "error", ..] => {
                tokens = self.expand_operands(&tokens, if words[0] == "GCC" { 2 } else { 1 });
                let text = self.joined_strings(&tokens);
                self.report(
                    tokens[0].loc,
                    if words.get(1) == Some(&"error") { msg::error_directive(text) } else { msg::pragma_message(text) },
                );
            }
            ["GCC" | "clang", "diagnostic", verb] => {
                let option = Some(self.joined_strings(&tokens)).filter(|option| !option.is_empty());
                if let Some(name) =
                    option.as_ref().and_then(|option| option.strip_prefix("-W")).filter(|name| !is_known_warning(name))
                {
                    self.report(tokens[0].loc, msg::unknown_warning(name));
                }
                if !self.env.diagnostics.apply_pragma(file_loc, verb, option.as_deref()) {
                    self.report(tokens[0].loc, msg::unknown_pragma());
                }
            }
            ["pack" | "weak" | "redefine_extname" | "unroll", ..] => tokens = self.expand_operands(&tokens, 1),
            ["GCC", "unroll", ..] | ["clang", "loop", ..] => tokens = self.expand_operands(&tokens, 2),
            ["GCC", verb @ ("target" | "push_options" | "pop_options" | "reset_options"), ..] => {
                self.follow_target_pragma(verb, &tokens)
            }
            _ => {}
        }
        self.events.push(Event::Pragma(loc, tokens));
        Ok(())
    }

    fn expand_operands(&mut self, tokens: &[Token], keywords: usize) -> Vec<Token> {
        [&tokens[..keywords], &self.expand_tokens(&tokens[keywords..])].concat()
    }

    pub(super) fn joined_strings(&self, tokens: &[Token]) -> String {
        let strings = tokens.iter().filter(|token| token.kind == TokenKind::String);
        String::from_utf8_lossy(
            &strings.flat_map(|&token| quoted::narrow_bytes(self.spelling(token))).collect::<Vec<_>>(),
        )
        .into_owned()
    }
}
