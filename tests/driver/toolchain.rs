//! The options that choose the system's files, and the stray words that makefiles pass.

use crate::support::workspace::{HELLO, Printed, Workspace};

#[test]
fn an_input_that_no_stage_needs_is_a_warning() {
    let here = Workspace::with(&[("a.c", "int a;"), ("folder/x", ""), ("notes.txt", "")]);
    for stage in ["-c", "-S", "-E", "-fsyntax-only"] {
        here.run(&format!("kilncc folder/ {stage} a.c")).has("warning: 'folder/' is unused");
    }
    here.run("kilncc notes.txt . -c a.c -o b.o; nm b.o").has("'notes.txt' is unused").has("B a");
    here.fail("kilncc folder a.c").has("'folder' is a directory");
    here.fail("kilncc -c -x c folder").has("'folder' is a directory");
}

#[test]
fn a_question_s_value_may_be_the_next_word() {
    let here = Workspace::with(&[]);
    for (option, name) in [("print-prog-name", "ld"), ("print-file-name", "libc.so")] {
        let answer = here.run(&format!("kilncc -{option}={name}"));
        answer.has(&format!("/{name}"));
        assert_eq!(here.run(&format!("kilncc --{option} {name}")), answer);
        assert_eq!(here.run(&format!("kilncc --{option}={name}")), answer);
    }
}

#[test]
fn another_gcc_s_libraries_can_be_chosen() {
    let program = "#include <own.h>\n#include <stdio.h>\nint main(void) { puts(OWN); }";
    let here = Workspace::with(&[("a.c", program), ("gcc/x86_64-linux-gnu/include/own.h", "#define OWN \"own\"")]);
    here.write("hello.c", HELLO);
    let versions = "gcc/lib/gcc/x86_64-linux-gnu";
    here.run(&format!(
        "for version in 9 10.1; do
            mkdir -p {versions}/$version
            ln -s $(dirname $(kilncc -print-libgcc-file-name))/{{libgcc*,crt*.o}} {versions}/$version
        done"
    ));
    here.run("kilncc --gcc-toolchain=gcc -t a.c; ./a.out").has(&format!("{versions}/10.1/crtbeginS.o")).has("own");
    here.run(&format!("kilncc --gcc-install-dir={versions}/9 -t a.c; ./a.out")).has("/9/crtbeginS.o").has("own");
    here.run("kilncc --gcc-toolchain=/usr --target=armv7-linux-gnueabihf hello.c; readelf -h a.out").has("ARM");
    here.run("kilncc --gcc-toolchain=. -c hello.c");
    here.fail("kilncc --gcc-toolchain=. hello.c").has("'--gcc-toolchain=.' has no GCC");
    here.fail("kilncc --gcc-install-dir=gcc -c hello.c").has("neither libgcc.a nor crtbegin.o");
}

#[test]
fn headers_can_have_a_root_of_their_own() {
    let here = Workspace::with(&[
        ("a.c", "#include <stdio.h>\n#include <more.h>\nint main(void) { return FIRST + MORE; }"),
        ("sdk/usr/include/stdio.h", "#define FIRST 3"),
        ("sdk/extra/more.h", "#define MORE 4"),
    ]);
    here.run_to_status("kilncc -isysroot sdk -I=/extra a.c; ./a.out", 7);
    here.run("kilncc -isysroot sdk --sysroot=absent -I=/extra -c a.c");
}

#[test]
fn options_for_other_systems_are_taken_as_gcc_and_clang_take_them() {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    here.run("kilncc -R /one -R/two -Z -imultilib 32 -muclibc -mglibc hello.c; ./a.out").has("hello");
    here.run("readelf -d a.out").lacks("PATH");
    here.run("kilncc -muclibc hello.c; readelf -l a.out").has("/lib/ld64-uClibc.so.0");
    here.fail("kilncc -mthreads -c hello.c").has("'-mthreads' is not supported for x86_64");
    here.run("kilncc --target=x86_64-w64-mingw32 -mthreads -dM -E -x c - </dev/null").has("#define _MT 1");
}

#[test]
fn the_unwinder_can_be_chosen() {
    let program = "#include <unwind.h>\nvoid *volatile p = _Unwind_Backtrace; int main(void) {}";
    let here = Workspace::with(&[("a.c", program), ("own.c", "void _Unwind_Backtrace(void) {}")]);
    here.run("kilncc --rtlib libgcc --unwindlib=libgcc a.c; readelf -d a.out").has("libgcc_s.so");
    here.run("kilncc -shared own.c -o libunwind.so; kilncc -unwindlib=libunwind -L. a.c; readelf -d a.out")
        .has("libunwind.so");
    here.fail("kilncc --unwindlib=none a.c").has("undefined symbol: _Unwind_Backtrace");
}

#[test]
fn a_section_s_address_may_be_the_next_word() {
    let here =
        Workspace::with(&[("a.c", "void _start(void) {}"), ("text.ld", "SECTIONS { .text 0x7000000 : { *(.text) } }")]);
    for option in ["-Ttext 0x7000000", "-Ttext=7000000", "-Ttext.ld"] {
        here.run(&format!("kilncc -nostdlib -static {option} a.c; nm a.out")).has("07000000 T _start");
    }
}
