//! The options that choose warnings and make them errors.

use crate::support::workspace::{Printed, Workspace};

const UNUSED: &str = "int f(int spare) { int idle; return 0; }\n";
const NULL: &str = "int f(int *p) { if (p) return 0; return *p; }\n";

#[test]
fn later_options_override_earlier_ones() {
    let here = Workspace::with(&[("a.c", UNUSED)]);
    here.run("kilncc -c -Wall -Wextra -Wno-unused-variable a.c").has("[-Wunused-parameter]").lacks("idle'");
    here.run("kilncc -c -Wno-unused-variable -Wall a.c").has("warning: variable 'idle'");
    here.fail("kilncc -c -Werror=unused-variable a.c").has("error: variable 'idle'");
    here.run("kilncc -c -Wall -Werror -Wno-error=unused a.c").has("warning: variable 'idle'");
    assert_eq!(here.run("kilncc -c -Wall -Wextra -Werror -w a.c"), "");
}

#[test]
fn system_headers_are_silent_but_their_macros_are_values() {
    let header = "#define BIG 300\nstatic inline int g(int x) { return x / 0; }\n";
    let here = Workspace::with(&[("lib/lib.h", header), ("a.c", "#include <lib.h>\nchar c = BIG;\n")]);
    here.run("kilncc -c -isystem lib a.c").has("[-Wconstant-conversion]").lacks("division");
    here.run("kilncc -c -isystem lib -Wsystem-headers a.c").has("[-Wdivision-by-zero]");
}

#[test]
fn flags_meant_for_clang_do_not_fail_on_what_only_flow_finds() {
    let here = Workspace::with(&[("a.c", NULL)]);
    here.run("kilncc -c -Wnull-dereference -Werror a.c").has("warning: 'p' is null");
    here.run("kilncc -c -Weverything a.c").lacks("is null");
    here.fail("kilncc -c -Wflow -Werror a.c").has("error: 'p' is null");
    here.fail("kilncc -c -Werror=null-dereference a.c").has("error: 'p' is null");
}

#[test]
fn the_error_limit_cuts_text_short() {
    let here = Workspace::with(&[("a.c", "int a = x;\nint b = y;\nint c = z;\n")]);
    here.fail("kilncc -c -ferror-limit=2 a.c").has("'y' is not").lacks("'z' is not").has("too many errors");
    here.fail("kilncc -c -ferror-limit=0 a.c").has("'z' is not");
}

#[test]
fn formats_follow_the_targets_types() {
    let source = "int printf(const char *, ...);\nvoid f(__SIZE_TYPE__ n, long long w) {\n\
        printf(\"%lu\", n);\nprintf(\"%u\", n);\nprintf(\"%zu\", n);\nprintf(\"%I64d\", n);\nprintf(\"%jd\", w);\n}\n";
    let here = Workspace::with(&[("a.c", source)]);
    for (target, lines) in [("x86_64-linux-gnu", "4 7"), ("i686-linux-gnu", "3"), ("x86_64-w64-mingw32", "3 4")] {
        let report = here.run(&format!("kilncc --target={target} -fsyntax-only a.c"));
        let warned =
            report.lines().filter(|line| line.ends_with("[-Wformat]")).filter_map(|line| line.split(':').nth(1));
        assert_eq!(warned.collect::<Vec<_>>().join(" "), lines, "{target}:\n{report}");
    }
}

#[test]
fn write_strings_changes_the_type_of_literals() {
    let source = "char *text = \"text\";\n_Static_assert(_Generic(\"\", const char *: CONST, char *: !CONST), \"\");\n";
    let here = Workspace::with(&[("a.c", source)]);
    here.fail("kilncc -c -DCONST -Wwrite-strings -Werror a.c").has("discards qualifiers").lacks("assertion");
    for flags in ["-Wall -Wextra", "-Wwrite-strings -Wno-write-strings", "-Wwrite-strings -w"] {
        assert_eq!(here.run(&format!("kilncc -c -DCONST=0 -Werror {flags} a.c")), "");
    }
}

#[test]
fn a_missing_folder_of_headers_is_reported_on_request() {
    let here = Workspace::with(&[("a.c", "int x;\n"), ("present/h.h", "")]);
    assert_eq!(here.run("kilncc -c -Wall -Wextra -Werror -Iabsent a.c"), "");
    here.fail("kilncc -c -Wmissing-include-dirs -Werror -Ipresent -Iabsent a.c").has("'absent'").lacks("'present'");
}

#[test]
fn pragmas_control_the_warnings_that_wait_for_the_end_of_the_file() {
    let source = "#if !__has_warning(\"-Wcomma\")\n#error unknown\n#endif\n#define BEFORE\n\
        #pragma GCC diagnostic push\n#pragma GCC diagnostic error \"-Wunused-macros\"\n\
        #pragma GCC diagnostic warning \"-Wcomma\"\n#define WITHIN\nint within(int i) { return i++, i; }\n\
        #pragma GCC diagnostic pop\n#define AFTER\nint after(int i) { return i++, i; }\n";
    let here = Workspace::with(&[("a.c", source)]);
    let report = here.fail("kilncc -c -fno-caret-diagnostics a.c");
    report.has("error: macro 'WITHIN'").has("a.c:9:31: warning").lacks("BEFORE").lacks("AFTER").lacks("a.c:12:");
}
