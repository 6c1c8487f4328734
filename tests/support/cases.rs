//! Reads and runs the files under `tests/cases/`.
//!
//! In the first three lines of a file, a comment `flags: …` gives its options, and a comment `targets: …` confines it
//! to the named [platforms](super::platforms::ALL). A comment `unlike clang: …` says why its warnings are not clang's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use libtest_mimic::Completion;

use super::compiler::Compiler;
use super::corpus::files_in;
use super::platforms::{self, Platform};
use super::process::{run, run_checked};

pub const TIMEOUT: Duration = Duration::from_secs(120);

pub fn in_folder(folder: &str) -> impl Iterator<Item = PathBuf> + use<> {
    let files = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder));
    files.into_iter().filter(|file| file.extension().is_some_and(|extension| extension == "c"))
}

pub fn read(file: &Path) -> String {
    String::from_utf8_lossy(&fs::read(file).unwrap_or_else(|error| panic!("{}: {error}", file.display()))).into_owned()
}

/// The words after `label` in the opening comments.
pub fn setting(case: &Path, label: &str) -> Option<Vec<String>> {
    let text = read(case);
    let (_, words) = text.lines().take(3).find_map(|line| line.split_once(label))?;
    Some(words.trim_end_matches("*/").split_whitespace().map(String::from).collect())
}

pub fn is_for(case: &Path, platform: &Platform) -> bool {
    setting(case, "targets:")
        .is_none_or(|names| names.iter().any(|name| platforms::named(name).triple == platform.triple))
}

/// A command that hands the case, with its flags, to `compiler` in the case's own folder.
pub fn compile(case: &Path, compiler: &Compiler) -> Command {
    let mut command = compiler.command();
    command.current_dir(case.parent().expect("a case is in a folder"));
    command.args(setting(case, "flags:").unwrap_or_default()).arg(case.file_name().expect("a case is a file"));
    command
}

pub fn run_program(case: &Path, platform: &Platform, compiler: &Compiler, level: &str) -> Result<Completion, String> {
    let folder = super::scratch_folder();
    let program = platform.executable(folder.path(), "program");
    run_checked(compile(case, compiler).arg(format!("-{level}")).args(["-w", "-lm", "-o"]).arg(&program), TIMEOUT)?;
    let outcome = run(&mut platform.command(&program), TIMEOUT);
    match outcome.reason_for_skipping() {
        Some(reason) => Ok(Completion::ignored_with(reason)),
        None if outcome.succeeded() => Ok(Completion::Completed),
        None => Err(format!("{}the program {}", outcome.text(), outcome.report())),
    }
}
