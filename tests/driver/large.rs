//! Large inputs compute the right values, and giant functions, which get fewer passes, keep their meaning.

#[path = "../../benches/scaling/shapes.rs"]
pub mod shapes;

use std::path::PathBuf;

use crate::support::platforms::X86_64;
use crate::support::workspace::{Printed, Workspace};
use crate::support::{self, cases};
use shapes::{CALLEE, SHAPES, Shape};

fn shape_computes_its_values(shape: &Shape, flags: &str) -> Workspace {
    let [declarations, statements] = shape.check;
    let headers = "#include <assert.h>\n#include <stdlib.h>\n#include <string.h>";
    let check = format!("{headers}\n{CALLEE}\n{declarations}\nint main(void) {{ {statements} }}\n");
    let here = Workspace::with(&[("check.c", &check)]);
    shape.write(shape.test_size, &here.path(""));
    let build = format!("KILNCC_VERIFY=1 kilncc {flags} -DN={} large.c check.c", shape.test_size);
    here.run(&format!("# {}\nulimit -t 60; {build}; ./a.out", shape.name));
    here
}

fn shape(name: &str) -> &'static Shape {
    SHAPES.iter().find(|shape| shape.name == name).expect("the shape exists")
}

#[test]
fn every_shape_computes_its_values() {
    for flags in ["-O0", "-O2"] {
        SHAPES.iter().for_each(|shape| drop(shape_computes_its_values(shape, flags)));
    }
}

#[test]
fn a_giant_chain_of_comparisons_is_a_switch_in_every_pipeline() {
    for flags in ["-O1", "-O3 -g", "-Os", "-O2 -flto", "-O2 --coverage"] {
        let here = shape_computes_its_values(shape("`else if` on one variable"), flags);
        let code = here.run(&format!("kilncc {flags} -S -emit-llvm large.c; grep -c ' = icmp ' large.ll"));
        assert_eq!(code, "1\n", "{flags}");
    }
}

#[test]
fn a_giant_still_inlines_and_folds() {
    let source = r#"
        #include <assert.h>
        #include <immintrin.h>
        #include <setjmp.h>
        #include <stdarg.h>
        #define INLINE static inline __attribute__((always_inline))
        #define TEN(x) x x x x x x x x x x
        void missing(void);
        static jmp_buf buffer;
        static int cleaned;
        static void clean(int *p) { cleaned += *p; }
        INLINE int immediate(int k) { int r; asm("mov %1, %0" : "=r"(r) : "i"(k + 1)); return r; }
        INLINE int is_known(int k) { return __builtin_constant_p(k); }
        __attribute__((noinline)) static int step(int x) { if (x == 77) longjmp(buffer, 1); return x + 2; }
        __attribute__((target("sse4.1"), noinline)) int giant(int x, long double wide, ...) {
            int four = 4, variable[x], *before = &variable[x - 1];
            __attribute__((cleanup(clean))) int kept = *before = x;
            __m128i lanes = _mm_set1_epi32(x);
            va_list rest;
            va_start(rest, wide);
            void *onward = x ? &&done : &&wrong;
            TEN(TEN(TEN(if (x & 1) x = step(x); if (x < 0) goto wrong; if (x == 5000) x = step(1);)))
            if (!is_known(four) || is_known(x) || four != 4) missing();
            goto *onward;
        wrong:
            return -1;
        done:
            asm goto("jmp %l0" :::: right);
            return -2;
        right:
            return x + immediate(four) + _mm_extract_epi32(lanes, 2) + *before + wide + va_arg(rest, int);
        }
        int main(void) {
            assert(giant(101, 2, 30) == 2101 + 5 + 101 + 101 + 2 + 30 && cleaned == 101);
            if (!setjmp(buffer)) assert(!giant(1, 0, 0));
        }"#;
    let here = Workspace::with(&[("a.c", source)]);
    for flags in ["-O2", "-O1 -g -fexceptions", "-Os -fsanitize=address"] {
        here.run(&format!("KILNCC_VERIFY=1 kilncc {flags} a.c; ./a.out"));
    }
}

#[test]
fn a_giant_with_many_variables_keeps_its_lines_and_its_first_values() {
    let here = shape_computes_its_values(shape("Function of `if` statements"), "-O2 -g");
    let code = here.run("kilncc -O2 -g -S -emit-llvm large.c -o -");
    let is_described = |name: &str| {
        let line = code.lines().find(|line| line.contains(&format!("DILocalVariable(name: \"{name}\"")));
        let node = line.and_then(|line| line.split(' ').next()).expect("the variable is listed");
        code.lines().any(|line| line.contains("#dbg_value") && line.contains(&format!(", {node},")))
    };
    assert!(is_described("x") && !is_described("v2599"));
    code.has("DILocation(line: 2600,");
}

#[test]
fn ordinary_programs_keep_their_meaning_as_giants() {
    let kilncc = support::kilncc().verifying().with("--giant-limits=0");
    let failure = |case: &PathBuf| {
        let report = cases::run_program(case, &X86_64, &kilncc, "O2").err()?;
        Some(format!("{}: {report}", case.display()))
    };
    let all: Vec<_> = cases::in_folder("run").filter(|case| cases::is_for(case, &X86_64)).collect();
    let failures: Vec<_> = all.iter().filter_map(failure).collect();
    assert!(!all.is_empty() && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_giant_passes_its_caller_s_memory_on_in_a_tail_call() {
    let source = r"
        struct big { long a[4]; };
        int use(int);
        struct big next(struct big, int);
        struct big f(struct big b, int n) {
            switch (n) { case 1: n = use(1); break; case 2: n = use(n + 2); break; case 7: n = use(n * n); }
            b.a[1] = use(n);
            __attribute__((musttail)) return next(b, n + 1);
        }";
    let callee = r"
        struct big { long a[4]; } f(struct big, int);
        int use(int n) { return n + 10; }
        struct big next(struct big b, int n) { b.a[2] = n; return b; }
        int main(void) {
            struct big b = f((struct big){{1, 2, 3, 4}}, 2);
            return !(b.a[0] == 1 && b.a[1] == 24 && b.a[2] == 15 && b.a[3] == 4);
        }";
    let here = Workspace::with(&[("a.c", source), ("b.c", callee)]);
    here.run("for level in 1 2 s; do KILNCC_VERIFY=1 kilncc -O$level --giant-limits=0 a.c b.c; ./a.out; done");
}

#[test]
fn the_cursor_of_a_giant_state_machine_has_no_phi() {
    let state =
        |n| format!("s{n}: if (++p == e) return {n}; if (*p) goto s{}; goto s{};\n", (n + 1) % 600, n * 7 % 600);
    let source = format!(
        "int f(const char *p, const char *e) {{ {} }}
        int main(void) {{ const char *text = \"aa\\0a\\0\"; return f(text, text + 5) != 56; }}",
        (0..600).map(state).collect::<String>()
    );
    let here = Workspace::with(&[("a.c", &source)]);
    here.run("kilncc -O2 --giant-limits=20 -S -emit-llvm a.c -o -").has("icmp eq ptr").lacks("phi ptr");
    here.run("KILNCC_VERIFY=1 kilncc -O2 --giant-limits=20 a.c; ./a.out");
}

#[test]
fn a_giant_is_spared_the_generator_s_passes_in_a_cut_file_too() {
    let source = "int g(int); int other(int x) { return g(x) + 1; }
        int f(int x) { if (__builtin_expect(x, 0)) g(1);
            for (int i = 0; i < x; i++) if (g(i)) g(2); return g(3) + x; }";
    let here = Workspace::with(&[("a.c", source)]);
    let code = |flags: &str| {
        here.run(&format!("kilncc -O2 -ffunction-sections --giant-limits=0 {flags} -c a.c; objdump -s -j .text.f a.o"))
    };
    assert_eq!(code("--unit-size=1"), code(""));
}

#[test]
fn a_giant_has_no_jump_to_the_next_block() {
    let source = "int g(int); int f(int x) { if (g(x)) g(1); if (g(x) > 2) g(3); return g(4) + x; }";
    let here = Workspace::with(&[("a.c", source)]);
    here.run("kilncc -O2 --giant-limits=0 -S a.c -o -").has("\tje\t").lacks("jmp");
}

#[test]
fn only_a_giant_goes_without_the_costly_passes() {
    let source =
        |loops| format!("void f(int *p, int n) {{ {} }}", "for (int i = 0; i < n; i++) p[i] += i;".repeat(loops));
    let here = Workspace::with(&[("both.c", &(source(501) + &source(1).replace("f(", "small(")))]);
    let code = here.run("kilncc -O2 -S -emit-llvm both.c -o -");
    let (giant, small) = code.split_once("@small").expect("the functions are in order");
    giant.to_owned().lacks(" x i32>");
    small.to_owned().has("<4 x i32>");

    here.write("one.c", &source(1));
    let with = |limits| here.run(&format!("kilncc -O2 --giant-limits={limits} -S -emit-llvm one.c -o -"));
    with("0").lacks(" x i32>");
    with("none").has("<4 x i32>");
    here.fail("kilncc --giant-limits=half -c one.c").has("a whole number or 'none'");
}

#[test]
fn shared_cleanups_run_in_order_however_the_function_is_left() {
    let source = r#"
        #include <assert.h>
        #include <pthread.h>
        #define STEP(n) [[gnu::cleanup(done)]] int v##n = ++depth; char a##n[depth]; \
            if (depth == stop) { if (exits) pthread_exit(0); return RESULT(depth); } else { SCOPE }
        #define SCOPE [[gnu::cleanup(done)]] int inner = ++depth; if (depth == -stop) return RESULT(-depth);
        static int depth, stop, exits;
        static void done(int *p) { assert(*p == depth--); }
        static TYPE f(void) { STEPS return RESULT(0); }
        static void *work(void *unused) { f(); return 0; }
        int main(void) {
            for (stop = -100; stop <= 101; stop++) {
                TYPE got = f();
                assert(VALUE == (stop == -1 || stop == 101 ? 0 : stop) && depth == 0);
            }
            pthread_t thread;
            for (exits = stop = 1; stop <= 100; stop++)
                pthread_create(&thread, 0, work, 0), pthread_join(thread, 0), assert(depth == 0);
        }"#;
    let source = source.replace("STEPS", &(0..100).map(|step| format!("STEP({step}) ")).collect::<String>());
    let here = Workspace::with(&[]);
    for (flags, ty, result, value) in [
        ("-O0", "long double", "x", "got"),
        ("-O0 -g", "struct { long a[5]; }", "(TYPE){0, 0, 0, x}", "got.a[3]"),
        ("-O2", "struct { char *a; double b; }", "(TYPE){0, x}", "got.b"),
    ] {
        here.write("a.c", &format!("typedef {ty} TYPE;\n#define RESULT(x) {result}\n#define VALUE {value}\n{source}"));
        here.run(&format!("KILNCC_VERIFY=1 kilncc {flags} -fexceptions -pthread a.c; ./a.out"));
    }
}

#[test]
fn among_very_many_variables_only_the_large_ones_share_the_stack() {
    let many: String = (0..600).map(|index| format!("int v{index}; keep(&v{index});")).collect();
    let buffers = "{ char buffer[100000]; keep(buffer); }".repeat(200);
    let here = Workspace::with(&[
        ("a.c", &format!("void keep(void *); int main(void) {{ {many} {buffers} }}")),
        ("keep.c", "void keep(void *p) { *(char *)p = 1; }"),
        (
            "late.c",
            &format!(
                "void keep(void *); int main(void) {{ {many} int *p; {{ int late; keep(p = &late); }} keep(p); }}"
            ),
        ),
    ]);
    assert_eq!(here.run("kilncc -O2 -S -emit-llvm a.c; grep -c 'call.*lifetime.start' a.ll"), "700\n");
    here.run("kilncc -O2 a.c keep.c; ulimit -s 1000; ./a.out");
    here.fail("kilncc -O2 -fsanitize=address late.c keep.c; ./a.out").has("stack-use-after-scope");

    let steps = "{ int v; keep(&v); if (!v) return 1; }".repeat(8_000);
    here.write("giant.c", &format!("void keep(void *); int main(void) {{ {steps} {buffers} }}"));
    assert_eq!(here.run("kilncc -O2 -S -emit-llvm giant.c; grep -c 'call.*lifetime.start' giant.ll"), "200\n");
}

#[test]
fn a_long_local_initializer_keeps_the_order_of_its_writes() {
    let constants = "{1, 2, 3, \"ab\"},".repeat(300);
    let source = format!(
        "#include <assert.h>
        struct s {{ int low : 3, high : 9; short whole; char text[3]; }};
        int main(int x, char **arguments) {{
            struct s one = {{-1, -2, -3}}, a[] = {{{{x, 5, x + 1}}, {constants} one, {{2, -x}}}};
            assert(a[0].low == 1 && a[0].high == 5 && a[0].whole == 2 && a[300].high == 2 && a[300].text[1] == 'b');
            assert(a[301].high == -2 && a[302].low == 2 && a[302].high == -1 && a[302].whole == 0);
            struct s b[] = {{{{x, x, x}}, {constants} [0].high = 7, [1].whole = x}};
            assert(b[0].low == 1 && b[0].high == 7 && b[1].whole == 1);
            struct s c[] = {{{constants} [300 ... 302] = {{x, 4}}}};
            assert(c[302].low == 1 && c[302].high == 4);
        }}"
    );
    Workspace::with(&[("a.c", &source)]).run("for level in 0 2; do kilncc -w -O$level a.c; ./a.out; done");
}
