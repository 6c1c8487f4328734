//! Fetches the crates that carry the corpus's C sources into `target/corpus/`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::process::run_checked;
use super::{target_folder, write_file};

const DOWNLOAD_TIMEOUT: Duration = Duration::from_secs(600);

/// The folder that holds a crate's files, which is fetched on first use.
pub fn crate_folder(name: &str, version: &str) -> PathBuf {
    let corpus = target_folder("corpus");
    let folder = corpus.join(format!("{name}-{version}"));
    let lock = File::create(corpus.join(".lock")).expect("the corpus folder is writable");
    lock.lock().expect("the corpus folder can be locked");
    if !folder.exists() {
        let staging = tempfile::tempdir_in(&corpus).expect("the corpus folder is writable");
        let unpacked = vendor(name, version, staging.path());
        fs::rename(unpacked, &folder).expect("cargo vendor unpacked the crate");
    }
    folder
}

/// Has Cargo unpack the crate as the one dependency of an empty package in `staging`.
fn vendor(name: &str, version: &str, staging: &Path) -> PathBuf {
    let manifest = format!(
        r#"
        package = {{ name = "corpus", edition = "2024" }}
        lib.path = "lib.rs"
        dependencies.{name} = {{ version = "={version}", default-features = false }}
        [workspace]
        "#
    );
    write_file(&staging.join("Cargo.toml"), &manifest);
    write_file(&staging.join("lib.rs"), "");
    let mut command = Command::new(env!("CARGO"));
    command.args(["vendor", "--respect-source-config", "vendor"]).current_dir(staging);
    if let Err(failure) = run_checked(&mut command, DOWNLOAD_TIMEOUT) {
        panic!("cannot fetch {name} {version}: {failure}");
    }
    staging.join("vendor").join(name)
}
