//! Real programs, built unchanged for another machine, print there what their gcc builds print here.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::cache::remembered;
use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::corpus::{self, Library, Program, object_path};
use crate::support::platforms::{AARCH64, I686, Platform, Runner, WASI, WINDOWS};
use crate::support::process::{first_difference, run_checked};
use crate::support::workspace::Printed;
use crate::support::{scratch_folder, target_folder};

platform_tests!(lua_unoptimized, |platform| check_lua(platform, "-O0"), [musl, emulated]);
platform_tests!(zlib_optimized, |platform| check(platform, &corpus::ZLIB, "-O2"), [musl, emulated]);
platform_tests!(
    #[ignore = "`make cross` runs it"]
    lua_optimized,
    |platform| check_lua(platform, "-O2"),
    [musl, emulated]
);
platform_tests!(
    #[ignore = "`make cross` runs it"]
    sqlite_unoptimized,
    |platform| check(platform, &corpus::SQLITE, "-O0"),
    [musl, emulated]
);
platform_tests!(
    #[ignore = "`make cross` runs it"]
    sqlite_optimized,
    |platform| check(platform, &corpus::SQLITE, "-O2"),
    [aarch64]
);

#[test]
#[ignore = "`make cross` runs it"]
fn lua_on_windows() {
    check_lua(&WINDOWS, "-O0");
    check_lua(&WINDOWS, "-O2");
}

#[test]
#[ignore = "`make cross` runs it"]
fn zlib_on_wasi() {
    check(&WASI, &corpus::ZLIB, "-O0");
    check(&WASI, &corpus::ZLIB, "-O2");
}

#[test]
#[ignore = "`make cross` runs it"]
fn zstd_with_neon() {
    build_and_compare(&AARCH64, &corpus::ZSTD, &corpus::ZSTD.reference_output(), &["-O2"], |folder| {
        // The row-based match finder compares 64 tags with `vld4q_u8` and `vsriq_n_u8`.
        disassembly(folder, "zstd_lazy.c").has("\tld4\t").has("\tcmeq\t");
    });
}

#[test]
fn blake3_with_neon() {
    let sources = &["blake3.c", "blake3_dispatch.c", "blake3_portable.c", "blake3_neon.c"];
    let expected = corpus::BLAKE3.reference_output();
    for level in ["-O0", "-O2"] {
        build_and_compare(&AARCH64, &Program { sources, ..corpus::BLAKE3 }, &expected, &[level], |folder| {
            disassembly(folder, "blake3_dispatch.c").has("blake3_hash_many_neon");
            disassembly(folder, "blake3_neon.c").has(".4s");
        });
    }
}

fn disassembly(folder: &Path, source: &str) -> String {
    let mut command = Command::new("llvm-objdump-22");
    run_checked(command.arg("-dr").arg(object_path(folder, Path::new(source))), COMPILE_TIMEOUT).unwrap().text()
}

fn check(platform: &Platform, program: &Program, level: &str) {
    build_and_compare(platform, program, &program.reference_output(), &[level], |_| ());
}

/// Lua prints every bit of a long computation, which the x87's wider registers and Microsoft's `pow` change. So there
/// clang's build for the same platform is the reference.
fn check_lua(platform: &Platform, level: &str) {
    let lua = Program { flags: if platform.runner == Runner::Wine { &[] } else { corpus::LUA.flags }, ..corpus::LUA };
    let expected = if [I686.triple, WINDOWS.triple].contains(&platform.triple) {
        let (clang, script) = (platform.clang(), fs::read(corpus::workloads().join("lua.lua")).unwrap());
        let build = || output(platform, &lua, &clang, scratch_folder().path());
        remembered(&target_folder("references"), (clang.identity(), &lua, script), build)
    } else {
        lua.reference_output()
    };
    // Small units put the merging of objects to work.
    build_and_compare(platform, &lua, &expected, &[level, "--unit-size=2000"], |_| ());
}

/// `inspect` is given the folder of the objects.
fn build_and_compare(platform: &Platform, program: &Program, expected: &[u8], flags: &[&str], inspect: fn(&Path)) {
    let (folder, kilncc) =
        (scratch_folder(), flags.iter().fold(platform.kilncc().verifying(), |kilncc, flag| kilncc.with(flag)));
    if let Some(difference) = first_difference(expected, &output(platform, program, &kilncc, folder.path())) {
        panic!("with {flags:?} the output differs from the reference at {difference}");
    }
    inspect(folder.path());
}

fn output(platform: &Platform, program: &Program, compiler: &Compiler, folder: &Path) -> Vec<u8> {
    let output = Library::build(program, compiler, folder).and_then(|library| {
        let name = library.link_driver()?;
        let driver = platform.executable(folder, &name.file_name().unwrap_or_default().to_string_lossy());
        let workload = program.workload_command(&driver, program.test_size);
        platform.output(platform.command(&driver).args(workload.get_args()).current_dir(folder))
    });
    output.unwrap_or_else(|failure| panic!("{failure}")).into()
}
