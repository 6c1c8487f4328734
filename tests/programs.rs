//! Real programs, built unchanged by kilncc, print what their gcc builds print and pass the tests
//! that they ship with.

pub mod support;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use support::cache::remembered;
use support::compiler::Compiler;
use support::corpus::{self, Library, OwnTest, Program};
use support::process::{first_difference, run, run_checked};

const RUN_TIMEOUT: Duration = Duration::from_secs(300);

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
    if let Err(failure) = check_in(program, &support::kilncc().with(level), folder.path()) {
        let kept = folder.keep();
        panic!("{failure}\nthe build is kept in {}", kept.display());
    }
}

fn check_in(program: &Program, kilncc: &Compiler, folder: &Path) -> Result<(), String> {
    let library = Library::build(program, kilncc, folder)?;
    let output = workload_output(program, &library)?;
    if let Some(difference) = first_difference(&reference_output(program), &output) {
        return Err(format!("the output differs from gcc's at {difference}"));
    }
    let mut own_tests = program.own_tests.iter();
    own_tests.try_for_each(|test| run_own_test(program, test, &library, folder))
}

fn workload_output(program: &Program, library: &Library) -> Result<Vec<u8>, String> {
    let mut command = program.workload_command(&library.link_driver()?, program.test_size);
    Ok(run_checked(&mut command, RUN_TIMEOUT)?.stdout)
}

/// What the gcc build prints. It is built again only when gcc, the program or a workload changes.
fn reference_output(program: &Program) -> Vec<u8> {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);

    let gcc = Compiler::gcc().with("-O0").with("-pipe");
    let workloads: Vec<_> = corpus::files_in(&corpus::workloads())
        .iter()
        .map(|file| fs::read(file).expect("workloads are readable"))
        .collect();
    let key = (gcc.identity(), program, workloads);
    remembered(&support::target_folder("references"), key, || {
        let folder = support::scratch_folder();
        let output = Library::build(program, &gcc, folder.path())
            .and_then(|library| workload_output(program, &library))
            .unwrap_or_else(|failure| panic!("the reference build failed: {failure}"));
        assert!(!output.is_empty(), "the workload printed nothing");
        output
    })
}

fn run_own_test(program: &Program, test: &OwnTest, library: &Library, folder: &Path) -> Result<(), String> {
    let root = program.folder();
    // Tests write beside their data, so each build gets a copy.
    for data in test.data {
        let mut copy = Command::new("cp");
        run_checked(copy.arg("-R").arg(root.join(data)).arg(folder), RUN_TIMEOUT)?;
    }
    let mut command = Command::new(library.link(&root.join(test.main))?);
    command.args(test.arguments).current_dir(folder);
    let outcome = run(&mut command, RUN_TIMEOUT);
    if outcome.succeeded() {
        return Ok(());
    }
    let (main, report) = (test.main, outcome.report());
    Err(format!("{main} {report}\n{}", outcome.text()))
}
