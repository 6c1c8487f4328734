//! Real programs, built unchanged by kilncc, print what their gcc builds print and pass the tests
//! that they ship with.

pub mod support;

use std::path::Path;
use std::process::Command;

use support::compiler::Compiler;
use support::corpus::{self, Library, OwnTest, Program};
use support::platforms::RUN_TIMEOUT;
use support::process::{first_difference, run, run_checked};

macro_rules! test_programs {
    ($($name:ident: $program:ident,)*) => {$(
        mod $name {
            #[test]
            fn unoptimized() {
                super::check(&super::corpus::$program, "-O0");
            }

            #[test]
            fn optimized() {
                super::check(&super::corpus::$program, "-O2");
            }
        }
    )*};
}

test_programs! {
    sqlite: SQLITE,
    lua: LUA,
    zlib: ZLIB,
    zstd: ZSTD,
    quickjs: QUICKJS,
    blake3: BLAKE3,
}

fn check(program: &Program, level: &str) {
    let folder = support::scratch_folder();
    if let Err(failure) = check_in(program, &support::kilncc().verifying().with(level), folder.path()) {
        let kept = folder.keep();
        panic!("{failure}\nthe build is kept in {}", kept.display());
    }
}

fn check_in(program: &Program, kilncc: &Compiler, folder: &Path) -> Result<(), String> {
    let library = Library::build(program, kilncc, folder)?;
    let output = library.workload_output()?;
    if let Some(difference) = first_difference(&program.reference_output(), &output) {
        return Err(format!("the output differs from gcc's at {difference}"));
    }
    let mut own_tests = program.own_tests.iter();
    own_tests.try_for_each(|test| run_own_test(program, test, &library, folder))
}

fn run_own_test(program: &Program, test: &OwnTest, library: &Library, folder: &Path) -> Result<(), String> {
    let root = program.folder();
    // Tests write beside their data, so each build gets a copy.
    for data in test.data {
        let mut copy = Command::new("cp");
        run_checked(copy.arg("-R").arg(root.join(data)).arg(folder), RUN_TIMEOUT)?;
    }
    // QuickJS's tests kill a `cat`, which would have ended already if the input did.
    let mut command = Command::new("sh");
    command.args(["-c", r#"rm -f input; mkfifo input; exec "$0" "$@" <>input"#]);
    command.arg(library.link(&root.join(test.main))?);
    command.args(test.arguments).current_dir(folder);
    let outcome = run(&mut command, RUN_TIMEOUT);
    if outcome.succeeded() {
        return Ok(());
    }
    let (main, report) = (test.main, outcome.report());
    Err(format!("{main} {report}\n{}", outcome.text()))
}
