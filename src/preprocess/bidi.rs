//! `-Wbidi-chars`: the characters that make an editor show a line in another order than the compiler reads it.

use super::Preprocessor;
use crate::diagnostics::{BidiControls, Warning, messages as msg};
use crate::source::Loc;

/// All of them are three bytes in UTF-8, of which this is the first.
const FIRST_BYTE: u8 = 0xe2;

const END_EMBEDDING: char = '\u{202c}';
const END_ISOLATE: char = '\u{2069}';

#[derive(Clone, Copy)]
enum Control {
    /// With the character that ends it.
    Opens(char),
    Closes,
    Marks,
}

fn control(character: char) -> Option<Control> {
    match character {
        '\u{202a}' | '\u{202b}' | '\u{202d}' | '\u{202e}' => Some(Control::Opens(END_EMBEDDING)),
        '\u{2066}'..='\u{2068}' => Some(Control::Opens(END_ISOLATE)),
        END_EMBEDDING | END_ISOLATE => Some(Control::Closes),
        '\u{200e}' | '\u{200f}' => Some(Control::Marks),
        _ => None,
    }
}

/// Each with its offset.
fn controls(text: &[u8]) -> impl Iterator<Item = (usize, char, Control)> {
    memchr::memchr_iter(FIRST_BYTE, text).filter_map(|offset| {
        let character = str::from_utf8(text[offset..].first_chunk::<3>()?).ok()?.chars().next()?;
        Some((offset, character, control(character)?))
    })
}

/// The controls whose effect outlasts their line, comment or string.
fn unpaired(text: &[u8]) -> Vec<(usize, char)> {
    let mut found = Vec::new();
    let mut open: Vec<(usize, char, char)> = Vec::new();
    let mut previous = 0;
    for (offset, character, control) in controls(text) {
        let between = &text[std::mem::replace(&mut previous, offset)..offset];
        if memchr::memchr2(b'\n', b'"', between).or_else(|| memchr::memmem::find(between, b"*/")).is_some() {
            found.append(&mut open);
        }
        match control {
            Control::Opens(end) => open.push((offset, character, end)),
            // The end of an isolate also ends the embeddings within it.
            Control::Closes if character == END_ISOLATE => {
                open.truncate(open.iter().rposition(|&(.., end)| end == END_ISOLATE).unwrap_or(open.len()))
            }
            Control::Closes => drop(open.pop_if(|(.., end)| *end == END_EMBEDDING)),
            Control::Marks => {}
        }
    }
    found.into_iter().chain(open).map(|(offset, character, _)| (offset, character)).collect()
}

impl Preprocessor<'_> {
    /// For the file that has just been entered.
    pub(super) fn lint_text_direction(&self) {
        if !self.env.diagnostics.wants(Warning::BidiChars) {
            return;
        }
        let file = self.env.sources.file(self.frame.file);
        let found = match self.env.diagnostics.levels().bidi_controls {
            BidiControls::None => return,
            BidiControls::Unpaired => unpaired(&file.text),
            BidiControls::Any => controls(&file.text).map(|(offset, character, _)| (offset, character)).collect(),
        };
        for (offset, character) in found {
            let name = format_args!("U+{:04X}", u32::from(character));
            self.report(Loc(file.start.0 + offset as u32), msg::text_direction_changed(name));
        }
    }
}
