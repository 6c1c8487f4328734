//! Protections leave no gap, and code never uses registers that it was denied.

use crate::support::workspace::{Printed, Workspace};

fn assembly(flags: &str, source: &str) -> String {
    Workspace::with(&[("a.c", source)]).run(&format!("kilncc {flags} -S a.c -o -"))
}

const INDIRECT: &str = "int g(int);
    int table(int x) {
        switch (x) { case 0: return g(1) + 1; case 1: return g(5) * 3; case 2: return g(7) - 2; case 3: return -g(8); }
        return 0;
    }
    int computed(int x) { static void *to[] = {&&a, &&b}; goto *to[x]; a: return g(1) + 1; b: return g(2) * 5; }
    int pointer(int (*f)(void)) { return f() + 1; }
    int main(void) { return table(1) + computed(1) != 25; }";

#[test]
fn thunks_leave_no_indirect_branch() {
    for level in ["-O0", "-O2"] {
        for (option, thunk) in
            [("-mretpoline", "__llvm_retpoline_r11"), ("-mretpoline-external-thunk", "__x86_indirect_thunk_r11")]
        {
            assembly(&format!("{level} {option}"), INDIRECT).has(thunk).lacks("q\t*");
        }
        for option in ["-mlvi-cfi", "-mlvi-hardening", "-mseses"] {
            assembly(&format!("{level} {option}"), INDIRECT).has("__llvm_lvi_thunk_r11").lacks("retq");
        }
    }
    let here = Workspace::with(&[("a.c", INDIRECT), ("g.c", "int g(int x) { return x; }")]);
    here.run("kilncc -O2 -mretpoline --unit-size=1 a.c g.c && ./a.out");
    here.fail("kilncc -mretpoline -mlvi-cfi -c a.c").has("cannot be combined");
}

#[test]
fn straight_line_speculation_is_stopped() {
    assembly("-O2 -mharden-sls=return", INDIRECT).has("retq\n\tint3");
    assembly("-O2 -mharden-sls=indirect-jmp", INDIRECT).has("int3").lacks("retq\n\tint3");
    assembly("-O2 -mharden-sls=all -mharden-sls=none", INDIRECT).lacks("int3");
}

#[test]
fn the_address_sanitizer_can_go_on() {
    let source = "int f(int *p) { return *p; }";
    assembly("-fsanitize=address", source).lacks("_noabort");
    assembly("-fsanitize=address -fsanitize-recover=address", source).has("__asan_report_load4_noabort");
}

#[test]
fn each_level_guards_the_frames_that_it_names() {
    let levels = ["-fstack-protector", "-fstack-protector-strong", "-fstack-protector-all"];
    for (body, first_guarding) in [
        ("char unused[64];", 0),
        ("struct { int n; union { char text[8]; } u; } s; use(&s);", 0),
        ("char *p = __builtin_alloca(n); use(p);", 0),
        ("char text[7]; use(text);", 1),
        ("int numbers[64]; use(numbers);", 1),
        ("struct { long a, b, c; } s; use(&s);", 1),
        ("struct { long a, b, c; } s; s.a = n;", 2),
    ] {
        let source = format!("void use(void *); void f(int n) {{ {body} }}");
        for (rank, level) in levels.iter().enumerate() {
            let is_guarded = assembly(level, &source).contains("__stack_chk_fail");
            assert_eq!(is_guarded, rank >= first_guarding, "{level}: {body}");
        }
    }
}

#[test]
fn an_overflow_reaches_the_guard_before_other_variables() {
    let program = "int main(void) {
        struct { void *a, *b, *c; } before; char text[16]; struct { void *a, *b, *c; } after;
        void *volatile places[] = { &before, text, &after };
        return !(places[0] < places[1] && places[2] < places[1]);
    }";
    let here = Workspace::with(&[("a.c", program)]);
    for level in ["-O0", "-O2"] {
        here.run(&format!("kilncc {level} -fstack-protector-strong a.c && ./a.out"));
    }
}

#[test]
fn null_and_wrapping_pointers_are_reported() {
    let program = r#"#include <stddef.h>
        #include <string.h>
        __attribute__((returns_nonnull)) char *same(char *p) { return p; }
        int main(int count, char **words) {
            char text[4] = "abc", *volatile null = 0, *volatile end = text + 4, *volatile made;
            volatile long none = 0, far = -(long)text - 1;
            made = end - 4, made = null + none;
            memcpy(text, same(text), none);
            switch (*words[1]) {
            case 'a': memcpy(text, null, none); break;
            case 'r': made = same(null); break;
            case 'n': made = null + count; break;
            case 'w': made = text + far; break;
            }
        }"#;
    let here = Workspace::with(&[("a.c", program)]);
    for level in ["-O0", "-O2"] {
        assert_eq!(here.run(&format!("kilncc {level} -fsanitize=undefined a.c && ./a.out clean")), "");
        here.run("./a.out a").has("a.c:10:36: runtime error: null pointer passed as argument 2");
        here.run("./a.out r").has("runtime error: null pointer returned from function declared to never return null");
        here.run("./a.out n").has("runtime error: applying non-zero offset 2 to null pointer");
        here.run("./a.out w").has("a.c:13:").has("overflowed to");
    }
}

const AARCH64: &str = "--target=aarch64-linux-gnu -mgeneral-regs-only";

#[test]
fn what_does_without_missing_registers_is_one_warning() {
    const THUMB_1: &str = "--target=armv7-linux-gnueabihf -mcpu=arm1176jzf-s -mthumb";
    let vector = "typedef int v __attribute__((vector_size(16))); v f(v x) { return x + x; }";
    for (options, source, complaint) in [
        ("-mgeneral-regs-only", "void f(double *p) { *p *= *p; }", "computing with a 'double' without the SSE"),
        ("-mno-sse", vector, "passing a vector"),
        ("-mno-sse2", vector, "passing a vector"),
        ("", "__attribute__((target(\"general-regs-only\"))) float f(float *p) { return *p; }", "returning a 'float'"),
        (AARCH64, "struct s { double a, b; }; void f(struct s x, struct s *p) { *p = x; }", "passing a 'double'"),
        (THUMB_1, "float f(float x) { return x; }", "passing a 'float'"),
    ] {
        let here = Workspace::with(&[("a.c", source)]);
        for level in ["-O0", "-O2 -flto"] {
            let text = here.run(&format!("kilncc {options} {level} -c a.c"));
            text.has("a.c:1:").has(complaint);
            assert_eq!(text.matches("[-Wpsabi]").count(), 1, "{text}");
        }
    }
}

#[test]
fn files_without_the_same_registers_agree() {
    let caller = "int is_large(double); int main(void) { return is_large(0.5) || !is_large(2.5); }";
    let here = Workspace::with(&[("a.c", caller), ("b.c", "int is_large(double x) { return x > 1; }")]);
    here.run("kilncc -mno-sse a.c b.c && ./a.out");
}

#[test]
fn what_needs_missing_registers_is_one_error() {
    for (options, source, complaint) in [
        ("-mno-x87", "long double f(long double x) { return x + 1; }", "passing a 'long double' needs the x87"),
        ("-mno-80387", "long double g(void); void f(long double *p) { *p = g(); }", "returning a 'long double'"),
        ("-mno-sse", "int printf(const char *, ...); void f(double *p) { printf(\"%f\", *p); }", "passing a 'double'"),
        ("-mno-sse2", "double f(double *p) { return *p; }", "returning a 'double' needs the SSE2"),
        ("-m32 -msse2 -mno-80387", "void f(double *p) { *p = __builtin_floor(*p); }", "needs the x87"),
        (AARCH64, "void f(long double *p) { *p *= *p; }", "needs the floating-point registers"),
    ] {
        let here = Workspace::with(&[("a.c", source)]);
        for level in ["-O0", "-O2 -flto"] {
            let text = here.fail(&format!("kilncc {options} {level} -c a.c"));
            text.has("a.c:1:").has(complaint);
            assert_eq!(text.matches("error: ").count(), 1, "{text}");
        }
    }
}

#[test]
fn floating_values_may_be_copied_and_folded_without_their_registers() {
    let source = "static inline int ticks(double seconds) { return seconds * 250; }
        int f(double *to, double *from) { *to = *from; return ticks(1.5); }";
    for target in ["x86_64-linux-gnu", "i686-linux-gnu", "aarch64-linux-gnu"] {
        assembly(&format!("--target={target} -O2 -mgeneral-regs-only"), source).has("375");
    }
}
