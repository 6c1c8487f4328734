//! What the linker is given, and which linker that is.

use crate::support::workspace::{HELLO, Printed, Workspace};

fn library_project() -> Workspace {
    Workspace::with(&[
        ("one.c", "int answer(void) { return 1; }"),
        ("two.c", "int answer(void) { return 2; } int other(void) { return 0; }"),
        ("main.c", "#include <stdio.h>\nint answer(void);\nint main(void) { printf(\"answer %d\\n\", answer()); }"),
    ])
}

#[test]
fn every_kind_of_executable_runs() {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    let built = |flags: &str| here.run(&format!("kilncc {flags} hello.c; ./a.out; readelf -lW a.out"));
    built("").has("hello").has("DYN").has("INTERP");
    built("-fno-pie -no-pie").has("hello").has("EXEC").has("INTERP");
    built("-static").has("hello").has("EXEC").lacks("INTERP");
    built("-static-pie").has("hello").has("DYN").lacks("INTERP");
    built("--rtlib=compiler-rt -static-libgcc").has("hello");
}

#[test]
fn libraries_keep_their_order() {
    let here = library_project();
    here.run("kilncc -c one.c two.c; ar rc libone.a one.o; ar rc libtwo.a two.o");
    here.run("kilncc main.c -L. -lone -ltwo; ./a.out").has("answer 1");
    here.run("LIBRARY_PATH=. kilncc main.c -l two libone.a; ./a.out").has("answer 2");
    here.run("kilncc -### main.c -Wl,--whole-archive,-x -lone -Xlinker a,b libtwo.a")
        .has(" --whole-archive -x -lone a,b libtwo.a ");
}

#[test]
fn shared_libraries_take_version_scripts() {
    let here = library_project();
    here.write("map", "V1 { global: answer; not_defined; local: *; };");
    here.run("kilncc -shared -fPIC two.c -Wl,--version-script=map -Wl,-soname,libtwo.so -o libtwo.so");
    here.run("nm -D libtwo.so").has("answer@@V1").lacks("other");
    here.run("kilncc main.c libtwo.so '-Wl,-rpath,$ORIGIN'; ./a.out").has("answer 2");
}

#[test]
fn objects_combine_and_symbols_are_exported_or_stripped() {
    let here = library_project();
    here.run("kilncc -r main.c one.c -o both.o; kilncc both.o -rdynamic; ./a.out; nm -D a.out")
        .has("answer 1")
        .has("T answer");
    here.run("kilncc -s both.o; readelf -SW a.out").lacks(".symtab");
}

#[test]
fn a_program_can_do_without_the_c_library() {
    let start = r#"void begin(void) { __asm__ volatile("syscall" : : "a"(60), "D"(7)); }"#;
    let here =
        Workspace::with(&[("a.c", start), ("script", "ENTRY(begin) SECTIONS { . = 0x500000; .text : { *(.text) } }")]);
    here.run_to_status("kilncc -nostdlib -static -e begin a.c; ./a.out", 7);
    here.run("kilncc -nostartfiles -static -T script a.c; nm a.out | grep begin").has("0000500");
}

#[test]
fn another_linker_can_be_named() {
    let here =
        Workspace::with(&[("hello.c", HELLO), ("tools/ld.mine", "#!/bin/sh\necho mine ran\nexec ld.bfd \"$@\"\n")]);
    here.run("for linker in bfd gold mold lld; do kilncc -fuse-ld=$linker hello.c; ./a.out; done");
    here.run("chmod +x tools/ld.mine; kilncc -B tools -fuse-ld=mine hello.c; ./a.out").has("mine ran").has("hello");
    here.run("kilncc -fuse-ld=gold -Wl,--version").has("GNU gold");
    here.run("kilncc -v hello.c -Wl,--copy-dt-needed-entries; ./a.out").has("/ld.bfd ");
    here.run("kilncc -Wl,--version").has("LLD");
    here.fail("kilncc -fuse-ld=absent hello.c").has("cannot find the linker 'ld.absent'");
}

#[test]
fn link_time_optimization_crosses_files() {
    let here = library_project();
    for flags in ["-flto", "-flto=thin", "-flto=auto -fuse-ld=bfd"] {
        here.run(&format!("kilncc -O2 {flags} -c main.c one.c; kilncc -O2 {flags} main.o one.o; ./a.out"))
            .has("answer 1");
        here.run("objdump --disassemble=main a.out").has("<main>").lacks("<answer>");
    }
    here.run("kilncc -O2 -flto -ffat-lto-objects -c main.c one.c; kilncc -fuse-ld=bfd main.o one.o; ./a.out")
        .has("answer 1");
}

#[test]
fn a_failed_link_names_the_cause() {
    let here = library_project();
    here.fail("touch a.out; kilncc main.c").has("undefined symbol: answer");
    assert!(!here.path("a.out").exists());
    here.fail("kilncc -c one.c; kilncc --sysroot=$PWD one.o").has("Scrt1.o").has("libc6-dev");
}

#[test]
fn code_has_its_own_pages_of_the_file() {
    let here = Workspace::with(&[("a.c", HELLO)]);
    let offset = |flags: &str| here.run(&format!("kilncc {flags} a.c; readelf -lW a.out | awk '/R E/ {{ print $2 }}'"));
    for flags in ["", "-no-pie", "-shared -fPIC"] {
        offset(flags).has("000\n");
    }
    offset("-Wl,-z,noseparate-code").lacks("000\n");
}
