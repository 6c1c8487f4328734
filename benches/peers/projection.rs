//! What more cores would give, worked out from the trace of one compile on one thread.

use std::fs;

use serde_json::Value;

use crate::support::compiler::COMPILE_TIMEOUT;
use crate::support::corpus::{Program, QUICKJS, SQLITE};
use crate::support::process::run_checked;
use crate::table::print_line;
use crate::{Contestant, Results, Row, Work, support};

const CORES: [usize; 3] = [4, 8, 64];

/// In seconds.
struct Trace {
    /// All that is not a code unit.
    serial: f64,
    /// The units' times in each round of work, in the order in which they start. A round waits for the one before.
    rounds: Vec<Vec<f64>>,
}

impl Trace {
    fn of(program: &Program, file: &str, level: &str) -> Trace {
        let scratch = support::scratch_folder();
        let compiler = support::kilncc().with(level).with("--jobs=1").with("-ftime-trace");
        let mut command = program.compile_command(&compiler, &program.folder().join(file));
        command.args(["-c", "-o"]).arg(scratch.path().join("a.o"));
        let total = run_checked(&mut command, COMPILE_TIMEOUT).expect("it compiled before").wall_time.as_secs_f64();
        let text = fs::read(scratch.path().join("a.json")).expect("the trace is beside the object");
        let trace: Value = serde_json::from_slice(&text).expect("the trace is JSON");
        let events = trace["traceEvents"].as_array().into_iter().flatten();
        let units = events.filter(|event| event["name"].as_str().is_some_and(|name| name.starts_with("unit ")));
        let mut rounds = Vec::<Vec<f64>>::new();
        for event in units {
            rounds.extend((event["name"] == "unit 0").then(Vec::new));
            rounds.last_mut().expect("a round starts with unit 0").extend(event["dur"].as_f64().map(|it| it / 1e6));
        }
        Trace { serial: total - rounds.iter().flatten().sum::<f64>(), rounds }
    }

    /// Each unit goes to the core that is free first.
    fn time_on(&self, cores: usize) -> f64 {
        let round_time = |units: &Vec<f64>| {
            let mut busy_until = vec![0.0_f64; cores];
            for unit in units {
                *busy_until.iter_mut().min_by(|a, b| a.total_cmp(b)).expect("there is a core") += unit;
            }
            busy_until.into_iter().fold(0.0, f64::max)
        };
        self.serial + self.rounds.iter().map(round_time).sum::<f64>()
    }
}

/// The trace gives only proportions. They are scaled to the ratio that was measured with `--jobs=1`.
pub fn print(rows: &[Row], results: &Results) {
    let mut lines = Vec::new();
    for row in rows.iter().filter(|row| row.kilncc == Contestant::Kilncc { one_job: true, cached: false }) {
        let trace = match row.work {
            Work::SqliteUnoptimized => Trace::of(&SQLITE, "sqlite3.c", "-O0"),
            Work::SqliteOptimized => Trace::of(&SQLITE, "sqlite3.c", "-O2"),
            Work::QuickjsOptimized => Trace::of(&QUICKJS, "quickjs.c", "-O2"),
            _ => continue,
        };
        let Some(ratio) = results.ratio(row, row.kilncc) else { continue };
        let total = trace.time_on(1);
        let count = trace.rounds.iter().map(Vec::len).max().unwrap_or(0);
        let longest = trace.time_on(count.max(1)) - trace.serial;
        let mut cells = vec![row.description.replace(", `--jobs=1`", ""), count.to_string()];
        cells.extend([trace.serial, longest].map(|part| format!("{:.0}%", 100.0 * part / total)));
        cells.extend(CORES.map(|cores| format!("{:.2}", ratio * trace.time_on(cores) / total)));
        lines.push(cells);
    }
    if !lines.is_empty() {
        println!("\nProjected, not measured: the ratio to clang-22 on more cores.\n");
        let titles = ["Work", "Units", "Serial part", "Longest unit"].map(String::from);
        print_line(titles.into_iter().chain(CORES.map(|cores| format!("{cores} cores"))));
        println!("|---|{}", "--:|".repeat(3 + CORES.len()));
        lines.into_iter().for_each(print_line);
    }
}
