//! The files that a linker reads, as far as its command line, its scripts and thin archives name them.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::driver::linker::arguments::{CommandLine, Role, find_library, find_named, path_of};
use crate::driver::script::named_in_script;
use crate::link::Toolchain;
use crate::target::Os;

pub fn inputs(line: &CommandLine, toolchain: &Toolchain) -> Vec<PathBuf> {
    let folders = line.values(&[Role::Folder]).map(|folder| toolchain.expand_sysroot(folder)).collect();
    let mut search = Search { os: toolchain.target.os, folders, found: FxHashSet::default() };
    search.found.extend(line.response_files.iter().cloned());
    for argument in &line.arguments {
        let is_static = argument.mode.is_static;
        match argument.role {
            Role::Linked => search.add(argument.value.clone(), is_static),
            Role::Script => search.add_named(&argument.value, Path::new(""), is_static),
            Role::Library => search.add_library(argument.bytes(), is_static),
            Role::Read => drop(search.found.insert(argument.value.clone())),
            _ => {}
        }
    }
    search.found.into_iter().collect()
}

struct Search {
    os: Os,
    folders: Vec<PathBuf>,
    found: FxHashSet<PathBuf>,
}

impl Search {
    fn add_library(&mut self, name: &[u8], is_static: bool) {
        if let Some(path) = find_library(name, &self.folders, self.os, is_static) {
            self.add(path, is_static);
        }
    }

    /// Adds a script, or a file that a script in `folder` names.
    fn add_named(&mut self, name: &Path, folder: &Path, is_static: bool) {
        if let Some(path) = find_named(name, folder, &self.folders) {
            self.add(path, is_static);
        }
    }

    fn add(&mut self, path: PathBuf, is_static: bool) {
        /// Scripts that name each other by ever longer paths end here.
        const MOST_FILES: usize = 1 << 20;
        let is_object = path.extension().is_some_and(|suffix| suffix == "o");
        if self.found.len() == MOST_FILES || !self.found.insert(path.clone()) || is_object {
            return;
        }
        let Some(text) = list_of_files(&path) else { return };
        let folder = path.parent().unwrap_or(Path::new(""));
        if text.starts_with(THIN_ARCHIVE) {
            let members = text.split(|&byte| byte == b'\n').filter_map(|line| line.strip_suffix(b"/"));
            return self.found.extend(members.map(|member| folder.join(path_of(member))));
        }
        let text = String::from_utf8_lossy(&text);
        let searched = calls(&text).filter(|(name, _)| *name == "SEARCH_DIR");
        self.folders.extend(searched.map(|(_, folder)| PathBuf::from(folder)));
        // GNU ld loads a file whose sections the script places.
        let placed = calls(&text).map(|(name, _)| name).filter(|name| name.ends_with(".o") || name.ends_with(".a"));
        for name in named_in_script(&text).into_iter().chain(placed.map(String::from)) {
            match name.strip_prefix("-l") {
                Some(library) => self.add_library(library.as_bytes(), is_static),
                None => self.add_named(Path::new(&name), folder, is_static),
            }
        }
    }
}

/// Each `name(argument)` of a script, without quotes.
fn calls(script: &str) -> impl Iterator<Item = (&str, &str)> {
    script.match_indices('(').filter_map(|(at, _)| {
        let is_boundary = |it: char| it.is_whitespace() || "(){};".contains(it);
        let name = script[..at].trim_end().rsplit(is_boundary).next()?;
        let argument = script[at + 1..].split(['(', ')']).next()?;
        Some((name.trim_matches('"'), argument.trim().trim_matches('"')))
    })
}

const THIN_ARCHIVE: &[u8] = b"!<thin>\n";

/// The contents of a thin archive or a script. Reading a pipe would take them from the linker.
fn list_of_files(path: &Path) -> Option<Vec<u8>> {
    const HEAD_SIZE: u64 = 16;
    let mut head = Vec::new();
    File::open(Some(path).filter(|path| path.is_file())?).ok()?.take(HEAD_SIZE).read_to_end(&mut head).ok()?;
    let is_text = !head.contains(&0) && !head.starts_with(b"!<arch>");
    (is_text || head.starts_with(THIN_ARCHIVE)).then(|| fs::read(path).ok())?
}
