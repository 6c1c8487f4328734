//! The options that the two linkers take differently.

use std::env;
use std::ffi::OsString;

use super::{Difference, Findings, files};
use crate::driver::linker::arguments::{CommandLine, path_of};
use crate::link::glued;

/// lld rejects or ignores these, and projects pass them without asking whether the linker knows them.
const GNU_ONLY: [&str; 11] = [
    "copy-dt-needed-entries",
    "add-needed",
    "default-symver",
    "default-imported-symver",
    "require-defined",
    "hash-size",
    "reduce-memory-overheads",
    "no-warn-execstack",
    "warn-execstack",
    "no-warn-rwx-segments",
    "warn-rwx-segments",
];

/// Each linker lays out the rest of the image in its own way around what these fix.
#[rustfmt::skip]
const LAYOUT: [&str; 13] = [
    "Ttext", "Tdata", "Tbss", "Ttext-segment", "Trodata-segment", "Tldata-segment", "section-start", "oformat", "n",
    "nmagic", "N", "omagic", "sort-section",
];

/// Tools read these reports in GNU ld's form.
const REPORTS: [&str; 6] = ["Map", "M", "print-map", "cref", "verbose", "stats"];

pub fn gnu_only(given: &CommandLine) -> Option<Difference> {
    given.named(&GNU_ONLY).next().map(|option| Difference::Only(format!("only it has '--{}'", option.name)))
}

pub fn examine(line: &CommandLine, findings: &mut Findings) {
    for option in &line.arguments {
        let name = &option.name;
        findings.note(match name.as_str() {
            _ if option.is_any(&LAYOUT) => Difference::Form(format!("'-{name}' fixes a part of the layout")),
            _ if option.is_any(&REPORTS) => Difference::Form(format!("'-{name}' asks for a report")),
            "retain-symbols-file" => {
                Difference::Form("lld keeps more symbols than '--retain-symbols-file' lists".into())
            }
            "d" | "dc" | "dp" if line.has(&["r", "i", "relocatable"]) => {
                Difference::Meaning(format!("lld gives common symbols no space under '-{name}'"))
            }
            "R" if option.value.is_file() => Difference::Meaning("lld takes the file of '-R' for a run path".into()),
            "version-script" if files::map(&option.value).is_some_and(|(text, _)| names_a_version(&text)) => {
                Difference::Form("lld defines no symbols for the versions of a version script".into())
            }
            _ => continue,
        });
    }
}

/// The script's first word is a name, rather than the brace of an anonymous version.
fn names_a_version(mut script: &[u8]) -> bool {
    loop {
        let (end, comment): (&[u8], _) = match script.trim_ascii_start() {
            [b'#', comment @ ..] => (b"\n", comment),
            [b'/', b'*', comment @ ..] => (b"*/", comment),
            rest => return !matches!(rest, [] | [b'{', ..]),
        };
        script = memchr::memmem::find(comment, end).map_or(&[], |at| &comment[at + end.len()..]);
    }
}

/// GNU ld lets `--exclude-libs` name an archive without its suffix.
pub fn excluded_archives(line: &CommandLine) -> impl Iterator<Item = OsString> {
    let names = line.named(&["exclude-libs"]).flat_map(|option| option.bytes().split(|byte| b",:".contains(byte)));
    let bare = names.filter(|&name| name != b"ALL" && !name.ends_with(b".a"));
    bare.map(|name| glued("--exclude-libs=", path_of(name).with_added_extension("a")))
}

/// GNU ld takes a run path from the environment if the command line has none.
pub fn default_run_path(line: &CommandLine) -> Option<OsString> {
    let path = env::var_os("LD_RUN_PATH").filter(|path| !path.is_empty())?;
    let is_dynamic = line.has(&["dynamic-linker", "shared"]);
    (is_dynamic && !line.has(&["rpath", "R"])).then(|| glued("--rpath=", path))
}

#[cfg(test)]
mod tests {
    use super::names_a_version;

    #[test]
    fn comments_are_no_names_of_versions() {
        assert!(names_a_version(b"/* { */ # {\n V1 { global: a; };"));
        assert!(!names_a_version(b"# V1\n/* V2 */ { global: a; };"));
        assert!(!names_a_version(b"/* V1"));
    }
}
