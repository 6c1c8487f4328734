//! kilncc warns where clang does, under the same names, and nowhere else.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

use kilncc::diagnostics::{Class, Warning, messages};

use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::corpus::{LUA, QUICKJS, SQLITE, ZLIB, ZSTD};
use crate::support::process::run_checked;
use crate::support::workers::map_in_parallel;
use crate::support::{self, cases};

/// A file and line, and a warning's name.
pub type Finding = (String, String);

pub fn findings(command: &mut Command) -> BTreeSet<Finding> {
    let outcome = run_checked(command.args(["-fsyntax-only", "-fno-caret-diagnostics"]), COMPILE_TIMEOUT);
    let report = outcome.unwrap_or_else(|failure| panic!("{failure}")).stderr;
    let finding = |line: &str| {
        let (place, rest) = line.split_once(": warning: ")?;
        let line = place.rsplit_once(':')?.0.trim_start_matches("./");
        Some((line.into(), rest.rsplit_once(" [-W")?.1.trim_end_matches(']').into()))
    };
    String::from_utf8_lossy(&report).lines().filter_map(finding).collect()
}

#[test]
fn real_programs_get_no_warning_that_clang_does_not_give() {
    let programs = [&SQLITE, &LUA, &ZLIB, &ZSTD, &QUICKJS];
    let files: Vec<_> =
        programs.iter().flat_map(|&it| it.source_files().into_iter().map(move |file| (it, file))).collect();
    let results = map_in_parallel(&files, |(program, file)| {
        let flags = ["-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Wformat=2", "-Wtype-limits"];
        [support::kilncc(), Compiler::clang()]
            .map(|compiler| findings(program.compile_command(&compiler, file).args(flags)))
    });
    let extra: Vec<_> = results.iter().flat_map(|[ours, theirs]| ours.difference(theirs)).collect();
    assert!(extra.is_empty(), "clang does not give {extra:#?}");
    let count = |side: usize| results.iter().map(|both| both[side].len()).sum::<usize>();
    println!("kilncc gives {} of clang's {} warnings", count(0), count(1));
    assert!(count(0) * 10 >= count(1) * 9 && count(1) > 0, "kilncc gives only {} of {}", count(0), count(1));
}

/// The cases that have only warnings, and only those that clang has too.
pub fn comparable_cases() -> Vec<PathBuf> {
    let flow: Vec<_> =
        Warning::ALL.iter().filter(|it| it.answers_to("flow")).map(|it| it.name()).chain(["flow"]).collect();
    let comparable = cases::in_folder("diagnostics").filter(|case| {
        let text = cases::read(case);
        let asks_for_flow =
            flow.iter().any(|name| text.lines().take(3).any(|line| line.contains(&format!("-W{name}"))));
        let differs = cases::setting(case, "unlike clang:").is_some();
        text.contains("// warning:") && !text.contains("// error:") && !asks_for_flow && !differs
    });
    let comparable: Vec<_> = comparable.collect();
    assert!(comparable.len() >= 15, "only {} cases are compared", comparable.len());
    comparable
}

/// Each case is compiled with its own flags, and then with none, `-Wall` and `-Wextra`, which tries the groups too.
#[test]
fn cases_get_the_warnings_that_clang_gives() {
    let differences = map_in_parallel(&comparable_cases(), |case| {
        let mut differences = Vec::new();
        for flags in [None, Some(&[][..]), Some(&["-Wall"]), Some(&["-Wextra"])] {
            let [ours, theirs] = [support::kilncc(), Compiler::clang()].map(|compiler| {
                let mut own = cases::compile(case, &compiler);
                let Some(flags) = flags else { return findings(&mut own) };
                let kept = own.get_args().filter(|word| !word.as_encoded_bytes().starts_with(b"-W"));
                let mut command = Command::new(own.get_program());
                findings(command.args(kept).args(flags).current_dir(case.parent().expect("a case is in a folder")))
            });
            differences.extend(ours.difference(&theirs).map(|it| format!("{flags:?}: only kilncc gives {it:?}")));
            differences.extend(theirs.difference(&ours).map(|it| format!("{flags:?}: only clang gives {it:?}")));
        }
        differences
    });
    assert!(differences.concat().is_empty(), "{:#?}", differences.concat());
}

#[test]
fn every_warning_has_a_case() {
    let texts: Vec<_> = cases::in_folder("diagnostics").map(|case| cases::read(&case)).collect();
    let notes = texts.iter().flat_map(|text| text.lines()).flat_map(|line| line.split("// ").skip(1));
    let notes = notes.filter_map(|note| note.strip_prefix("warning: ").or(note.strip_prefix("error: ")));
    let covered: BTreeSet<_> = notes.flat_map(|codes| codes.split(',')).map(str::trim).collect();
    // One about the command line has no line to be noted on, and is tested in `options.rs`.
    let has_place = |code: &&str| *code != "missing_include_directory";
    let warnings = messages::rows().filter(|row| row.class != Class::Error).map(|row| row.code).filter(has_place);
    let missing: Vec<_> = warnings.filter(|code| !covered.contains(code)).collect();
    assert!(missing.is_empty(), "no case reports {missing:?}");
}
