//! Calling conventions, layouts and constants against clang's, on generated programs that are run.

use crate::generators::comparison::Comparison;
use crate::generators::{constants, layouts, signatures};
use crate::support::platforms::{self, Platform};

// `against_clang.rs` has the slice for x86-64.
platform_tests!(some_signatures, |platform| _ = calls(platform, &[], 60), [emulated]);
platform_tests!(some_layouts, |platform| layouts(platform, 30), [emulated]);
platform_tests!(some_constants, |platform| constants(platform, 100), [emulated]);

platform_tests!(
    #[ignore = "`make cross` runs it"]
    many_signatures,
    |platform| assert!(calls(platform, &[], 1120) >= 1000),
    [hosted]
);
platform_tests!(
    #[ignore = "`make cross` runs it"]
    many_layouts,
    |platform| layouts(platform, 300),
    [hosted]
);
platform_tests!(
    #[ignore = "`make cross` runs it"]
    many_constants,
    |platform| constants(platform, 1000),
    [hosted]
);

fn calls(platform: &Platform, flags: &[&str], count: u64) -> usize {
    Comparison { kind: "signature", generator: signatures::generate, has_two_sides: true, platform, flags }.check(count)
}

fn layouts(platform: &Platform, count: u64) {
    Comparison { kind: "layout", generator: layouts::generate, has_two_sides: false, platform, flags: &[] }
        .check(count);
}

fn constants(platform: &Platform, count: u64) {
    // With x87 arithmetic a result depends on which values the compiler happens to store.
    let flags: &[_] = if platform.triple.starts_with("i686") { &["-msse2"] } else { &[] };
    Comparison { kind: "constant", generator: constants::generate, has_two_sides: false, platform, flags }.check(count);
}

#[test]
#[ignore = "`make cross` runs it"]
fn options_that_change_the_convention() {
    calls(&platforms::I686, &["-msse2"], 200);
    calls(&platforms::S390X, &["-march=z13"], 200);
    calls(&platforms::ARMV7, &["-mthumb", "-mfpu=neon"], 200);
}

#[test]
#[ignore = "`make cross` runs it"]
fn attributes_of_i686() {
    for attribute in ["stdcall", "fastcall", "regparm(1)", "regparm(3)"] {
        calls(&platforms::I686, &[&format!("-DCONVENTION=__attribute__(({attribute}))")], 200);
    }
}

#[test]
#[ignore = "`make cross` runs it"]
fn attributes_of_x86_64() {
    calls(&platforms::X86_64, &["-DCONVENTION=__attribute__((ms_abi))"], 200);
    calls(&platforms::WINDOWS, &["-DCONVENTION=__attribute__((sysv_abi))"], 200);
}
