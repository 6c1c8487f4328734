//! What pragmas and `code_align` do to the code of a loop.

use crate::support::workspace::{Printed, Workspace};

const CALLS: &str = "for (int i = 0; i < count; i++) step();";
const SCALES: &str = "for (int i = 0; i < count; i++) items[places[i]] += 3;";
const ADDS: &str = "for (int i = 0; i < count; i++) items[i] += 3;";

/// The assembly of a function that has one loop.
fn assembly(level: &str, hint: &str, statement: &str) -> String {
    let source = format!(
        "void step(void); enum {{ TWO = 2 }};\n#define THREE 3
        void f(int *items, int *places, int count) {{\n{hint}\n{statement} }}"
    );
    Workspace::with(&[("a.c", &source)]).run(&format!("kilncc -Wall -Werror {level} -S -o - a.c"))
}

#[test]
fn a_loop_is_unrolled_as_often_as_asked() {
    let calls = |level, hint, statement| assembly(level, hint, statement).matches("step").count();
    let twelve_times = "for (int i = 0; i < 12; i++) step();";
    for level in ["-O1", "-O2", "-O3"] {
        assert_eq!(calls(level, "#pragma GCC unroll TWO * (THREE - 1)", twelve_times), 4, "{level}");
    }
    assert_eq!(calls("-O2", "#pragma unroll THREE", twelve_times), 3);
    assert_eq!(calls("-O2", "#pragma clang loop unroll_count(TWO * (THREE - 1))", twelve_times), 4);
    assert_eq!(calls("-O2", "#pragma unroll", "for (int i = 0; i < 300; i++) step();"), 300);
    for hint in ["#pragma nounroll", "#pragma GCC unroll 0", "#pragma clang loop unroll(disable)"] {
        assert_eq!(calls("-O2", hint, twelve_times), 1, "{hint}");
    }
}

#[test]
fn a_loop_gets_vectors_as_asked() {
    assembly("-O2", "", ADDS).has("paddd");
    assembly("-O2", "#pragma clang loop vectorize(disable) unroll(disable)", ADDS).lacks("paddd");
    assembly("-O2", "#pragma GCC novector\n#pragma nounroll", ADDS).lacks("paddd");
    assembly("-O2", "#pragma GCC ivdep", "for (int i = 0; i < count; i++) items[i] += places[i];").has("paddd");
    assembly("-O1", "", ADDS).lacks("paddd");
    assembly("-O1", "#pragma clang loop vectorize_width(4)", ADDS).has("paddd");
    assembly("-O3", "#pragma clang loop vectorize(enable)", CALLS).lacks("warning");
}

#[test]
fn independent_iterations_need_no_proof() {
    let width = "#pragma clang loop vectorize_width(4)";
    assembly("-O2", width, SCALES).lacks("paddd");
    assembly("-O2", &format!("{width} vectorize(assume_safety)"), SCALES).has("paddd");
}

#[test]
fn code_align_aligns_a_loop() {
    assembly("-O2", "", CALLS).lacks(".p2align\t7");
    assembly("-O2", "[[clang::code_align(TWO * 64)]]", CALLS).has(".p2align\t7");
}
