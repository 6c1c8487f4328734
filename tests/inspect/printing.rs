//! `--emit=c` gives the same program, and printing that again changes nothing.

use std::fs;

use crate::support::corpus::{SQLITE, workloads};
use crate::support::workspace::{Printed, Workspace};
use crate::{AWKWARD, run_cases, sample};

/// Prints `source` to `printed.c`, and checks the fixed point.
fn print(here: &Workspace, flags: &str, source: &str) {
    here.run(&format!(
        "kilncc -w {flags} --emit=c '{source}' -o printed.c; kilncc -w {flags} --emit=c printed.c | diff printed.c -"
    ));
}

/// Also checks that LLVM is given the same for both.
fn printed(flags: &str, files: &[(&str, &str)]) -> String {
    let here = Workspace::with(files);
    print(&here, flags, files[0].0);
    let code =
        |file: &str| here.run(&format!("kilncc -w {flags} -S -emit-llvm {file} -o - | grep -v ^source_filename"));
    assert_eq!(code(files[0].0), code("printed.c"));
    here.run("cat printed.c")
}

/// The file has every construct of the grammar that C23 has, written as the printer writes it.
#[test]
fn every_construct_is_printed_as_it_was_written() {
    let text = include_str!("printed.c");
    let here = Workspace::with(&[("written.c", text)]);
    print(&here, "-std=gnu23", "written.c");
    here.run("diff written.c printed.c; kilncc -w -std=gnu23 -c printed.c");
    here.run(
        "for form in tokens ast attrs ir cfg liveness llvm html; do kilncc -w -std=gnu23 --emit=$form written.c; done",
    );
}

#[test]
fn old_forms_keep_their_meaning() {
    let source = "
        struct point { int x, y } p = { y: 2 };
        int row[3] = { [1] 4 };
        implicit; __attribute__((weak)) also_implicit;
        int (grouped)<:2:> = <% 1 %>;
        sum(a, b, c) register char a; float b; { return a + b + c; }
        char *(*pick(which))() int which; { return 0; }
        __inline__ static f(int *__restrict _Nonnull p) __attribute__((unheard_of(1 2 3))) { return *p; }";
    printed("-std=iso9899:199409", &[("old.c", source)])
        .has("sum(a, b, c)\n    register char a;\n    float b;\n{")
        .has("{.y = 2}")
        .has("__inline static f(int *__restrict p)\n");
}

#[test]
fn headers_give_what_is_needed_and_no_more() {
    let header = "
        struct opaque; typedef struct node node; struct node { node *next; }; enum { WANTED = 3 };
        typedef int unneeded; static int unneeded_helper(void) { return 1; }
        int takes(struct opaque *);
        int defined_here = 1;
        __attribute__((constructor)) static void starts(void) {}
        static int aliased(void) { return 2; }
        inline int both(void) { return 3; } extern int both(void);
        int puts(const char *) __asm__(\"other_puts\");";
    let source = "#include \"a.h\"\nint alias(void) __attribute__((alias(\"aliased\")));
        int f(node *n, struct opaque *o) { __builtin_puts(\"\"); return takes(o) + WANTED + !n->next; }";
    printed("", &[("a.c", source), ("a.h", header)]).has("defined_here").has("starts").lacks("unneeded");
    sample()
        .run("kilncc --emit=c --function=total sample.c -o one.c; kilncc -c one.c; clang-22 -c one.c; cat one.c")
        .has("struct pair {");
}

#[test]
fn what_the_preprocessor_decided_stays_decided() {
    let source = "#undef linux\n#undef GIVEN\nint linux, GIVEN;
        #pragma GCC diagnostic ignored \"-Wint-conversion\"
        char *from_number = 1;
        int line(void) { return __builtin_LINE() + __LINE__; }
        const char bytes[] = {\n#embed \"data\"\n};";
    let here = Workspace::with(&[("a.c", source), ("data", &"abc".repeat(400))]);
    print(&here, "-DGIVEN=1", "a.c");
    here.run("kilncc -DGIVEN=1 -c printed.c; cat printed.c").has("return 6u + 6;").has("\n    97, 98, 99, 97,");
}

#[test]
fn literals_keep_their_bytes() {
    let here = sample();
    print(&here, "", "awkward.c");
    let printed = fs::read(here.path("printed.c")).expect("it was just written");
    for line in AWKWARD.split(|&byte| byte == b'\n').filter(|line| line.starts_with(b"puts")) {
        assert!(printed.windows(line.len()).any(|window| window == line), "{}", line.escape_ascii());
    }
}

#[test]
fn the_run_cases_pass_when_printed() {
    let here = Workspace::with(&[]);
    for (case, flags) in run_cases() {
        print(&here, &flags, &case.to_string_lossy());
        here.run(&format!("kilncc -w {flags} printed.c -lm && ./a.out # {}", case.display()));
    }
}

#[test]
fn sqlite_passes_its_workload_when_printed() {
    let (here, folder) = (Workspace::with(&[]), SQLITE.folder());
    let original = folder.join("sqlite3.c").to_string_lossy().into_owned();
    print(&here, "", &original);
    let [printed, original] = ["printed.c", &original].map(|library| {
        let driver = workloads().join(SQLITE.driver);
        here.run(&format!("kilncc -w -I '{}' '{library}' '{}' -lm", folder.display(), driver.display()));
        let output =
            SQLITE.workload_command(&here.path("a.out"), SQLITE.test_size).output().expect("it was just linked");
        assert!(output.status.success() && !output.stdout.is_empty(), "{library}: {output:?}");
        output.stdout
    });
    assert!(printed == original, "the two builds print different results");
}
