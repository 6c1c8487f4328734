//! The options and pragmas of floating arithmetic, where they show in macros, in the code, or on one target.

use crate::support::workspace::{Printed, Workspace};

fn output(flags: &str, source: &str) -> String {
    Workspace::with(&[("a.c", source)]).run(&format!("kilncc -w {flags} a.c -o -"))
}

/// Runs a program that exits with 0 if all is well.
fn passes(flags: &str, source: &str) {
    for level in ["-O0", "-O2"] {
        Workspace::with(&[("a.c", source)]).run(&format!("kilncc -w {level} {flags} a.c -lm -o a && ./a"));
    }
}

#[test]
fn options_keep_exceptions() {
    let source = "#include <fenv.h>\n\
        int main(void) { double zero = 0, unused = 1 / zero; return !fetestexcept(FE_DIVBYZERO); }";
    for flags in [
        "-ftrapping-math",
        "-fsignaling-nans",
        "-ffp-exception-behavior=strict",
        "-ffp-model=strict",
        "-ffast-math -ftrapping-math",
    ] {
        passes(flags, source);
    }
    passes("", &format!("#pragma clang fp exceptions(strict)\n{source}"));
    passes("", &format!("#pragma float_control(except, on)\n{source}"));
    output("-O2 -S -ftrapping-math -fno-trapping-math", source).lacks("divsd");
}

#[test]
fn signaling_nans_are_quieted() {
    let source = "#include <fenv.h>\n\
        int main(void) {
            volatile double nan = __builtin_nans(\"\");
            if (!__builtin_isnan(nan) || fetestexcept(FE_INVALID)) return 1;
            return __builtin_issignaling(nan * 1) || !fetestexcept(FE_INVALID);
        }";
    passes("-fsignaling-nans", source);
}

#[test]
fn only_the_aggressive_model_assumes_finite_values() {
    passes(
        "-ffp-model=fast",
        "int main(void) { volatile double nan = __builtin_nan(\"\"); double x = nan; return x == x; }",
    );
    output("-E -dM -ffp-model=fast", "").has("__FINITE_MATH_ONLY__ 0").lacks("__FAST_MATH__");
    output("-E -dM -ffp-model=aggressive", "").has("__FINITE_MATH_ONLY__ 1").has("__FAST_MATH__");
}

#[test]
fn contraction_follows_the_innermost_pragma() {
    let function = |pragma: &str| {
        format!("double f(double a, double b, double c) {{\n{pragma}\ndouble product = a * b; return product + c; }}")
    };
    output("-O2 -mfma -S", &function("#pragma clang fp contract(fast)")).has("vfmadd");
    output("-O2 -mfma -S -ffp-contract=fast", &function("")).has("vfmadd");
    output("-O2 -mfma -S -ffp-contract=fast", &function("#pragma STDC FP_CONTRACT OFF")).lacks("vfmadd");
    output("-O2 -mfma -S -ffp-contract=off -ffast-math", &function("")).lacks("vfmadd");
    let after_scope = "void f(void) {\n#pragma STDC FP_CONTRACT OFF\n}\ndouble g(double a) { return a * a + 1; }";
    output("-O2 -mfma -S", after_scope).has("vfmadd");
}

#[test]
fn complex_range_chooses_the_formulas() {
    let source = "void f(_Complex double *z) { z[0] = z[1] * z[2]; z[3] = z[4] / z[5]; }";
    output("-S", source).has("__muldc3").has("__divdc3");
    output("-S -fcx-fortran-rules", source).lacks("__muldc3").has("__divdc3");
    output("-S -fcx-limited-range", source).lacks("__muldc3").lacks("__divdc3");
    output("-S -fno-cx-limited-range -ffast-math", source).has("__divdc3");
}

#[test]
fn excess_precision_is_removed_or_added() {
    let sum = |ty: &str, big: &str, result: &str| {
        format!(
            "volatile {ty} big = {big}, one = 1;
            int main(void) {{ {ty} sum = big + one + one; return sum != {result}; }}"
        )
    };
    passes("", &sum("_Float16", "2048", "2050"));
    passes("-fexcess-precision=16", &sum("_Float16", "2048", "2048"));
    passes("-ffp-eval-method=double", &sum("float", "0x1p24", "0x1p24 + 2"));
    passes("-ffp-eval-method=extended", &sum("double", "0x1p53", "0x1p53 + 2"));
    output("-E -dM -ffp-eval-method=double", "").has("__FLT_EVAL_METHOD__ 1");
}

#[test]
fn strict_operations_compile_on_every_kind_of_target() {
    let source = "#ifdef __FLT16_MAX__
        static _Float16 before(_Float16 h, __bf16 b) { h += b < 1; return h; }
        #endif
        #pragma STDC FENV_ACCESS ON
        int f(double x, unsigned _BitInt(__BITINT_MAXWIDTH__ > 128 ? 200 : 64) wide) {
        #ifdef __FLT16_MAX__
            _Float16 h = before(x, x);
            x = h *= h < 2;
        #endif
            return __builtin_fma(x, x, wide) < __builtin_floor(x);
        }";
    for target in ["x86_64-linux-gnu", "armv7-linux-gnueabihf", "riscv32-unknown-elf", "wasm32-wasip1"] {
        output(&format!("--target={target} -O2 -S"), source).has("f:");
    }
}

#[test]
fn pragmas_are_printed_back_in_their_scope() {
    let source = "#pragma float_control(precise,off,push)\nint a;\n#pragma float_control(pop)\n\
        double f(double x) { { _Pragma(\"clang fp contract(off) reassociate(on)\") x += 1; } return x; }";
    output("--emit=c", source)
        .has("#pragma float_control(precise, off, push)\n\nint a;")
        .has("#pragma float_control(pop)\n\ndouble f")
        .has("{\n#pragma clang fp contract(off) reassociate(on)\n        x += 1;\n    }");
}

#[test]
fn a_function_can_ask_for_the_environment() {
    let source = r#"#include <fenv.h>
        __attribute__((optimize("rounding-math"))) static double third(void) { return 1.0 / 3; }
        __attribute__((optimize("trapping-math"))) static void divide(double by) { 1 / by; }
        int main(void) {
            divide(0);
            fesetround(FE_UPWARD);
            return third() != 0x1.5555555555556p-2 || !fetestexcept(FE_DIVBYZERO);
        }"#;
    passes("", source);
}

#[test]
fn a_function_chooses_whether_overflow_traps() {
    let source = r#"__attribute__((optimize(OWN))) int next(int x) { return x + 1; }"#;
    output(r#"-S '-DOWN="trapv"'"#, source).has("ud2");
    output(r#"-S -fwrapv '-DOWN="trapv"'"#, source).has("ud2");
    output(r#"-S -ftrapv '-DOWN="wrapv"'"#, source).lacks("ud2");
    output(r#"-S '-DOWN="trapv,wrapv"'"#, source).lacks("ud2");
}

#[test]
fn unsafe_optimizations_flush_subnormal_numbers() {
    let source = "volatile double small = __DBL_MIN__, half;
        int main(void) { half = small / 2; return (*(volatile long *)&half == 0) != FLUSHES; }";
    passes("-funsafe-math-optimizations -DFLUSHES=1", source);
    passes("-ffast-math -fno-unsafe-math-optimizations -DFLUSHES=0", source);
}

#[test]
fn the_dynamic_direction_is_the_one_that_the_program_sets() {
    let source = "#include <fenv.h>\n#pragma STDC FENV_ROUND FE_DYNAMIC
        int main(void) { fesetround(FE_UPWARD); return 1.0 / 3 != 0x1.5555555555556p-2; }";
    passes("", source);
}

#[test]
fn precise_code_has_errno_and_the_full_complex_range() {
    let source = "#include <errno.h>\n#include <math.h>\n#pragma float_control(precise, on)
        volatile double minus_one = -1, root;
        volatile _Complex double large = 1e300 + 1e300i;
        int main(void) { errno = 0; root = sqrt(minus_one); return errno != EDOM || large / large != 1; }";
    passes("-ffast-math", source);
}

#[test]
fn iso_c_removes_excess_precision_on_the_x87() {
    let source = "volatile double one = 1, tiny = 0x1p-60;
        int main(void) { double sum = one + tiny; return sum - one != 0 || (double)(one + tiny) - one != 0; }";
    passes("-m32 -std=c11", source);
}

#[test]
fn a_double_is_returned_without_the_x87() {
    let source = "__attribute__((noipa)) double load(double *from) { return *from; }
        int main(void) { double three = 3; return load(&three) != 3; }";
    passes("-m32 -msse2 -mno-80387", source);
}
