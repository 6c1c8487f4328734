//! Compares kilncc with clang-22 on any folder of C programs.
//!
//! ```text
//! cargo run --release --example compare -- [OPTIONS] FOLDER [FLAGS]...
//! ```

#[path = "../tests/support/cache.rs"]
pub mod cache;
#[path = "../tests/support/compiler.rs"]
pub mod compiler;
#[path = "../tests/support/process.rs"]
pub mod process;
#[path = "../tests/support/workers.rs"]
pub mod workers;

use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;
use std::{fs, io};

use clap::Parser;

use compiler::Compiler;
use process::{Ending, first_difference, run};

const COMPILE_TIMEOUT: Duration = Duration::from_secs(120);

/// Builds and runs every .c file in a folder with clang-22 and with kilncc, and compares the exit
/// status and standard output.
///
/// A file passes when the two agree at every level. A level at which clang's build fails to
/// compile, crashes or times out is not compared, and a file with no level left is skipped.
/// The environment variable KILNCC names the compiler; the default is target/release/kilncc.
#[derive(Parser)]
struct Options {
    /// Optimization levels to compare at
    #[arg(long, value_delimiter = ',', default_value = "0,2")]
    levels: Vec<String>,

    /// Keep clang's results here between runs (changes to included files go unnoticed)
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,

    /// Seconds that a program may run
    #[arg(long, default_value_t = 10)]
    timeout: u64,

    /// Take only the files whose path contains this text (repeatable)
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,

    /// Take the files in subfolders too
    #[arg(long)]
    recursive: bool,

    /// The folder of programs
    folder: PathBuf,

    /// Flags for both compilers; -lm is always given
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    flags: Vec<String>,
}

/// What a program did that ran to its end.
struct Behaviour {
    status: u8,
    stdout: Vec<u8>,
}

impl Behaviour {
    fn to_bytes(&self) -> Vec<u8> {
        [&[self.status], &self.stdout[..]].concat()
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (&status, stdout) = bytes.split_first()?;
        let stdout = stdout.to_vec();
        Some(Self { status, stdout })
    }

    fn difference_from(&self, expected: &Self) -> Option<String> {
        if self.status != expected.status {
            let (actual, expected) = (self.status, expected.status);
            return Some(format!("exit status {actual}, expected {expected}"));
        }
        first_difference(&expected.stdout, &self.stdout).map(|place| format!("output {place}"))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Passed,
    Failed,
    Skipped,
}

struct Comparison {
    options: Options,
    kilncc: Compiler,
    clang_identity: String,
}

impl Comparison {
    /// Compares one file, and prints each difference as it is found.
    fn check(&self, source: &Path) -> Verdict {
        let mut verdict = Verdict::Skipped;
        for level in &self.options.levels {
            let level = format!("-O{level}");
            let Some(expected) = self.reference(source, &level) else {
                continue;
            };
            let difference = match self.observe(&self.kilncc.with(&level), source) {
                Ok(actual) => actual.difference_from(&expected),
                Err(failure) => Some(failure),
            };
            if let Some(difference) = difference {
                println!("{} {level}: {difference}", source.display());
                verdict = Verdict::Failed;
            } else if verdict == Verdict::Skipped {
                verdict = Verdict::Passed;
            }
        }
        verdict
    }

    fn reference(&self, source: &Path, level: &str) -> Option<Behaviour> {
        let observe = || self.observe(&Compiler::clang().with(level), source).ok();
        let Some(cache) = &self.options.cache else {
            return observe();
        };
        let Options { flags, timeout, .. } = &self.options;
        let text = fs::read(source).ok()?;
        let key = (&self.clang_identity, level, flags, timeout, source, text);
        let encoded = || observe().map_or_else(Vec::new, |behaviour| behaviour.to_bytes());
        Behaviour::from_bytes(&cache::remembered(cache, key, encoded))
    }

    fn observe(&self, compiler: &Compiler, source: &Path) -> Result<Behaviour, String> {
        let folder = tempfile::tempdir().expect("the temporary directory is writable");
        let executable = folder.path().join("program");
        let mut command = compiler.command();
        command.arg(source).args(&self.options.flags);
        let build = run(command.args(["-lm", "-o"]).arg(&executable), COMPILE_TIMEOUT);
        if !build.succeeded() {
            return Err(format!("does not compile: {}", build.first_error()));
        }

        let mut command = Command::new(executable);
        command.arg0("program").current_dir(folder.path());
        let outcome = run(&mut command, Duration::from_secs(self.options.timeout));
        match outcome.ending {
            Ending::Exited(status) => Ok(Behaviour { status: status as u8, stdout: outcome.stdout }),
            ending => Err(format!("the program {ending}")),
        }
    }
}

fn c_files(folder: &Path, recursive: bool) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        if recursive && entry.file_type()?.is_dir() {
            files.extend(c_files(&path, recursive)?);
        } else if path.extension().is_some_and(|extension| extension == "c") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

fn selected_files(options: &Options) -> io::Result<Vec<PathBuf>> {
    let mut files = c_files(&options.folder, options.recursive)?;
    files.retain(|file| {
        let path = file.to_string_lossy();
        options.only.is_empty() || options.only.iter().any(|text| path.contains(text))
    });
    if files.is_empty() {
        return Err(io::Error::other("no C files to compare"));
    }
    Ok(files)
}

fn main() -> ExitCode {
    let options = Options::parse();
    let files = match selected_files(&options) {
        Ok(files) => files,
        Err(error) => {
            eprintln!("{}: {error}", options.folder.display());
            return ExitCode::from(2);
        }
    };
    let comparison = Comparison {
        options,
        kilncc: Compiler::kilncc(concat!(env!("CARGO_MANIFEST_DIR"), "/target/release/kilncc")),
        clang_identity: Compiler::clang().identity(),
    };

    let verdicts = workers::map_in_parallel(&files, |file| comparison.check(file));
    let [passed, failed, skipped] = [Verdict::Passed, Verdict::Failed, Verdict::Skipped]
        .map(|wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count());
    println!("{passed} passed, {failed} failed, {skipped} skipped");
    ExitCode::from(u8::from(failed > 0))
}
