//! Builds generated cases with kilncc and with clang, runs both, and compares what they print. A case that fails is
//! kept as a program of its own in `target/against_clang/`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Generator;
use super::model::Model;
use super::scalars::Floating;
use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::platforms::Platform;
use crate::support::process::{first_difference, run, run_checked};
use crate::support::workers::map_in_parallel;
use crate::support::{self, scratch_folder, write_file};

const CASES_PER_FILE: usize = 100;
const RUN_TIMEOUT: Duration = Duration::from_secs(120);
const REPORTED_FAILURES: usize = 12;

#[derive(Clone, Copy)]
pub struct Comparison<'a> {
    pub kind: &'a str,
    pub generator: Generator,
    /// The cases are calls. kilncc then builds the callers for clang's callees, and the reverse.
    pub has_two_sides: bool,
    pub platform: &'a Platform,
    /// For both compilers.
    pub flags: &'a [&'a str],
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

impl Comparison<'_> {
    /// Draws `PROPERTY_COUNT` cases, with seeds from `PROPERTY_SEED` on. Gives the number that could be compared.
    pub fn check(&self, default_count: u64) -> usize {
        let (first, count) = (support::setting("PROPERTY_SEED", 1), support::setting("PROPERTY_COUNT", default_count));
        let (seeds, mut model): (Vec<u64>, _) = ((first..first + count).collect(), Model::of(&self.clang()));
        // Debian's libgcc for these cannot convert `_Float16`, or not as LLVM calls it, whichever compiler asks.
        if ["armv7", "riscv64", "s390x", "x86_64-w64"].iter().any(|arch| self.platform.triple.starts_with(arch)) {
            model.floatings.retain(|&floating| floating != Floating::Half);
        }
        // MinGW's libgcc returns a `__float128` elsewhere than LLVM looks for it.
        if self.platform.triple.contains("mingw") && self.kind == "constant" {
            model.floatings.retain(|&floating| floating != Floating::Quad);
        }
        let batches: Vec<_> = seeds.chunks(CASES_PER_FILE).collect();
        let findings = map_in_parallel(&batches, |seeds| self.compare(&model, seeds));

        let Findings { compared, mut failures } = Findings::merge(findings);
        let failed = failures.len();
        failures.truncate(REPORTED_FAILURES);
        assert!(failed == 0, "{failed} failures:\n{}", failures.join("\n"));
        println!("{}: {compared} of {count} {} cases compared", self.platform.triple, self.kind);
        assert!(compared * 10 >= seeds.len() * 9, "clang fails too many cases");
        compared
    }

    fn with_flags(&self, compiler: Compiler) -> Compiler {
        self.flags.iter().chain(&["-w"]).fold(compiler, |compiler, flag| compiler.with(flag))
    }

    fn clang(&self) -> Compiler {
        self.with_flags(self.platform.clang()).with("-fno-crash-diagnostics")
    }

    /// Compiles the cases as one file.
    fn compare(&self, model: &Model, seeds: &[u64]) -> Findings {
        let folder = scratch_folder();
        let source = folder.path().join("cases.c");
        write_file(&source, &super::program(self.generator, model, seeds));
        let sides: &[_] = if self.has_two_sides { &["-DONLY_CALLERS", "-DONLY_CALLEES"] } else { &["-DWHOLE"] };
        let by_clang: Result<Vec<_>, _> =
            sides.iter().map(|side| compile(&self.clang(), side, &source, side)).collect();
        let by_clang = match by_clang {
            Ok(objects) => objects,
            // Isolates and drops the cases that crash clang itself.
            Err(failure) if failure.contains("Stack dump") => {
                let halves = seeds.chunks(seeds.len().div_ceil(2)).filter(|_| seeds.len() > 1);
                return Findings::merge(halves.map(|seeds| self.compare(model, seeds)));
            }
            Err(failure) => panic!("{}: {failure}", self.keep(model, seeds)),
        };
        let expected = self.outputs(&by_clang, seeds.len()).unwrap_or_else(|failure| panic!("{failure}"));
        // For a few odd types clang's callers and callees disagree, which leaves no reference.
        let mut open: Vec<_> = (0..seeds.len()).filter(|&index| !expected[index].contains("FAILED")).collect();
        let mut findings = Findings { compared: open.len(), failures: Vec::new() };
        for level in ["-O0", "-O2"] {
            for (replaced, side) in sides.iter().enumerate() {
                let (kilncc, mut objects) = (self.with_flags(self.platform.kilncc()).with(level), by_clang.clone());
                let outputs = compile(&kilncc, side, &source, "-kilncc").and_then(|object| {
                    objects[replaced] = object;
                    self.outputs(&objects, seeds.len())
                });
                let Ok(actual) = outputs
                    .map_err(|failure| findings.failures.push(format!("{}: {failure}", self.keep(model, seeds))))
                else {
                    return findings;
                };
                open.retain(|&index| {
                    let difference = first_difference(expected[index].as_bytes(), actual[index].as_bytes());
                    let describe = |text| format!("{} with {level} {side}: {text}", self.keep(model, &[seeds[index]]));
                    difference.map(|text| findings.failures.push(describe(text))).is_none()
                });
            }
        }
        findings
    }

    /// Links and runs a program, and gives the output of each case. After a crash it goes on with the next.
    fn outputs(&self, objects: &[PathBuf], count: usize) -> Result<Vec<String>, String> {
        let program = self.platform.executable(objects[0].parent().expect("it is in a folder"), "cases");
        run_checked(self.clang().command().args(objects).arg("-o").arg(&program), COMPILE_TIMEOUT)?;
        let mut outputs: Vec<String> = Vec::new();
        while outputs.len() < count {
            let (done, mut command) = (outputs.len(), self.platform.command(&program));
            let outcome = run(command.arg(done.to_string()), RUN_TIMEOUT);
            outputs.extend(outcome.text().replace('\r', "").split("== case\n").skip(1).map(String::from));
            match outputs[done..].last_mut() {
                Some(last) if !outcome.succeeded() => *last += "FAILED: it crashed\n",
                Some(_) => {}
                None => return Err(outcome.report()),
            }
        }
        Ok(outputs)
    }

    /// Saves the program of some cases, and gives its path.
    fn keep(&self, model: &Model, seeds: &[u64]) -> String {
        let numbers = match seeds {
            [first, .., last] => format!("{first}-to-{last}"),
            _ => seeds[0].to_string(),
        };
        let name = format!("{}-{}-{numbers}.c", self.platform.triple, self.kind);
        let path = support::target_folder("against_clang").join(name);
        write_file(&path, &super::program(self.generator, model, seeds));
        path.display().to_string()
    }
}

fn compile(compiler: &Compiler, side: &str, source: &Path, suffix: &str) -> Result<PathBuf, String> {
    let object = source.with_file_name(format!("cases{suffix}.o"));
    run_checked(compiler.command().args(["-c", side]).arg(source).arg("-o").arg(&object), COMPILE_TIMEOUT)?;
    Ok(object)
}
