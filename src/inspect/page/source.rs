//! The source pane: the file's lines, coloured, with each warning under its own.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::Subject;
use crate::diagnostics::{Class, Diagnostic};
use crate::inspect::{Home, text};
use crate::lex::{Syntax, TokenKind, scan};
use crate::syntax::is_keyword;

/// The browser lays out only the groups of lines that are in view.
const LINES_IN_GROUP: usize = 100;

pub fn print(subject: &Subject, shown: RangeInclusive<u32>) -> String {
    let home = subject.home;
    let mut notes = BTreeMap::<u32, String>::new();
    for (_, diagnostic) in subject.diagnostics {
        // A warning in a header goes under the `#include`, and one with no place goes at the top.
        let includers = diagnostic.loc.is_known().then(|| home.sources.includers(diagnostic.loc)).into_iter().flatten();
        let line = [diagnostic.loc].into_iter().chain(includers).find_map(|loc| home.line(loc));
        *notes.entry(line.unwrap_or(1)).or_default() += &warning(diagnostic, home);
    }
    let lines: Vec<_> = (1..).zip(coloured(subject)).filter(|(number, _)| shown.contains(number)).collect();
    let mut html = String::new();
    for group in lines.chunks(LINES_IN_GROUP) {
        html += &format!("<div class=\"group\" style=\"--rows:{}\">", group.len());
        for (number, line) in group {
            let (class, note) = notes.get(number).map_or(("row", ""), |note| ("row warned", note));
            html += &format!("<div class=\"{class}\" data-line=\"{number}\">{line}</div>{note}\n");
        }
        html += "</div>";
    }
    html
}

fn warning(diagnostic: &Diagnostic, home: Home) -> String {
    let place = |loc| text::html(&home.place(loc));
    let mut html =
        format!("<div class=\"warning\"><b>{}</b> {}", place(diagnostic.loc), sentence(&diagnostic.message.text));
    if let Class::Warning(warning) = diagnostic.message.class {
        html += &format!(" <i>[-W{}]</i>", warning.name());
    }
    for (span, label) in diagnostic.path.iter().chain(&diagnostic.labels) {
        let line = home.line(span.first).unwrap_or(0);
        html += &format!("<p data-line=\"{line}\"><b>{}</b> {}</p>", place(span.first), sentence(label));
    }
    html.extend(diagnostic.help.iter().map(|help| format!("<p><b>help</b> {}</p>", sentence(help))));
    html + "</div>"
}

fn sentence(words: &str) -> String {
    text::html(&text::readable(words.as_bytes()))
}

/// Each line as HTML. The text is read as it is written, with no preprocessing.
fn coloured(subject: &Subject) -> Vec<String> {
    let whole = &subject.home.sources.file(subject.home.file).text[..];
    let (mut rest, syntax) = (whole.strip_suffix(b"\n").unwrap_or(whole), Syntax::of(subject.dialect));
    let (mut lines, mut keywords, mut starts_line) = (vec![String::new()], FxHashMap::default(), true);
    while !rest.is_empty() {
        let run =
            |from: usize, holds: fn(&u8) -> bool| from + rest[from..].iter().take_while(|byte| holds(byte)).count();
        let (length, class) = match rest {
            [first, ..] if first.is_ascii_whitespace() => (run(0, u8::is_ascii_whitespace), ""),
            [b'/', b'/', ..] => (run(0, |&byte| byte != b'\n'), "comment"),
            [b'/', b'*', inside @ ..] => {
                (memchr::memmem::find(inside, b"*/").map_or(rest.len(), |end| end + 4), "comment")
            }
            [b'#', ..] if starts_line => {
                (run(run(1, |byte| b" \t".contains(byte)), u8::is_ascii_alphabetic), "directive")
            }
            _ => {
                let token = scan(rest, syntax);
                let word = &rest[..token.len.clamp(1, rest.len())];
                let is_reserved = || is_keyword(&String::from_utf8_lossy(word), subject.dialect);
                let class = match token.kind {
                    TokenKind::Identifier if *keywords.entry(word).or_insert_with(is_reserved) => "keyword",
                    TokenKind::Number => "number",
                    TokenKind::String | TokenKind::Character => "string",
                    _ => "",
                };
                (word.len(), class)
            }
        };
        let (piece, after) = rest.split_at(length);
        starts_line = piece[0].is_ascii_whitespace() && (starts_line || piece.contains(&b'\n'));
        for (index, part) in piece.split(|&byte| byte == b'\n').enumerate() {
            lines.extend((index > 0).then(String::new));
            let (line, part) = (lines.last_mut().expect("there is a first line"), text::html(&text::readable(part)));
            *line += &if class.is_empty() || part.is_empty() {
                part
            } else {
                format!("<span class=\"{class}\">{part}</span>")
            };
        }
        rest = after;
    }
    lines
}
