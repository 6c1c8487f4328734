//! The files that a linker's command line reads and writes, whichever linker it is for.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::driver::options::response;
use crate::driver::script::named_in_script;
use crate::link::Toolchain;
use crate::target::Os;

/// What an option's value is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// An object, an archive or a script, which may name further files.
    Linked,
    Script,
    Read,
    Library,
    Folder,
    Image,
    Written,
    /// Written, by an option that takes a value only after `=`.
    Report,
    NoFile,
}

#[rustfmt::skip]
const OPTIONS: [(Role, &[&str]); 8] = [
    (Role::Script, &["T", "script", "dT", "default-script"]),
    (Role::Read, &[
        "R", "just-symbols", "c", "mri-script", "version-script", "dynamic-list", "export-dynamic-symbol-list",
        "retain-symbols-file", "symbol-ordering-file", "call-graph-ordering-file", "section-ordering-file", "in-implib",
        "remap-inputs-file", "lto-sample-profile", "irpgo-profile", "allow-undefined-file", "plugin",
    ]),
    (Role::Library, &["l", "library"]),
    (Role::Folder, &["L", "library-path"]),
    (Role::Image, &["o", "output"]),
    (Role::Written, &[
        "Map", "dependency-file", "out-implib", "output-def", "base-file", "reproduce", "pdb", "opt-remarks-filename",
        "print-symbol-counts",
    ]),
    (Role::Report, &[
        "why-extract", "print-archive-stats", "print-symbol-order", "print-gc-sections", "time-trace", "lto-obj-path",
    ]),
    (Role::NoFile, &[
        "h", "soname", "rpath", "rpath-link", "I", "dynamic-linker", "F", "filter", "f", "auxiliary", "P", "audit",
        "depaudit", "exclude-libs", "e", "entry", "u", "undefined", "y", "trace-symbol", "wrap", "defsym", "z", "m",
        "b", "format", "init", "fini", "export", "export-dynamic-symbol", "require-defined",
    ]),
];

const STATIC_OPTIONS: [&str; 4] = ["Bstatic", "static", "dn", "non_shared"];
const DYNAMIC_OPTIONS: [&str; 3] = ["Bdynamic", "dy", "call_shared"];

struct Argument {
    role: Role,
    value: PathBuf,
    /// Only archives are searched for at this place in the line.
    is_static: bool,
}

pub struct CommandLine {
    arguments: Vec<Argument>,
    response_files: Vec<PathBuf>,
}

fn path_of(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

fn is_program(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.permissions().mode() & 0o111 != 0)
}

fn role_of(name: &[u8]) -> Option<Role> {
    OPTIONS.iter().find(|(_, names)| is_among(name, names)).map(|&(role, _)| role)
}

fn is_among(name: &[u8], names: &[&str]) -> bool {
    names.iter().any(|known| known.as_bytes() == name)
}

impl CommandLine {
    pub fn read(words: Vec<OsString>) -> CommandLine {
        let mut response_files = Vec::new();
        let words = response::expand(words.iter().cloned(), &mut response_files).unwrap_or(words);
        let mut words = words.iter().map(|word| word.as_bytes());
        let mut arguments = Vec::new();
        let mut is_static = false;
        let mut pushed_states = Vec::new();
        let mut follows_unknown_option = false;
        while let Some(word) = words.next() {
            let option = word.strip_prefix(b"--").or(word.strip_prefix(b"-"));
            let found = match option {
                Some(option) => option_with_value(word, option, &mut words),
                // It may be that option's value: a symbol that has the name of the program from an earlier link.
                None if follows_unknown_option && !word.contains(&b'.') && is_program(&path_of(word)) => None,
                None => Some((Role::Linked, word)),
            };
            match option.unwrap_or_default() {
                b"push-state" => pushed_states.push(is_static),
                b"pop-state" => is_static = pushed_states.pop().unwrap_or(is_static),
                name if is_among(name, &STATIC_OPTIONS) => is_static = true,
                name if is_among(name, &DYNAMIC_OPTIONS) => is_static = false,
                _ => {}
            }
            follows_unknown_option = option.is_some() && found.is_none() && !word.contains(&b'=');
            arguments.extend(found.map(|(role, value)| Argument { role, value: path_of(value), is_static }));
        }
        CommandLine { arguments, response_files }
    }

    fn values(&self, roles: &[Role]) -> impl Iterator<Item = &Path> {
        let wanted = self.arguments.iter().filter(|argument| roles.contains(&argument.role));
        wanted.map(|argument| argument.value.as_path())
    }

    pub fn images(&self) -> impl Iterator<Item = &Path> {
        self.values(&[Role::Image])
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Path> {
        self.values(&[Role::Image, Role::Written, Role::Report])
    }

    /// With the libraries that are searched for, and whatever scripts and thin archives name.
    pub fn inputs(&self, toolchain: &Toolchain) -> Vec<PathBuf> {
        let folders = self.values(&[Role::Folder]).map(|folder| toolchain.expand_sysroot(folder)).collect();
        let mut search = Search { os: toolchain.target.os, folders, found: FxHashSet::default() };
        search.found.extend(self.response_files.iter().cloned());
        for Argument { role, value, is_static } in &self.arguments {
            match role {
                Role::Linked => search.add(value.clone(), *is_static),
                Role::Script => search.add_named(value, Path::new(""), *is_static),
                Role::Library => search.add_library(value.as_os_str().as_bytes(), *is_static),
                Role::Read => drop(search.found.insert(value.clone())),
                _ => {}
            }
        }
        search.found.into_iter().collect()
    }
}

/// Reads `--name=value`, `-name value` or `-Nvalue`. `option` is the word without its dashes.
fn option_with_value<'a>(
    word: &[u8],
    option: &'a [u8],
    rest: &mut impl Iterator<Item = &'a [u8]>,
) -> Option<(Role, &'a [u8])> {
    let mut parts = option.splitn(2, |&byte| byte == b'=');
    match (role_of(parts.next()?), parts.next()) {
        (Some(Role::Report), None) => None,
        (Some(role), None) => Some((role, rest.next()?)),
        // In `-L=folder`, the sign stands for the sysroot.
        (Some(Role::Folder), Some(_)) if option.starts_with(b"L") => Some((Role::Folder, &option[1..])),
        (Some(role), Some(value)) => Some((role, value)),
        (None, _) => match word {
            [b'-', b'l' | b'L' | b'T' | b'R' | b'o', ..] => Some((role_of(&option[..1])?, &option[1..])),
            _ => None,
        },
    }
}

struct Search {
    os: Os,
    folders: Vec<PathBuf>,
    found: FxHashSet<PathBuf>,
}

impl Search {
    fn in_folders(&self, names: &[PathBuf]) -> Option<PathBuf> {
        let mut candidates = self.folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
        candidates.find(|path| path.is_file())
    }

    fn add_library(&mut self, name: &[u8], is_static: bool) {
        let forms: &[(&str, &str)] = match self.os {
            _ if name.starts_with(b":") => &[("", "")],
            Os::Windows if is_static => &[("lib", ".a"), ("", ".lib")],
            Os::Windows => {
                &[("lib", ".dll.a"), ("", ".dll.a"), ("lib", ".a"), ("", ".lib"), ("lib", ".dll"), ("", ".dll")]
            }
            _ if is_static => &[("lib", ".a")],
            _ => &[("lib", ".so"), ("lib", ".a")],
        };
        let name = name.strip_prefix(b":").unwrap_or(name);
        let file_name =
            |(prefix, suffix): &(&str, &str)| path_of(&[prefix.as_bytes(), name, suffix.as_bytes()].concat());
        if let Some(path) = self.in_folders(&forms.iter().map(file_name).collect::<Vec<_>>()) {
            self.add(path, is_static);
        }
    }

    /// Adds a script, or a file that a script in `folder` names.
    fn add_named(&mut self, name: &Path, folder: &Path, is_static: bool) {
        let nearby = [folder.join(name), name.to_owned()].into_iter().find(|path| path.is_file());
        if let Some(path) = nearby.or_else(|| self.in_folders(&[name.to_owned()])) {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> CommandLine {
        CommandLine::read(line.split(' ').map(OsString::from).collect())
    }

    #[test]
    fn outputs_are_found_in_every_spelling() {
        let line = read("-oa -o b --output=c -Map d --why-extract=e --time-trace f.o --oformat=binary");
        assert_eq!(line.outputs().collect::<Vec<_>>(), ["a", "b", "c", "d", "e"].map(Path::new));
    }

    #[test]
    fn the_values_of_options_are_no_inputs() {
        let line = read("-soname liba.so --export main --whole-archive b.a c -u d.e");
        assert_eq!(line.values(&[Role::Linked]).collect::<Vec<_>>(), ["b.a", "c"].map(Path::new));
    }
}
