//! The history of the macros, which `-g3` puts in the debug information.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::define::MacroKind;
use super::include::TEXT_PRELUDES;
use super::{FileChange, Preprocessor};
use crate::source::{FileId, Loc, MacroEvent, Symbol};

pub enum Step {
    /// From here on the name has the definition with this index, or none.
    Macro(Loc, Symbol, Option<usize>),
    Enter(FileId),
    Leave,
}

impl Preprocessor<'_> {
    pub(super) fn note_macro_change(&mut self, name: Symbol, loc: Loc) {
        if self.env.options.keeps_history {
            self.history.push(Step::Macro(loc, name, self.states[name].definition()));
        }
    }

    pub(super) fn note_file_change(&mut self, change: FileChange) {
        match change {
            FileChange::Enter if self.env.options.keeps_history => self.history.push(Step::Enter(self.frame.file)),
            FileChange::Return if self.env.options.keeps_history => self.history.push(Step::Leave),
            _ => {}
        }
    }

    /// It is empty unless the options ask for it.
    pub fn macro_history(&self) -> Vec<MacroEvent> {
        if !self.env.options.keeps_history {
            return Vec::new();
        }
        let sources = &*self.env.sources;
        let is_from_file = |step: &Step| match *step {
            Step::Macro(loc, ..) => !self.is_text_prelude(sources.locate(sources.file_loc(loc)).0),
            Step::Enter(file) => !self.is_text_prelude(file),
            Step::Leave => false,
        };
        let first_from_file = self.history.iter().position(is_from_file).unwrap_or(self.history.len());
        let (preludes, files) = self.history.split_at(first_from_file);

        let main_file = sources.file(sources.locate(Loc::MAIN_FILE_START).0);
        let mut events = self.initial_definitions(preludes);
        events.push(MacroEvent::Enter { line: 0, path: main_file.path.clone() });
        events.extend(files.iter().map(|step| self.event_of(step)));
        events.push(MacroEvent::Leave);
        events
    }

    fn is_text_prelude(&self, file: FileId) -> bool {
        TEXT_PRELUDES.iter().any(|name| self.env.sources.file(file).path == Path::new(name))
    }

    /// These all have line 0, so only the last change to each name can be told.
    fn initial_definitions(&self, preludes: &[Step]) -> Vec<MacroEvent> {
        let mut settled = FxHashSet::default();
        let mut events = Vec::new();
        for step in preludes.iter().rev() {
            if let Step::Macro(_, name, definition) = *step
                && settled.insert(name)
            {
                events.extend(self.text_of(name, definition).map(|text| MacroEvent::Define { line: 0, text }));
            }
        }
        events.reverse();
        events
    }

    fn event_of(&self, step: &Step) -> MacroEvent {
        match *step {
            Step::Macro(loc, name, definition) => {
                let line = self.line_in_own_file(loc);
                match self.text_of(name, definition) {
                    Some(text) => MacroEvent::Define { line, text },
                    None => MacroEvent::Undefine { line, name: self.env.names.bytes(name).into() },
                }
            }
            Step::Enter(file) => {
                let file = self.env.sources.file(file);
                let line = file.included_at.map_or(0, |loc| self.line_in_own_file(loc));
                MacroEvent::Enter { line, path: file.path.clone() }
            }
            Step::Leave => MacroEvent::Leave,
        }
    }

    /// A macro such as `__LINE__` has no text.
    fn text_of(&self, name: Symbol, definition: Option<usize>) -> Option<Vec<u8>> {
        let definition = Some(&self.macros[definition?]).filter(|it| !matches!(it.kind, MacroKind::Dynamic(_)))?;
        Some(self.spell_definition(name, definition).split_off(b"#define ".len()))
    }

    /// The history follows the files that were read, so a `#line` that names another file does not count.
    fn line_in_own_file(&self, loc: Loc) -> u32 {
        let sources = &*self.env.sources;
        let (file, offset) = sources.locate(sources.file_loc(loc));
        let file = sources.file(file);
        let position = sources.position(loc);
        if position.path == file.path && position.line != 0 { position.line } else { file.line_at(offset).0 }
    }
}
