//! The kinds of input, the stages, and where outputs go.

use crate::support::workspace::{HELLO, Printed, Workspace};

const CALLS_ANSWER: &str = "int answer(void);\nint main(void) { return answer() != 42; }\n";

#[test]
fn every_stage_feeds_the_next() {
    let here = Workspace::with(&[("src/hello.c", HELLO)]);
    here.run("kilncc -E src/hello.c -o hello.i; kilncc -S hello.i; kilncc -c hello.s; kilncc hello.o; ./a.out")
        .has("hello");
}

#[test]
fn gnu_as_accepts_the_assembly() {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    here.run("kilncc -O2 -g -S hello.c; as hello.s -o hello.o; kilncc hello.o; ./a.out").has("hello");
}

#[test]
fn llvm_and_own_forms_are_written() {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    here.run("kilncc -S -emit-llvm hello.c; cat hello.ll").has("define").has("@main");
    here.run("kilncc -c -emit-llvm hello.c; llvm-dis-22 hello.bc -o -").has("@main");
    here.run("KILNCC_VERIFY=1 kilncc --emit=ir hello.c").has("function @main");
    here.fail("kilncc -emit-llvm hello.c").has("needs '-c' or '-S'");
}

#[test]
fn standard_streams_are_files() {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    here.run("kilncc -xc -c - -o - < hello.c > piped.o; kilncc piped.o; ./a.out").has("hello");
    here.run("echo __FILE__ | kilncc -E -P -").has("\"<stdin>\"");
    here.fail("kilncc -c - < hello.c").has("-x");
}

#[test]
fn x_overrides_the_suffix_until_none() {
    let here = Workspace::with(&[("answer.txt", "int answer(void) { return 42; }"), ("main.c", CALLS_ANSWER)]);
    here.run("kilncc -c main.c; kilncc -x c answer.txt -x none main.o; ./a.out");
}

#[test]
fn assembly_is_preprocessed_by_its_suffix() {
    let assembly =
        "#include \"value.h\"\n# it's a comment\n.globl answer\nanswer:\n  movl $VALUE + EXTRA, %eax\n  ret\n";
    let here = Workspace::with(&[("answer.S", assembly), ("value.h", "#define VALUE 40\n"), ("main.c", CALLS_ANSWER)]);
    here.run("kilncc -Wa,--noexecstack,--defsym,EXTRA=2 -MD -c answer.S; kilncc main.c answer.o; ./a.out");
    here.run("cat answer.d; readelf -SW answer.o").has("value.h").has(".note.GNU-stack");
    here.fail("printf 'nop\\nbogus %%eax\\n' > bad.s; kilncc -c bad.s").has("bad.s:2:1: error");
}

#[test]
fn response_files_nest_and_quote() {
    let here = Workspace::with(&[
        ("outer", "@inner -E\n-P 'a b.c'"),
        ("inner", r#"-DX="1 + 2""#),
        ("a b.c", "X"),
        ("loop", "@loop"),
    ]);
    here.run("kilncc @outer").has("1 + 2");
    here.fail("kilncc @loop").has("includes itself");
}

#[test]
fn sources_with_one_name_link_together() {
    let here = Workspace::with(&[("a/x.c", "int answer(void) { return 42; }"), ("b/x.c", CALLS_ANSWER)]);
    here.run("kilncc a/x.c b/x.c; ./a.out");
}

#[test]
fn a_precompiled_header_stands_for_its_source() {
    let here = Workspace::with(&[("all.h", "enum { ANSWER = 42 };"), ("use.c", "int x = ANSWER;")]);
    here.run("kilncc all.h; kilncc -include-pch all.h.gch -c use.c");
    here.run("kilncc -Xclang -include-pch -Xclang all.h.gch -Xclang -include -Xclang all.h -c use.c");
}

#[test]
fn unusable_command_lines_get_one_message() {
    let here = Workspace::with(&[("a.c", "int a;"), ("b.c", "int b;"), ("c.cpp", ""), ("folder.c/x", "")]);
    here.fail("kilncc").has("no input files");
    here.fail("kilncc missing.c").has("cannot read 'missing.c': No such file or directory");
    here.fail("kilncc -c folder.c").has("is a directory");
    here.fail("kilncc -c c.cpp").has("is C++");
    here.fail("kilncc -c a.c b.c -o both.o").has("several outputs");
    here.fail("kilncc -c a.c -o").has("'-o' needs a value");
    here.fail("kilncc -c a.c -fomit-frame-pionter").has("unknown option").has("did you mean '-fomit-frame-pointer'?");
    here.fail("kilncc -c a.c --job=2").has("did you mean '--jobs='?");
    here.fail("kilncc -c a.c --jobs=0").has("--jobs");
    here.fail("kilncc -c a.c -fopenmp").has("unsupported option '-fopenmp'");
    here.fail("kilncc -c a.c -fvisibility=secret").has("the choices are default, hidden");
    here.fail("kilncc -c a.c -march=abacus").has("abacus");
    here.run("kilncc -c a.c; kilncc -c b.c a.o").has("'a.o' is unused");
}

#[test]
fn an_unknown_warning_is_a_warning() {
    let here = Workspace::with(&[("a.c", "int a;")]);
    here.run("kilncc -c a.c -Wshadwo").has("warning: unknown warning option '-Wshadwo'").has("'-Wshadow'");
    here.fail("kilncc -c a.c -Wshadwo -Werror");
    here.fail("kilncc -c a.c -Wshadwo -Werror=unknown-warning-option");
    assert_eq!(here.run("kilncc -c a.c -Wshadwo -Werror -Wno-unknown-warning-option"), "");
    assert_eq!(here.run("kilncc -c a.c -Werror -W -Wall -Wformat=2 -Wlogical-op -Wno-padded -Wstack-usage=100"), "");
}
