//! The feature macros, such as `__AVX2__`, follow `#pragma GCC target`. The rest of its effect is the parser's.

use std::sync::Arc;

use super::Preprocessor;
use super::define::{Macro, MacroKind, MacroState};
use crate::lex::{Lexer, Token, TokenFlags, TokenKind};
use crate::source::{Loc, Symbol};
use crate::target::{Macros, Target};

/// Gives the target as a `target` attribute changes it, unless that means nothing.
pub type Retarget = fn(&Target, &str) -> Option<Target>;

#[derive(Default)]
pub struct TargetPragmas {
    /// The options in force.
    options: Vec<String>,
    pushed: Vec<Vec<String>>,
    /// The indices of the definitions that these pragmas have made.
    definitions: Vec<usize>,
    /// The feature macros that the program had defined for itself, which stay as they are.
    programs_own: Vec<Symbol>,
}

impl Preprocessor<'_> {
    pub(super) fn follow_target_pragma(&mut self, verb: &str, tokens: &[Token]) {
        let Some(retarget) = self.env.options.retarget.filter(|_| !self.env.options.preprocessed) else { return };
        let before = self.target_pragmas.options.clone();
        let after = match verb {
            "target" => {
                let arguments = tokens.split(|token| token.kind == TokenKind::Comma);
                let lists: Vec<_> = arguments.map(|argument| self.joined_strings(argument)).collect();
                let added = lists.iter().flat_map(|list| list.split(',')).map(str::trim);
                let added: Vec<_> = added.filter(|option| retarget(self.env.target, option).is_some()).collect();
                let kept = before.iter().map(String::as_str).filter(|option| !added.contains(option));
                kept.chain(added.iter().copied()).map(String::from).collect()
            }
            "push_options" => return self.target_pragmas.pushed.push(before),
            "pop_options" => self.target_pragmas.pushed.pop().unwrap_or_else(|| before.clone()),
            _ => Vec::new(),
        };
        if after != before {
            let [old, new] = [&before, &after].map(|options| self.target_macros(retarget, options));
            self.replace_macros(&old.0, &new.0, tokens[0].loc);
            self.target_pragmas.options = after;
        }
    }

    /// Programs define feature macros by hand for the compilers whose pragma does not.
    pub(super) fn is_from_target_pragma(&self, name: Symbol) -> bool {
        self.states[name].definition().is_some_and(|index| self.target_pragmas.definitions.contains(&index))
    }

    fn target_macros(&self, retarget: Retarget, options: &[String]) -> Macros {
        let changed = if options.is_empty() { None } else { retarget(self.env.target, &options.join(",")) };
        let mut macros = Macros(String::new());
        changed.as_ref().unwrap_or(self.env.target).predefine(&mut macros, self.env.dialect.gnu);
        macros
    }

    /// Goes from one list of `#define` lines to another. What both have is left as the program has made it.
    fn replace_macros(&mut self, old: &str, new: &str, loc: Loc) {
        for (name, _) in definitions_only_in(old, new) {
            let name = self.env.names.intern(name.as_bytes());
            if !self.target_pragmas.programs_own.contains(&name) {
                self.states[name] = MacroState::default();
            }
        }
        for (name, value) in definitions_only_in(new, old) {
            let name = self.env.names.intern(name.as_bytes());
            if self.states[name].definition().is_some() {
                self.target_pragmas.programs_own.push(name);
                continue;
            }
            let mut lexer = Lexer::new(Arc::new(format!("{value}\n").into_bytes()), Loc::default(), self.syntax);
            lexer.in_directive = true;
            let start = self.bodies.len();
            let tokens = std::iter::repeat_with(|| lexer.next(self.env.names));
            let tokens = tokens.take_while(|token| token.kind != TokenKind::EndOfLine);
            self.bodies.extend(tokens.map(|token| Token { loc, flags: token.flags - TokenFlags::LINE_START, ..token }));
            let body = start..self.bodies.len();
            self.target_pragmas.definitions.push(self.macros.len());
            let kind = MacroKind::Object;
            self.add_macro(name, Macro { kind, loc, parameters: 0..0, body, is_plain: true, is_used: true });
        }
    }
}

/// The names and values of the object-like macros that `lines` defines and `others` does not.
fn definitions_only_in<'t>(lines: &'t str, others: &'t str) -> impl Iterator<Item = (&'t str, &'t str)> {
    let own = lines.lines().filter(|&line| !others.lines().any(|other| other == line));
    own.filter_map(|line| line.strip_prefix("#define ")?.split_once(' ')).filter(|(name, _)| !name.contains('('))
}
