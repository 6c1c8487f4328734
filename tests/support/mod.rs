//! What the integration tests and benchmarks share: running commands, naming compilers, and
//! fetching and building real programs.
//!
//! The environment variable `KILNCC` names the compiler under test, by default the one Cargo just
//! built. `KILNCC_TEST_FLAGS` adds flags to every use of it.

pub mod cache;
pub mod cases;
pub mod compiler;
pub mod corpus;
pub mod fetch;
pub mod platforms;
pub mod process;
pub mod random;
pub mod workers;
pub mod workspace;

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{env, fs};

use compiler::Compiler;
use tempfile::TempDir;

/// The compiler under test.
pub fn kilncc() -> Compiler {
    Compiler::kilncc(option_env!("CARGO_BIN_EXE_kilncc").map_or_else(|| beside_examples("kilncc"), PathBuf::from))
}

/// Cargo tells an example nothing of the target directory, but puts it in `examples` under the profile's folder.
fn beside_examples(name: &str) -> PathBuf {
    let example = env::current_exe().expect("the running program has a path");
    example.parent().expect("an example is in a folder").with_file_name(name)
}

/// The value of an environment variable, or `default` when it is unset or empty.
pub fn setting<T: FromStr>(variable: &str, default: T) -> T {
    match env::var(variable) {
        Ok(text) if !text.is_empty() => text.parse().unwrap_or_else(|_| panic!("{variable} cannot be {text:?}")),
        _ => default,
    }
}

/// A folder inside Cargo's target directory, for files that outlive one run.
pub fn target_folder(name: &str) -> PathBuf {
    let sibling = option_env!("CARGO_TARGET_TMPDIR").map_or_else(|| beside_examples("."), PathBuf::from);
    let folder = sibling.with_file_name(name);
    fs::create_dir_all(&folder).expect("the target directory is writable");
    folder
}

/// An empty folder that is removed when dropped.
pub fn scratch_folder() -> TempDir {
    TempDir::with_prefix("kilncc-test-").expect("the temporary directory is writable")
}

/// Writes a file that the test cannot go on without.
pub fn write_file(path: &Path, text: &str) {
    fs::write(path, text).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
}
