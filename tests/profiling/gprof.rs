//! `-pg`, and the forms of its calls.

use crate::support::workspace::{Printed, Workspace};

const CALLS: &str = "volatile double sink;
    __attribute__((noinline)) void leaf(int a, int b, int c, int d, int e, int f, double g) {
        sink += a + b + c + d + e + f + g;
    }
    __attribute__((noinline, no_instrument_function)) void unseen(void) { sink += 1; }
    __attribute__((noinline)) void middle(int n) {
        if (n < 0) return;
        for (int i = 0; i < 6; i++) leaf(1, 2, 3, 4, 5, n, 0.5);
        unseen();
    }
    int main(void) { for (int i = 0; i < 7; i++) middle(i); return sink != 784; }";

/// Prints the flat profile's counts. `main` has one only in a static program.
const COUNTS: &str =
    "gprof -b -p a.out gmon.out | awk 'NF == 7 && $7 != \"main\" && $4 ~ /^[0-9]+$/ { print $7, $4 }' | sort";

#[test]
fn gprof_counts_calls() {
    let here = Workspace::with(&[("a.c", CALLS)]);
    for options in [
        "-pg",
        "-p -O2 -fomit-frame-pointer",
        "-pg -O2 -flto",
        "-pg -O2 -no-pie",
        "-pg -static",
        "-pg -static-pie",
        "-pg -mfentry",
        "-pg -O2 -mfentry -mrecord-mcount",
        "-pg -O2 -mrecord-mcount",
    ] {
        let counts = here.run(&format!("rm -f gmon.out; kilncc {options} a.c; ./a.out; {COUNTS}"));
        assert_eq!(counts, "leaf 42\nmiddle 7\n", "{options}");
    }
}

#[test]
fn gprof_counts_calls_on_other_machines() {
    let here = Workspace::with(&[("a.c", CALLS)]);
    for (target, qemu) in [("aarch64-linux-gnu", "aarch64"), ("riscv64-linux-gnu", "riscv64")] {
        here.run(&format!("rm -f gmon.out; kilncc --target={target} -O1 -static -pg a.c; qemu-{qemu} ./a.out"));
        assert_eq!(here.run(COUNTS), "leaf 42\nmiddle 7\n", "{target}");
    }
}

#[test]
fn the_calls_can_be_listed_and_left_for_patching() {
    let lister = r#"#include <stdio.h>
        extern const unsigned char *__start___mcount_loc[], *__stop___mcount_loc[];
        int first(void) { return 1; }
        int second(void) { return 2; }
        __attribute__((no_instrument_function)) int main(void) {
            for (const unsigned char **site = __start___mcount_loc; site < __stop___mcount_loc; site++)
                printf("%02x ", **site);
            return first() + second() != 3;
        }"#;
    let here = Workspace::with(&[("a.c", lister)]);
    for form in ["", "-O2", "-mfentry", "-O2 -mfentry -fcf-protection"] {
        let build = format!("kilncc -pg -mrecord-mcount {form} a.c");
        assert_eq!(here.run(&format!("{build}; ./a.out")), "e8 e8 ", "{form}");
        assert_eq!(here.run(&format!("{build} -mnop-mcount; ./a.out")), "0f 0f ", "{form}");
    }
    here.run("kilncc --target=s390x-linux-gnu -pg -mfentry -mrecord-mcount -S a.c -o -").has(".section\t__mcount_loc");
}

#[test]
fn what_a_target_lacks_is_refused() {
    let here = Workspace::with(&[("a.c", CALLS)]);
    here.fail("kilncc --target=wasm32-wasi -pg -c a.c").has("-pg is not supported");
    here.fail("kilncc --target=aarch64-linux-gnu -pg -mfentry -c a.c").has("-mfentry is not supported");
    here.fail("kilncc -pg -mrecord-mcount -flto -c a.c").has("cannot be combined with '-flto'");
}
