//! Macro replacement (C23 6.10.5).
//!
//! An expansion is pushed on a stack of pending tokens, over a marker that re-enables its macro when popped. An
//! argument is expanded by pushing it over an end marker and reading up to that. Rescanning is just reading on.

use std::ops::Range;

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::Preprocessor;
use super::define::{Macro, MacroKind};
use crate::diagnostics::messages as msg;
use crate::lex::{Token, TokenFlags, TokenKind, scan};
use crate::source::{Loc, Span, Symbol, with_stack};

/// The most tokens that expansion may handle in a translation unit, and for one call that is written in a file.
const MOST_EXPANDED_TOKENS: u64 = 200_000_000;
const MOST_TOKENS_OF_CALL: usize = 20_000_000;
/// What a call itself counts as, for the record that is kept of it.
const TOKENS_PER_EXPANSION: usize = 4;
const MOST_NESTED_ARGUMENTS: u32 = 4096;

/// A call's arguments, as ranges of one buffer.
struct Arguments {
    tokens: Vec<Token>,
    written: SmallVec<[Range<usize>; 8]>,
    expanded: SmallVec<[Option<Range<usize>>; 8]>,
    variadic: bool,
    /// Not even a comma stands for the variadic argument.
    variadic_omitted: bool,
}

impl Preprocessor<'_> {
    /// The next token, unexpanded.
    #[inline]
    pub(super) fn unexpanded(&mut self) -> Token {
        loop {
            match self.pending.pop() {
                Some(token) if token.kind == TokenKind::EndOfMacro => self.states[token.text].expanding = false,
                Some(token) if self.stopped && token.kind != TokenKind::EndOfLine => {}
                Some(token) => return token,
                None => {
                    if let Some(token) = self.file_token() {
                        return token;
                    }
                }
            }
        }
    }

    /// The next token that no macro replaces.
    #[inline]
    pub(super) fn expanded(&mut self) -> Token {
        loop {
            let mut token = self.unexpanded();
            token.flags |= std::mem::replace(&mut self.owed_spacing, TokenFlags::empty());
            if token.kind != TokenKind::Identifier || token.flags.contains(TokenFlags::PAINTED) {
                return token;
            }
            let state = self.states[token.text];
            match state.definition() {
                Some(_) if state.expanding => token.flags |= TokenFlags::PAINTED,
                Some(index) if self.expand(token, index) => continue,
                None if state.poisoned && !token.loc.is_in_macro() => {
                    self.report(token.loc, msg::poisoned_identifier(self.text(token)))
                }
                _ => {}
            }
            return token;
        }
    }

    /// Replaces the macro `name`, or returns false if this mention of it is no call.
    fn expand(&mut self, name: Token, index: usize) -> bool {
        let definition = self.macros[index].clone();
        if self.pending.is_empty() && !name.loc.is_in_macro() {
            self.expanded_before_call = self.expanded_tokens;
        }
        match definition.kind {
            MacroKind::Dynamic(dynamic) => return self.expand_dynamic(name, dynamic),
            MacroKind::Object => self.push_expansion(name, name.loc, &definition, None),
            MacroKind::Function { .. } if !self.take_left_paren() => return false,
            MacroKind::Function { variadic } => match self.collect_arguments(name, &definition, variadic) {
                Some((arguments, close)) => self.push_expansion(name, close, &definition, Some(arguments)),
                None => {
                    self.misused_macros.push(name.text);
                    self.pending.push(Token { flags: name.flags | TokenFlags::PAINTED, ..name });
                }
            },
        }
        self.macros[index].is_used = true;
        true
    }

    /// Takes a `(` if it comes next. A directive or the end of the file in between means no.
    pub(super) fn take_left_paren(&mut self) -> bool {
        while let Some(marker) = self.pending.pop_if(|token| token.kind == TokenKind::EndOfMacro) {
            self.states[marker.text].expanding = false;
        }
        if !self.pending.is_empty() {
            return self.pending.pop_if(|token| token.kind == TokenKind::LeftParen).is_some();
        }
        let token = self.lex();
        self.frame.peeked = (!matches!(token.kind, TokenKind::LeftParen | TokenKind::EndOfLine)).then_some(token);
        token.kind == TokenKind::LeftParen
    }

    /// Puts back a token. The lexer repeats the end of a directive or a file by itself.
    pub(super) fn put_back(&mut self, token: Token) {
        if !matches!(token.kind, TokenKind::EndOfLine | TokenKind::EndOfFile)
            || (token.kind == TokenKind::EndOfLine && self.argument_depth > 0)
        {
            self.pending.push(token);
        }
    }

    fn collect_arguments(&mut self, name: Token, definition: &Macro, variadic: bool) -> Option<(Arguments, Loc)> {
        let wanted = definition.parameters.len();
        let mut tokens = self.spare_buffers.pop().unwrap_or_default();
        let mut written = SmallVec::<[Range<usize>; 8]>::new();
        let (mut depth, mut start) = (0u32, 0);
        let close = loop {
            let mut token = self.unexpanded();
            match token.kind {
                TokenKind::EndOfLine | TokenKind::EndOfFile => {
                    self.put_back(token);
                    let unterminated = msg::unterminated_macro_call(self.text(name)).at(name.loc);
                    if token.kind == TokenKind::EndOfFile {
                        self.stop(unterminated)
                    } else {
                        self.report(name.loc, unterminated.message)
                    }
                    return None;
                }
                TokenKind::RightParen if depth == 0 => break token.loc,
                TokenKind::Comma if depth == 0 && !(variadic && written.len() + 1 == wanted) => {
                    written.push(std::mem::replace(&mut start, tokens.len())..tokens.len());
                    continue;
                }
                TokenKind::LeftParen => depth += 1,
                TokenKind::RightParen => depth -= 1,
                TokenKind::Identifier if self.states[token.text].expanding => token.flags |= TokenFlags::PAINTED,
                _ => {}
            }
            if token.flags.contains(TokenFlags::LINE_START) {
                token.flags = token.flags.difference(TokenFlags::LINE_START) | TokenFlags::SPACE_BEFORE;
            }
            tokens.push(token);
        };
        // `f()` has one empty argument, unless `f` takes none. GNU C also counts a lone `...` as omitted then.
        let takes_none = wanted == 0 || (wanted == 1 && variadic && (self.env.dialect.gnu || !self.env.dialect.c99()));
        if !(takes_none && tokens.is_empty() && written.is_empty()) {
            written.push(start..tokens.len());
        }
        let variadic_omitted = variadic && written.len() + 1 == wanted;
        if variadic_omitted {
            written.push(0..0);
            self.lint_omitted_argument(name, definition, close);
        }
        if written.len() != wanted {
            let mismatch = msg::macro_argument_count(self.text(name), wanted - usize::from(variadic), written.len());
            self.env.diagnostics.report(mismatch.at(Span::new(name.loc, close)).label(definition.loc, "defined here"));
            return None;
        }
        Some((
            Arguments { tokens, written, expanded: smallvec::smallvec![None; wanted], variadic, variadic_omitted },
            close,
        ))
    }

    fn push_expansion(&mut self, name: Token, close: Loc, definition: &Macro, mut arguments: Option<Arguments>) {
        let body = &self.bodies[definition.body.clone()];
        let mut result = self.spare_buffers.pop().unwrap_or_default();
        if let (Some(first), Some(last)) = (body.first(), body.last()) {
            let added =
                self.env.sources.add_expansion(name.text, Span::new(name.loc, close), Span::new(first.loc, last.loc));
            let Some(shift) = added else { return self.stop(msg::expansion_too_large().at(name.loc)) };
            if definition.is_plain {
                result.extend(body.iter().map(|token| Token { loc: Loc(token.loc.0.wrapping_add(shift)), ..*token }));
            } else {
                self.substitute(definition.body.clone(), shift, &mut arguments, &mut result);
                result.retain(|token| token.kind != TokenKind::Placemarker);
            }
        }
        if !self.may_handle(result.len() + TOKENS_PER_EXPANSION, name.loc) {
            return;
        }
        match result.first_mut() {
            Some(first) => {
                *first = first.spaced_like(name);
                self.states[name.text].expanding = true;
                self.pending.push(Token::new(TokenKind::EndOfMacro, name.text, close));
                self.pending.extend(result.drain(..).rev());
            }
            None => self.owed_spacing = name.flags & TokenFlags::SPACING,
        }
        self.spare_buffers.push(result);
        if let Some(mut arguments) = arguments {
            arguments.tokens.clear();
            self.spare_buffers.push(arguments.tokens);
        }
    }

    /// Counts tokens against the limits, and stops past them.
    #[inline]
    fn may_handle(&mut self, tokens: usize, loc: Loc) -> bool {
        self.expanded_tokens += tokens as u64;
        let is_within = self.expanded_tokens <= MOST_EXPANDED_TOKENS
            && self.expanded_tokens - self.expanded_before_call <= MOST_TOKENS_OF_CALL as u64;
        if !is_within {
            self.stop(msg::expansion_too_large().at(self.env.sources.file_loc(loc)));
        }
        is_within
    }

    fn body_token(&self, index: usize, shift: u32) -> Token {
        let token = self.bodies[index];
        Token { loc: Loc(token.loc.0.wrapping_add(shift)), ..token }
    }

    /// Appends a stretch of a body to `out`, with parameters replaced and `#` and `##` applied.
    fn substitute(&mut self, body: Range<usize>, shift: u32, arguments: &mut Option<Arguments>, out: &mut Vec<Token>) {
        let mut index = body.start;
        let mut paste = None;
        let mut owed_space = false;
        while index < body.end && !self.stopped {
            let token = self.body_token(index, shift);
            let next = self.bodies[index + 1..body.end].first().map(|next| next.kind);
            let start = out.len();
            index = match (token.kind, &mut *arguments) {
                (TokenKind::HashHash, _) => {
                    (paste, index) = (Some(token.loc), index + 1);
                    continue;
                }
                (TokenKind::Hash, Some(_)) if matches!(next, Some(TokenKind::Parameter | TokenKind::VaOpt)) => {
                    let end = self.substitute_operand(index + 1, shift, true, arguments, out);
                    let string = self.stringify(&out[start..], token.loc);
                    out.truncate(start);
                    out.push(string);
                    end
                }
                // GNU C: in `, ## __VA_ARGS__` nothing is pasted, and the comma goes if the argument is omitted.
                (TokenKind::Parameter, Some(given))
                    if paste.is_some()
                        && given.variadic
                        && token.text.index() + 1 == given.written.len()
                        && self.bodies[index - 2].kind == TokenKind::Comma =>
                {
                    self.lint_pasted_comma(self.bodies[index - 1].loc);
                    if given.variadic_omitted {
                        out[start - 1].kind = TokenKind::Placemarker;
                    }
                    out.extend(&given.tokens[given.written[token.text.index()].clone()]);
                    if self.env.options.for_coverage {
                        out[start..].iter_mut().for_each(|placed| placed.loc = token.loc);
                    }
                    (paste, index) = (None, index + 1);
                    continue;
                }
                (TokenKind::Parameter | TokenKind::VaOpt, Some(_)) => self.substitute_operand(
                    index,
                    shift,
                    paste.is_some() || next == Some(TokenKind::HashHash),
                    arguments,
                    out,
                ),
                _ => {
                    out.push(token);
                    index + 1
                }
            };
            if out.len() == start {
                out.push(Token::new(TokenKind::Placemarker, Symbol::EMPTY, token.loc));
            }
            out[start] = out[start].spaced_like(token);
            out[start].flags.set(TokenFlags::SPACE_BEFORE, owed_space || token.has_space_before());
            if let Some(loc) = paste.take()
                && let Some(pasted) = self.paste(out[start - 1], out[start], loc)
            {
                out[start - 1] = pasted;
                out.remove(start);
            }
            owed_space = out.last().is_some_and(|last| last.kind == TokenKind::Placemarker && last.has_space_before());
            if out.len() > MOST_TOKENS_OF_CALL {
                self.stop(msg::expansion_too_large().at(token.loc));
            }
        }
    }

    /// Appends what the parameter or `__VA_OPT__` at `index` stands for, and returns the index after it.
    fn substitute_operand(
        &mut self,
        index: usize,
        shift: u32,
        as_written: bool,
        arguments: &mut Option<Arguments>,
        out: &mut Vec<Token>,
    ) -> usize {
        let token = self.body_token(index, shift);
        let given = arguments.as_mut().expect("only function-like macros have operands");
        if token.kind == TokenKind::VaOpt {
            let close = index + token.text.index();
            if !self.expanded_argument(given, given.written.len() - 1).is_empty() {
                self.substitute(index + 2..close, shift, arguments, out);
            }
            return close + 1;
        }
        let range = if as_written {
            given.written[token.text.index()].clone()
        } else {
            self.expanded_argument(given, token.text.index())
        };
        let start = out.len();
        out.extend(&given.tokens[range]);
        if self.env.options.for_coverage {
            out[start..].iter_mut().for_each(|placed| placed.loc = token.loc);
        }
        index + 1
    }

    fn expanded_argument(&mut self, arguments: &mut Arguments, index: usize) -> Range<usize> {
        if let Some(range) = &arguments.expanded[index] {
            return range.clone();
        }
        let mut range = arguments.written[index].clone();
        let written = &arguments.tokens[range.clone()];
        if written.iter().any(|token| token.kind == TokenKind::Identifier && self.is_defined(token.text)) {
            if self.argument_depth >= MOST_NESTED_ARGUMENTS {
                self.stop(msg::expansion_too_large().at(written[0].loc));
            }
            if self.stopped || !self.may_handle(written.len(), written[0].loc) {
                return range;
            }
            self.pending.push(Token::new(TokenKind::EndOfLine, Symbol::EMPTY, written[written.len() - 1].loc));
            self.pending.extend(written.iter().rev());
            let start = arguments.tokens.len();
            self.argument_depth += 1;
            with_stack(|| {
                loop {
                    let token = self.expanded();
                    if matches!(token.kind, TokenKind::EndOfLine | TokenKind::EndOfFile) {
                        break;
                    }
                    arguments.tokens.push(token);
                    if arguments.tokens.len() > MOST_TOKENS_OF_CALL {
                        self.stop(msg::expansion_too_large().at(token.loc));
                    }
                }
            });
            self.argument_depth -= 1;
            range = start..arguments.tokens.len();
        }
        arguments.expanded[index] = Some(range.clone());
        range
    }

    fn stringify(&mut self, tokens: &[Token], loc: Loc) -> Token {
        let mut text = vec![b'"'];
        for &token in tokens.iter().filter(|token| token.kind != TokenKind::Placemarker) {
            if token.has_space_before() && text.len() > 1 {
                text.push(b' ');
            }
            let spelling = self.spelling(token);
            let quoted = matches!(token.kind, TokenKind::String | TokenKind::Character) || spelling.starts_with(b"\"");
            for &byte in spelling {
                text.extend((quoted && matches!(byte, b'"' | b'\\')).then_some(b'\\'));
                text.push(byte);
            }
        }
        // A last, lone backslash would escape the closing quote.
        if text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1 {
            text.pop();
        }
        text.push(b'"');
        self.may_handle(text.len() / 4, loc);
        self.make_token(TokenKind::String, &text, loc)
    }

    fn paste(&mut self, left: Token, right: Token, loc: Loc) -> Option<Token> {
        if left.kind == TokenKind::Placemarker || right.kind == TokenKind::Placemarker {
            return Some(if right.kind == TokenKind::Placemarker { left } else { right.spaced_like(left) });
        }
        let mut text = SmallVec::<[u8; 64]>::from_slice(self.spelling(left));
        text.extend_from_slice(self.spelling(right));
        self.may_handle(text.len() / 4, loc);
        let scanned = scan(&text, self.syntax);
        if scanned.len != text.len() || scanned.kind == TokenKind::Stray {
            if !self.env.dialect.assembly {
                self.report(loc, msg::invalid_paste(String::from_utf8_lossy(&text)));
            }
            return None;
        }
        let is_punctuator = scanned.kind.punctuator().is_some();
        let loc = if self.env.options.for_coverage { left.loc } else { loc };
        let mut token = self.make_token(scanned.kind, if is_punctuator { b"" } else { &text }, loc).spaced_like(left);
        token.flags.set(TokenFlags::DIGRAPH, is_punctuator && scanned.respelled);
        Some(token)
    }
}
