//! Reads a linker's command line, whichever linker it is for.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::driver::options::response;
use crate::target::Os;

/// What an option's value is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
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
    /// The option takes no value, or is not known to take one.
    Other,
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
        "b", "format", "init", "fini", "export", "export-dynamic-symbol", "require-defined", "Ttext", "Tdata", "Tbss",
        "Ttext-segment", "Trodata-segment", "Tldata-segment", "section-start", "oformat",
    ]),
];

/// The settings that apply to the files which follow them.
#[derive(Clone, Copy, Default)]
pub struct Mode {
    /// Only archives are searched for.
    pub is_static: bool,
    pub as_needed: bool,
    pub whole_archive: bool,
    /// A file is data, whatever it holds.
    pub is_binary: bool,
}

impl Mode {
    fn apply(&mut self, name: &str, value: &[u8]) {
        match name {
            "Bstatic" | "static" | "dn" | "non_shared" => self.is_static = true,
            "Bdynamic" | "dy" | "call_shared" => self.is_static = false,
            "as-needed" => self.as_needed = true,
            "no-as-needed" => self.as_needed = false,
            "whole-archive" => self.whole_archive = true,
            "no-whole-archive" => self.whole_archive = false,
            "b" | "format" => self.is_binary = value == b"binary",
            _ => {}
        }
    }
}

pub struct Argument {
    /// The option without its dashes, or nothing for a file.
    pub name: String,
    pub role: Role,
    pub value: PathBuf,
    pub mode: Mode,
    /// The word that ends with the value.
    word: usize,
}

impl Argument {
    pub fn is_any(&self, names: &[&str]) -> bool {
        names.contains(&self.name.as_str())
    }

    pub fn bytes(&self) -> &[u8] {
        self.value.as_os_str().as_bytes()
    }
}

pub struct CommandLine {
    /// With those of the response files in their places.
    words: Vec<OsString>,
    pub arguments: Vec<Argument>,
    pub response_files: Vec<PathBuf>,
}

pub fn path_of(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

fn is_program(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.permissions().mode() & 0o111 != 0)
}

fn role_of(name: &[u8]) -> Option<Role> {
    let is_named = |names: &[&str]| names.iter().any(|known| known.as_bytes() == name);
    OPTIONS.iter().find(|(_, names)| is_named(names)).map(|&(role, _)| role)
}

impl CommandLine {
    pub fn read(words: Vec<OsString>) -> CommandLine {
        let mut response_files = Vec::new();
        let words = response::expand(words.iter().cloned(), &mut response_files).unwrap_or(words);
        let mut unread = words.iter().map(|word| word.as_bytes());
        let mut arguments = Vec::new();
        let mut mode = Mode::default();
        let mut pushed_modes = Vec::new();
        let mut follows_unknown_option = false;
        while let Some(word) = unread.next() {
            let (name, role, value) = match word.strip_prefix(b"--").or(word.strip_prefix(b"-")) {
                Some(option) => read_option(word, option, &mut unread),
                // It may be that option's value: a symbol that has the name of the program from an earlier link.
                None if follows_unknown_option && !word.contains(&b'.') && is_program(&path_of(word)) => {
                    (&b""[..], Role::NoFile, word)
                }
                None => (&b""[..], Role::Linked, word),
            };
            let name = String::from_utf8_lossy(name).into_owned();
            match name.as_str() {
                "push-state" => pushed_modes.push(mode),
                "pop-state" => mode = pushed_modes.pop().unwrap_or(mode),
                name => mode.apply(name, value),
            }
            follows_unknown_option = role == Role::Other && !word.contains(&b'=');
            arguments.push(Argument { name, role, value: path_of(value), mode, word: words.len() - unread.len() - 1 });
        }
        CommandLine { words, arguments, response_files }
    }

    pub fn values(&self, roles: &[Role]) -> impl Iterator<Item = &Path> {
        let wanted = self.arguments.iter().filter(|argument| roles.contains(&argument.role));
        wanted.map(|argument| argument.value.as_path())
    }

    /// The uses of an option that has these names.
    pub fn named(&self, names: &[&str]) -> impl Iterator<Item = &Argument> {
        self.arguments.iter().filter(|argument| argument.is_any(names))
    }

    pub fn has(&self, names: &[&str]) -> bool {
        self.named(names).next().is_some()
    }

    pub fn images(&self) -> impl Iterator<Item = &Path> {
        self.values(&[Role::Image])
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Path> {
        self.values(&[Role::Image, Role::Written, Role::Report])
    }

    /// The line's words, with other values for these arguments.
    pub fn words_with(&self, values: &[(&Argument, &Path)]) -> Vec<OsString> {
        let mut words = self.words.clone();
        for (argument, value) in values {
            let word = words[argument.word].as_bytes();
            let option = &word[..word.len() - argument.bytes().len()];
            words[argument.word] = [OsStr::from_bytes(option), value.as_os_str()].into_iter().collect();
        }
        words
    }
}

/// Reads `--name=value`, `-name value` or `-Nvalue`. `option` is the word without its dashes.
fn read_option<'a>(
    word: &[u8],
    option: &'a [u8],
    rest: &mut impl Iterator<Item = &'a [u8]>,
) -> (&'a [u8], Role, &'a [u8]) {
    let mut parts = option.splitn(2, |&byte| byte == b'=');
    let name = parts.next().unwrap_or_default();
    let other = (name, Role::Other, &b""[..]);
    match (role_of(name), parts.next()) {
        (Some(Role::Report), None) => other,
        (Some(role), None) => rest.next().map_or(other, |value| (name, role, value)),
        // In `-L=folder`, the sign stands for the sysroot.
        (Some(Role::Folder), Some(_)) if name == b"L" => (name, Role::Folder, &option[1..]),
        (Some(role), Some(value)) => (name, role, value),
        (None, _) => match word {
            [b'-', b'l' | b'L' | b'T' | b'R' | b'o' | b'u' | b'z', ..] => {
                let (letter, value) = option.split_at(1);
                role_of(letter).map_or(other, |role| (letter, role, value))
            }
            _ => other,
        },
    }
}

/// The file that `-l<name>` stands for.
pub fn find_library(name: &[u8], folders: &[PathBuf], os: Os, is_static: bool) -> Option<PathBuf> {
    let forms: &[(&str, &str)] = match os {
        _ if name.starts_with(b":") => &[("", "")],
        Os::Windows if is_static => &[("lib", ".a"), ("", ".lib")],
        Os::Windows => &[("lib", ".dll.a"), ("", ".dll.a"), ("lib", ".a"), ("", ".lib"), ("lib", ".dll"), ("", ".dll")],
        _ if is_static => &[("lib", ".a")],
        _ => &[("lib", ".so"), ("lib", ".a")],
    };
    let name = name.strip_prefix(b":").unwrap_or(name);
    let file_name = |(prefix, suffix): &(&str, &str)| path_of(&[prefix.as_bytes(), name, suffix.as_bytes()].concat());
    let mut candidates = folders.iter().flat_map(|folder| forms.iter().map(move |form| folder.join(file_name(form))));
    candidates.find(|path| path.is_file())
}

/// A script, or a file that a script in `folder` names.
pub fn find_named(name: &Path, folder: &Path, folders: &[PathBuf]) -> Option<PathBuf> {
    let nearby = [folder.join(name), name.to_owned()];
    nearby.into_iter().chain(folders.iter().map(|folder| folder.join(name))).find(|path| path.is_file())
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

    #[test]
    fn a_value_is_replaced_in_its_spelling() {
        let line = read("-oa -o b --output=c d");
        let values: Vec<_> = line.named(&["o", "output"]).map(|argument| (argument, Path::new("new"))).collect();
        assert_eq!(line.words_with(&values), ["-onew", "-o", "new", "--output=new", "d"]);
    }
}
