//! Files, positions in them, and interned names. This module knows nothing of C's tokens.

mod charset;
mod encoding;
mod focus;
mod macro_events;
mod map;
mod names;

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

pub use charset::Charset;
pub use encoding::{DecodeError, decode};
pub use focus::{focus, set_focus};
pub use macro_events::MacroEvent;
pub use map::{Expansion, FileId, Loc, Position, SourceFile, SourceMap, Span};
pub use names::{Names, Symbol};

/// Runs `work` on a stack that has room for one more level of a recursive walk, however deep the input nests.
#[inline]
pub fn with_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 8 << 20, work)
}

/// Applies the last `(old, new)` pair whose `old` starts `path`, as the `-f…-prefix-map` options ask.
pub fn remap_path(path: &Path, map: &[(PathBuf, PathBuf)]) -> PathBuf {
    let bytes = path.as_os_str().as_bytes();
    let remapped = map.iter().rev().find_map(|(old, new)| {
        Some([new.as_os_str().as_bytes(), bytes.strip_prefix(old.as_os_str().as_bytes())?].concat())
    });
    remapped.map_or_else(|| path.to_owned(), |bytes| OsString::from_vec(bytes).into())
}

const EMBEDDED_FOLDER: &str = "<built-in>";

/// The path that an embedded header seems to have. Tools that find dependencies in line markers must not take it for a
/// file: Perl's build passes over a line with `<built-in>`, and ccache over a name in angle brackets.
pub fn embedded_path(name: &str) -> PathBuf {
    format!("{EMBEDDED_FOLDER}/<{name}>").into()
}

pub fn is_embedded(path: &Path) -> bool {
    path.parent() == Some(Path::new(EMBEDDED_FOLDER))
}
