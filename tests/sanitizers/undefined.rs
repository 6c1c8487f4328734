//! The checks that lowering adds, and `local-bounds`.

use crate::support::workspace::Printed;
use crate::with_program;

const FAULTS: &str = include_str!("programs/undefined.c");

/// How a shell tells of a program that `SIGABRT` ended.
const ABORTED: i32 = 128 + 6;

/// The line, the check and the text of each report that `FAULTS` expects.
fn planted() -> impl Iterator<Item = (usize, &'static str, &'static str)> {
    (1..).zip(FAULTS.lines()).filter_map(|(number, line)| {
        let (check, text) = line.split_once(" // ")?.1.split_once(": ")?;
        Some((number, check, text))
    })
}

fn expect_reports(flags: &str, is_on: impl Fn(&str) -> bool) {
    let printed = with_program(FAULTS).run(&format!("kilncc -w {flags} a.c && ./a.out"));
    let mut reports: Vec<_> = printed.lines().filter(|line| line.contains("runtime error")).collect();
    for (line, check, text) in planted().filter(|(_, check, _)| is_on(check)) {
        let is_it = |report: &&str| report.starts_with(&format!("a.c:{line}:")) && report.contains(text);
        let found = reports.iter().position(is_it);
        reports.remove(found.unwrap_or_else(|| panic!("{flags}: no {check} at line {line} in:\n{printed}")));
    }
    assert!(reports.is_empty(), "{flags}: unexpected {reports:#?}");
}

#[test]
fn every_planted_fault_is_reported_and_nothing_else() {
    let all = "-fsanitize=undefined,integer,implicit-conversion,nullability,float-divide-by-zero,bounds-strict";
    expect_reports(all, |check| check != "object-size");
    expect_reports(&format!("{all} -O2 --unit-size=100"), |_| true);
    expect_reports(&format!("{all} -O1 -flto=thin"), |_| true);
}

#[test]
fn a_group_has_only_its_members() {
    let is_suspect = |check: &str| ["unsigned-", "implicit-"].iter().any(|start| check.starts_with(start));
    let is_optional =
        |check: &str| ["nullability", "float-divide", "bounds-strict"].iter().any(|it| check.starts_with(it));
    expect_reports("-O1 -fsanitize=undefined", |check| !is_suspect(check) && !is_optional(check));
    expect_reports("-fsanitize=shift,nullability -fno-sanitize=shift-base,nullability-arg", |check| {
        matches!(check, "shift-exponent" | "nullability-assign" | "nullability-return")
    });
}

#[test]
fn a_function_that_must_not_return_is_caught() {
    let here = with_program("_Noreturn void stop(void) {}\nint main(void) { stop(); }");
    here.fail("kilncc -w -O2 -fsanitize=undefined,address a.c && ./a.out")
        .has("a.c:2:18: runtime error: execution reached");
}

#[test]
fn constants_stay_constant_for_builtins_and_asm() {
    let source = r#"typedef int lanes __attribute__((vector_size(16)));
        lanes f(lanes x) { __asm__("" :: "i"(1 << 31)); return __builtin_ia32_pshufd(x, 3 << 6 | (2u - 3 + 2)); }"#;
    with_program(source).run("kilncc --target=x86_64-linux-gnu -w -fsanitize=undefined,integer -c a.c");

    let source = "#include <emmintrin.h>\n__m128i f(__m128i x) { return _mm_insert_epi16(x, -1, 5); }";
    with_program(source).run("kilncc --target=x86_64-linux-gnu -fsanitize=integer -S -o - a.c").lacks("__ubsan");
}

#[test]
fn wrapping_is_checked_only_if_asked_by_name() {
    let here = with_program("int f(int a) { return a + 1; }");
    here.run("kilncc -fwrapv -fsanitize=undefined -S -o - a.c").lacks("add_overflow");
    here.run("kilncc -fwrapv -fsanitize=signed-integer-overflow -S -o - a.c").has("add_overflow");
}

#[test]
fn idioms_can_be_let_overflow() {
    let here = with_program(
        "int main(void) {
            volatile unsigned most = -1u, count = 1;
            while (count--) {}
            if (most + count < most) return 0 * (most + 2);
        }",
    );
    let build = "kilncc -fsanitize=unsigned-integer-overflow a.c";
    assert_eq!(here.run(&format!("{build}; ./a.out")).matches("runtime error").count(), 4);
    let printed = here.run(&format!("{build} -fsanitize-undefined-ignore-overflow-pattern=all; ./a.out"));
    assert_eq!(printed.has("4294967295 + 2").lines().filter(|line| line.contains("runtime error")).count(), 1);
}

#[test]
fn a_failure_can_trap_exit_or_report_little() {
    let here = with_program("int main(int one, char **words) { return 0 * (one << (one + 39)) + 0 * (one << -one); }");
    here.run("mkdir -p deep/er; mv a.c deep/er");
    let build = "kilncc -w -fsanitize=shift deep/er/a.c";
    here.run(&format!("{build} -fsanitize-minimal-runtime; ./a.out")).has("ubsan: shift-out-of-bounds by 0x");
    here.run_to_status(&format!("{build} -fsanitize-minimal-runtime -fno-sanitize-recover; ./a.out; exit"), ABORTED);
    here.run(&format!("{build} -fsanitize-undefined-trap-on-error -S -o -")).lacks("__ubsan");

    let reporting =
        "-fsanitize-undefined-trap-on-error -fno-sanitize-undefined-trap-on-error -fno-sanitize-recover=shift";
    let printed = here.fail(&format!("{build} {reporting} -fsanitize-undefined-strip-path-components=-2; ./a.out"));
    assert!(printed.starts_with("er/a.c:1:") && !printed.contains("negative"), "{printed}");
}

#[test]
fn traps_can_be_kept_apart() {
    let here = with_program("int f(int a, int b, int c) { return a * b + c; }");
    let traps = |flags: &str| {
        let build = "kilncc --target=x86_64-linux-gnu -O2 -fsanitize=undefined -fsanitize-trap -S -o - a.c";
        here.run(&format!("{build} {flags}")).matches("ud2").count()
    };
    assert_eq!([traps(""), traps("-fno-sanitize-merge")], [1, 2]);
}

#[test]
fn local_bounds_follows_a_pointer_to_its_object() {
    let here = with_program(
        "void *volatile kept;
        int main(int count, char **words) {
            char *block = kept = __builtin_malloc(count + 1);
            block[2 * count - 1] = 1;
        }",
    );
    here.run("kilncc -O1 -fsanitize=local-bounds a.c; ./a.out; if ./a.out more; then exit 1; fi")
        .lacks("runtime error");
    here.fail("kilncc -O1 -fsanitize=local-bounds -fno-sanitize-trap a.c; ./a.out more").has("access out of bounds");
}

#[test]
fn functions_that_clang_compiled_are_called_without_a_report() {
    let here = with_program(
        "int apply(int (*)(int)), theirs(int); static int ours(int x) { return x; }
        int main(void) { int (*volatile call)(int) = theirs; return apply(ours) + call(0); }",
    );
    here.write("b.c", "int apply(int (*f)(int)) { return f(0); } int theirs(int x) { return x; }");
    assert_eq!(here.run("clang-22 -fsanitize=function -c b.c; kilncc -fsanitize=function a.c b.o; ./a.out"), "");
}
