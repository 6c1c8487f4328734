//! The pragmas that affect declarations.

use rustc_hash::FxHashMap;

use super::ast::Packing;
use super::implied::{Implications, ImpliedId};
use super::loop_pragmas::{self, LoopOption};
use super::openmp;
use crate::diagnostics::{Class, Message, Warning, messages as msg};
use crate::lex::number::{self, Number};
use crate::lex::{Token, TokenKind, quoted};
use crate::preprocess::Environment;
use crate::source::{Loc, Names, Symbol};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Default,
    Hidden,
    Protected,
}

impl Visibility {
    pub fn named(name: &str) -> Option<Visibility> {
        match name {
            "default" => Some(Visibility::Default),
            "hidden" | "internal" => Some(Visibility::Hidden),
            "protected" => Some(Visibility::Protected),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pragma {
    Weak {
        name: Symbol,
        alias_of: Option<Symbol>,
    },
    Rename {
        name: Symbol,
        to: Symbol,
    },
    /// `comment(lib, …)`
    Library(Symbol),
    /// `#ident`
    Ident(Symbol),
}

/// What pragmas give the declarations that follow them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Defaults {
    pub visibility: Option<Visibility>,
    pub implied: ImpliedId,
}

#[derive(Default)]
pub struct PragmaState {
    pub recorded: Vec<(Loc, Pragma)>,
    pub packing: Packing,
    pushed_packing: Vec<(Option<String>, Packing)>,
    visibilities: Vec<Visibility>,
    pub implications: Implications,
    pub loop_options: FxHashMap<Loc, Vec<LoopOption>>,
}

fn is_microsoft_library(literal: &str) -> bool {
    literal.to_ascii_lowercase().ends_with(".lib\"")
}

/// Makes a complaint about a pragma one that `-Werror` spares, since gcc or clang passes over that pragma in silence.
pub fn as_advice(message: Message) -> Message {
    match message.class {
        Class::Warning(Warning::IgnoredPragmas) => Message { class: Class::Warning(Warning::InertPragma), ..message },
        _ => message,
    }
}

/// The alignment that a number in `#pragma pack` asks for.
fn packing(spelling: &str) -> Option<Packing> {
    let Number::Integer { value, .. } = number::parse(spelling.as_bytes()).ok()? else { return None };
    [0, 1, 2, 4, 8, 16].into_iter().find(|&bytes| value == u128::from(bytes)).map(Packing)
}

impl PragmaState {
    pub fn defaults(&self) -> Defaults {
        Defaults { visibility: self.visibilities.last().copied(), implied: self.implications.current }
    }

    /// `next` is the place of the token after the pragma.
    pub fn apply(&mut self, loc: Loc, tokens: &[Token], next: Loc, env: &mut Environment) {
        if let Some(options) = loop_pragmas::read(tokens, env.names) {
            return self.loop_options.entry(next).or_default().extend(options);
        }
        if let Some(outcome) = self.implications.apply(tokens, env.names) {
            return outcome.unwrap_or_else(|message| env.diagnostics.report(as_advice(message).at(tokens[0].loc)));
        }
        let operands: Vec<_> = tokens
            .iter()
            .filter(|token| !matches!(token.kind, TokenKind::LeftParen | TokenKind::RightParen | TokenKind::Comma))
            .collect();
        let words: Vec<_> = operands.iter().map(|token| String::from_utf8_lossy(token.spelling(env.names))).collect();
        let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
        let mut record = |pragma| self.recorded.push((loc, pragma));
        let mut complaint = None;
        let mut library = None;
        match words[..] {
            ["pack", ref operands @ ..] => complaint = self.pack(operands).err(),
            ["GCC", "visibility", "push", name] if Visibility::named(name).is_some() => {
                self.visibilities.extend(Visibility::named(name))
            }
            ["GCC", "visibility", "pop"] if self.visibilities.pop().is_some() => {}
            ["weak", _] => record(Pragma::Weak { name: operands[1].text, alias_of: None }),
            ["weak", _, "=", _] => record(Pragma::Weak { name: operands[1].text, alias_of: Some(operands[3].text) }),
            ["redefine_extname", _, _] => record(Pragma::Rename { name: operands[1].text, to: operands[2].text }),
            ["GCC", "visibility", ..] | ["weak" | "redefine_extname", ..] => {
                complaint = Some(msg::malformed_pragma(words[usize::from(words[0] == "GCC")]))
            }
            // As with clang, the name goes to the linker, unless it is plainly meant for Microsoft's.
            ["comment", "lib", name] if operands[2].kind == TokenKind::String && !is_microsoft_library(name) => {
                library = Some(quoted::narrow_bytes(name.as_bytes()))
            }
            ["comment", "lib", ..] => {}
            ["options", "align", ..] => complaint = Some(msg::unsupported("'#pragma options align'")),
            ["omp", ..] if env.dialect.openmp_simd => {
                let directive = openmp::Directive::read(tokens, env.names);
                self.loop_options.entry(next).or_default().extend(directive.loop_option());
                complaint = directive.complaint();
            }
            // These permit or suggest, and ignoring them is right.
            [] | ["STDC" | "clang" | "message" | "region" | "endregion" | "mark", ..] => {}
            ["GCC", "diagnostic" | "warning" | "error", ..] => {}
            _ => complaint = Some(msg::unknown_pragma()),
        }
        self.recorded.extend(library.map(|name| (loc, Pragma::Library(env.names.intern(&name)))));
        complaint.into_iter().for_each(|message| env.diagnostics.report(message.at(tokens[0].loc)));
    }

    pub fn identify(&mut self, loc: Loc, string: Token, names: &mut Names) {
        let text = quoted::narrow_bytes(string.spelling(names));
        self.recorded.push((loc, Pragma::Ident(names.intern(&text))));
    }

    fn pack(&mut self, operands: &[&str]) -> Result<(), Message> {
        let malformed = || msg::malformed_pragma("pack");
        let (numbers, words): (Vec<&str>, Vec<&str>) =
            operands.iter().partition(|operand| operand.starts_with(|first: char| first.is_ascii_digit()));
        let value = match numbers[..] {
            [] => None,
            [number] => Some(packing(number).ok_or_else(malformed)?),
            _ => return Err(malformed()),
        };
        match &words[..] {
            [] => self.packing = Packing::default(),
            ["push", label @ ..] => {
                self.pushed_packing.push((label.first().map(|label| label.to_string()), self.packing))
            }
            ["pop", label @ ..] => {
                let wanted = |(pushed, _): &(Option<String>, Packing)| {
                    label.is_empty() || pushed.as_deref() == label.first().copied()
                };
                let index = self.pushed_packing.iter().rposition(wanted).ok_or_else(malformed)?;
                self.packing = self.pushed_packing[index].1;
                self.pushed_packing.truncate(index);
            }
            _ => return Err(malformed()),
        }
        self.packing = value.unwrap_or(self.packing);
        Ok(())
    }
}
