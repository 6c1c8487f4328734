//! The small C files under `tests/cases/`, each of which carries its own expectation.
//!
//! - `run/`: programs that check themselves and exit with status 0. One that `NEEDS` what the processor lacks is
//!   ignored.
//! - `preprocess/`: files that `-E -P` turns into the tokens of the `.expected` file beside them.
//! - `diagnostics/`: files whose lines end in `// error: code, code` or `// warning: code` for all that is reported.
//!
//! [`support::cases`] says how a file gives its options.

pub mod support;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use kilncc::diagnostics::{Class, messages};
use kilncc::lex::{Lexer, Syntax, TokenKind};
use kilncc::source::{Loc, Names};
use libtest_mimic::{Arguments, Completion, Failed, Trial};
use support::cases::{self, TIMEOUT, read};
use support::platforms::X86_64;
use support::process::{Ending, first_difference, run, run_checked};

/// The errors whose programs are made on the spot, as they take 2 GiB of source.
const MADE_CASES: [(&str, &str, usize); 1] = [("too_much_source", "#include \"comment.h\"\n", 300)];

/// A line, `error` or `warning`, and a code.
type Report = (u64, String, String);

fn main() -> ExitCode {
    let mut trials = vec![Trial::test("every_error_has_a_case", every_error_has_a_case)];
    trials.extend(MADE_CASES.map(|(code, line, count)| {
        Trial::test(format!("diagnostics::{code}"), move || made_case(code, &line.repeat(count)))
    }));
    for level in ["O0", "O2"] {
        let run = move |case: &Path| Ok(cases::run_program(case, &X86_64, &support::kilncc().verifying(), level)?);
        trials.extend(trials_in("run", &format!("::{level}"), run));
    }
    trials.extend(trials_in("preprocess", "", |case| compare_tokens(case).map(|()| Completion::Completed)));
    trials.extend(trials_in("diagnostics", "", |case| compare_reports(case).map(|()| Completion::Completed)));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn trials_in(
    folder: &str,
    suffix: &str,
    check: impl Fn(&Path) -> Result<Completion, Failed> + Copy + Send + 'static,
) -> impl Iterator<Item = Trial> {
    cases::in_folder(folder).filter(|case| cases::is_for(case, &X86_64)).map(move |case| {
        let name = format!("{folder}::{}{suffix}", case.file_stem().unwrap_or_default().display());
        Trial::ignorable_test(name, move || check(&case))
    })
}

fn compare_tokens(case: &Path) -> Result<(), Failed> {
    let output = run_checked(cases::compile(case, &support::kilncc()).args(["-E", "-P"]), TIMEOUT)?.text();
    let expected = read(&case.with_extension("expected"));
    let difference = first_difference(&one_token_a_line(&expected), &one_token_a_line(&output));
    difference.map_or(Ok(()), |difference| Err(format!("with one token a line, {difference}, in\n{output}").into()))
}

fn one_token_a_line(text: &str) -> Vec<u8> {
    let (mut names, mut lines) = (Names::default(), Vec::new());
    let mut lexer = Lexer::new(Arc::new(format!("{text}\n").into_bytes()), Loc(1), Syntax::WIDEST);
    loop {
        let token = lexer.next(&mut names);
        if token.kind == TokenKind::EndOfFile {
            return lines;
        }
        lines.extend(token.spelling(&names));
        lines.push(b'\n');
    }
}

fn expected_reports(case: &Path) -> Vec<Report> {
    let mut reports = Vec::new();
    for (number, line) in (1..).zip(read(case).lines()) {
        let notes = line.split("// ").skip(1).filter_map(|comment| comment.split_once(": "));
        for (kind, codes) in notes.filter(|(kind, _)| matches!(*kind, "error" | "warning")) {
            reports.extend(codes.split(',').map(|code| (number, kind.into(), code.trim().into())));
        }
    }
    reports.sort();
    reports
}

fn compare_reports(case: &Path) -> Result<(), Failed> {
    let folder = support::scratch_folder();
    let mut command = cases::compile(case, &support::kilncc());
    let outcome =
        run(command.args(["-fdiagnostics-format=json", "-c", "-o"]).arg(folder.path().join("case.o")), TIMEOUT);
    let mut actual = Vec::new();
    for list in serde_json::Deserializer::from_slice(&outcome.stderr).into_iter::<Vec<serde_json::Value>>() {
        for report in list.map_err(|_| outcome.report())? {
            let text = |field: &str| report[field].as_str().unwrap_or_default().to_owned();
            actual.push((report["location"]["line"].as_u64().unwrap_or(0), text("kind"), text("name")));
        }
    }
    actual.sort();
    let expected = expected_reports(case);
    if actual != expected {
        return Err(format!(
            "missing: {:?}\nunexpected: {:?}",
            surplus(&expected, &actual),
            surplus(&actual, &expected)
        )
        .into());
    }
    let has_errors = expected.iter().any(|(_, kind, _)| kind == "error");
    if outcome.ending != Ending::Exited(has_errors.into()) {
        Err(format!("kilncc {}", outcome.ending).into())
    } else {
        Ok(())
    }
}

/// The reports that `these` has more often than `those`.
fn surplus<'a>(these: &'a [Report], those: &[Report]) -> Vec<&'a Report> {
    let count = |reports: &[Report], report: &Report| reports.iter().filter(|&other| other == report).count();
    these.iter().filter(|report| count(these, report) > count(those, report)).collect()
}

fn every_error_has_a_case() -> Result<(), Failed> {
    let reports = cases::in_folder("diagnostics").flat_map(|case| expected_reports(&case));
    let covered: BTreeSet<_> =
        reports.map(|(.., code)| code).chain(MADE_CASES.map(|(code, ..)| code).map(String::from)).collect();
    let errors = messages::rows().filter(|row| row.class == Class::Error).map(|row| row.code);
    let missing: Vec<_> = errors.filter(|code| !covered.contains(*code)).collect();
    if missing.is_empty() { Ok(()) } else { Err(format!("no case reports {}", missing.join(", ")).into()) }
}

fn made_case(code: &str, source: &str) -> Result<(), Failed> {
    let folder = support::scratch_folder();
    support::write_file(&folder.path().join("comment.h"), &format!("/*{}*/\n", " ".repeat(8 << 20)));
    let case = folder.path().join("case.c");
    support::write_file(&case, source);
    let output = cases::compile(&case, &support::kilncc()).args(["-c", "-fdiagnostics-format=json"]).output()?;
    let report = String::from_utf8_lossy(&output.stderr);
    if output.status.code() == Some(1) && report.contains(&format!("\"{code}\"")) { Ok(()) } else { Err(report.into()) }
}
