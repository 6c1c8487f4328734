//! No output destroys an input, whichever part of the compiler reads the one or writes the other, and what is left on
//! disk does not depend on which thread ends first.

use crate::support::workspace::{HELLO, Printed, Workspace};

/// Runs a command that must be refused, and checks that `file` is as it was.
#[track_caller]
fn is_refused(here: &Workspace, file: &str, command: &str) {
    is_spared(here, file, command).has("would overwrite");
}

#[track_caller]
fn is_spared(here: &Workspace, file: &str, command: &str) -> String {
    here.run(&format!("cp {file} ../before"));
    let printed = here.fail(command);
    here.run(&format!("# {command}\ncmp {file} ../before; test -z \"$(find . $TMPDIR -name '*.tmp*')\""));
    printed
}

#[test]
fn side_files_spare_headers_and_embedded_files() {
    let here = Workspace::with(&[("a.json", "1"), ("a.gcno", "2"), ("a.d", "3")]);
    for (file, flag) in [("a.json", "-ftime-trace"), ("a.gcno", "--coverage"), ("a.d", "-MD")] {
        for directive in ["include", "embed"] {
            here.write("a.c", &format!("int a[] = {{\n#{directive} \"{file}\"\n}};\nint f(void) {{ return *a; }}\n"));
            is_refused(&here, file, &format!("kilncc -c a.c {flag}"));
        }
        is_refused(&here, file, &format!("echo -c a.c {flag} > {file}; cp {file} ../before; kilncc @{file}"));
        here.write(file, "1");
    }
}

#[test]
fn files_that_assembly_reads_are_spared() {
    let here = Workspace::with(&[
        ("data", "nop\n"),
        ("binary.s", ".incbin \"data\"\n"),
        ("text.S", ".include \"data\"\n"),
        ("top.c", "asm(\".incbin \\\"da\" \"ta\\\"\"); int main(void) {}\n"),
        ("inner.c", "int main(void) { asm(\".include \\\"data\\\"\"); }\n"),
    ]);
    for arguments in ["-c binary.s", "-c text.S", "-c top.c", "-S top.c", "-c inner.c", "inner.c", "-flto inner.c"] {
        is_refused(&here, "data", &format!("kilncc {arguments} -o data"));
    }
    is_refused(&here, "data", "kilncc -c top.c -MD -MF data");
    is_refused(&here, "data", "kilncc -c -flto inner.c -o data");
}

#[test]
fn one_source_s_output_spares_another_s_header() {
    let here = Workspace::with(&[("a.c", "int y;\n"), ("a.s", "int x;\n"), ("b.c", "#include \"a.s\"\n")]);
    for sources in ["a.c b.c", "b.c a.c"] {
        is_refused(&here, "a.s", &format!("kilncc --jobs=1 -S {sources}"));
    }
    here.write("b.c", "#include \"missing.h\"\n#include \"a.s\"\n");
    is_refused(&here, "a.s", "kilncc -S a.c b.c");
}

#[test]
fn a_failed_compile_spares_the_files_that_it_never_reached() {
    let here = Workspace::with(&[("t.inc", "int x;\n"), ("sub/outer.h", "#include \"../t.inc\"\n")]);
    here.run("ln -s t.inc link");
    for text in [
        "#include \"missing.h\"\n#include \"t.inc\"",
        "#include \"missing.h\"\n#include <outer.h>",
        "#include \"missing.h\"\n#embed \"link\"",
        "#define NAME \"t.inc\"\n#include \"missing.h\"\n#include NAME",
        "#if 1 +\n#include \"t.inc\"\n#endif",
        "asm(\".incbin \\\"t.inc\\\"\"); int y = ;",
    ] {
        here.write("b.c", text);
        is_spared(&here, "t.inc", "kilncc -Isub -c b.c -o t.inc");
        is_spared(&here, "t.inc", "kilncc -Isub b.c -o t.inc");
    }
    here.write("b.c", "#include \"missing.h\"\nchar *name = \"old\";");
    here.fail("touch old; kilncc -c b.c -o old");
    here.run("test ! -e old");
}

#[test]
fn every_linker_spares_what_it_reads() {
    let here = Workspace::with(&[
        ("a.c", HELLO),
        ("b.c", "int b;"),
        ("bad.c", "int x = ;"),
        ("s.ld", "SECTIONS {} INSERT AFTER .text;"),
        ("outer.ld", "INCLUDE s.ld"),
        ("libgroup.so", "GROUP(-lb)"),
        ("words", "libb.a"),
        ("order", "main"),
        ("search.ld", "SEARCH_DIR(\".\") INPUT(-lb)"),
        ("place.ld", "SECTIONS { .b : { b.o(.bss) } } INSERT AFTER .bss;"),
    ]);
    here.run("kilncc -c b.c; ar rc libb.a b.o; ar rcT thin.a b.o");
    for (file, arguments) in [
        ("libb.a", "-Wl,--whole-archive,libb.a,--no-whole-archive -o libb.a"),
        ("libb.a", "-Wl,-L,. -lb -o libb.a"),
        ("libb.a", "-Wl,--library-path=.,--library,b -o libb.a"),
        ("libb.a", "-B. -lb -o libb.a"),
        ("libb.a", "-L. -lgroup -o libb.a"),
        ("libb.a", "-Wl,@words -o libb.a"),
        ("libb.a", "-L. -lb -MD -MF libb.a"),
        ("libb.a", "-L. -lb -ftime-trace=libb.a"),
        ("libb.a", "bad.c -Wl,-L. -lb -o libb.a"),
        ("words", "-Wl,@words -o words"),
        ("b.o", "thin.a -o b.o"),
        ("b.o", "-T place.ld -o b.o"),
        ("libb.a", "search.ld -o libb.a"),
        ("order", "-Wl,--whole-archive,order -o order"),
        ("order", "-Wl,--format=binary,order -o order"),
        ("s.ld", "-Wl,-Ts.ld -o s.ld"),
        ("s.ld", "-T outer.ld -Wl,-Map,s.ld"),
        ("order", "-Wl,--symbol-ordering-file=order -o order"),
        ("b.c", "b.c -Wl,-o,b.c"),
        ("b.c", "b.c -Wl,--output=b.c"),
        ("b.c", "-include b.c -Wl,--dependency-file=b.c"),
        ("b.o", "b.o -Wl,--reproduce=b.o"),
    ] {
        for linker in ["", "-fuse-ld=bfd"] {
            is_refused(&here, file, &format!("kilncc a.c {linker} {arguments}"));
        }
    }
    is_refused(&here, "libb.a", "LIBRARY_PATH=. kilncc a.c -lb -o libb.a");
}

#[test]
fn the_built_in_linker_is_stopped_at_files_that_only_it_knows_of() {
    let here = Workspace::with(&[("a.c", HELLO), ("b.c", "int b;")]);
    here.run("mkdir lib; kilncc -c b.c; ar rc lib/libb.a b.o; cp b.o p.time-trace");
    is_refused(&here, "lib/libb.a", "kilncc a.c b.o -Wl,--remap-inputs=b.o=lib/libb.a -o lib/libb.a");
    is_refused(&here, "p.time-trace", "kilncc a.c p.time-trace -Wl,--time-trace -o p");
}

#[test]
fn an_output_may_be_named_in_options_that_do_not_read_it() {
    let here = Workspace::with(&[("a.c", HELLO), ("b.c", "int b;"), ("s.ld", "ENTRY(main)")]);
    here.run(
        "kilncc -c b.c; ar rc libb.a b.o
        for again in 1 2; do
            kilncc -shared -L. -Wl,-soname,libb.so,-Bstatic -lb -Wl,-Bdynamic -o libb.so
            kilncc a.c s.ld -Wl,-u,main,--export-dynamic-symbol,main,-Map,main.map -o main
        done",
    );
}

#[test]
fn of_two_outputs_with_one_name_the_later_stays() {
    let slow: String = (0..500).map(|n| format!("int f{n}(int x) {{ return x * {n}; }}\n")).collect();
    let here = Workspace::with(&[("x/u.c", &slow), ("y/u.c", "int last(void) { return 0; }"), ("z/u.c", "#error no")]);
    here.run("kilncc --jobs=2 -c -MD --coverage -ftime-trace x/u.c y/u.c");
    here.run("nm u.o").has("last").lacks("f499");
    here.run("for file in u.d u.gcno u.json; do grep -q y/u.c $file; done");
    here.fail("kilncc --jobs=2 -c x/u.c z/u.c");
    here.run("test ! -e u.o");
    here.fail("kilncc --jobs=2 -c z/u.c y/u.c");
    here.run("nm u.o").has("last");
    assert_eq!(here.run("kilncc --jobs=2 -c -MD -MF /dev/stdout x/u.c y/u.c | cat"), "u.o: x/u.c\nu.o: y/u.c\n");
}

#[test]
fn standard_input_goes_to_the_first_that_names_it() {
    let here = Workspace::with(&[]);
    assert_eq!(here.run("seq 20000 | kilncc --jobs=2 -E -P - - | grep -o '[0-9]*' | cmp - <(seq 20000)"), "");
}
