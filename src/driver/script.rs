//! C files as scripts.

use super::plan::Language;

/// A `#!` line is for the kernel. Blanks take its place, so that every position in the file stays as it is.
pub fn blank_interpreter_line(text: &mut [u8], language: Language) {
    if language == Language::C && text.starts_with(b"#!") {
        text.iter_mut().take_while(|byte| !matches!(byte, b'\n' | b'\r')).for_each(|byte| *byte = b' ');
    }
}
