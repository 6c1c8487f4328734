//! Compiles a file whole and at several unit sizes, as seldom as it can, and compares the objects.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;
use std::{fmt, fs};

use super::elf::Object;
use super::{Fault, Pair, Report};
use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::corpus::{Program, files_in};
use crate::support::process::{Outcome, run};

/// No file has this many instructions.
pub const WHOLE: UnitSize = UnitSize::Instructions(1 << 40);

/// The sizes that kilncc takes by default. A test shows that no file is skipped which they would cut.
const DEFAULT_SIZE: u64 = 12_000;
const DEFAULT_OPTIMIZED_SIZE: u64 = 4_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnitSize {
    Default,
    Instructions(u64),
}

impl UnitSize {
    pub fn flag(self) -> Option<String> {
        match self {
            UnitSize::Default => None,
            UnitSize::Instructions(count) => Some(format!("--unit-size={count}")),
        }
    }
}

impl FromStr for UnitSize {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "default" { Ok(UnitSize::Default) } else { text.parse().map(UnitSize::Instructions) }
    }
}

impl fmt::Display for UnitSize {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            UnitSize::Default => write!(f, "the default size"),
            UnitSize::Instructions(count) => write!(f, "size {count}"),
        }
    }
}

/// How one file is compiled.
#[derive(Clone, Hash)]
pub struct Compilation {
    pub folder: PathBuf,
    /// The source and its flags, without `-c` and `-o`.
    pub arguments: Vec<String>,
}

#[derive(Default)]
pub struct Checked {
    /// How many sizes gave an object other than the whole one.
    pub comparisons: usize,
    pub report: Report,
}

impl Compilation {
    /// Those of a real program's library.
    pub fn of_program(program: &Program) -> Vec<Compilation> {
        let compilation = |source: &PathBuf| {
            let command = program.compile_command(&Compiler::clang(), source);
            let arguments = command.get_args().map(|argument| argument.to_string_lossy().into_owned()).collect();
            Compilation { folder: program.folder(), arguments }
        };
        program.source_files().iter().map(compilation).collect()
    }

    /// The same with more flags, which blanks separate.
    pub fn with(&self, flags: &str) -> Compilation {
        let mut compilation = self.clone();
        compilation.arguments.extend(flags.split_whitespace().map(String::from));
        compilation
    }

    /// Leaves the objects in `scratch`. It is an error if the file does not compile whole.
    pub fn check(&self, kilncc: &Compiler, sizes: &[UnitSize], scratch: &Path) -> Result<Checked, String> {
        let mut checked = Checked::default();
        let most_instructions = self.most_instructions(kilncc)?;
        let whole_path = scratch.join("whole.o");
        let mut earlier_objects = Vec::new();
        for &size in sizes.iter().filter(|&&size| self.may_be_cut(most_instructions, size)) {
            let name = size.to_string().replace(' ', "-");
            let cut_path = scratch.join(format!("{name}.o"));
            let cache = scratch.join(format!("{name}.cache"));
            let mut command = self.object_command(kilncc, size, &cut_path);
            let outcome = run(command.env("KILNCC_CACHE_DIR", &cache), COMPILE_TIMEOUT);
            if outcome.succeeded() && cached_units(&cache) == 1 {
                continue;
            }
            if earlier_objects.is_empty() {
                succeed(&mut self.object_command(kilncc, WHOLE, &whole_path))?;
                earlier_objects.push(contents(&whole_path));
            }
            if !outcome.succeeded() {
                checked.report.fault(Fault::Compile, format!("{size}: {}", outcome.report()));
                continue;
            }
            let bytes = contents(&cut_path);
            if !earlier_objects.contains(&bytes) {
                earlier_objects.push(bytes);
                checked.comparisons += 1;
                checked.report.absorb(self.compare(kilncc, &whole_path, &cut_path, true), &size.to_string());
            }
        }
        Ok(checked)
    }

    /// Compares two objects of this file.
    pub fn compare(&self, kilncc: &Compiler, whole_path: &Path, cut_path: &Path, runs_debugger: bool) -> Report {
        let mut report = Report::default();
        let reference = OnceCell::new();
        let compile_reference = || {
            let path = whole_path.with_extension("no-inline.o");
            if !path.exists() {
                let mut command = self.object_command(kilncc, WHOLE, &path);
                succeed(command.args(["-fno-inline", "-g0"]))?;
            }
            Object::read(&path)
        };
        let without_inlining =
            || reference.get_or_init(|| compile_reference().unwrap_or_else(|failure| panic!("{failure}")));
        match (&Object::read(whole_path), &Object::read(cut_path)) {
            (Ok(whole), Ok(cut)) => {
                let is_optimized = self.is_optimized();
                report =
                    Pair { whole, cut, is_optimized, runs_debugger, without_inlining: &without_inlining }.compare();
            }
            (Err(failure), _) | (_, Err(failure)) => report.fault(Fault::Compile, failure.clone()),
        }
        report
    }

    pub fn object_command(&self, kilncc: &Compiler, size: UnitSize, object: &Path) -> Command {
        let mut command = self.command(kilncc);
        command.args(size.flag()).args(["-c", "-o"]).arg(object);
        command
    }

    /// Whether a file with at most so many instructions is large enough: it must have twice those of a unit.
    pub fn may_be_cut(&self, most_instructions: u64, size: UnitSize) -> bool {
        let unit_size = match size {
            UnitSize::Instructions(count) => count,
            UnitSize::Default if self.is_optimized() => DEFAULT_OPTIMIZED_SIZE,
            UnitSize::Default => DEFAULT_SIZE,
        };
        most_instructions >= 2 * unit_size
    }

    /// An upper bound on the size that kilncc finds for the file, which costs no code generation.
    pub fn most_instructions(&self, kilncc: &Compiler) -> Result<u64, String> {
        let listing = succeed(self.command(kilncc).arg("--emit=ir"))?.text();
        let functions = functions_in(&listing);
        if !self.is_optimized() {
            return Ok(functions.values().map(|function| function.instructions).sum());
        }
        let mut sizes = BTreeMap::new();
        Ok(functions.keys().map(|name| size_with_callees(name, &functions, &mut sizes)).fold(0, u64::saturating_add))
    }

    fn command(&self, kilncc: &Compiler) -> Command {
        let mut command = kilncc.command();
        command.current_dir(&self.folder).args(&self.arguments).arg("-w");
        // `__TIME__` must be the same in both objects.
        command.env("SOURCE_DATE_EPOCH", "0").env_remove("KILNCC_CACHE_DIR");
        command
    }

    fn is_optimized(&self) -> bool {
        self.arguments.iter().rfind(|argument| argument.starts_with("-O")).is_some_and(|level| level != "-O0")
    }
}

impl fmt::Display for Compilation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let words = shlex::try_join(self.arguments.iter().map(String::as_str)).map_err(|_| fmt::Error)?;
        write!(f, "{words} (in {})", self.folder.display())
    }
}

fn succeed(command: &mut Command) -> Result<Outcome, String> {
    let outcome = run(command, COMPILE_TIMEOUT);
    if outcome.succeeded() { Ok(outcome) } else { Err(outcome.first_error()) }
}

fn contents(object: &Path) -> Vec<u8> {
    fs::read(object).unwrap_or_else(|error| panic!("{}: {error}", object.display()))
}

/// A new cache has an entry for each unit, so one entry shows that the file stayed whole.
fn cached_units(cache: &Path) -> usize {
    let units = cache.join("units");
    let shards = if units.is_dir() { files_in(&units) } else { Vec::new() };
    shards.iter().filter(|shard| shard.is_dir()).map(|shard| files_in(shard).len()).sum()
}

#[derive(Default)]
struct Function<'a> {
    instructions: u64,
    callees: Vec<&'a str>,
}

/// The functions in the output of `--emit=ir`.
fn functions_in(listing: &str) -> BTreeMap<&str, Function<'_>> {
    let mut functions = BTreeMap::<_, Function>::new();
    let mut current = "";
    for line in listing.lines() {
        let name = line.split_once('@').and_then(|(_, rest)| rest.split(['(', ',', ' ']).next());
        if line.starts_with(' ') {
            let function = functions.entry(current).or_default();
            function.instructions += 1;
            function.callees.extend(name.filter(|_| line.contains("call ")));
        } else if line.contains("function @") {
            current = name.unwrap_or_default();
        }
    }
    functions
}

/// The listing does not say which callees are `always_inline` and so count at every call. This takes all to be.
fn size_with_callees<'a>(
    name: &'a str,
    functions: &BTreeMap<&'a str, Function<'a>>,
    sizes: &mut BTreeMap<&'a str, u64>,
) -> u64 {
    let Some(function) = functions.get(name) else { return 0 };
    if !sizes.contains_key(name) {
        sizes.insert(name, function.instructions);
        let callees = function.callees.iter().map(|callee| size_with_callees(callee, functions, sizes));
        let size = callees.fold(function.instructions, u64::saturating_add);
        sizes.insert(name, size);
    }
    sizes[name]
}
