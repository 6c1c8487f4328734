//! Debug information, as gdb and the other tools that read it see it.

mod macros;
mod readers;
mod scopes;
mod split;

use crate::support::corpus::{LUA, SQLITE};
use crate::support::workspace::{Printed, Workspace};

const PROGRAM: &str = r#"enum colour { RED, GREEN = 5 };
struct shape { const char *name; enum colour colour; unsigned sides : 4; int turn : 3; union { int whole; char bytes[4]; } as; };
volatile int sink;
__attribute__((noinline)) static int twice(int value) {
    sink = value;
    return 2 * value;
}
__attribute__((noinline)) int measure(struct shape *shape, int count) {
    int squares[count];
    for (int i = 0; i < count; i++) squares[i] = i * i;
    sink = twice(squares[count - 1]);
    return sink + shape->sides;
}
int main(int argc, char **argv) {
    struct shape shape = {"square", GREEN, 4, -2, {0x636261}};
    return measure(&shape, argc + 3) != 22;
}
"#;

/// The part of a command line that asks gdb questions, one for each line.
fn gdb(questions: &str) -> String {
    questions.lines().fold("gdb -nx -batch".into(), |command, line| format!("{command} -ex '{}'", line.trim()))
}

fn debug(flags: &str, commands: &str) -> String {
    let here = Workspace::with(&[("shapes.c", PROGRAM), ("commands", commands)]);
    here.run(&format!("kilncc {flags} shapes.c; llvm-dwarfdump-22 --verify a.out; gdb -nx -batch -x commands a.out"))
}

#[test]
fn gdb_steps_and_prints_every_kind_of_value() {
    let commands = "break shapes.c:11\nrun\nprint *shape\nprint squares\nstep\nbacktrace\nnext\nfinish\n";
    for flags in ["-g", "-gdwarf-4", "-g --unit-size=1"] {
        debug(flags, commands)
            .has(r#""square", colour = GREEN, sides = 4, turn = -2, as = {whole = 6513249, bytes = "abc"}}"#)
            .has("= {0, 1, 4, 9}")
            .has("#0  twice (value=9) at shapes.c:5")
            .has("count=4) at shapes.c:11")
            .has(") at shapes.c:16")
            .has("6\t    return 2 * value;")
            .has("Value returned is $3 = 18");
    }
}

#[test]
fn gdb_follows_optimized_code() {
    debug("-O2 -g", "break twice\nrun\nbacktrace\nup\nprint shape->colour\n")
        .has("twice (value=")
        .has("9) at shapes.c:5")
        .has("at shapes.c:11")
        .has("= GREEN");
}

const CALLS: &str = "#define APART __attribute__((noinline))
volatile int sink;
void far(int);
APART void stop(void) { __asm__ volatile(\"\" : : : \"memory\", \"rdi\"); }
APART void leaf(int lost) { sink = lost; stop(); sink = 0; }
APART void middle(int n) { far(n + 1); }
int main(void) { middle(41); leaf(7); return 0; }
";

#[test]
fn gdb_recovers_arguments_and_tail_calls() {
    let far = "void leaf(int); void far(int n) { leaf(2 * n); }";
    let here = Workspace::with(&[("a.c", CALLS), ("far.c", far)]);
    let gdb = gdb("break stop\nrun\nbacktrace\ncontinue\nbacktrace");
    for flags in ["", "--unit-size=1", "-gdwarf-4 --unit-size=1", "-gz"] {
        here.run(&format!("kilncc -O2 -g {flags} a.c far.c; {gdb} a.out"))
            .has("in leaf (lost=84) at a.c:5")
            .has("in far (n=")
            .has("in middle (n=n@entry=41) at a.c:6")
            .has("in leaf (lost=lost@entry=7) at a.c:5");
    }
    here.run("kilncc -O2 -gdwarf-4 -gstrict-dwarf -c a.c; llvm-dwarfdump-22 a.o").lacks("call_site");
}

#[test]
fn the_last_level_wins_and_a_plain_g_does_not_lower_it() {
    let here = Workspace::with(&[("a.c", "#define SEEN 1\nint f(int named) { return named; }")]);
    let levels = [
        ("-g3 -g0", 0),
        ("-g3 -g1", 1),
        ("-g1 -fdebug-macro", 1),
        ("-g1 -g", 2),
        ("-g1 -gdwarf-4", 2),
        ("-g3 -g2", 2),
        ("-g3 -g0 -g", 2),
        ("-g3 -fno-debug-macro", 2),
        ("-g3 -g", 3),
        ("-ggdb3 -gdwarf-4", 3),
        ("-fdebug-macro -g", 3),
    ];
    for (flags, level) in levels {
        let dump = here.run(&format!("kilncc {flags} -c a.c; llvm-dwarfdump-22 --all a.o"));
        let found = ["end_sequence", "named", "SEEN 1"].map(|text| dump.contains(text));
        assert_eq!(found, [level >= 1, level >= 2, level >= 3], "with '{flags}'");
    }
}

#[test]
fn level_one_names_functions_and_external_variables() {
    let here = Workspace::with(&[("shapes.c", PROGRAM)]);
    let gdb = gdb("break twice\nrun\nbacktrace\ninfo variables ^sink\nprint (int)sink\nptype struct shape");
    for flags in ["", "-O2 -gz"] {
        here.fail(&format!("kilncc -g1 {flags} shapes.c; {gdb} a.out"))
            .has("in measure () at shapes.c:11")
            .has("File shapes.c:\n3:")
            .has("$1 = 0")
            .has("No struct type named shape");
    }
}

#[test]
fn optimized_code_is_the_same_with_a_description() {
    let here = Workspace::with(&[]);
    here.copy(&LUA.folder().join("ltable.c"), "ltable.c");
    let code = |flags: &str| {
        let build = format!("kilncc -O2 {flags} -I{} -c ltable.c", LUA.folder().display());
        here.run(&format!("{build}; llvm-readelf-22 --hex-dump=.text ltable.o"))
    };
    assert!(code("-g3") == code(""));
}

#[test]
fn a_dropped_store_still_shows_and_so_does_a_passed_declaration() {
    let source = "__attribute__((noinline)) void stop(void) { __asm__ volatile(\"\"); }
        int main(int count, char **words) {
            switch (count) {
                int passed;
            case 1:
                passed = 3;
                stop();
                passed = 4;
                stop();
            }
        }";
    let here = Workspace::with(&[("a.c", source)]);
    let gdb = gdb("break stop\nrun\nup\nprint passed\ncontinue\nup\nprint passed");
    for level in ["-O0", "-O2"] {
        here.run(&format!("kilncc -g {level} a.c; {gdb} a.out")).has("$1 = 3\n").has("$2 = 4\n");
    }
}

#[test]
fn wide_offsets_need_a_wide_target() {
    let here = Workspace::with(&[("shapes.c", PROGRAM)]);
    let gdb = gdb("break twice\nrun");
    here.run(&format!("kilncc -g -gdwarf64 shapes.c; {gdb} a.out")).has("twice (value=9) at shapes.c:5");
    here.run("llvm-dwarfdump-22 a.out").has("format = DWARF64");
    here.run("kilncc -g -gdwarf64 -gdwarf32 -c shapes.c; llvm-dwarfdump-22 shapes.o").lacks("DWARF64");
    here.fail("kilncc -g -gdwarf64 -m32 -c shapes.c").has("'-gdwarf64' needs a 64-bit ELF target");
    here.fail("kilncc -gdwarf-2 -gdwarf64 -c shapes.c").has("'-gdwarf64' needs DWARF 3 or later");
}

#[test]
#[ignore = "slow"]
fn optimized_sqlite_has_sound_debug_information() {
    let here = Workspace::with(&[]);
    here.copy(&SQLITE.folder().join("sqlite3.c"), "sqlite3.c");
    here.run("kilncc -O2 -g -fPIC -shared sqlite3.c -o sqlite3.so; llvm-dwarfdump-22 --verify sqlite3.so")
        .has("No errors");
}
