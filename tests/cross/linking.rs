//! Each kind of image links and runs.

use crate::support::compiler::COMPILE_TIMEOUT;
use crate::support::platforms::Platform;
use crate::support::process::run_checked;
use crate::support::workspace::HELLO;
use crate::support::{scratch_folder, write_file};

platform_tests!(
    #[ignore]
    clang_runs,
    check_clang,
    [hosted]
);

/// The comparisons with clang rest on this.
fn check_clang(platform: &Platform) {
    let folder = scratch_folder();
    let (source, program) = (folder.path().join("hello.c"), platform.executable(folder.path(), "hello"));
    write_file(&source, HELLO);
    run_checked(platform.clang().command().arg(source).arg("-o").arg(&program), COMPILE_TIMEOUT).unwrap();
    assert_eq!(platform.output(&mut platform.command(&program)).unwrap(), "hello\n");
}
