//! Builds one program three ways, and compares what the builds print and what their objects show.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::cut_check::compilation::{Compilation, UnitSize, WHOLE};
use crate::program::Program;
use crate::support::cache::remembered;
use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::process::{first_difference, run, run_checked};
use crate::support::{kilncc, target_folder, write_file};

const RUN_TIMEOUT: Duration = Duration::from_secs(20);

/// gdb takes longer than all else together, so it is asked about one seed in so many.
const DEBUGGER_PERIOD: u64 = 16;

#[derive(Default)]
pub struct Verdict {
    /// A description for each kind of failure.
    pub failures: BTreeMap<String, String>,
    pub was_cut: bool,
}

pub struct Trial {
    seed: u64,
    program: Program,
    /// Holds the sources, and a folder for each build.
    folder: PathBuf,
    verdict: Verdict,
}

impl Trial {
    /// Prints the failures as soon as they are known.
    pub fn run(seed: u64, clang_identity: &str) -> Verdict {
        let folder = target_folder("generated").join(format!("seed-{seed}"));
        let mut trial = Trial { seed, program: Program::generate(seed), folder, verdict: Verdict::default() };
        trial.write_sources();
        trial.check(clang_identity);

        let Trial { program, folder, verdict, .. } = trial;
        if verdict.failures.is_empty() {
            fs::remove_dir_all(&folder).expect("the target directory is writable");
        } else {
            let list: String = verdict.failures.iter().map(|(kind, text)| format!("  {kind}: {text}\n")).collect();
            let flags = program.options.flags.join(" ");
            print!(
                "seed {seed} ({flags}, cut at {}) is kept in {}\n{list}",
                program.options.unit_size,
                folder.display()
            );
        }
        verdict
    }

    fn write_sources(&self) {
        if self.folder.exists() {
            fs::remove_dir_all(&self.folder).expect("the target directory is writable");
        }
        for build in ["clang", "whole", "cut"] {
            fs::create_dir_all(self.folder.join(build)).expect("the target directory is writable");
        }
        for (name, text) in &self.program.files {
            write_file(&self.folder.join(name), text);
        }
    }

    fn check(&mut self, clang_identity: &str) {
        let expected = self.reference_output(clang_identity);
        if expected.is_empty() {
            let failure = self.build_with_clang().err().unwrap_or_default();
            return self.fail("clang's build fails".into(), failure);
        }
        let whole_compiles = self.check_build("whole", WHOLE, &expected);
        let cut_compiles = self.check_build("cut", self.program.options.unit_size, &expected);
        if whole_compiles && cut_compiles {
            self.sources().iter().for_each(|source| self.compare_objects(source));
        }
    }

    fn fail(&mut self, kind: String, text: String) {
        self.verdict.failures.entry(kind).or_insert(text);
    }

    /// As they are named from a build's folder.
    fn sources(&self) -> Vec<String> {
        let names = self.program.files.iter().map(|(name, _)| name).filter(|name| name.ends_with(".c"));
        names.map(|name| format!("../{name}")).collect()
    }

    fn link_arguments(&self) -> Vec<PathBuf> {
        let objects = self.sources().into_iter().map(|source| object_of(&source));
        objects.chain(self.program.options.link_flags().into_iter().map(PathBuf::from)).collect()
    }

    fn command(&self, compiler: &Compiler, build: &str) -> Command {
        let mut command = compiler.command();
        command.current_dir(self.folder.join(build)).env("KILNCC_VERIFY", "1");
        command.args(&self.program.options.flags).arg("-w");
        command
    }

    /// Empty if clang's build fails, which is a fault of the generator.
    fn reference_output(&self, clang_identity: &str) -> Vec<u8> {
        let key = (clang_identity, &self.program.files, &self.program.options.flags, self.program.options.link_flags());
        remembered(&target_folder("generated/cache"), key, || self.build_with_clang().unwrap_or_default())
    }

    fn build_with_clang(&self) -> Result<Vec<u8>, String> {
        // clang is slow to start. Given one file it starts only once, and gcc's driver is quicker to link with.
        for source in self.sources() {
            run_checked(self.command(&Compiler::clang(), "clang").args(["-c", &source]), COMPILE_TIMEOUT)?;
        }
        let mut link = Compiler::gcc().command();
        link.current_dir(self.folder.join("clang")).args(["-fuse-ld=mold", "-Wl,--no-fork,--no-threads"]);
        run_checked(link.args(self.link_arguments()), COMPILE_TIMEOUT)?;
        Ok(run_checked(&mut Command::new(self.folder.join("clang/a.out")), RUN_TIMEOUT)?.stdout)
    }

    /// Tells whether there are objects to compare.
    fn check_build(&mut self, build: &str, size: UnitSize, expected: &[u8]) -> bool {
        let mut compile = self.command(&kilncc(), build);
        // More threads would only add to the processor time of files this small.
        compile.args(size.flag()).args(["--jobs=1", "-c"]).args(self.sources());
        let outcome = run(&mut compile, COMPILE_TIMEOUT);
        if !outcome.succeeded() {
            self.fail(format!("{build}: does not compile"), outcome.first_error());
            return false;
        }

        let mut link = self.command(&kilncc(), build);
        let outcome = run(link.args(self.link_arguments()), COMPILE_TIMEOUT);
        if !outcome.succeeded() {
            self.fail(format!("{build}: does not link"), outcome.first_error());
            return true;
        }

        let outcome = run(&mut Command::new(self.folder.join(build).join("a.out")), RUN_TIMEOUT);
        if let Some(difference) = first_difference(expected, &outcome.stdout) {
            let feature = feature_at_difference(expected, &outcome.stdout);
            self.fail(format!("{build}: wrong result of {feature}"), format!("{difference}; it {}", outcome.ending));
        } else if !outcome.succeeded() {
            self.fail(format!("{build}: wrong ending"), outcome.report());
        }
        true
    }

    fn compare_objects(&mut self, source: &str) {
        let [whole, cut] = ["whole", "cut"].map(|build| self.folder.join(build).join(object_of(source)));
        if fs::read(&whole).ok() == fs::read(&cut).ok() {
            return;
        }
        self.verdict.was_cut = true;
        let flags = self.program.options.flags.iter().copied();
        let arguments = flags.chain([source]).map(String::from).collect();
        let compilation = Compilation { folder: self.folder.join("whole"), arguments };
        let report = compilation.compare(&kilncc(), &whole, &cut, self.seed.is_multiple_of(DEBUGGER_PERIOD));
        for (fault, texts) in report.faults {
            self.fail(format!("objects: {fault:?}"), format!("{}: {}", object_of(source).display(), texts[0]));
        }
    }
}

fn object_of(source: &str) -> PathBuf {
    Path::new(Path::new(source).file_name().expect("a source is a file")).with_extension("o")
}

/// Each line of output starts with the name of the feature that printed it.
fn feature_at_difference(expected: &[u8], actual: &[u8]) -> String {
    let [expected, actual] = [expected, actual].map(String::from_utf8_lossy);
    let agreeing = expected.lines().zip(actual.lines()).take_while(|(left, right)| left == right).count();
    let line = expected.lines().nth(agreeing).or_else(|| actual.lines().nth(agreeing));
    line.and_then(|line| line.split(':').next()).unwrap_or_default().into()
}
