//! The files that a failed compile might have gone on to read: those named after a missing header, or in `asm` that was
//! never assembled. They are found by their names in the text, with no regard for conditions or comments.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use memchr::memmem;
use rustc_hash::FxHashSet;

use super::{Identity, identity};
use crate::driver::session::Session;

struct Scan<'a> {
    /// Each with whether it is the system's, whose headers name none of the user's files.
    folders: Vec<(&'a Path, bool)>,
    found: FxHashSet<Identity>,
    pending: Vec<PathBuf>,
    /// The names in definitions of macros, each with the folder of its file.
    defined: Vec<(Vec<u8>, PathBuf)>,
    has_computed_name: bool,
}

pub fn files_named_by(source: &Path, text: &[u8], session: &Session) -> FxHashSet<Identity> {
    let options = &session.preprocess;
    let searched = options.quote_directories.iter().chain(&options.directories);
    let others = options.embed_directories.iter().chain(&session.invocation.assembler.include_directories);
    let mut folders = vec![(Path::new(""), false)];
    folders.extend(searched.map(|folder| (folder.path.as_path(), folder.is_system)));
    folders.extend(others.map(|folder| (folder.as_path(), false)));

    let mut scan = Scan {
        folders,
        found: FxHashSet::default(),
        pending: Vec::new(),
        defined: Vec::new(),
        has_computed_name: false,
    };
    for forced in options.forced_includes.iter().chain(&options.macro_files) {
        scan.add(forced.as_os_str().as_bytes(), Path::new(""), true);
    }
    scan.read(source, &options.command_line);
    scan.read(source, text);
    loop {
        if let Some(path) = scan.pending.pop() {
            scan.read(&path, &fs::read(&path).unwrap_or_default());
        } else if let Some((name, folder)) = scan.defined.pop().filter(|_| scan.has_computed_name) {
            scan.add(&name, &folder, true);
        } else {
            return scan.found;
        }
    }
}

impl Scan<'_> {
    fn read(&mut self, path: &Path, text: &[u8]) {
        let folder = path.parent().unwrap_or(Path::new(""));
        for line in text.split(|&byte| byte == b'\n') {
            let directive = line.trim_ascii_start().strip_prefix(b"#").unwrap_or_default().trim_ascii_start();
            let is_directive = |names: &[&str]| names.iter().any(|name| directive.starts_with(name.as_bytes()));
            let has = |word: &str| memmem::find(line, word.as_bytes()).is_some();
            let is_text = is_directive(&["include", "import"]) || has(".include");
            if is_text || is_directive(&["embed"]) || has("incbin") || has("INCBIN") {
                let is_spelled_out = names_in(line).next().is_some() && !directive.is_empty();
                self.has_computed_name |= !is_spelled_out;
                names_in(line).for_each(|name| self.add(name, folder, is_text));
            } else if is_directive(&["define"]) {
                self.defined.extend(names_in(line).map(|name| (name.to_vec(), folder.to_owned())));
            }
        }
    }

    fn add(&mut self, name: &[u8], beside: &Path, is_text: bool) {
        for (folder, is_system) in [(beside, false)].iter().chain(&self.folders) {
            let path = folder.join(OsStr::from_bytes(name));
            if identity(&path).is_some_and(|file| self.found.insert(file)) && is_text && !is_system {
                self.pending.push(path);
            }
        }
    }
}

/// Whatever follows a quote or an angle bracket, up to the next. Quotes may be escaped, as they are in `asm`.
fn names_in(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let pieces = line.split(|byte| b"\"<>".contains(byte)).skip(1);
    pieces.map(|piece| piece.strip_suffix(b"\\").unwrap_or(piece)).filter(|piece| !piece.is_empty())
}
