//! `--emit=tokens`: what the parser reads, one token a line.

use super::{Home, text};
use crate::lex::{Token, TokenKind};
use crate::preprocess::{Event, Preprocessor};
use crate::source::{Loc, Span};
use crate::syntax;

/// The main file's tokens, or those from the first to the last of `within`.
pub fn print(preprocessor: &mut Preprocessor, within: Option<Span>) -> String {
    let (mut text, mut is_within) = (String::new(), false);
    let mut keywords = rustc_hash::FxHashMap::default();
    loop {
        let token = preprocessor.next_token();
        let events = std::mem::take(&mut preprocessor.events);
        let env = &preprocessor.env;
        let home = Home::around(env.sources, within.map_or(Loc::MAIN_FILE_START, |span| span.last));
        let spelling = |token: Token| text::readable(token.spelling(env.names));
        let row = |loc, kind: &str, what: String| format!("{:<9} {kind:<11} {what}\n", home.place(loc));
        for event in events {
            if let Event::Pragma(loc, tokens) = event
                && (is_within || (within.is_none() && home.holds(loc)))
            {
                text += &row(loc, "pragma", tokens.into_iter().map(spelling).collect::<Vec<_>>().join(" "));
            }
        }
        if token.kind == TokenKind::EndOfFile {
            return text;
        }
        is_within |= within.is_some_and(|span| span.first == token.loc);
        if is_within || (within.is_none() && home.holds(token.loc)) {
            let is_keyword = || syntax::is_keyword(&env.names.text(token.text), env.dialect);
            let kind = match token.kind {
                TokenKind::Identifier if *keywords.entry(token.text).or_insert_with(is_keyword) => "keyword".into(),
                kind if kind.punctuator().is_some() => "punctuator".into(),
                kind => format!("{kind:?}").to_lowercase(),
            };
            let mut what = match token.kind {
                TokenKind::Embed => format!("{} bytes", token.spelling(env.names).len()),
                _ => spelling(token),
            };
            if let Some(expansion) = env.sources.expansion_of(token.loc) {
                what = format!("{what:<24} from {}", env.names.text(expansion.name));
            }
            text += &row(token.loc, &kind, what);
        }
        is_within &= within.is_some_and(|span| span.last != token.loc);
    }
}
