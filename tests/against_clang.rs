//! Seeded property tests: random layouts, constant expressions and calls mean to kilncc what they
//! mean to clang.
//!
//! `PROPERTY_COUNT` cases of each kind are drawn, with seeds from `PROPERTY_SEED` on. A case that
//! fails is kept as a program of its own in `target/against_clang/`.

mod generators;
pub mod support;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use generators::{Generator, constants, layouts, signatures};
use support::compiler::{COMPILE_TIMEOUT, Compiler};
use support::process::{first_difference, run_checked};
use support::workers::map_in_parallel;

const CASES_PER_FILE: usize = 100;
const RUN_TIMEOUT: Duration = Duration::from_secs(120);
const REPORTED_FAILURES: usize = 12;

#[test]
fn layouts_match() {
    check("layout", layouts::generate, 200, Build::Whole);
}

#[test]
fn constant_expressions_match() {
    check("constant", constants::generate, 1000, Build::Whole);
}

#[test]
fn kilncc_calls_clang() {
    check("caller", signatures::generate, 300, Build::Callers);
}

#[test]
fn clang_calls_kilncc() {
    check("callee", signatures::generate, 300, Build::Callees);
}

/// The part of a program that the compiler under test builds. clang builds the rest.
#[derive(Clone, Copy)]
enum Build {
    Whole,
    Callers,
    Callees,
}

/// Cases that are compiled as one file.
struct Batch<'a> {
    kind: &'a str,
    generator: Generator,
    build: Build,
    seeds: &'a [u64],
}

#[derive(Default)]
struct Findings {
    compared: usize,
    failures: Vec<String>,
}

impl Findings {
    fn merge(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        for part in parts {
            whole.compared += part.compared;
            whole.failures.extend(part.failures);
        }
        whole
    }
}

fn clang() -> Compiler {
    Compiler::clang().with("-fno-crash-diagnostics")
}

fn check(kind: &str, generator: Generator, default_count: u64, build: Build) {
    let first = support::setting("PROPERTY_SEED", 1);
    let count = support::setting("PROPERTY_COUNT", default_count);
    let seeds: Vec<u64> = (first..first + count).collect();
    let batches: Vec<_> = seeds.chunks(CASES_PER_FILE).collect();
    let findings = map_in_parallel(&batches, |seeds| {
        let batch = Batch { kind, generator, build, seeds };
        batch.compare()
    });

    let Findings { compared, mut failures } = Findings::merge(findings);
    let failed = failures.len();
    failures.truncate(REPORTED_FAILURES);
    assert!(failed == 0, "{failed} failures:\n{}", failures.join("\n"));
    println!("{compared} of {count} cases compared");
    assert!(compared * 10 > seeds.len() * 9, "clang fails too many cases");
}

impl Batch<'_> {
    fn compare(&self) -> Findings {
        let folder = support::scratch_folder();
        let source = folder.path().join("cases.c");
        support::write_file(&source, &generators::program(self.generator, self.seeds));

        let reference = self.compile_counterpart(&source).and_then(|()| self.output(&clang(), &source));
        let reference = match reference {
            Ok(reference) => reference,
            Err(failure) if failure.contains("Stack dump") => return self.compare_in_halves(),
            Err(failure) => panic!("{}: {failure}", self.keep(self.seeds)),
        };
        let expected = generators::case_outputs(&reference);
        assert_eq!(expected.len(), self.seeds.len());

        let outputs = ["-O0", "-O2"].map(|level| {
            let output = self.output(&support::kilncc().with(level), &source);
            output.map_err(|failure| format!("{}: {failure}", self.keep(self.seeds)))
        });
        match outputs {
            [Ok(unoptimized), Ok(optimized)] => self.judge(&expected, &unoptimized, &optimized),
            [Err(failure), _] | [_, Err(failure)] => Findings { compared: 0, failures: vec![failure] },
        }
    }

    /// Isolates and drops the cases that crash clang itself.
    fn compare_in_halves(&self) -> Findings {
        if self.seeds.len() == 1 {
            return Findings::default();
        }
        let halves = self.seeds.chunks(self.seeds.len().div_ceil(2));
        Findings::merge(halves.map(|seeds| Batch { seeds, ..*self }.compare()))
    }

    fn judge(&self, expected: &[&str], unoptimized: &str, optimized: &str) -> Findings {
        let levels =
            [("-O0", unoptimized), ("-O2", optimized)].map(|(level, output)| (level, generators::case_outputs(output)));
        let mut findings = Findings::default();
        for (index, (&seed, expected)) in self.seeds.iter().zip(expected).enumerate() {
            // For a few odd types clang's callers and callees disagree, which leaves no reference.
            if generators::went_wrong(expected) {
                continue;
            }
            findings.compared += 1;
            findings.failures.extend(levels.iter().find_map(|(level, outputs)| {
                let actual = outputs.get(index).unwrap_or(&"");
                let difference = first_difference(expected.as_bytes(), actual.as_bytes())?;
                Some(format!("{} at {level}: {difference}", self.keep(&[seed])))
            }));
        }
        findings
    }

    /// Has clang compile the side of the calls that is not under test.
    fn compile_counterpart(&self, source: &Path) -> Result<(), String> {
        let side = match self.build {
            Build::Whole => return Ok(()),
            Build::Callers => "-DONLY_CALLEES",
            Build::Callees => "-DONLY_CALLERS",
        };
        let mut command = clang().command();
        command.args(["-w", "-c", side]).arg(source);
        command.arg("-o").arg(source.with_extension("o"));
        run_checked(&mut command, COMPILE_TIMEOUT).map(drop)
    }

    fn output(&self, compiler: &Compiler, source: &Path) -> Result<String, String> {
        let (counterpart, executable) = (source.with_extension("o"), source.with_extension(""));
        let mut command = compiler.command();
        command.arg("-w").arg(source).arg("-o").arg(&executable);
        match self.build {
            Build::Whole => &mut command,
            Build::Callers => command.arg("-DONLY_CALLERS").arg(counterpart),
            Build::Callees => command.arg("-DONLY_CALLEES").arg(counterpart),
        };
        run_checked(&mut command, COMPILE_TIMEOUT)?;
        Ok(run_checked(&mut Command::new(executable), RUN_TIMEOUT)?.text())
    }

    /// Saves the program of some cases, and gives its path.
    fn keep(&self, seeds: &[u64]) -> String {
        let name = match seeds {
            [first, .., last] => format!("{}-{first}-to-{last}.c", self.kind),
            _ => format!("{}-{}.c", self.kind, seeds[0]),
        };
        let path = support::target_folder("against_clang").join(name);
        support::write_file(&path, &generators::program(self.generator, seeds));
        path.display().to_string()
    }
}
