//! Bad input never crashes or hangs kilncc: valid programs with a few tokens damaged at random either compile or
//! get a located error.
//!
//! `DAMAGE_SEED` names the first program, and `DAMAGE_COUNT` how many to try.

pub mod support;

use std::fs;
use std::path::Path;
use std::time::Duration;

use kilncc::lex::{Syntax, scan};
use support::corpus::files_in;
use support::process::{Ending, Outcome, run};
use support::random::Random;
use support::workers::map_in_parallel;

const TIMEOUT: Duration = Duration::from_secs(60);

const INTRUDERS: &str = "( ) [ ] { } [[ ; , : ? = * & . -> ... # ## ++ - ! \" ' \\ @ 0 -1 1.5 0x7fffffffffffffff \"s\" \
    int void char double long unsigned _Bool _Complex struct union enum typedef static extern const _Atomic auto \
    sizeof typeof _Generic _Alignas __attribute__ asm if else for case default goto return undeclared";

#[test]
fn damaged_programs_compile_or_get_a_located_error() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/run");
    let texts = files_in(&cases).into_iter().filter_map(|case| fs::read_to_string(case).ok());
    // The intrinsic headers would take most of the time.
    let programs: Vec<_> = texts.filter(|text| !text.contains("intrin.h")).collect();
    let first: u64 = support::setting("DAMAGE_SEED", 0);
    let seeds: Vec<_> = (first..first + support::setting("DAMAGE_COUNT", 300)).collect();

    let failures = map_in_parallel(&seeds, |&seed| {
        let mut random = Random::new(seed);
        let (program, folder) = (&programs[random.below(programs.len())], support::scratch_folder());
        let source = folder.path().join("damaged.c");
        support::write_file(&source, &damaged(program, &mut random));
        let mut command = support::kilncc().verifying().command();
        command.arg(if program.contains("-std=c23") { "-std=gnu23" } else { "-std=gnu17" });
        command.args(["-Wall", "-Wextra", "-c", "-I"]).arg(&cases).arg(&source).current_dir(folder.path());
        let outcome = run(&mut command, TIMEOUT);
        fault_in(&outcome).map(|fault| format!("seed {seed}, kept in {}: {fault}", folder.keep().display()))
    });
    let failures: Vec<_> = failures.into_iter().flatten().collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// What is wrong with the way that a compile has ended, if anything is.
fn fault_in(outcome: &Outcome) -> Option<String> {
    let error = outcome.first_error();
    let has_crashed = String::from_utf8_lossy(&outcome.stderr).contains("kilncc: internal compiler error");
    let is_located = error.split(':').nth(1).is_some_and(|line| line.parse::<u32>().is_ok());
    match outcome.ending {
        _ if has_crashed => Some(format!("it crashed: {error}")),
        Ending::Exited(0) => None,
        Ending::Exited(1) if is_located => None,
        Ending::Exited(1) => Some(format!("its error has no place: {error}")),
        ending => Some(format!("it {ending}")),
    }
}

#[test]
fn crashes_and_errors_without_a_place_are_noticed() {
    let folder = support::scratch_folder();
    support::write_file(&folder.path().join("a.c"), "long double f(long double a) { return a; }");
    let fault = |flags: &str| {
        let mut command = support::kilncc().command();
        command.args(["-c", "a.c"]).args(flags.split_whitespace()).current_dir(folder.path());
        fault_in(&run(&mut command, TIMEOUT)).unwrap_or_default()
    };
    assert_eq!(fault(""), "");
    assert_eq!(fault("-Dreturn=+*"), "");
    // This option makes it an internal error that the quick instruction selector meets what it cannot do.
    assert!(fault("-mllvm -fast-isel-abort=3").starts_with("it crashed"));
    assert!(fault("absent.c").starts_with("its error has no place"));
}

fn damaged(mut program: &str, random: &mut Random) -> String {
    let mut pieces = Vec::new();
    while !program.is_empty() {
        let piece;
        (piece, program) = program.split_at(scan(program.as_bytes(), Syntax::WIDEST).len);
        pieces.push(piece.to_owned());
    }
    let tokens: Vec<_> = (0..pieces.len()).filter(|&index| !pieces[index].trim().is_empty()).collect();
    let intruders: Vec<_> = INTRUDERS.split_whitespace().collect();
    for _ in 0..random.within(1..=4) {
        let (target, other, intruder) = (random.pick(&tokens), random.pick(&tokens), random.pick(&intruders));
        pieces[target] = match random.below(4) {
            0 => String::new(),
            1 => format!(" {} ", pieces[other]),
            2 => format!(" {intruder} "),
            _ => format!(" {intruder} {}", pieces[target]),
        };
    }
    pieces.concat()
}
