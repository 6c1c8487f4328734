//! A C compiler, with the flags that every use of it takes.

use std::path::{self, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fmt};

use super::process::run_checked;

/// Long enough for the largest file at `-O2` on a busy machine.
pub const COMPILE_TIMEOUT: Duration = Duration::from_secs(900);

#[derive(Clone)]
pub struct Compiler {
    name: &'static str,
    program: PathBuf,
    flags: Vec<String>,
    verifies: bool,
}

impl Compiler {
    /// The compiler that `KILNCC` names, or else `default`, with the flags in `KILNCC_TEST_FLAGS`.
    pub fn kilncc(default: impl Into<PathBuf>) -> Self {
        let mut program = env::var_os("KILNCC").map_or_else(|| default.into(), PathBuf::from);
        // Commands run in other folders, where a relative path would mean something else.
        if program.components().count() > 1 {
            program = path::absolute(program).expect("the current directory exists");
        }
        let flags = env::var("KILNCC_TEST_FLAGS").unwrap_or_default();
        Self { name: "kilncc", program, flags: flags.split_whitespace().map(String::from).collect(), verifies: false }
    }

    pub fn clang() -> Self {
        Self::installed("clang-22")
    }

    pub fn gcc() -> Self {
        Self::installed("gcc")
    }

    pub fn tcc() -> Self {
        Self::installed("tcc")
    }

    fn installed(name: &'static str) -> Self {
        Self { name, program: name.into(), flags: Vec::new(), verifies: false }
    }

    /// The same compiler with one more flag.
    pub fn with(&self, flag: &str) -> Self {
        let mut compiler = self.clone();
        compiler.flags.push(flag.into());
        compiler
    }

    /// The same kilncc, checking its own IR and LLVM's on every compile.
    pub fn verifying(self) -> Self {
        Self { verifies: true, ..self }
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.flags).envs(self.verifies.then_some(("KILNCC_VERIFY", "1")));
        command
    }

    /// The version and flags, which together decide the compiler's answers.
    pub fn identity(&self) -> String {
        let version =
            run_checked(self.command().arg("--version"), COMPILE_TIMEOUT).unwrap_or_else(|failure| panic!("{failure}"));
        format!("{self}\n{}", version.text())
    }
}

impl fmt::Display for Compiler {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.name)?;
        self.flags.iter().try_for_each(|flag| write!(f, " {flag}"))
    }
}
