//! Any bytes as text, and text as a part of HTML, DOT or a script.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// One line. Control characters, and bytes that are not UTF-8, become `\xNN`.
pub fn readable(bytes: &[u8]) -> String {
    let escaped = |bytes: &[u8]| bytes.iter().map(|byte| format!("\\x{byte:02x}")).collect::<String>();
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() && character != '\t' {
                text += &escaped(character.encode_utf8(&mut [0; 4]).as_bytes());
            } else {
                text.push(character);
            }
        }
        text += &escaped(chunk.invalid());
    }
    text
}

pub fn of_path(path: &Path) -> String {
    readable(path.as_os_str().as_bytes())
}

pub fn shortened(mut text: String, most: usize) -> String {
    if text.chars().nth(most).is_some() {
        text = text.chars().take(most - 1).chain(['…']).collect();
    }
    text
}

/// For an element's text or a quoted attribute.
pub fn html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// For a quoted label. Graphviz reads entities there, and gives backslashes a meaning.
pub fn dot(text: &str) -> String {
    text.replace('&', "&amp;").replace('\\', "\\\\").replace('"', "\\\"")
}

/// For a `<script>` element, which `</script>` would end even within a string.
pub fn script(value: &serde_json::Value) -> String {
    value.to_string().replace('<', "\\u003c")
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_what_cannot_be_shown_is_escaped() {
        assert_eq!(super::readable(b"\xc3\xa9\xe9\t\x1b[0m\n"), "é\\xe9\t\\x1b[0m\\x0a");
    }
}
