//! CMake and Autoconf builds for aarch64, with the commands that `docs/cross-compiling.md` gives.

use std::fs;
use std::path::Path;

use crate::support::corpus::{ZLIB, workloads};
use crate::support::platforms::AARCH64;
use crate::support::workspace::{Printed, Workspace};

const CMAKE_LISTS: &str = r#"cmake_minimum_required(VERSION 3.20)
project(workload C)
include(CheckIncludeFile)
include(CheckTypeSize)
check_include_file(unistd.h HAVE_UNISTD_H)
check_include_file(zstd.h HAVE_ZSTD_H)
check_type_size("long double" LONG_DOUBLE)
find_package(Threads REQUIRED)
find_library(MATH m REQUIRED)
message(STATUS "answers: ${HAVE_UNISTD_H} [${HAVE_ZSTD_H}] ${LONG_DOUBLE} ${MATH}")
add_compile_definitions(HAVE_UNISTD_H)
file(GLOB sources zlib/*.c)
add_library(z SHARED ${sources})
add_library(driver STATIC workloads/zlib.c)
target_include_directories(driver PRIVATE zlib)
file(WRITE ${CMAKE_BINARY_DIR}/empty.c "")
add_executable(workload ${CMAKE_BINARY_DIR}/empty.c)
target_link_libraries(workload driver z Threads::Threads)
enable_testing()
add_test(NAME workload COMMAND workload 1)
"#;

const CONFIGURE_AC: &str = "AC_INIT([workload], [1])
AC_CANONICAL_HOST
AC_PROG_CC
AC_CHECK_TOOL([AR], [ar])
AC_CHECK_HEADERS([unistd.h zstd.h])
AC_CHECK_SIZEOF([long double])
AC_CHECK_FUNCS([fseeko])
AC_CHECK_LIB([xml2], [xmlInitParser])
AC_C_BIGENDIAN
AC_C_CHAR_UNSIGNED
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
";

const MAKEFILE_IN: &str = "workload:
\t@CC@ @CFLAGS@ @DEFS@ -c zlib/*.c
\t@AR@ rc libz.a *.o
\t@CC@ @CFLAGS@ -Izlib workloads/zlib.c libz.a @LIBS@ -o $@
";

fn repository(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The one block of commands in the manual that has `word` in it.
fn documented(word: &str) -> String {
    let page = repository("docs/cross-compiling.md");
    let blocks = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let found: Vec<_> = blocks.filter(|block| block.contains(word)).collect();
    assert_eq!(found.len(), 1, "{word}");
    found[0].into()
}

fn zlib_project(files: &[(&str, &str)]) -> Workspace {
    let here = Workspace::with(files);
    here.copy(&ZLIB.folder(), "zlib");
    here.copy(&workloads(), "workloads");
    here
}

fn check_workload(here: &Workspace, program: &str) {
    let output = AARCH64.output(AARCH64.command(&here.path(program)).arg(ZLIB.test_size.to_string())).unwrap();
    assert!(output.as_bytes() == ZLIB.reference_output(), "the output differs from gcc's");
}

#[test]
fn cmake_takes_the_toolchain_file() {
    let toolchain = repository("examples/cross/aarch64-linux-gnu.cmake");
    repository("docs/cross-compiling.md").has(&toolchain);
    let here = zlib_project(&[("CMakeLists.txt", CMAKE_LISTS), ("aarch64-linux-gnu.cmake", &toolchain)]);
    here.run(&documented("cmake --build"))
        .has("answers: 1 [] 16 /usr/aarch64-linux-gnu/lib/libm.so")
        .has("100% tests passed");
    check_workload(&here, "build/workload");
}

#[test]
#[ignore = "`make cross` runs it"]
fn autoconf_takes_a_host() {
    let here = zlib_project(&[("configure.ac", CONFIGURE_AC), ("Makefile.in", MAKEFILE_IN)]);
    here.run("autoreconf --install");
    here.run(&documented("./configure"))
        .has("whether we are cross compiling... yes")
        .has("for unistd.h... yes")
        .has("for zstd.h... no")
        .has("size of long double... 16")
        .has("for fseeko... yes")
        .has("in -lxml2... no")
        .has("bigendian... no")
        .has("char is unsigned... yes");
    check_workload(&here, "workload");
}
