//! A scratch folder in which a test types shell commands as a user would, with `kilncc` on the `PATH`.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use tempfile::TempDir;

use super::process::{Ending, run};
use super::{kilncc, scratch_folder, write_file};

/// Long enough to build a whole project on a busy machine.
const TIMEOUT: Duration = Duration::from_secs(3600);

/// How much of a failed script's output is quoted, from its end.
const QUOTED_LINES: usize = 60;

/// What would make a command behave differently under `make test` than alone.
const UNSET_VARIABLES: [&str; 10] = [
    "MAKEFLAGS",
    "MFLAGS",
    "MAKELEVEL",
    "CARGO_MAKEFLAGS",
    "CARGO_TARGET_DIR",
    "CFLAGS",
    "CPATH",
    "KILNCC_CACHE_DIR",
    "KILNCC_CACHE_SIZE",
    "SOURCE_DATE_EPOCH",
];

pub const HELLO: &str = "#include <stdio.h>\nint main(void) { puts(\"hello\"); }\n";

pub struct Workspace {
    /// Holds `bin`, `tmp` and the working directory, `work`.
    root: TempDir,
}

impl Workspace {
    /// A workspace that holds these files, each a name and a text.
    pub fn with(files: &[(&str, &str)]) -> Workspace {
        let workspace = Workspace { root: scratch_folder() };
        for folder in ["bin", "tmp", "work"] {
            fs::create_dir(workspace.root.path().join(folder)).expect("the scratch folder is writable");
        }
        let link = workspace.root.path().join("bin/kilncc");
        symlink(kilncc().command().get_program(), link).expect("the scratch folder is writable");
        files.iter().for_each(|(name, text)| workspace.write(name, text));
        workspace
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root.path().join("work").join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a file is in a folder")).expect("the scratch folder is writable");
        write_file(&path, text);
    }

    /// Copies a folder's contents into the folder `name`.
    pub fn copy(&self, folder: &Path, name: &str) {
        let copied = Command::new("cp").arg("-R").arg(folder).arg(self.path(name)).status();
        assert!(copied.is_ok_and(|status| status.success()), "cannot copy {}", folder.display());
    }

    /// A shell for `script` that stops at the first failure, with its standard error joined to its output.
    pub fn command(&self, script: &str) -> Command {
        let inherited = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([self.root.path().join("bin")].into_iter().chain(env::split_paths(&inherited)));
        let mut command = Command::new("bash");
        command.args(["-e", "-o", "pipefail", "-c", &format!("exec 2>&1\n{script}")]).current_dir(self.path(""));
        command.env("PATH", path.expect("folders have no colons")).env("TMPDIR", self.root.path().join("tmp"));
        command.env("LC_ALL", "C");
        for name in UNSET_VARIABLES {
            command.env_remove(name);
        }
        command
    }

    /// Runs a script that must succeed, and returns all that it printed.
    #[track_caller]
    pub fn run(&self, script: &str) -> String {
        self.run_to_status(script, 0)
    }

    /// Runs a script that must exit with status 1, and returns all that it printed.
    #[track_caller]
    pub fn fail(&self, script: &str) -> String {
        self.run_to_status(script, 1)
    }

    #[track_caller]
    pub fn run_to_status(&self, script: &str, status: i32) -> String {
        let outcome = run(&mut self.command(script), TIMEOUT);
        let text = outcome.text();
        let lines: Vec<_> = text.lines().collect();
        let tail = lines[lines.len().saturating_sub(QUOTED_LINES)..].join("\n");
        assert!(outcome.ending == Ending::Exited(status), "`{script}` {}:\n{tail}", outcome.ending);
        text
    }
}

/// Assertions on what a script printed.
pub trait Printed {
    fn has(&self, expected: &str) -> &Self;
    fn lacks(&self, unexpected: &str) -> &Self;
}

impl Printed for String {
    #[track_caller]
    fn has(&self, expected: &str) -> &Self {
        assert!(self.contains(expected), "expected {expected:?} in:\n{self}");
        self
    }

    #[track_caller]
    fn lacks(&self, unexpected: &str) -> &Self {
        assert!(!self.contains(unexpected), "did not expect {unexpected:?} in:\n{self}");
        self
    }
}
