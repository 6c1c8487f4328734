//! How many planted bugs `-Wflow` finds in real programs, and how often it speaks of the unchanged ones.
//!
//! A bug is a cause and an effect, put between the statements of a real function. Before it is planted, a run of the
//! program's workload shows that control does pass those places in the order that makes it a bug.
//!
//! `make test` tries Lua and zlib. `make planted` tries all five programs; `SEED` picks other bugs, and `PEERS=true`
//! also runs `gcc -fanalyzer` and `clang-22 --analyze`.

#[path = "../support/mod.rs"]
pub mod support;

mod bugs;
mod places;
mod probes;
mod tools;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use bugs::{Bug, Kind};
use places::SourceFile;
use support::corpus::{LUA, Program, QUICKJS, SQLITE, ZLIB, ZSTD};
use support::random::Random;
use tools::{Report, Tool};

const LEAST_PERCENT_FOUND: usize = 80;
const LINES_PER_FALSE_REPORT: usize = 20_000;

#[test]
fn small_programs() {
    measure(&[&LUA, &ZLIB], &[Tool::Kilncc]);
}

#[test]
#[ignore = "takes a minute, or ten with the peers"]
fn all_programs() {
    let tools = [Tool::Kilncc, Tool::Gcc, Tool::Clang];
    measure(&[&SQLITE, &LUA, &ZLIB, &ZSTD, &QUICKJS], &tools[..if support::setting("PEERS", false) { 3 } else { 1 }]);
}

/// For each kind, and last for the correct twins: how many were reported, of how many.
#[derive(Clone, Copy, Default)]
struct Score([(usize, usize); Kind::ALL.len() + 1]);

impl Score {
    fn add(&mut self, bug: &Bug, is_reported: bool) {
        let (reported, all) = &mut self.0[if bug.is_twin { Kind::ALL.len() } else { bug.kind as usize }];
        (*reported, *all) = (*reported + usize::from(is_reported), *all + 1);
    }

    fn cells(&self) -> String {
        self.0.map(|(reported, all)| format!("{reported}/{all}")).join(" | ")
    }
}

fn measure(programs: &[&Program], tools: &[Tool]) {
    let seed = support::setting("SEED", 2);
    let heads = Kind::ALL.map(Kind::name).join(" | ");
    let mut table = format!("| Program | Tool | {heads} | Correct twins | Unchanged |\n|{}\n", "---|".repeat(10));
    let (mut total, mut distances, mut failures) = (Score::default(), Vec::new(), Vec::new());
    for program in programs {
        let folder = support::target_folder(&format!("planted/{}-{seed}-{}", program.name, programs.len()));
        let files: Vec<_> = program.source_files().into_iter().map(|path| SourceFile::read(program, path)).collect();
        let mut random = Random::new(seed);
        let bugs = bugs::choose(&probes::observe(program, &files, &mut random), &mut random);
        let planted = plant(&files, &bugs, &folder);
        distances.extend(bugs.iter().map(|bug| bug.pair.effect.line - bug.pair.cause.line));
        let lines: usize = files.iter().map(|file| file.text.split(|&byte| byte == b'\n').count()).sum();
        for &tool in tools {
            let row = format!("| {} ({lines} lines) | {}", program.name, tool.name());
            let both = tool
                .analyze(program, &planted)
                .and_then(|found| Ok((found, tool.analyze(program, &program.source_files())?)));
            let (found, mut unchanged) = match both {
                Ok(both) => both,
                Err(reason) => {
                    assert!(tool != Tool::Kilncc, "kilncc {reason}");
                    table += &format!("{row} | {reason} |\n");
                    continue;
                }
            };
            let mut score = Score::default();
            for bug in &bugs {
                let is_reported = found.iter().any(|report| is_about(report, bug, &planted[bug.pair.file]));
                score.add(bug, is_reported);
                if tool == Tool::Kilncc {
                    total.add(bug, is_reported);
                    if is_reported == bug.is_twin {
                        let (verdict, file) =
                            (if bug.is_twin { "false" } else { "missed" }, planted[bug.pair.file].display());
                        println!(
                            "{verdict} {}: {file}:{}-{}",
                            bug.kind.name(),
                            bug.pair.cause.line,
                            bug.pair.effect.line
                        );
                    }
                }
            }
            unchanged.retain(|report| report.kind != Kind::DeadStore);
            unchanged.iter().for_each(|report| println!("{} on the unchanged program: {}", tool.name(), report.text));
            table += &format!("{row} | {} | {} |\n", score.cells(), unchanged.len());
            // Every report on an unchanged program is counted as false here.
            if tool == Tool::Kilncc && unchanged.len() * LINES_PER_FALSE_REPORT > lines.max(LINES_PER_FALSE_REPORT) {
                failures.push(format!("{} reports on the unchanged {}", unchanged.len(), program.name));
            }
        }
    }
    distances.sort();
    println!("\n{table}| All | kilncc | {} | |\n", total.cells());
    println!(
        "Seed {seed}. Lines from cause to effect: median {}, greatest {}.",
        distances[distances.len() / 2],
        distances[distances.len() - 1]
    );
    for (kind, (found, all)) in Kind::ALL.into_iter().zip(total.0) {
        failures.extend(
            (all < 20 || 100 * found < LEAST_PERCENT_FOUND * all).then(|| format!("{}: {found} of {all}", kind.name())),
        );
    }
    let (false_reports, twins) = total.0[Kind::ALL.len()];
    failures
        .extend((100 * false_reports > twins).then(|| format!("{false_reports} of {twins} correct twins reported")));
    assert!(failures.is_empty(), "{failures:?}");
}

/// Writes a copy of each file with its bugs, on the lines that the places had.
fn plant(files: &[SourceFile], bugs: &[Bug], folder: &Path) -> Vec<PathBuf> {
    let mut insertions = BTreeMap::<usize, Vec<_>>::new();
    bugs.iter().for_each(|bug| insertions.entry(bug.pair.file).or_default().extend(bug.insertions()));
    let copies = files.iter().enumerate().map(|(index, file)| {
        let path = folder.join(file.path.file_name().expect("a source is a file"));
        let text = file.with(bugs::PRELUDE, insertions.remove(&index).unwrap_or_default());
        fs::write(&path, text).expect("the target directory is writable");
        path.canonicalize().expect("it was just written")
    });
    copies.collect()
}

fn is_about(report: &Report, bug: &Bug, file: &Path) -> bool {
    let pair = &bug.pair;
    let is_placed = match bug.kind {
        // Tools differ on where a leak happens. The programs have next to none of their own.
        Kind::MemoryLeak => pair.lines.contains(&report.line),
        Kind::DeadStore => report.line == pair.cause.line,
        _ => report.line == pair.effect.line,
    };
    report.kind == bug.kind && report.file == file && is_placed
}
