//! Explains a token that has no place in C. Most come from text that was pasted from a page or a document.

use crate::diagnostics::{Diagnostic, messages as msg};
use crate::source::Loc;

pub const DOUBLE_QUOTES: [char; 3] = ['“', '”', '„'];
pub const SINGLE_QUOTES: [char; 3] = ['‘', '’', '‚'];

pub fn explain(spelling: &[u8], loc: Loc) -> Diagnostic {
    if let Some(&quote) = spelling.iter().take(3).find(|byte| matches!(byte, b'"' | b'\'')) {
        let marks = if quote == b'"' { DOUBLE_QUOTES } else { SINGLE_QUOTES };
        let help =
            String::from_utf8_lossy(spelling).contains(marks).then(|| "a curly quote cannot close it".to_owned());
        return msg::unterminated_literal(quote as char).at(loc).help(help);
    }
    let Some(character) = std::str::from_utf8(spelling).ok().and_then(|text| text.chars().next()) else {
        let help = "outside comments and strings, source must be UTF-8; -finput-charset= names another encoding";
        return msg::stray_character(format_args!("byte 0x{:02X}", spelling[0])).at(loc).help(help.to_owned());
    };
    let (what, instead) = match character {
        _ if DOUBLE_QUOTES.contains(&character) => ("curly quote", "'\"'"),
        _ if SINGLE_QUOTES.contains(&character) => ("curly quote", "\"'\""),
        '\u{a0}' | '\u{202f}' => ("no-break space", "a plain space"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("typographic dash", "'-'"),
        _ if character.is_ascii_graphic() => {
            return msg::stray_character(format_args!("'{}'", spelling.escape_ascii())).at(loc);
        }
        _ => ("character", ""),
    };
    msg::stray_character(format_args!("{what} U+{:04X}", character as u32)).at(loc).help(if instead.is_empty() {
        "remove it".into()
    } else {
        format!("replace it with {instead}")
    })
}
