//! Nobody can tell that a case or a real program was cut into code units. `make cut-check` is the long form.

#[path = "../cut_check/mod.rs"]
pub mod cut_check;
mod planted;
#[path = "../support/mod.rs"]
pub mod support;

use std::fs;

use cut_check::compilation::UnitSize::{self, Instructions};
use cut_check::compilation::{Compilation, WHOLE};
use support::compiler::COMPILE_TIMEOUT;
use support::corpus::{self, Program};
use support::platforms::{self, Platform};
use support::process::run_checked;
use support::workers::map_in_parallel;
use support::{cases, kilncc, scratch_folder};

const EVERYTHING: &str = "-g -D_FORTIFY_SOURCE=2 -ffunction-sections -fdata-sections";

/// Checks each file, and that at least `fewest_cut` of them were cut at all.
fn check_all(compilations: &[Compilation], sizes: &[UnitSize], fewest_cut: usize) {
    let results = map_in_parallel(compilations, |compilation| {
        let scratch = scratch_folder();
        match compilation.check(&kilncc(), sizes, scratch.path()) {
            Ok(checked) if checked.report.is_clean() => Ok(checked),
            Ok(checked) => Err(format!("{compilation}\n{}  see {}", checked.report, scratch.keep().display())),
            Err(failure) => Err(format!("{compilation}\n  it does not compile whole: {failure}")),
        }
    });
    let failures: Vec<_> = results.iter().filter_map(|result| result.as_ref().err().cloned()).collect();
    assert!(failures.is_empty(), "{} of {} files fail:\n{}", failures.len(), results.len(), failures.join("\n"));

    let cut = results.iter().flatten().filter(|checked| checked.comparisons > 0).count();
    let excuses = results.iter().flatten().flat_map(|checked| checked.report.excuses.values().flatten()).count();
    println!("{cut} of {} files were cut, and {excuses} differences excused", results.len());
    assert!(cut >= fewest_cut, "only {cut} files were cut");
}

/// Every `step`th of the programs under `tests/cases`.
fn check_cases(platform: &Platform, flags: &str, size: u64, step: usize) {
    let chosen = cases::in_folder("run").filter(|case| cases::is_for(case, platform)).step_by(step);
    let compilations: Vec<_> = chosen
        .map(|case| {
            let mut arguments = cases::setting(&case, "flags:").unwrap_or_default();
            arguments.extend([format!("--target={}", platform.triple), case.display().to_string()]);
            Compilation { folder: case.parent().expect("a case is in a folder").into(), arguments }.with(flags)
        })
        .collect();
    check_all(&compilations, &[Instructions(size)], compilations.len() / 4);
}

fn check_program(program: &Program, flags: &str, size: UnitSize) {
    let compilations: Vec<_> = Compilation::of_program(program).iter().map(|plain| plain.with(flags)).collect();
    check_all(&compilations, &[size], 1);
}

#[test]
fn cases_unoptimized() {
    check_cases(&platforms::X86_64, "-O0", 1, 1);
}

#[test]
fn cases_optimized() {
    check_cases(&platforms::X86_64, "-O2", 1, 1);
}

#[test]
fn cases_with_debug_information() {
    check_cases(&platforms::X86_64, &format!("-O0 {EVERYTHING}"), 30, 3);
    check_cases(&platforms::X86_64, &format!("-O2 {EVERYTHING}"), 30, 4);
}

#[test]
fn cases_on_other_targets() {
    for name in ["i686", "aarch64", "armv7", "riscv64", "powerpc64le", "s390x"] {
        // On RISC-V, `-g` keeps a file whole.
        check_cases(platforms::named(name), if name == "riscv64" { "-O0" } else { "-O0 -g" }, 1, 15);
        check_cases(platforms::named(name), "-O2 -ffunction-sections -fdata-sections", 1, 14);
    }
}

#[test]
fn sqlite() {
    check_program(&corpus::SQLITE, &format!("-O0 {EVERYTHING}"), UnitSize::Default);
}

#[test]
fn quickjs() {
    check_program(&corpus::QUICKJS, "-O0 -g", UnitSize::Default);
}

#[test]
fn zstd() {
    // Inlined as its source demands, zstd takes long even unoptimized.
    check_program(&corpus::ZSTD, "-O0 -DZSTD_NO_INLINE -ffunction-sections -fdata-sections", Instructions(3000));
}

#[test]
fn lua() {
    check_program(&corpus::LUA, &format!("-O2 {EVERYTHING}"), Instructions(1500));
}

#[test]
fn zlib() {
    check_program(&corpus::ZLIB, "-O2", Instructions(300));
}

/// The check takes it from a file's size, or from the entries in a cache, that the file stays whole.
#[test]
fn only_files_that_stay_whole_are_skipped() {
    let sources = Compilation::of_program(&corpus::LUA);
    let near_the_limit = |plain: &&Compilation| {
        ["/lcode.c", "/lstrlib.c", "/lvm.c", "/lzio.c"].iter().any(|name| plain.to_string().contains(name))
    };
    let compilations: Vec<_> =
        sources.iter().filter(near_the_limit).flat_map(|plain| ["-O0", "-O1"].map(|level| plain.with(level))).collect();
    let were_cut = map_in_parallel(&compilations, |compilation| {
        let scratch = scratch_folder();
        let [whole, default] = [WHOLE, UnitSize::Default].map(|size| {
            let object = scratch.path().join("object.o");
            run_checked(&mut compilation.object_command(&kilncc(), size, &object), COMPILE_TIMEOUT).unwrap();
            fs::read(object).unwrap()
        });
        let checked = compilation.check(&kilncc(), &[UnitSize::Default], scratch.path()).unwrap();
        assert_eq!(checked.comparisons > 0, whole != default, "{compilation}");
        whole != default
    });
    assert!(
        were_cut.contains(&true) && were_cut.contains(&false),
        "the files no longer lie on both sides of the limit"
    );
}
