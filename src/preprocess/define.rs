//! `#define` and `#undef`: reading a macro's parameters and body, and the table that holds them.

use std::ops::Range;

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::dynamic::Dynamic;
use super::{Event, Preprocessor};
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::lex::{Token, TokenFlags, TokenKind};
use crate::source::{Loc, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MacroKind {
    Object,
    Function { variadic: bool },
    Dynamic(Dynamic),
}

#[derive(Clone)]
pub struct Macro {
    pub kind: MacroKind,
    pub loc: Loc,
    pub parameters: Range<usize>,
    pub body: Range<usize>,
    /// The body has no parameter and no `##`.
    pub is_plain: bool,
    /// It has been expanded, or a condition has asked whether it is defined.
    pub is_used: bool,
}

/// What a name means to the preprocessor just now.
#[derive(Clone, Copy, Default)]
pub struct MacroState {
    /// One more than the index of its definition, or zero.
    definition: u32,
    pub expanding: bool,
    pub poisoned: bool,
}

impl MacroState {
    pub fn definition(self) -> Option<usize> {
        (self.definition as usize).checked_sub(1)
    }
}

type Parameters = SmallVec<[Symbol; 8]>;

impl Preprocessor<'_> {
    pub(super) fn is_defined(&self, name: Symbol) -> bool {
        self.states[name].definition().is_some()
    }

    /// Like [`Self::is_defined`], for a condition that asks.
    pub(super) fn test_defined(&mut self, name: Symbol) -> bool {
        self.states[name].definition().map(|index| self.macros[index].is_used = true).is_some()
    }

    pub(super) fn add_macro(&mut self, name: Symbol, definition: Macro) {
        self.macros.push(definition);
        self.states[name].definition = self.macros.len() as u32;
    }

    /// Reads the name that a directive is about.
    pub(super) fn macro_name(&mut self) -> Result<Token, Diagnostic> {
        let name = self.lex();
        if name.kind != TokenKind::Identifier {
            return Err(msg::macro_name_expected().at(name.loc));
        }
        Ok(name)
    }

    fn definable_name(&mut self) -> Result<Token, Diagnostic> {
        let name = self.macro_name()?;
        if self.spelling(name) == b"defined" {
            return Err(msg::reserved_macro_name().at(name.loc));
        }
        Ok(name)
    }

    pub(super) fn undefine(&mut self) -> Result<(), Diagnostic> {
        let name = self.definable_name()?;
        self.states[name.text].definition = 0;
        self.note_macro_change(name.text, name.loc);
        if self.env.options.keep_definitions {
            self.events.push(Event::Line(name.loc, [b"#undef ", self.spelling(name)].concat()));
        }
        self.expect_end_of_line("undef");
        Ok(())
    }

    pub(super) fn define(&mut self) -> Result<(), Diagnostic> {
        let name = self.definable_name()?;
        self.frame.first_definition.get_or_insert(name);
        let mut token = self.lex();
        let mut parameters = Parameters::new();
        let mut kind = MacroKind::Object;
        if token.kind == TokenKind::LeftParen && !token.has_space_before() {
            kind = MacroKind::Function { variadic: self.read_parameters(&mut parameters)? };
            token = self.lex();
        }
        token.flags.remove(TokenFlags::SPACING);
        let start = self.bodies.len();
        let mut is_plain = true;
        while token.kind != TokenKind::EndOfLine {
            if token.kind == TokenKind::Identifier && kind != MacroKind::Object {
                if let Some(index) = parameters.iter().position(|&parameter| parameter == token.text) {
                    (token.kind, token.text) = (TokenKind::Parameter, Symbol::new(index));
                } else if kind == (MacroKind::Function { variadic: true }) && self.spelling(token) == b"__VA_OPT__" {
                    token.kind = TokenKind::VaOpt;
                }
            }
            is_plain &= !matches!(token.kind, TokenKind::Parameter | TokenKind::VaOpt | TokenKind::HashHash);
            self.bodies.push(token);
            token = self.lex();
        }
        check_body(&mut self.bodies[start..], kind != MacroKind::Object && !self.env.dialect.assembly)?;
        let first_parameter = self.parameters.len();
        self.parameters.extend(parameters);
        let (parameters, body) = (first_parameter..self.parameters.len(), start..self.bodies.len());
        self.record_definition(name, Macro { kind, loc: name.loc, parameters, body, is_plain, is_used: false });
        Ok(())
    }

    pub(super) fn record_definition(&mut self, name: Token, definition: Macro) {
        if let Some(earlier) = self.states[name.text].definition().map(|index| &self.macros[index])
            && !self.are_identical(earlier, &definition)
            && !self.is_from_target_pragma(name.text)
        {
            let warning = if earlier.loc.is_known() {
                msg::macro_redefined(self.text(name))
            } else {
                msg::builtin_macro_redefined(self.text(name))
            };
            self.env.diagnostics.report(warning.at(name.loc).label(earlier.loc, "first defined here"));
        }
        if self.env.options.keep_definitions {
            self.events.push(Event::Line(name.loc, self.spell_definition(name.text, &definition)));
        }
        self.add_macro(name.text, definition);
        self.note_macro_change(name.text, name.loc);
    }

    /// Reads up to the closing parenthesis, and tells whether the last parameter is variadic.
    fn read_parameters(&mut self, parameters: &mut Parameters) -> Result<bool, Diagnostic> {
        loop {
            let mut token = self.lex();
            match token.kind {
                TokenKind::RightParen if parameters.is_empty() => return Ok(false),
                TokenKind::Ellipsis => {
                    if !self.env.dialect.c99() {
                        self.report(token.loc, msg::variadic_macro());
                    }
                    parameters.push(self.env.names.intern(b"__VA_ARGS__"))
                }
                TokenKind::Identifier if parameters.contains(&token.text) => {
                    return Err(msg::duplicate_macro_parameter(self.text(token)).at(token.loc));
                }
                TokenKind::Identifier => {
                    parameters.push(token.text);
                    token = self.lex();
                    if token.kind == TokenKind::Ellipsis {
                        self.report(token.loc, msg::named_variadic_macro());
                    }
                }
                _ => return Err(msg::malformed_macro_parameters().at(token.loc)),
            }
            let variadic = token.kind == TokenKind::Ellipsis;
            if variadic {
                token = self.lex();
            }
            match token.kind {
                TokenKind::RightParen => return Ok(variadic),
                TokenKind::Comma if !variadic => {}
                _ => return Err(msg::malformed_macro_parameters().at(token.loc)),
            }
        }
    }

    /// C23 6.10.5p1: the same parameters, tokens and places of white space.
    fn are_identical(&self, one: &Macro, other: &Macro) -> bool {
        let body = |definition: &Macro| {
            self.bodies[definition.body.clone()].iter().map(|token| (token.kind, token.text, token.flags))
        };
        one.kind == other.kind
            && self.parameters[one.parameters.clone()] == self.parameters[other.parameters.clone()]
            && body(one).eq(body(other))
    }

    pub(super) fn spell_definition(&self, name: Symbol, definition: &Macro) -> Vec<u8> {
        let names = &*self.env.names;
        let parameters = &self.parameters[definition.parameters.clone()];
        let mut line = [b"#define ", names.bytes(name)].concat();
        if let MacroKind::Function { variadic } = definition.kind {
            let list = parameters.iter().map(|&parameter| names.bytes(parameter)).collect::<Vec<_>>().join(&b',');
            line.push(b'(');
            line.extend(list.strip_suffix(b"__VA_ARGS__").unwrap_or(&list));
            line.extend(if variadic { &b"...)"[..] } else { b")" });
        }
        line.push(b' ');
        for &token in &self.bodies[definition.body.clone()] {
            line.extend(token.has_space_before().then_some(b' '));
            line.extend(match token.kind {
                TokenKind::Parameter => names.bytes(parameters[token.text.index()]),
                TokenKind::VaOpt => b"__VA_OPT__",
                _ => token.spelling(names),
            });
        }
        line
    }

    /// The `#define` line of every macro now defined, sorted by name.
    pub(super) fn definitions(&self) -> Vec<Vec<u8>> {
        let defined = self.states.iter().filter_map(|(name, state)| Some((name, &self.macros[state.definition()?])));
        let written = defined.filter(|(_, definition)| !matches!(definition.kind, MacroKind::Dynamic(_)));
        let mut lines: Vec<_> = written.map(|(name, definition)| self.spell_definition(name, definition)).collect();
        lines.sort();
        lines
    }
}

/// Checks the operands of `#`, `##` and `__VA_OPT__`, and links each `__VA_OPT__` to its closing parenthesis.
fn check_body(body: &mut [Token], hash_is_operator: bool) -> Result<(), Diagnostic> {
    check_ends(body)?;
    for index in 0..body.len() {
        let next = body.get(index + 1).map(|token| token.kind);
        match body[index].kind {
            TokenKind::Hash if hash_is_operator && !matches!(next, Some(TokenKind::Parameter | TokenKind::VaOpt)) => {
                return Err(msg::hash_without_parameter().at(body[index].loc));
            }
            TokenKind::VaOpt => {
                let mut depth = 0;
                let rest = body[index + 1..].iter().take_while(|token| token.kind != TokenKind::VaOpt);
                let close = rest.take_while(|_| next == Some(TokenKind::LeftParen)).position(|token| {
                    depth +=
                        i32::from(token.kind == TokenKind::LeftParen) - i32::from(token.kind == TokenKind::RightParen);
                    depth == 0
                });
                let distance = close.ok_or_else(|| msg::malformed_va_opt().at(body[index].loc))? + 1;
                check_ends(&body[index + 2..index + distance])?;
                body[index].text = Symbol::new(distance);
            }
            _ => {}
        }
    }
    Ok(())
}

fn check_ends(tokens: &[Token]) -> Result<(), Diagnostic> {
    let paste = [tokens.first(), tokens.last()].into_iter().flatten().find(|token| token.kind == TokenKind::HashHash);
    paste.map_or(Ok(()), |token| Err(msg::paste_at_edge().at(token.loc)))
}
