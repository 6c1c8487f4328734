//! The sanitizers that watch memory: address, leak, thread and memory.

use crate::support::workspace::{Printed, Workspace};
use crate::with_program;

const INITIALIZED: &str = include_str!("programs/initialized.c");
const THREADS: &str = include_str!("programs/threads.c");

/// Naming the functions in a report takes most of the time of a run.
const QUICKLY: &str = "export {A,L,M,T}SAN_OPTIONS=symbolize=0";

const RACED: i32 = 66;
const LEAKED: i32 = 23;

#[test]
fn only_the_use_of_an_uninitialized_value_is_reported() {
    let here = with_program(INITIALIZED);
    for flags in ["-O0", "-O2 -fsanitize=undefined", "-O1 -flto=thin -fsanitize-memory-track-origins"] {
        assert_eq!(here.run(&format!("kilncc -w {flags} -fsanitize=memory a.c; ./a.out")), "");
        for fault in "hsbmlairvo".chars() {
            here.fail(&format!("{QUICKLY}; ./a.out {fault}")).has("use-of-uninitialized-value");
        }
    }
    here.fail(&format!("{QUICKLY}; ./a.out s")).has("created by an allocation of 'unset'");
    here.fail(&format!("{QUICKLY}; ./a.out m")).has("created by a heap allocation");
}

#[test]
fn the_memory_sanitizer_can_let_calls_pass_and_go_on() {
    let here = with_program(INITIALIZED);
    let flags = "-fsanitize=memory -fno-sanitize-memory-param-retval -fsanitize-recover=memory";
    assert_eq!(here.run(&format!("kilncc -w {flags} a.c; ./a.out; ./a.out a; ./a.out i; ./a.out r")), "");
    here.fail(&format!("{QUICKLY}; ./a.out h")).has("1 warnings reported");
}

#[test]
fn without_optimizing_a_fault_that_has_no_effect_is_seen() {
    let here = with_program(
        "int main(int count, char **words) {
            int *block = __builtin_malloc(sizeof(int));
            int unused = block[count - 1], once = *block;
            if (once) {}
            __builtin_free(block);
        }",
    );
    here.fail(&format!("kilncc -fsanitize=memory a.c; {QUICKLY}; ./a.out")).has("use-of-uninitialized-value");
    here.fail(&format!("kilncc -fsanitize=address a.c; {QUICKLY}; ./a.out more")).has("heap-buffer-overflow");
}

#[test]
fn shadows_pass_to_and_from_what_clang_compiled() {
    let here = with_program(
        "int apply(int (*)(int), int); struct pair { int set, unset; } copy(struct pair);
        static int same(int x) { return x; }
        int main(void) { struct pair pair; pair.set = 0; pair = copy(pair); return apply(same, pair.set) ? 1 : 0; }",
    );
    here.write(
        "b.c",
        "struct pair { int set, unset; } copy(struct pair it) { return it; }
        int apply(int (*f)(int), int x) { struct pair pair; pair.unset = 0; copy(pair); return f(x) ? 1 : 0; }",
    );
    assert_eq!(here.run("clang-22 -fsanitize=memory -c b.c; kilncc -fsanitize=memory a.c b.o; ./a.out"), "");
}

#[test]
fn only_a_race_is_reported() {
    let here = with_program(THREADS);
    for flags in ["-O0 --coverage", "-O2 -flto"] {
        assert_eq!(here.run(&format!("kilncc {flags} -fsanitize=thread a.c; ./a.out")), "");
        for fault in ["p", "c"] {
            here.run_to_status(&format!("{QUICKLY}; ./a.out {fault}"), RACED).has("data race");
        }
    }
    assert_eq!(here.run("kilncc -fsanitize=thread -fno-sanitize-thread-memory-access a.c; ./a.out p"), "");
}

#[test]
fn a_leak_is_reported() {
    let here = with_program(
        "void *volatile kept;
        int main(int count, char **words) { for (int i = 0; i < 9 * count - 8; i++) kept = __builtin_malloc(7); }",
    );
    assert_eq!(here.run("kilncc -fsanitize=leak a.c; ./a.out"), "");
    here.run_to_status(&format!("{QUICKLY}; ./a.out more"), LEAKED).has("detected memory leaks");
}

const STACK_FAULTS: &str = "volatile int *volatile kept;
    int one[2], other[2];
    __attribute__((noinline)) void lend(void) { int lent = 0; kept = &lent; }
    int main(int count, char **words) {
        int row[2] = { 0 };
        kept = row;
        switch (*words[1]) {
        case 's': { int scoped = 0; kept = &scoped; } break;
        case 'r': lend(); break;
        case 'o': kept += 2; break;
        case 'c': kept = one; return 0 * (kept < other);
        }
        *kept;
    }";

#[test]
fn the_address_sanitizer_heeds_its_options() {
    let here = with_program(STACK_FAULTS);
    let run = |fault: &str| format!("{QUICKLY}:detect_invalid_pointer_pairs=2; ./a.out {fault}");
    here.run("kilncc -w -fsanitize=address,pointer-compare -fsanitize-address-outline-instrumentation a.c; ./a.out n");
    here.fail(&run("s")).has("stack-use-after-scope").has("'scoped'");
    here.fail(&run("r")).has("stack-use-after-return");
    here.fail(&run("o")).has("stack-buffer-overflow").has("'row'");
    here.fail(&run("c")).has("invalid-pointer-pair");

    let lenient = "-fno-sanitize-address-use-after-scope -fsanitize-address-use-after-return=never";
    here.run(&format!("kilncc -w -fsanitize=address {lenient} a.c"));
    assert_eq!(here.run(&["s", "r", "c"].map(run).join("; ")), "");
    here.run("kilncc -w -fsanitize=address --param asan-stack=0 a.c; ./a.out o");
    here.run("kilncc -w -fsanitize=address -fsanitize-address-outline-instrumentation -S -o - a.c").has("__asan_load4");
}

const LOADER: &str = r#"#include <dlfcn.h>
    int main(int count, char **words) {
        int (*poke)(int) = dlsym(dlopen("./poke.so", RTLD_NOW), "poke");
        return poke(count);
    }"#;

const PLUG_IN: &str = "int table[2];
    int poke(int index) { int *volatile row = table; row[index] = 0; return 0 * (index << 16 * index); }";

#[test]
fn a_loaded_library_finds_the_runtime_in_the_program() {
    let here = Workspace::with(&[("a.c", LOADER), ("poke.c", PLUG_IN)]);
    for sanitizer in ["thread", "memory", "address"] {
        let flags = format!("-fsanitize={sanitizer},undefined");
        assert_eq!(
            here.run(&format!("kilncc {flags} -shared -fPIC -o poke.so poke.c; kilncc {flags} a.c; ./a.out")),
            ""
        );
    }
    here.fail(&format!("{QUICKLY}; ./a.out more")).has("global-buffer-overflow").has("'table'");
}

#[test]
fn a_shared_runtime_serves_a_library_by_itself() {
    let here = Workspace::with(&[("a.c", LOADER), ("poke.c", PLUG_IN)]);
    let library = "kilncc -shared -fPIC -Wl,--no-undefined -o poke.so poke.c";
    here.run(&format!("{library} -fsanitize=shift -shared-libsan; kilncc a.c; ./a.out more")).has("shift exponent 32");

    here.run(&format!("{library} -fsanitize=address -shared-libasan; kilncc -fsanitize=address -shared-libasan a.c"));
    here.run("./a.out; readelf -d a.out").has("libclang_rt.asan");
    here.fail(&format!("{QUICKLY}; ./a.out more")).has("global-buffer-overflow");

    let preload = "LD_PRELOAD=$(kilncc -print-file-name=libclang_rt.asan-$(uname -m).so)";
    here.fail(&format!("kilncc a.c; {QUICKLY}; {preload} ./a.out more")).has("global-buffer-overflow");

    here.run("kilncc -fsanitize=address -shared-libsan -static-libasan a.c -###").lacks(".so -").has("whole-archive");
    here.fail("kilncc -fsanitize=address -fno-sanitize-link-runtime a.c").has("__asan_init");
}
