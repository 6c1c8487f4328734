//! Any bytes are decoded or refused; text falls into tokens in order; and every literal has a value or an error.
#![no_main]

use std::sync::Arc;

use kilncc::lex::quoted::{self, Prefix};
use kilncc::lex::{Lexer, Syntax, TokenKind, number};
use kilncc::source::{self, Loc, Names};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| kilncc_fuzz::run(|| lex(bytes)));

fn lex(bytes: &[u8]) {
    let settings = kilncc_fuzz::settings_for(bytes);
    let (charset, dialect) = (settings.preprocess.charset, &settings.dialect);
    let Ok(text) = source::decode(bytes.to_vec(), charset, dialect.has_trigraphs()) else { return };
    let end = Loc(1 + text.len() as u32);
    let (mut lexer, mut names) = (Lexer::new(Arc::new(text), Loc(1), Syntax::of(dialect)), Names::default());
    let mut previous = Loc(0);
    loop {
        let token = lexer.next(&mut names);
        if token.kind == TokenKind::EndOfFile {
            return;
        }
        assert!(previous < token.loc && token.loc < end, "tokens are in order, and within the text");
        previous = token.loc;
        let spelling = token.spelling(&names);
        match token.kind {
            TokenKind::Number => drop(number::parse(spelling)),
            TokenKind::Character => _ = quoted::character_value(spelling, 4, true, &mut drop),
            TokenKind::String => {
                let (prefix, text) = Prefix::split(spelling);
                quoted::decode(text, prefix.unit_size(4), &mut Vec::new(), &mut drop);
                assert_eq!(quoted::narrow_bytes(&quoted::quote(text)), text, "quoting can be undone");
            }
            _ => {}
        }
    }
}
