//! Random Csmith programs print the same checksum under kilncc, at `-O0` and `-O2`, as under gcc.
//!
//! `CSMITH_COUNT` programs are checked, with seeds from `CSMITH_SEED` on. Programs that fail are
//! kept in `target/csmith/`. Generating a program and running gcc cost more than kilncc does, so
//! both results are remembered in `target/csmith/cache/`.

pub mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use support::cache::remembered;
use support::compiler::{COMPILE_TIMEOUT, Compiler};
use support::process::{first_difference, run, run_checked};
use support::workers::map_in_parallel;

const CSMITH_OPTIONS: [&str; 3] = ["--packed-struct", "--bitfields", "--concise"];
const COMPILE_FLAGS: [&str; 2] = ["-w", "-I/usr/include/csmith"];

/// Nearly every program either ends within milliseconds or loops for hours.
const REFERENCE_TIMEOUT: Duration = Duration::from_millis(500);
const RUN_TIMEOUT: Duration = Duration::from_secs(20);

enum Verdict {
    Passed,
    Failed(String),
    /// gcc's build does not finish in time, so another seed takes this one's place.
    Unusable,
}

#[test]
fn csmith_checksums_match_gcc() {
    let count: u64 = support::setting("CSMITH_COUNT", 20);
    let mut next_seed: u64 = support::setting("CSMITH_SEED", 1);
    assert!(count > 0, "CSMITH_COUNT leaves nothing to check");
    let campaign = Campaign::new();

    let (mut checked, mut drawn, mut failures) = (0, 0, Vec::new());
    while checked < count {
        assert!(drawn < 2 * count + 20, "too few of gcc's builds finish");
        let seeds: Vec<u64> = (next_seed..next_seed + count - checked).collect();
        next_seed += count - checked;
        drawn += count - checked;
        for verdict in map_in_parallel(&seeds, |&seed| campaign.check(seed)) {
            match verdict {
                Verdict::Passed => {}
                Verdict::Failed(failure) => failures.push(failure),
                Verdict::Unusable => continue,
            }
            checked += 1;
        }
    }
    println!("{checked} programs checked, {} replaced", drawn - checked);
    let (failed, list) = (failures.len(), failures.join("\n"));
    assert!(failed == 0, "{failed} of {count} programs failed:\n{list}");
}

struct Campaign {
    folder: PathBuf,
    csmith_version: String,
    gcc: Compiler,
    gcc_identity: String,
}

impl Campaign {
    fn new() -> Self {
        let gcc = Compiler::gcc().with("-O0").with("-pipe");
        Self {
            folder: support::target_folder("csmith"),
            csmith_version: csmith(&["--version"]),
            gcc_identity: gcc.identity(),
            gcc,
        }
    }

    fn check(&self, seed: u64) -> Verdict {
        let cache = self.folder.join("cache");
        let scratch = support::scratch_folder();
        let source = scratch.path().join(format!("seed-{seed}.c"));

        let key = (&self.csmith_version, CSMITH_OPTIONS, seed);
        let text = remembered(&cache, key, || generate(seed).into_bytes());
        fs::write(&source, &text).expect("the scratch folder is writable");
        let key = (&self.gcc_identity, &text);
        let expected = remembered(&cache, key, || self.reference_output(&source));
        if expected.is_empty() {
            return Verdict::Unusable;
        }

        let outcome = ["-O0", "-O2"].into_iter().try_for_each(|level| {
            compare(&support::kilncc().verifying().with(level), &source, &expected)
                .map_err(|failure| format!("at {level}: {failure}"))
        });
        let Err(failure) = outcome else {
            return Verdict::Passed;
        };
        let kept = self.folder.join(format!("seed-{seed}.c"));
        fs::write(&kept, &text).expect("the target directory is writable");
        let second_opinion = match compare(&Compiler::clang(), &source, &expected) {
            Ok(()) => "",
            Err(_) => " (clang differs from gcc too)",
        };
        Verdict::Failed(format!("{}{second_opinion} {failure}", kept.display()))
    }

    /// What gcc's build prints, or nothing if it does not finish.
    fn reference_output(&self, source: &Path) -> Vec<u8> {
        let mut program = build(&self.gcc, source).unwrap_or_else(|failure| panic!("{failure}"));
        let outcome = run(&mut program, REFERENCE_TIMEOUT);
        if outcome.succeeded() { outcome.stdout } else { Vec::new() }
    }
}

fn csmith(arguments: &[&str]) -> String {
    // Csmith leaves a `platform.info` in its working directory.
    let scratch = support::scratch_folder();
    let mut command = Command::new("csmith");
    command.args(arguments).current_dir(scratch.path());
    let outcome = run_checked(&mut command, COMPILE_TIMEOUT);
    outcome.unwrap_or_else(|failure| panic!("{failure}")).text()
}

fn generate(seed: u64) -> String {
    csmith(&[&CSMITH_OPTIONS[..], &["--seed", &seed.to_string()]].concat())
}

/// Compiles and links `source`, and gives the command that runs it.
fn build(compiler: &Compiler, source: &Path) -> Result<Command, String> {
    let executable = source.with_extension("");
    let mut command = compiler.command();
    command.args(COMPILE_FLAGS).arg(source);
    run_checked(command.arg("-o").arg(&executable), COMPILE_TIMEOUT)?;
    Ok(Command::new(executable))
}

fn compare(compiler: &Compiler, source: &Path, expected: &[u8]) -> Result<(), String> {
    let outcome = run_checked(&mut build(compiler, source)?, RUN_TIMEOUT)?;
    first_difference(expected, &outcome.stdout).map_or(Ok(()), Err)
}
