//! Measures kilncc beside clang-22, gcc and tcc, and prints a Markdown table.
//!
//! Each piece of work is done by every contestant in turn, round after round, so that a busy
//! spell on the machine touches all alike. A figure is the median over the rounds.

mod chart;
mod projection;
#[path = "../../tests/support/mod.rs"]
pub mod support;
mod table;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

use clap::Parser;

use support::compiler::{COMPILE_TIMEOUT, Compiler};
use support::corpus::{self, LUA, Library, Program, QUICKJS, SQLITE, ZLIB, ZSTD};
use support::process::run_checked;

/// Unless a count is given, rounds go on until kilncc and clang have run for this long, within the two limits.
const TIME_PER_WORK: Duration = Duration::from_secs(40);
const FEWEST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 31;

/// The function that the cache rows edit: one of SQLite's built-in SQL functions.
const EDITED_FUNCTION: &str = "static void instrFunc(";

const HELLO: &str = "#include <stdio.h>\nint main(void) { printf(\"Hello, world!\\n\"); }\n";

static TIMED_PROGRAMS: [&Program; 5] = [&SQLITE, &LUA, &ZLIB, &ZSTD, &QUICKJS];

/// Measures kilncc's compile time, memory and generated code against other C compilers.
#[derive(Parser)]
struct Options {
    /// Measure only the rows whose name contains one of these
    filters: Vec<String>,

    /// Leave out the rows whose name contains this (repeatable)
    #[arg(long, value_name = "TEXT")]
    skip: Vec<String>,

    /// Rounds for every row [default: until kilncc and clang have run for 40 seconds, from 3 to 31]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    runs: Option<u16>,

    /// Leave out gcc and tcc
    #[arg(long)]
    clang_only: bool,

    /// Draw the ratios to this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,

    /// Print the names of the selected rows, and measure nothing
    #[arg(long)]
    list: bool,

    /// `cargo bench` passes this, and `cargo test --all-targets` does not.
    #[arg(long, hide = true)]
    bench: bool,
}

impl Options {
    fn selects(&self, name: &str) -> bool {
        let matches = |texts: &[String]| texts.iter().any(|text| name.contains(text));
        (self.filters.is_empty() || matches(&self.filters)) && !matches(&self.skip)
    }

    /// The compilers that kilncc is compared with, the baseline first.
    fn peers(&self) -> &'static [Contestant] {
        let peers = &[Contestant::Clang, Contestant::Gcc, Contestant::Tcc];
        if self.clang_only { &peers[..1] } else { peers }
    }

    fn wants_another_round(&self, done: usize, elapsed: Duration) -> bool {
        match self.runs {
            Some(runs) => done < runs.into(),
            None => done < FEWEST_ROUNDS || (done < MOST_ROUNDS && elapsed < TIME_PER_WORK),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Contestant {
    Kilncc { one_job: bool, cached: bool },
    Clang,
    Gcc,
    Tcc,
}

impl Contestant {
    const KILNCC: Self = Self::Kilncc { one_job: false, cached: false };

    fn name(self) -> &'static str {
        match self {
            Self::Kilncc { one_job, cached } => match (one_job, cached) {
                (false, false) => "kilncc",
                (true, false) => "kilncc-jobs1",
                (false, true) => "kilncc-cached",
                (true, true) => "kilncc-cached-jobs1",
            },
            Self::Clang => "clang-22",
            Self::Gcc => "gcc",
            Self::Tcc => "tcc",
        }
    }

    fn compiler(self) -> Compiler {
        match self {
            Self::Kilncc { one_job: true, .. } => support::kilncc().with("--jobs=1"),
            Self::Kilncc { .. } => support::kilncc(),
            Self::Clang => Compiler::clang(),
            Self::Gcc => Compiler::gcc(),
            Self::Tcc => Compiler::tcc(),
        }
    }
}

/// In the order of measuring: the runs come last, to reuse the objects that were timed before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Work {
    Hello,
    LuaFiles,
    SqliteSyntax,
    SqliteUnoptimized,
    SqliteOptimized,
    QuickjsOptimized,
    /// An index into `TIMED_PROGRAMS`.
    Run(usize),
}

#[derive(Clone, Copy)]
enum Metric {
    Time,
    Memory,
}

impl Metric {
    fn of(self, sample: &Sample) -> f64 {
        match self {
            Self::Time => sample.seconds,
            Self::Memory => sample.peak_bytes as f64,
        }
    }

    fn format(self, value: f64) -> String {
        match self {
            Self::Time if value < 1.0 => format!("{:.1} ms", value * 1e3),
            Self::Time => format!("{value:.2} s"),
            Self::Memory => format!("{:.0} MiB", value / f64::from(1 << 20)),
        }
    }
}

struct Row {
    name: String,
    description: String,
    work: Work,
    kilncc: Contestant,
    metric: Metric,
}

#[rustfmt::skip]
const COMPILE_ROWS: [(&str, &str, Work); 7] = [
    ("hello", "hello.c, compiled and linked", Work::Hello),
    ("lua-O0", "Lua's files one by one, `-O0 -c`", Work::LuaFiles),
    ("sqlite-syntax", "sqlite3.c, `-fsyntax-only`", Work::SqliteSyntax),
    ("sqlite-O0", "sqlite3.c, `-O0 -c`", Work::SqliteUnoptimized),
    ("sqlite-O2", "sqlite3.c, `-O2 -c`", Work::SqliteOptimized),
    ("quickjs-O2", "quickjs.c, `-O2 -c`", Work::QuickjsOptimized),
    ("sqlite-cached", "sqlite3.c, `-O2 -c`, cache warm, one function edited", Work::SqliteOptimized),
];

fn all_rows() -> Vec<Row> {
    let mut rows = Vec::new();
    for (one_job, prefix, note) in [(false, "compile", ""), (true, "jobs1", ", `--jobs=1`")] {
        rows.extend(COMPILE_ROWS.map(|(name, description, work)| Row {
            name: format!("{prefix}/{name}"),
            description: format!("{description}{note}"),
            work,
            kilncc: Contestant::Kilncc { one_job, cached: name.ends_with("cached") },
            metric: Metric::Time,
        }));
    }
    let memory = [("O0", Work::SqliteUnoptimized), ("O2", Work::SqliteOptimized)];
    rows.extend(memory.map(|(level, work)| Row {
        name: format!("memory/sqlite-{level}"),
        description: format!("Peak memory, sqlite3.c, `-{level} -c`"),
        work,
        kilncc: Contestant::KILNCC,
        metric: Metric::Memory,
    }));
    let programs = TIMED_PROGRAMS.iter().enumerate();
    rows.extend(programs.map(|(index, program)| Row {
        name: format!("run/{}", program.name),
        description: format!("Run time of {} at `-O2`", program.name),
        work: Work::Run(index),
        kilncc: Contestant::KILNCC,
        metric: Metric::Time,
    }));
    rows
}

#[derive(Default)]
struct Sample {
    seconds: f64,
    peak_bytes: u64,
    stdout: Vec<u8>,
}

/// One contestant's attempts at one piece of work.
struct Trial {
    work: Work,
    contestant: Contestant,
    scratch: PathBuf,
    /// An error ends the trial.
    samples: Result<Vec<Sample>, String>,
}

impl Trial {
    /// Does what comes before the timing: building the program to run, or warming the cache.
    fn prepare(work: Work, contestant: Contestant, scratch: &Path) -> Self {
        let mut trial = Self { work, contestant, scratch: scratch.join(contestant.name()), samples: Ok(Vec::new()) };
        let prepared = match (work, contestant) {
            (Work::Run(index), _) => trial.build_driver(TIMED_PROGRAMS[index]),
            (_, Contestant::Kilncc { cached: true, .. }) => trial.measure(0).map(drop),
            _ => Ok(()),
        };
        trial.samples = prepared.map(|()| Vec::new());
        trial
    }

    fn add_round(&mut self, round: usize) {
        if self.samples.is_ok() {
            match (self.measure(round), &mut self.samples) {
                (Ok(sample), Ok(samples)) => samples.push(sample),
                (failure, samples) => *samples = failure.map(|_| Vec::new()),
            }
        }
    }

    fn measure(&self, round: usize) -> Result<Sample, String> {
        let mut sample = Sample::default();
        for mut command in self.commands(round) {
            let outcome = run_checked(&mut command, COMPILE_TIMEOUT)?;
            sample.seconds += outcome.wall_time.as_secs_f64();
            sample.peak_bytes = sample.peak_bytes.max(outcome.peak_bytes);
            sample.stdout = outcome.stdout;
        }
        Ok(sample)
    }

    fn commands(&self, round: usize) -> Vec<Command> {
        let sqlite = || SQLITE.folder().join("sqlite3.c");
        let command = match (self.work, self.contestant) {
            (Work::LuaFiles, _) => {
                let compile = |source: &PathBuf| self.compile(&LUA, source, "-O0");
                return LUA.source_files().iter().map(compile).collect();
            }
            (Work::Hello, _) => self.hello(),
            // tcc has no way to stop before it generates code.
            (Work::SqliteSyntax, Contestant::Tcc) | (Work::SqliteUnoptimized, _) => {
                self.compile(&SQLITE, &sqlite(), "-O0")
            }
            (Work::SqliteSyntax, contestant) => {
                SQLITE.compile_command(&contestant.compiler().with("-fsyntax-only"), &sqlite())
            }
            (Work::SqliteOptimized, Contestant::Kilncc { cached: true, .. }) => self.rebuild_edited(&sqlite(), round),
            (Work::SqliteOptimized, _) => self.compile(&SQLITE, &sqlite(), "-O2"),
            (Work::QuickjsOptimized, _) => self.compile(&QUICKJS, &QUICKJS.folder().join("quickjs.c"), "-O2"),
            (Work::Run(index), _) => {
                let program = TIMED_PROGRAMS[index];
                program.workload_command(&self.driver(program), program.bench_size)
            }
        };
        vec![command]
    }

    fn folder(&self, name: &str) -> PathBuf {
        let folder = self.scratch.join(name);
        fs::create_dir_all(&folder).expect("the scratch folder is writable");
        folder
    }

    fn build_folder(&self, program: &Program, level: &str) -> PathBuf {
        self.folder(&format!("{}{level}", program.name))
    }

    fn driver(&self, program: &Program) -> PathBuf {
        self.build_folder(program, "-O2").join("driver")
    }

    fn build_driver(&self, program: &Program) -> Result<(), String> {
        let compiler = self.contestant.compiler().with("-O2");
        let folder = self.build_folder(program, "-O2");
        let executable = Library::build(program, &compiler, &folder)?.link_driver()?;
        fs::rename(executable, self.driver(program)).map_err(|error| error.to_string())
    }

    fn hello(&self) -> Command {
        let source = self.folder("hello").join("hello.c");
        support::write_file(&source, HELLO);
        let mut command = self.contestant.compiler().command();
        command.arg(&source).arg("-o").arg(source.with_extension(""));
        command
    }

    fn compile(&self, program: &Program, source: &Path, level: &str) -> Command {
        let object = corpus::object_path(&self.build_folder(program, level), source);
        let mut command = program.compile_command(&self.contestant.compiler().with(level), source);
        command.args(["-c", "-o"]).arg(object);
        command
    }

    fn rebuild_edited(&self, original: &Path, round: usize) -> Command {
        let copy = self.folder("edited").join("sqlite3.c");
        copy_with_edit(original, &copy, round).expect("sqlite3.c can be copied");
        let mut command = self.compile(&SQLITE, &copy, "-O2");
        command.arg(format!("--cache-dir={}", self.folder("cache").display()));
        command
    }
}

/// Copies sqlite3.c, giving one function a statement that no other round gives it.
///
/// The statement takes no line of its own, because SQLite compiles `__LINE__` into many functions.
/// The file is streamed, because a child's peak memory is never reported below its parent's.
fn copy_with_edit(original: &Path, copy: &Path, round: usize) -> io::Result<()> {
    let mut output = BufWriter::new(File::create(copy)?);
    let (mut found, mut edited) = (false, false);
    for line in BufReader::new(File::open(original)?).lines() {
        let mut line = line?;
        found |= line.starts_with(EDITED_FUNCTION);
        if found && !edited && line.ends_with('{') {
            line += &format!(" if( argc=={} ) return;", 1000 + round);
            edited = true;
        }
        writeln!(output, "{line}")?;
    }
    assert!(edited, "sqlite3.c has `{EDITED_FUNCTION}`");
    output.flush()
}

#[derive(Default)]
struct Results {
    samples: BTreeMap<(Work, Contestant), Vec<Sample>>,
    /// Whether kilncc or the baseline failed. The other compilers may be unable to do some work.
    failed: bool,
}

impl Results {
    fn measure(rows: &[Row], options: &Options) -> Self {
        let mut plan: BTreeMap<Work, Vec<&Row>> = BTreeMap::new();
        for row in rows {
            plan.entry(row.work).or_default().push(row);
        }
        let scratch = support::scratch_folder();
        let mut results = Self::default();
        for (work, rows) in plan {
            eprintln!("measuring {}", rows[0].name);
            let mut contestants: Vec<_> = rows.iter().map(|row| row.kilncc).collect();
            contestants.extend(options.peers());
            contestants.sort();
            contestants.dedup();
            let prepare = |contestant| Trial::prepare(work, contestant, scratch.path());
            let mut trials: Vec<_> = contestants.into_iter().map(prepare).collect();
            interleave(&mut trials, options);
            if matches!(work, Work::Run(_)) {
                reject_wrong_output(&mut trials);
            }
            trials.into_iter().for_each(|trial| results.record(trial));
        }
        results
    }

    fn record(&mut self, trial: Trial) {
        match trial.samples {
            Ok(samples) => drop(self.samples.insert((trial.work, trial.contestant), samples)),
            Err(failure) => {
                eprintln!("  no figure for {}: {failure}", trial.contestant.name());
                self.failed |= !matches!(trial.contestant, Contestant::Gcc | Contestant::Tcc);
            }
        }
    }

    fn median(&self, row: &Row, contestant: Contestant) -> Option<f64> {
        let samples = self.samples.get(&(row.work, contestant))?;
        let mut values: Vec<_> = samples.iter().map(|each| row.metric.of(each)).collect();
        values.sort_by(f64::total_cmp);
        Some(values[(values.len() - 1) / 2].midpoint(values[values.len() / 2]))
    }

    fn ratio(&self, row: &Row, contestant: Contestant) -> Option<f64> {
        Some(self.median(row, contestant)? / self.median(row, Contestant::Clang)?)
    }

    fn rounds(&self, row: &Row) -> usize {
        let baseline = self.samples.get(&(row.work, Contestant::Clang));
        baseline.map_or(0, Vec::len)
    }
}

fn interleave(trials: &mut [Trial], options: &Options) {
    let spent = |trials: &[Trial]| {
        let counted = trials.iter().filter(|trial| !matches!(trial.contestant, Contestant::Gcc | Contestant::Tcc));
        let samples = counted.flat_map(|trial| trial.samples.iter().flatten());
        Duration::from_secs_f64(samples.fold(0.0, |sum, sample| sum + sample.seconds))
    };
    let mut done = 0;
    while options.wants_another_round(done, spent(trials)) {
        done += 1;
        trials.iter_mut().for_each(|trial| trial.add_round(done));
        // Nobody is always the first, who finds the caches cold.
        trials.rotate_left(1);
    }
}

/// A program's time counts only if it prints what clang's build prints.
fn reject_wrong_output(trials: &mut [Trial]) {
    let baseline = trials.iter().find(|trial| trial.contestant == Contestant::Clang);
    let Some(Ok(samples)) = baseline.map(|trial| &trial.samples) else {
        return;
    };
    let expected = samples[0].stdout.clone();
    for trial in trials {
        if trial.samples.iter().flatten().any(|sample| sample.stdout != expected) {
            trial.samples = Err("its build prints something else than clang's".into());
        }
    }
}

fn main() -> ExitCode {
    let options = Options::parse();
    if !options.bench {
        eprintln!("nothing is measured without --bench, which `cargo bench` passes");
        return ExitCode::SUCCESS;
    }
    let mut rows = all_rows();
    rows.retain(|row| options.selects(&row.name));
    if rows.is_empty() {
        eprintln!("no row is selected; --list prints their names");
        return ExitCode::FAILURE;
    }
    if options.list {
        rows.iter().for_each(|row| println!("{}", row.name));
        return ExitCode::SUCCESS;
    }
    let results = Results::measure(&rows, &options);
    table::print_table(&rows, &results, options.peers());
    if let Some(path) = &options.chart {
        fs::write(path, chart::draw(&rows, &results, options.peers())).expect("the chart can be written");
    }
    projection::print(&rows, &results);
    ExitCode::from(u8::from(results.failed))
}
