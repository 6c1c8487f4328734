//! Debug information, as gdb and llvm-dwarfdump see it.

use crate::support::corpus::SQLITE;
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

#[test]
#[ignore = "slow"]
fn optimized_sqlite_has_sound_debug_information() {
    let here = Workspace::with(&[]);
    here.copy(&SQLITE.folder().join("sqlite3.c"), "sqlite3.c");
    here.run("kilncc -O2 -g -fPIC -shared sqlite3.c -o sqlite3.so; llvm-dwarfdump-22 --verify sqlite3.so")
        .has("No errors");
}
