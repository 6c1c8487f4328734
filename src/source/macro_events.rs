//! What became of the macros as a translation unit was read, for a debugger to replay.

use std::path::PathBuf;

/// Lines are those of the file that was entered last. The compiler's macros and the command line's have line 0, and
/// come before the main file is entered.
pub enum MacroEvent {
    /// The text is the name, any parameters, a space and the body.
    Define {
        line: u32,
        text: Vec<u8>,
    },
    Undefine {
        line: u32,
        name: Vec<u8>,
    },
    Enter {
        line: u32,
        path: PathBuf,
    },
    Leave,
}

impl MacroEvent {
    pub fn line(&self) -> u32 {
        match *self {
            MacroEvent::Define { line, .. } | MacroEvent::Undefine { line, .. } | MacroEvent::Enter { line, .. } => {
                line
            }
            MacroEvent::Leave => 0,
        }
    }
}
