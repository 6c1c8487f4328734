//! Runs kilncc and its peers over a program's files, and reads their reports.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use crate::bugs::Kind;
use crate::support;
use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::corpus::Program;
use crate::support::process::{Ending, run};

/// What a peer may use for one pass over one program.
const PEER_SECONDS: u64 = 70;
const PEER_GIGABYTES: u64 = 3;

/// Words in a report, and the kind that they stand for. The first that is found counts.
const PHRASES: &[(&str, Kind)] = &[
    ("[-Wdead-store]", Kind::DeadStore),
    ("[-Wuse-after-free]", Kind::UseAfterFree),
    ("[-Wdouble-free]", Kind::DoubleFree),
    ("[-Wnull-dereference]", Kind::NullDereference),
    ("[-Wmemory-leak]", Kind::MemoryLeak),
    ("[-Wuninitialized-member]", Kind::UninitializedMember),
    ("[-Wanalyzer-use-after-free]", Kind::UseAfterFree),
    ("[-Wanalyzer-double-free]", Kind::DoubleFree),
    ("[-Wanalyzer-null-dereference]", Kind::NullDereference),
    ("[-Wanalyzer-null-argument]", Kind::NullDereference),
    ("[-Wanalyzer-malloc-leak]", Kind::MemoryLeak),
    ("[-Wanalyzer-use-of-uninitialized-value]", Kind::UninitializedMember),
    ("[deadcode.DeadStores]", Kind::DeadStore),
    ("Use of memory after it is", Kind::UseAfterFree),
    ("already released memory", Kind::DoubleFree),
    ("free released memory", Kind::DoubleFree),
    ("[core.NullDereference]", Kind::NullDereference),
    ("[core.NonNullParamChecker]", Kind::NullDereference),
    ("leak of memory", Kind::MemoryLeak),
    ("Potential memory leak", Kind::MemoryLeak),
    ("garbage", Kind::UninitializedMember),
    ("uninitialized", Kind::UninitializedMember),
];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Report {
    pub file: PathBuf,
    pub line: u32,
    pub kind: Kind,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Kilncc,
    Gcc,
    Clang,
}

impl Tool {
    pub fn name(self) -> &'static str {
        ["kilncc -Wflow", "gcc -fanalyzer", "clang-22 --analyze"][self as usize]
    }

    fn compiler(self) -> Compiler {
        let (compiler, flags) = match self {
            Tool::Kilncc => (support::kilncc(), "-fsyntax-only -Wflow"),
            Tool::Gcc => {
                (Compiler::gcc(), "-fanalyzer -fdiagnostics-plain-output -fdiagnostics-path-format=none -S -o/dev/null")
            }
            Tool::Clang => {
                (Compiler::clang(), "--analyze --analyzer-output text-minimal -fno-caret-diagnostics -o/dev/null")
            }
        };
        flags.split(' ').fold(compiler, |compiler, flag| compiler.with(flag))
    }

    /// The reports on the program's files, or copies of them. The error says how the tool failed to finish.
    pub fn analyze(self, program: &Program, files: &[PathBuf]) -> Result<Vec<Report>, String> {
        let (mut reports, start) = (BTreeSet::new(), time_of_children());
        for (file, original) in files.iter().zip(program.source_files()) {
            let mut command = program.compile_command(&self.compiler(), file);
            command.arg("-I").args(original.parent());
            let seconds_left = || PEER_SECONDS.saturating_sub((time_of_children() - start).as_secs());
            if self != Tool::Kilncc {
                let mut capped = Command::new("prlimit");
                capped.args([format!("--cpu={}", seconds_left().max(1)), format!("--as={}", PEER_GIGABYTES << 30)]);
                capped.arg("--core=0").arg(command.get_program()).args(command.get_args());
                command = capped;
            }
            let outcome = run(&mut command, COMPILE_TIMEOUT);
            let stderr = String::from_utf8_lossy(&outcome.stderr);
            match outcome.succeeded() {
                true if self == Tool::Kilncc || seconds_left() > 0 => {
                    reports.extend(stderr.lines().filter_map(read_report))
                }
                // The limit on processor time ends a command with this signal.
                _ if self != Tool::Kilncc
                    && (seconds_left() == 0 || outcome.ending == Ending::Signalled(libc::SIGKILL)) =>
                {
                    return Err(format!("not finished in {PEER_SECONDS} s"));
                }
                _ if stderr.contains("out of memory") || stderr.contains("memory exhausted") => {
                    return Err(format!("not finished in {PEER_GIGABYTES} GB"));
                }
                _ => return Err(format!("failed: {}", outcome.first_error())),
            }
        }
        let mut reports = Vec::from_iter(reports);
        reports.dedup_by(|one, other| (&one.file, one.line, one.kind) == (&other.file, other.line, other.kind));
        Ok(reports)
    }
}

fn read_report(text: &str) -> Option<Report> {
    let (place, message) = text.split_once(": warning: ")?;
    let mut parts = place.split(':');
    let (file, line) = (std::fs::canonicalize(parts.next()?).ok()?, parts.next()?.parse().ok()?);
    let (_, kind) = PHRASES.iter().find(|(phrase, _)| message.contains(phrase))?;
    Some(Report { file, line, kind: *kind, text: text.into() })
}

/// The processor time of all the commands that have ended.
fn time_of_children() -> Duration {
    // SAFETY: `rusage` holds only integers, and the pointer is to a live local.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|time| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000))
        .sum()
}
