//! `-fsanitize-coverage=`, and libFuzzer.

use crate::support::workspace::{Printed, Workspace};
use crate::with_program;

/// It overflows only for an input that guessing would not find.
const FUZZED: &str = r#"#include <stdint.h>
    #include <string.h>
    int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
        uint32_t word;
        if (size < 8 || memcmp(data, "kiln", 4)) return 0;
        memcpy(&word, data + 4, 4);
        if (word == 0x21216363) PLANTED;
        return 0;
    }"#;

const FUZZ: &str = "./a.out -seed=1 -runs=2000000 -max_len=16 -print_funcs=0";

/// libFuzzer's status for a crash that it caught itself.
const CRASHED: i32 = 77;

#[test]
fn the_fuzzer_finds_a_planted_fault() {
    let here = with_program(FUZZED);
    here.run("kilncc -O2 -fsanitize=fuzzer '-DPLANTED=__builtin_trap()' a.c");
    here.run_to_status(&format!("UBSAN_OPTIONS=symbolize=0 {FUZZ}"), CRASHED).has("deadly signal");
    here.run("cat crash-*; rm crash-*").has("kilncc!!");

    here.run("kilncc -O1 -flto=thin -fsanitize=fuzzer-no-link,address '-DPLANTED=return -!data[size]' -c a.c");
    here.run("kilncc -flto=thin -fsanitize=fuzzer,address a.o");
    here.fail(&format!("ASAN_OPTIONS=symbolize=0 {FUZZ}")).has("heap-buffer-overflow");
    here.run("cat crash-*").has("kilncc!!");
}

#[test]
fn the_fuzzer_finds_nothing_in_a_correct_target() {
    let here = with_program(FUZZED);
    here.run("kilncc -O1 -fsanitize=fuzzer,memory,undefined -DPLANTED= a.c; ./a.out -seed=1 -runs=5000 -print_funcs=0")
        .has("Done 5000 runs");
}

const COVERED: &str = "static int half(int x) { return x / 2; }
    int (*volatile pointer)(int) = half;
    int table[4];
    int covered(int x, int y) {
        if (x == 7)
            table[y] = x / y;
        return pointer(table[1]);
    }
    __attribute__((no_sanitize_coverage)) void uncovered(void) {}";

fn counts(here: &Workspace, flags: &str) -> String {
    here.run(&format!(
        "kilncc -c a.c {flags}; kilncc {} a.o hooks.o; ./a.out",
        if flags.contains("lto") { "-flto" } else { "" }
    ))
}

fn with_hooks() -> Workspace {
    let here = Workspace::with(&[("a.c", COVERED), ("hooks.c", include_str!("programs/hooks.c"))]);
    here.run("kilncc -c hooks.c");
    here
}

#[test]
fn each_kind_of_coverage_has_its_count() {
    let here = with_hooks();
    for (kinds, expected) in [
        ("func,trace-pc", "pc=2"),
        ("bb,trace-pc,no-prune", "pc=4"),
        ("trace-pc-guard,no-prune", "guards=5 guard=4"),
        ("trace-pc-guard,pc-table -flto", "guards=4 guard=3 table=4"),
        ("inline-8bit-counters,inline-bool-flag,no-prune", "counted=4 flagged=4"),
        ("trace-pc,indirect-calls,trace-cmp,trace-div,trace-gep", "pc=3 indirect=1 compared=7 divisor=2 index=2"),
        ("func,trace-loads,trace-stores,trace-pc -fno-sanitize-coverage=trace-pc", "loaded=1 stored=1"),
        ("func,stack-depth,control-flow,inline-bool-flag", "flagged=2 flow=1 deeper=1"),
    ] {
        assert_eq!(counts(&here, &format!("-fsanitize-coverage={kinds}")).trim(), expected, "{kinds}");
    }
}

#[test]
fn lists_choose_what_is_covered() {
    let here = with_hooks();
    here.write("some", "src:a.c\nfun:half\n");
    here.write("elsewhere", "src:b.c\nfun:*\n");
    here.write("one", "[coverage]\nfun:half\n");
    for (list, expected) in [("allowlist=some", "pc=1"), ("allowlist=elsewhere", ""), ("ignorelist=one", "pc=3")] {
        let flags = format!("-fsanitize-coverage=bb,no-prune,trace-pc -fsanitize-coverage-{list}");
        assert_eq!(counts(&here, &flags).trim(), expected, "{list}");
    }
}

#[test]
fn the_runtime_records_coverage_by_itself() {
    let here = with_program("int main(void) {}");
    here.run("kilncc -fsanitize-coverage=trace-pc-guard a.c; UBSAN_OPTIONS=coverage=1 ./a.out").has("1 PCs written");
}
