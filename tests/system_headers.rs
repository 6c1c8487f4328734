//! kilncc accepts every header of the C library and the kernel that clang accepts on its own.

pub mod support;

use std::process::Command;
use std::time::Duration;

use support::cache::remembered;
use support::compiler::Compiler;
use support::process::{Outcome, run, run_checked};
use support::workers::map_in_parallel;

const TIMEOUT: Duration = Duration::from_secs(60);

#[test]
fn c_library_headers_are_accepted() {
    check_package("libc6-dev");
}

#[test]
fn kernel_headers_are_accepted() {
    check_package("linux-libc-dev");
}

fn check_package(package: &str) {
    let (kilncc, clang) = (support::kilncc(), Compiler::clang());
    let cache = support::target_folder("references");
    let versions = (clang.identity(), dpkg(&["--status", "libc6-dev", "linux-libc-dev"]));
    let clang_accepts = |header: &str| {
        let ask = || vec![include(&clang, header).succeeded().into()];
        remembered(&cache, (&versions, header), ask) == [1]
    };

    let files = dpkg(&["--listfiles", package]);
    let headers: Vec<_> = files.lines().filter(|file| file.ends_with(".h")).collect();
    let outcomes = map_in_parallel(&headers, |header| {
        let outcome = include(&kilncc, header);
        let is_failure = !outcome.succeeded() && clang_accepts(header);
        let failure = is_failure.then(|| format!("{header}: {}", outcome.first_error()));
        (outcome.succeeded(), failure)
    });

    let accepted = outcomes.iter().filter(|(accepted, _)| *accepted).count();
    let failures: Vec<_> = outcomes.into_iter().filter_map(|(_, failure)| failure).collect();
    let (failed, list) = (failures.len(), failures.join("\n"));
    assert!(failed == 0, "{failed} headers were refused:\n{list}");
    println!("{accepted} of {} headers accepted", headers.len());
    assert!(accepted > 0, "{package} has no header that stands alone");
}

fn dpkg(arguments: &[&str]) -> String {
    let outcome = run_checked(Command::new("dpkg").args(arguments), TIMEOUT);
    outcome.unwrap_or_else(|failure| panic!("{failure}")).text()
}

/// Checks a file that includes `header` and nothing else.
fn include(compiler: &Compiler, header: &str) -> Outcome {
    let folder = support::scratch_folder();
    let source = folder.path().join("main.c");
    support::write_file(&source, &format!("#include <{}>\n", include_name(header)));
    run(compiler.command().arg("-fsyntax-only").arg(source), TIMEOUT)
}

/// The name by which programs include an installed header, which makes it a system header.
fn include_name(header: &str) -> &str {
    let name = header.strip_prefix("/usr/include/").unwrap_or(header);
    match name.split_once('/') {
        Some((folder, rest)) if folder.contains("-linux-") => rest,
        _ => name,
    }
}
