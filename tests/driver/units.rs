//! What a code unit knows of the others: enough to optimize as well as one module would, and nothing untrue.

use crate::support::workspace::{Printed, Workspace};

/// Every function is a unit of its own.
const SPLIT: &str = "--unit-size=1 -O2 -w";

const PRELUDE: &str = "#define KEPT __attribute__((noinline))\nvoid survives(void);\nvolatile int input = 1;\n";

/// Builds a program that links only if each call of `survives` is optimized away, and runs it.
fn check(source: &str) {
    Workspace::with(&[("a.c", &format!("{PRELUDE}{source}"))]).run(&format!("kilncc {SPLIT} a.c; ./a.out"));
}

#[test]
fn a_static_variable_that_nothing_writes_is_a_constant() {
    check(
        "static int tracing, table[3] = {4, 5, 6};
        KEPT int first(void) { if (tracing || table[1] != 5) survives(); return table[input]; }
        __attribute__((section(\"late\"))) int second(void) { if (tracing) survives(); return 0; }
        int main(void) { if (tracing) survives(); return first() - 5; }",
    );
}

#[test]
fn a_static_variable_that_may_be_written_is_not() {
    check(
        "#include <string.h>
        static int stored, part[2], passed, listed, copied[9], by_asm, *const list[] = {0, &listed};
        static _Atomic int updated;
        KEPT void set(int *p) { *p = 1; }
        KEPT void change(void) {
            int ones[9] = {1};
            stored = part[input] = *list[input] = ++updated;
            set(&passed);
            memcpy(copied, ones, sizeof ones);
            int *p = &by_asm;
            __asm__(\"\" : \"+r\"(p));
            *p = 1;
        }
        int main(void) { change(); return stored + part[1] + passed + listed + copied[0] + by_asm + updated - 7; }",
    );
}

#[test]
fn callers_know_what_a_function_leaves_alone() {
    check(
        "int global;
        KEPT int length(const char *s) { const char *p = s; while (*p) p++; return global + (p != s); }
        KEPT void fill(int *to, const int *from) { for (int i = 0; i < input; i++) to[i] = *from; }
        KEPT void clear(int *p) { *p = 0; }
        KEPT void stop(void) { for (;;) input = 0; }
        int main(int count, char **words) {
            if (length(words[0]) != length(words[0])) survives();
            int from = 3, to;
            fill(&to, &from);
            global = 7;
            clear(&to);
            if (from != 3 || global != 7) survives();
            if (count > 1) stop(), survives();
            return to;
        }",
    );
}

#[test]
fn callers_know_when_a_pointer_gets_away() {
    check(
        "#include <stdarg.h>
        #include <stdint.h>
        int *saved;
        union word { int *pointer; uintptr_t number; };
        struct box { int *pointer; long padding[4]; };
        KEPT void in_global(int *p) { saved = p; }
        KEPT void as_number(int *p) { *(int *)((uintptr_t)p ^ (input - 1)) = 1; }
        KEPT void in_union(int *p) { union word w; w.pointer = p; *(int *)w.number = 1; }
        KEPT void in_copy(int *p) { struct box a, b; a.pointer = p; b = a; *b.pointer = 1; }
        KEPT void by_value(struct box b) { *b.pointer = 1; }
        KEPT void by_address(int *p) { int **q = &p; **q = 1; }
        KEPT void backward(int *p) { int x, *a = &x, *b = &x, *c = &x; for (int i = 0; i < 4; i++) *c = 1, c = b, b = a, a = p; }
        KEPT void chosen(int *p, int *q, int n) { *(n ? q : p) = 1; }
        KEPT void variadic(int n, ...) { va_list list; va_start(list, n); *va_arg(list, int *) = n; va_end(list); }
        KEPT void recursive(int *p, int *q, int n) { if (n) recursive(q, p, n - 1); else *p = 1; }
        KEPT int *returned(int *p) { return p; }
        KEPT void through_result(int *p) { *returned(p) = 1; }
        #define WRITES(call) { int x = 0, y = 0; call; if (x != 1) return __LINE__; }
        int main(void) {
            WRITES(in_global(&x); x = 0; *saved = 1)
            WRITES(as_number(&x)) WRITES(in_union(&x)) WRITES(in_copy(&x)) WRITES(by_value((struct box){&x}))
            WRITES(by_address(&x)) WRITES(backward(&x)) WRITES(chosen(&y, &x, input)) WRITES(variadic(1, &x))
            WRITES(recursive(&y, &x, input)) WRITES(through_result(&x))
        }",
    );
}

#[test]
fn a_static_function_knows_the_arguments_that_never_vary() {
    check(
        "static int twice(int x) { return 2 * x; }
        static KEPT int apply(int (*f)(int), int mode, void *none, int varies) {
            if (f != twice || mode != -3 || none) survives();
            return f(varies);
        }
        KEPT int one(void) { return apply(twice, -3, 0, 1); }
        int main(void) { return one() + apply(twice, -3, 0, 2) - 6; }",
    );
}

#[test]
fn nothing_is_assumed_of_a_function_that_may_be_replaced() {
    let library = "int count;\nATTRIBUTE void hook(void) {}\nint run(void) { count = 0; hook(); return count; }\n";
    let main = "extern int count;\nint run(void);\nvoid hook(void) { count = 1; }\nint main(void) { return !run(); }\n";
    let here = Workspace::with(&[("library.c", library), ("main.c", main)]);
    here.run(&format!("kilncc {SPLIT} '-DATTRIBUTE=__attribute__((weak))' library.c main.c; ./a.out"));
    here.run(&format!("kilncc {SPLIT} -DATTRIBUTE= -fPIC -fsemantic-interposition -shared library.c -o library.so"));
    here.run("kilncc main.c ./library.so; ./a.out");
}

#[test]
fn an_alias_is_the_object_or_function_that_it_names() {
    check(
        "int object[4];
        extern int other[4] __attribute__((alias(\"object\")));
        KEPT int store(int i) { other[i] = 1; object[i] = 2; return other[i]; }
        int main(void) { return store(input) - 2; }",
    );
    check(
        "KEPT int function(void) { return input; }
        int other(void) __attribute__((alias(\"function\")));
        int main(void) { return function != other; }",
    );
}

#[test]
fn callers_know_a_result_that_never_varies() {
    check(
        "static KEPT int has_device(void) { input = 2; return 0; }
        static KEPT void *find_device(int n) { if (n) return 0; input = 3; return 0; }
        KEPT void start(void) { if (has_device() || find_device(input)) survives(); }
        int main(void) { start(); if (has_device() || find_device(0)) survives(); return input - 3; }",
    );
}

#[test]
fn a_static_that_only_another_points_to_stays_with_their_user() {
    let source = "void absent(void); int other(int x) { return x + 1; }
        static struct { int low, high; } limits = {1, 4};
        static int *high = &limits.high;
        static int highest(void) { return *high; }
        void start(void) { if (highest() != 4) absent(); }";
    let here = Workspace::with(&[("a.c", source)]);
    assert_eq!(here.run(&format!("kilncc {SPLIT} -c a.c; llvm-nm-22 -j a.o")), "other\nstart\n");
}

#[test]
fn variables_keep_their_own_sections_on_every_processor() {
    let source = "int a[50], b[50]; static int sum, count; int other(void) { return a[0]; }
        int add(int i) { sum += a[i] + b[i]; return sum / ++count; }";
    let here = Workspace::with(&[("a.c", source)]);
    for target in ["riscv64-linux-gnu", "aarch64-linux-gnu", "armv7-linux-gnueabihf", "powerpc64le-linux-gnu"] {
        for flags in ["", SPLIT] {
            let compile = format!("kilncc {flags} --target={target} -O3 -fdata-sections -c a.c");
            here.run(&format!("{compile}; llvm-readelf-22 -S a.o")).has("bss.sum").lacks("Merged");
        }
    }
}

#[test]
fn what_only_dead_code_needs_is_gone() {
    let source = "void absent(const char *);
        #define KEPT __attribute__((noinline))
        static int have_device(void) { return 0; }
        static int resets;
        static KEPT void again(int n);
        static KEPT void reset(int n) { absent(\"only for a device\"); resets++; if (n) again(n - 1); }
        static KEPT void again(int n) { reset(n / 2); absent(\"only for a device\"); }
        static void (*const steps[])(int) = {reset, again};
        void start(int n) { if (have_device()) reset(n), steps[n](resets); }
        void stop(int n) { if (have_device()) again(n), steps[n](resets); }";
    let here = Workspace::with(&[("a.c", source)]);
    for flags in ["", "-g -ffunction-sections -fdata-sections", "-O1", "-Os", "--target=i686-linux-gnu"] {
        let symbols = here.run(&format!("kilncc {SPLIT} {flags} -c a.c; llvm-nm-22 -j a.o"));
        assert_eq!(symbols, "start\nstop\n", "with '{flags}'");
        here.run("strings a.o").lacks("only for a device");
    }
}

#[test]
fn a_reference_that_nothing_reads_is_gone() {
    check(
        "static void (*hook)(void);
        static KEPT int run(void (*unused)(void), int n) { return input + n; }
        KEPT int one(void) { hook = survives; return run(survives, input); }
        int main(void) { hook = 0; return one() + run(0, 1) - 4; }",
    );
}

#[test]
fn constants_fold_whatever_their_size_and_depth() {
    check(
        "static int no(void) { return 0; }
        static const struct board { int has_device; int (*probe)(void); } plain = {0, no};
        static const struct { char name[9000]; const struct board *board; } system = {{[8999] = 1}, &plain};
        KEPT void start(void) { if (system.board->has_device || system.board->probe()) survives(); }
        const void *volatile seen = &system;
        int main(void) { start(); if (!system.name[8999]) survives(); }",
    );
}

#[test]
fn a_function_that_was_not_inlined_after_all_has_one_copy() {
    let source = "volatile int input;
        static __attribute__((target(\"sse4.2\"))) int count(int n) { return n * input; }
        __attribute__((noinline)) int one(int n) { return count(n); }
        int main(void) { input = 1; return one(input + 4) + count(input + 3) - 9; }";
    let here = Workspace::with(&[("a.c", source)]);
    here.run(&format!("kilncc {SPLIT} -c a.c -ftime-report")).has("4 code units");
    assert_eq!(here.run("nm a.o | grep -c ' t count$'; kilncc a.o; ./a.out"), "1\n");
}

#[test]
fn the_size_of_an_object_is_known_in_every_unit() {
    let source = "#include <string.h>
        char name[8];
        static char hidden[8];
        static __attribute__((noinline)) void fill(char *to, const char *text) { strcpy(to, text); }
        static void copy(char *to, const char *text) { LONG; strcpy(to, text); }
        void one(const char *text) { fill(hidden, text); }
        void two(const char *text) { char own[8]; copy(own, text); fill(hidden, own); }
        void three(const char *text) { strcpy(name, text); }
        int main(int count, char **words) {
            (count == 2 ? one : count == 3 ? two : three)(words[1]);
            return hidden[count] + name[count] > 1000;
        }";
    let long = format!("volatile int n = 0; {}", "n += n * 3;".repeat(400));
    let here = Workspace::with(&[("a.c", &source.replace("LONG", &long))]);
    here.run(&format!("kilncc {SPLIT} -D_FORTIFY_SOURCE=2 a.c"));
    for others in ["", "2", "2 3"] {
        here.run(&format!("./a.out short {others}"));
        here.run_to_status(&format!("ulimit -c 0; ./a.out much-too-long {others} || exit $?"), 134).has("overflow");
    }
}

#[test]
fn a_definition_is_not_taken_for_the_library_s() {
    let source = "typedef __SIZE_TYPE__ size_t;
        int printf(const char *, ...);
        static size_t used;
        static _Alignas(16) char heap[1 << 16];
        KEPT void *malloc(size_t size) { void *p = heap + used; used += (size + 15) & -16; return p; }
        static KEPT size_t strlen(const char *text) { return *text + input; }
        static KEPT int puts(const char *text) { return input += *text; }
        KEPT int other(void) { return strlen(\"b\") + puts(\"\"); }
        int main(void) {
            size_t before = used;
            malloc(32);
            if (used - before != 32 || strlen(\"a\") != 'a' + 1) return 1;
            printf(\"line\\n\");
            return input != 1 || other() != 'b' + 2;
        }";
    let here = Workspace::with(&[("a.c", &format!("{PRELUDE}{source}"))]);
    for flags in [SPLIT, "-O2 -w", "-O3 -w --unit-size=1"] {
        assert_eq!(here.run(&format!("kilncc {flags} a.c; ./a.out")), "line\n");
    }
}

#[test]
fn the_code_generator_s_calls_find_a_static_function() {
    let source = "static __attribute__((used)) void *memcpy(void *to, const void *from, __SIZE_TYPE__ size) {
            for (volatile char *p = to; size--;) p[size] = ((const char *)from)[size];
            return to;
        }
        struct large { char bytes[5000]; };
        void copy(struct large *to, struct large *from) { *to = *from; }";
    let here = Workspace::with(&[("a.c", source)]);
    for level in ["-O0", "-O2"] {
        assert_eq!(here.run(&format!("kilncc {SPLIT} {level} -ffreestanding -c a.c; nm -u a.o")), "");
    }
}

#[test]
fn a_named_section_keeps_the_order_of_the_source() {
    let source = "#include <stdio.h>
        #define ENTRY __attribute__((section(\"table\"), used))
        #define PASTED(n) ENTRY int entry_##n = n;
        #define STEP(n) __attribute__((section(\"steps\"), noinline)) int step_##n(void) { return n; }
        extern int last, first;
        int step_3(void), step_2(void);
        ENTRY int first = 1;
        static STEP(1)
        PASTED(2)
        #include \"more.h\"
        int main(void) {
            static ENTRY int inner = 4;
            extern int __start_table[], __stop_table[];
            for (int *p = __start_table; p < __stop_table; p++) printf(\"%d \", *p);
            int (*volatile steps[])(void) = {step_1, step_2, step_3};
            return !((char *)steps[0] < (char *)steps[1] && (char *)steps[1] < (char *)steps[2]);
        }
        STEP(3)
        ENTRY int last = 5;";
    let here = Workspace::with(&[("a.c", source), ("more.h", "ENTRY int included = 3;\nSTEP(2)\n")]);
    for flags in ["-O0", "-O2", "-O0 --unit-size=1", SPLIT] {
        assert_eq!(here.run(&format!("kilncc {flags} a.c; ./a.out")), "1 2 3 4 5 ", "with '{flags}'");
    }
}

#[test]
fn zeros_that_nothing_writes_take_no_room() {
    let source = "static char profile[64 << 20];
        int one(int n) { return profile[n]; }
        void two(void *to, unsigned long size) { __builtin_memmove(to, profile, size); }";
    let size = Workspace::with(&[("a.c", source)]).run(&format!("kilncc {SPLIT} -c a.c; wc -c < a.o"));
    assert!(size.trim().parse::<u64>().unwrap() < 10_000, "{size}");
}

#[test]
fn assembly_finds_the_statics_that_it_names() {
    check(
        "__attribute__((used)) static __thread int counter = 7;
        KEPT int other(void) { return input; }
        int main(void) { int n; __asm__(\"movl %%fs:counter@tpoff, %0\" : \"=r\"(n)); return n - 6 - other(); }",
    );
}

#[test]
fn an_inline_definition_may_have_a_table_of_labels() {
    let source =
        "inline int run(int n) { static void *const table[] = {&&a, &&b}; goto *table[n]; a: return 1; b: return 2; }
        int call(int n) { return run(n); }
        int other(int n) { return run(n + 1); }";
    Workspace::with(&[("a.c", source)]).run(&format!("kilncc {SPLIT} -c a.c; nm a.o")).has("U run");
}

#[test]
fn a_call_that_is_complained_of_is_judged_in_the_whole_module() {
    let source = "__attribute__((KIND(\"too large\"))) void too_large(void);
        static KEPT int limit(int n) { return input + n > 5; }
        KEPT int one(void) { if (limit(1) > 1) too_large(); return 0; }
        int main(void) { return one() + limit(input); }";
    let here = Workspace::with(&[("a.c", &format!("{PRELUDE}{source}"))]);
    for kind in ["error", "warning"] {
        assert_eq!(here.run(&format!("kilncc --unit-size=1 -O2 -DKIND={kind} a.c; ./a.out")), "");
    }
}

#[test]
fn section_groups_are_joined() {
    let source = "void work(int);
        static void done(int *p) { work(*p); }
        void one(void (*f)(void)) { __attribute__((cleanup(done))) int n = 1; f(); }
        void two(void (*f)(void)) { __attribute__((cleanup(done))) int n = 2; f(); }";
    let main = "#include <stdio.h>
        #include <pthread.h>
        void one(void (*)(void)), two(void (*)(void));
        void work(int n) { printf(\"%d\", n); }
        static void leave(void) { pthread_exit(0); }
        static void inner(void) { two(leave); }
        int main(void) { one(inner); }";
    let here = Workspace::with(&[("a.c", source), ("main.c", main)]);
    here.run(&format!("kilncc {SPLIT} -g -fexceptions -mretpoline -c a.c -ftime-report")).has("3 code units");
    here.run("readelf -g a.o").has("DW.ref.__gcc_personality_v0").has("__llvm_retpoline_r11");
    assert_eq!(
        here.run("kilncc -fexceptions main.c a.o; ./a.out; kilncc -fuse-ld=bfd -fexceptions main.c a.o; ./a.out"),
        "2121"
    );
}

const TAIL_CALLS: &str = "int sink(int);
    static __attribute__((noinline)) int last(int n) { return sink(n) + 1; }
    int one(int n) { __attribute__((musttail)) return last(n + 1); }
    int two(int n) { __attribute__((musttail)) return last(n + 2); }";

#[test]
fn what_the_code_generator_can_do_only_within_a_module_compiles() {
    let here = Workspace::with(&[("a.c", TAIL_CALLS)]);
    for level in ["-O0", "-O2"] {
        assert_eq!(here.run(&format!("kilncc --target=powerpc64le-linux-gnu {SPLIT} {level} -c a.c")), "");
    }
}

#[test]
fn a_shared_static_is_a_landing_pad_only_if_it_must_be() {
    let here = Workspace::with(&[("a.c", TAIL_CALLS)]);
    let pads =
        |flags| here.run(&format!("kilncc {SPLIT} -fcf-protection {flags} -c a.c; objdump -d a.o | grep -c endbr"));
    assert_eq!(pads(""), "2\n");
    assert_eq!(pads("-mcmodel=large -fno-pic"), "3\n");
}

#[test]
fn a_weak_reference_stays_weak() {
    check(
        "void hook(void) __attribute__((weak));
        KEPT void run(void) { __asm__ volatile(\"call hook@PLT\" ::: \"memory\"); }
        int main(void) { if (hook) run(); }",
    );
    let source = "void hook(void) __attribute__((weak));
        #ifdef DEFINED
        void hook(void) {}
        #endif
        int other(int n) { return n * 3; }
        int main(void) { hook(); }";
    let build = format!("kilncc {SPLIT} -fPIC --cache-dir=cache -c a.c");
    Workspace::with(&[("a.c", source)]).run(&format!("{build} -DDEFINED; {build}; nm a.o")).has("w hook");
}

#[test]
fn an_allocator_is_given_the_size_that_it_ignores() {
    check(
        "char pool[64];
        static KEPT __attribute__((alloc_size(1))) void *get(unsigned long size) { return pool + input; }
        KEPT unsigned long room(unsigned long size) { void *p = get(size); return __builtin_dynamic_object_size(p, 0); }
        int main(void) { void *p = get(8); return room(input + 9) != 10 || __builtin_object_size(p, 0) != 8; }",
    );
}

#[test]
fn a_call_that_must_be_inlined_is() {
    let source = "void step(int);
        static int large(int n) { STEPS return n; }
        __attribute__((flatten)) int one(int n) { return large(n); }
        int two(int n) { [[clang::always_inline]] return large(n + 1); }";
    let here = Workspace::with(&[("a.c", &source.replace("STEPS", &"step(n++);".repeat(50)))]);
    here.run(&format!("kilncc -std=gnu23 {SPLIT} -c a.c; nm a.o")).lacks("large");
}

#[test]
fn functions_keep_their_order_when_asked() {
    let source = "static KEPT int early(void) { return input; }
        int middle(void) { return 2; }
        int late(void) { return early(); }";
    let here = Workspace::with(&[("a.c", &format!("{PRELUDE}{source}"))]);
    let order = here.run(&format!("kilncc {SPLIT} -fno-toplevel-reorder -c a.c; nm -n a.o | sed -n 's/.* [tT] //p'"));
    assert_eq!(order, "early\nmiddle\nlate\n");
}

#[test]
fn only_a_function_that_is_declared_cold_leaves_the_text() {
    let source = "void abort(void);
        KEPT void stop(void) { input = 0; abort(); }
        KEPT void fail(void) { input = 2; stop(); }
        KEPT __attribute__((cold)) void rare(void) { input = 3; }";
    let here = Workspace::with(&[("a.c", &format!("{PRELUDE}{source}"))]);
    for flags in [SPLIT, "-O2"] {
        let cold = here.run(&format!("kilncc {flags} -c a.c; objdump -t a.o | awk '/F .text.unlikely/ {{print $NF}}'"));
        assert_eq!(cold, "rare\n");
    }
}
