//! `-fworking-directory`: preprocessed text names the folder where it was made, so that compiling it elsewhere gives
//! the same debug information. As in GCC, that is the second line, a marker whose path ends in two slashes.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::invocation::Invocation;
use super::plan::Language;
use crate::lex::quoted;
use crate::source::remap_path;

pub fn add_marker(mut text: Vec<u8>, invocation: &Invocation) -> Vec<u8> {
    if !invocation.print_working_directory || invocation.print.no_line_markers {
        return text;
    }
    let Some(first_line) = text.split_inclusive(|&byte| byte == b'\n').next() else { return text };
    let path = [invocation.recorded_directory().as_os_str().as_bytes(), b"//"].concat();
    // The first marker comes again, to name the source once more.
    let markers = [first_line, b"# 1 ", &quoted::quote(&path), b"\n"].concat();
    text.splice(..0, markers);
    text
}

/// The folder that preprocessed text names, unless the command line names one itself.
pub fn marked_in(text: &[u8], language: Language, invocation: &Invocation) -> Option<PathBuf> {
    let is_preprocessed = language == Language::PreprocessedC || invocation.preprocess.preprocessed;
    if !is_preprocessed || invocation.debug.directory.is_some() {
        return None;
    }
    let line = text.split(|&byte| byte == b'\n').nth(1)?;
    let path = line.strip_prefix(b"# 1 \"")?.strip_suffix(b"//\"")?;
    let is_plain = !path.is_empty() && !path.contains(&b'\\');
    is_plain.then(|| remap_path(Path::new(OsStr::from_bytes(path)), &invocation.lower.prefix_map))
}
