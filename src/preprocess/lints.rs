//! Warnings about macros and directives that are off by default. Most are found once all input has been read.

use super::define::{Macro, MacroKind};
use super::{Preprocessor, Query};
use crate::diagnostics::{Warning, messages as msg};
use crate::lex::{Token, TokenKind, scan};
use crate::source::Loc;

/// The reserved macros that a program is meant to define, beside those that end in `_SOURCE`.
const FEATURE_TEST_PREFIXES: [&str; 8] =
    ["__STDC", "_CRT_", "_GLIBCXX_", "_FILE_OFFSET_BITS", "_REENTRANT", "_THREAD_SAFE", "_TIME_BITS", "_XOPEN_SOURCE"];

/// Whether a file's last line has no newline, which decoding adds. UTF-16 may end in a zero, and DOS in Ctrl-Z.
pub(super) fn lacks_last_newline(bytes: &[u8]) -> bool {
    bytes.last().is_some_and(|last| !matches!(last, b'\n' | b'\r' | 0 | 0x1a))
}

impl Preprocessor<'_> {
    /// For the file that has just been entered.
    pub(super) fn report_missing_newline(&self) {
        let file = self.env.sources.file(self.frame.file);
        self.report(Loc(file.start.0 + file.text.len() as u32 - 1), msg::no_last_newline());
    }

    /// For a call that ends at `close` without the variadic argument. A body with `, ##` has its own warning.
    pub(super) fn lint_omitted_argument(&self, name: Token, definition: &Macro, close: Loc) {
        if !self.env.diagnostics.wants(Warning::VariadicArgumentsOmitted) || self.env.dialect.c23() {
            return;
        }
        let pastes_comma = |pair: &[Token]| pair[0].kind == TokenKind::Comma && pair[1].kind == TokenKind::HashHash;
        if definition.parameters.len() > 1
            && !self.bodies[definition.body.clone()].windows(2).any(pastes_comma)
            && !self.env.sources.is_system(definition.loc)
        {
            self.report(close, msg::variadic_argument_omitted(self.text(name)));
        }
    }

    /// For the `##` at `loc` in a macro's body, as it is applied to a comma.
    pub(super) fn lint_pasted_comma(&self, loc: Loc) {
        if self.env.diagnostics.wants(Warning::GnuZeroVariadicMacroArguments) {
            self.report(loc, msg::comma_pasted());
        }
    }

    #[cold]
    pub(super) fn lint_at_end(&mut self) {
        if std::mem::replace(&mut self.is_linted, true) {
            return;
        }
        for loc in self.directives.take().into_iter().flatten() {
            if self.env.sources.is_in_macro_call(loc) {
                self.report(loc, msg::directive_in_arguments());
            }
        }

        let about_macros = [Warning::UnusedMacros, Warning::ReservedMacroIdentifier, Warning::KeywordMacro];
        if about_macros.iter().any(|&warning| self.env.diagnostics.wants(warning)) && !self.env.options.preprocessed {
            self.macros.iter().for_each(|definition| self.lint_macro(definition));
        }
    }

    fn lint_macro(&self, definition: &Macro) {
        let sources = &*self.env.sources;
        let loc = definition.loc;
        let is_in_file = || !matches!(sources.position(loc).path.to_str(), Some("<built-in>" | "<command line>"));
        if !loc.is_known() || sources.is_system(loc) || !is_in_file() {
            return;
        }

        let (file, offset) = sources.locate(loc);
        let text = &sources.file(file).text[offset as usize..];
        let name = String::from_utf8_lossy(&text[..scan(text, self.syntax).len]);
        if !definition.is_used && sources.is_in_main_file(loc) {
            self.report(loc, msg::unused_macro(&name));
        }

        if let [b'_', b'_' | b'A'..=b'Z', ..] = name.as_bytes() {
            if !name.ends_with("_SOURCE") && !FEATURE_TEST_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) {
                self.report(loc, msg::reserved_macro(&name));
            }
        } else if self.is_keyword(&name) && !self.adapts_keyword(&name, definition) {
            self.report(loc, msg::keyword_hidden(&name));
        }
    }

    fn is_keyword(&self, word: &str) -> bool {
        (self.env.answer)(Query::Keyword, word, self.env.dialect, self.env.target) == 1
    }

    /// Whether it is what a configure script would write: `#define inline __inline__`, or `#define const`.
    fn adapts_keyword(&self, name: &str, definition: &Macro) -> bool {
        match self.bodies[definition.body.clone()] {
            [] => matches!(name, "const" | "extern" | "inline" | "static"),
            [word] if word.kind == TokenKind::Identifier && definition.kind == MacroKind::Object => {
                self.text(word).trim_matches('_') == name
            }
            _ => false,
        }
    }
}
