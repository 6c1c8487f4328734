//! The macros that `-g3` records.

use super::gdb;
use crate::support::workspace::{Printed, Workspace};

const PROGRAM: &str = r#"#include "outer.h"
#define LIMIT 10
#define EMPTY
#define CALL(f, ...) f(__VA_ARGS__)
int early(void) { return LIMIT; }
#undef LIMIT
int between(void) { return 0; }
#define LIMIT 20
#pragma push_macro("LIMIT")
#undef LIMIT
#define LIMIT 30
#pragma pop_macro("LIMIT")
#include "code.h"
#define LATE 1
int main(void) { return early() + between() + inside(); }
"#;

const FILES: [(&str, &str); 5] = [
    ("src/a.c", PROGRAM),
    ("src/code.h", "int inside(void) { return 0; }\n"),
    ("include/outer.h", "#define OUTER 1\n#include \"inner.h\"\n"),
    ("include/inner.h", "\n\n#define SQUARE(x) ((x) * (x))\n"),
    ("forced.h", "#define FORCED 5\n"),
];

const OPTIONS: &str = "-Iinclude -include forced.h -DGIVEN=1 -UGIVEN -DGIVEN=7 -DGONE -UGONE";

const QUESTIONS: &str = "break early
    break between
    break inside
    run
    info macro LIMIT
    info macro SQUARE
    info macro GIVEN
    info macro GONE
    info macro __STDC_HOSTED__
    macro expand CALL(g, EMPTY SQUARE(LIMIT), FORCED)
    continue
    macro expand between LIMIT
    continue
    macro expand inside LIMIT LATE
    up
    print LIMIT + LATE";

#[test]
fn gdb_knows_each_macro_where_it_is_defined() {
    let here = Workspace::with(&FILES);
    let gdb = gdb(QUESTIONS);
    let ways = ["", "--unit-size=1", "-gdwarf-4", "-gz", "-flto", "-gsplit-dwarf", "-gsplit-dwarf -gdwarf-5"];
    for flags in ways {
        here.run(&format!("kilncc -g3 {flags} {OPTIONS} src/a.c; {gdb} a.out | sed \"s|$PWD/||\""))
            .has("Defined at src/a.c:2\n#define LIMIT 10\n")
            .has("Defined at include/inner.h:3\n  included at include/outer.h:2\n  included at src/a.c:1\n")
            .has("#define SQUARE(x) ((x) * (x))\n")
            .has("-DGIVEN=7\n")
            .has("`GONE' has no definition")
            .has("-D__STDC_HOSTED__=1\n")
            .has("expands to: g( ((10) * (10)), 5)\n")
            .has("expands to: between LIMIT\n")
            .has("expands to: inside 20 LATE\n")
            .has("$1 = 21\n");
    }
}

#[test]
fn their_files_follow_the_prefix_map() {
    let here = Workspace::with(&FILES);
    let gdb = gdb("break early\nrun\ninfo macro SQUARE");
    for flags in ["", "-fmerge-all-constants"] {
        here.run(&format!("kilncc -g3 {flags} -fdebug-prefix-map=$PWD=/mapped -I$PWD/include $PWD/src/a.c"));
        here.run(&format!("! grep $PWD a.out && {gdb} a.out")).has("Defined at /mapped/include/inner.h:3\n");
    }
}

#[test]
fn generated_and_preprocessed_code_has_them() {
    let here = Workspace::with(&[("a.c", "#define LIMIT 10\n#line 50 \"grammar.y\"\nint main(void) { return 0; }\n")]);
    let gdb = gdb("break main\nrun\nprint LIMIT");
    for build in ["kilncc -g3 a.c", "kilncc -g3 -gsplit-dwarf a.c", "kilncc -E -dD a.c -o a.i; kilncc -g3 a.i"] {
        here.run(&format!("{build}; {gdb} a.out")).has("grammar.y:50").has("$1 = 10");
    }
}
