//! Explains a missing header by what is there instead.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::Preprocessor;
use crate::diagnostics::{Diagnostic, messages as msg, suggest};
use crate::source::Span;

impl Preprocessor<'_> {
    /// `own_folder` is where a name in quotes is looked for first.
    pub(super) fn not_found(&self, name: &Path, own_folder: &Path, span: Span) -> Diagnostic {
        msg::file_not_found(name.display()).at(span).help(self.near_miss(name, own_folder))
    }

    fn near_miss(&self, name: &Path, own_folder: &Path) -> Option<String> {
        let options = self.env.options;
        let searched = options.quote_directories.iter().chain(&options.directories).map(|it| it.path.as_path());
        let mut neighbours = Vec::new();
        for folder in [own_folder].into_iter().chain(searched).map(|folder| Path::new(".").join(folder)) {
            let path = folder.join(name);
            if path.is_dir() {
                return Some("it is a directory".into());
            } else if path.exists() {
                return Some("it is found with quotes in place of angle brackets".into());
            } else if let Some(other) = as_windows_finds(name, &folder).filter(|other| other != name) {
                let has_backslash = name.as_os_str().as_bytes().contains(&b'\\');
                let cause = if has_backslash { "folders are set off by '/'" } else { "letter case matters" };
                return Some(format!("{cause}: there is a '{}'", other.display()));
            }
            neighbours.extend(entries(path.parent()?).map(|other| name.with_file_name(other).display().to_string()));
        }
        match name.to_str()? {
            name if is_llvm_header(name) => Some("it comes with the package libclang-common-22-dev".into()),
            name if options.directories.iter().any(|directory| directory.path.join("stdio.h").exists()) => {
                // The order of a folder's entries must not decide between equals.
                neighbours.sort();
                suggest(name, neighbours.iter().filter(|other| other.ends_with(".h")))
            }
            _ => options.c_library_advice.clone(),
        }
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = OsString> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name())
}

/// The file's true name under `folder`, were letter case ignored and a backslash taken for a slash.
fn as_windows_finds(name: &Path, folder: &Path) -> Option<PathBuf> {
    let mut found = PathBuf::from(if name.is_absolute() { "/" } else { "" });
    for part in name.as_os_str().as_bytes().split(|byte| matches!(byte, b'/' | b'\\')).map(OsStr::from_bytes) {
        let within = folder.join(&found);
        if within.join(part).exists() {
            found.push(part);
        } else {
            found.push(entries(&within).filter(|entry| entry.eq_ignore_ascii_case(part)).min()?);
        }
    }
    Some(found)
}

/// Whether the header is among those that LLVM installs and kilncc does not carry.
fn is_llvm_header(name: &str) -> bool {
    const NAMES: [&str; 5] = ["cpuid.h", "mm_malloc.h", "mm3dnow.h", "cet.h", "unwind.h"];
    name.ends_with("intrin.h") || name.starts_with("sanitizer/") || NAMES.contains(&name)
}
