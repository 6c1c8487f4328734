//! The options for variants of C and of x86's code whose effect shows outside a running program.

use crate::support::workspace::{Printed, Workspace};

fn assembly_of(source: &str, options: &str) -> String {
    Workspace::with(&[("a.c", source)]).run(&format!("kilncc -O2 {options} -S a.c -o -"))
}

#[test]
fn unused_definitions_are_kept_on_request() {
    let source =
        "static const char version[] = \"1.0\"; static int count; static inline int helper(void) { return 1; }";
    assembly_of(source, "").lacks("version").lacks("helper");
    assembly_of(source, "-fkeep-static-consts").has("version:").lacks("count").lacks("helper");
    assembly_of(source, "-fkeep-inline-functions").has("helper:").lacks("version");
}

#[test]
fn a_dollar_can_be_kept_out_of_names() {
    let here = Workspace::with(&[("a.c", "#define a 1\na$b\n")]);
    here.run("kilncc -E -P a.c").has("a$b");
    here.run("kilncc -E -P -fno-dollars-in-identifiers a.c").has("1$b");
}

#[test]
fn protected_parentheses_are_not_regrouped() {
    let source = "double f(double a, double b) { return (a + b) - a; }";
    assembly_of(source, "-ffast-math").lacks("subsd");
    assembly_of(source, "-ffast-math -fprotect-parens").has("subsd");
}

#[test]
fn repairs_are_printed_for_editors() {
    let source = "struct point { int left; };\nint count;\nint f(struct point p) {\n    return cuont + p.lfet;\n}\n\
                  point q;\nint g(void) { return 1 }\n";
    let here = Workspace::with(&[("a.c", source)]);
    let printed = here.fail("kilncc -fdiagnostics-parseable-fixits -c a.c");
    printed.has("\nfix-it:\"a.c\":{4:12-4:17}:\"count\"\n").has("\nfix-it:\"a.c\":{4:22-4:26}:\"left\"\n");
    printed.has("\nfix-it:\"a.c\":{6:1-6:6}:\"struct point\"\n").has("\nfix-it:\"a.c\":{7:23-7:23}:\";\"\n");
    here.fail("kilncc -c a.c").lacks("fix-it");
}

#[test]
fn intel_syntax_is_written_so_that_assemblers_read_it() {
    let program = include_str!("../cases/run/asm_intel.c");
    let check = include_str!("../cases/run/check.h");
    let here = Workspace::with(&[("a.c", program), ("check.h", check), ("b.s", "movl %eax, %ebx\n")]);
    here.run("kilncc -O2 -masm=intel -S a.c; cat a.s").has(".intel_syntax noprefix").has("dword ptr").lacks("%rax");
    here.run("kilncc a.s; ./a.out; kilncc -masm=intel -flto -O2 a.c; ./a.out");
    here.run("kilncc -masm=intel -O2 --unit-size=1 a.c; ./a.out");
    here.run("kilncc -masm=intel -save-temps -c a.c b.s; cat a.s").has(".intel_syntax noprefix");
    here.fail("kilncc --target=aarch64-linux-gnu -masm=intel -c a.c").has("-masm=intel is not supported for aarch64");
}

#[test]
fn estimates_follow_their_list() {
    let source = "float divide(float a, float b) { return a / b; }";
    let estimates = |option: &str| assembly_of(source, &format!("-ffast-math {option}")).contains("rcpss");
    assert!(estimates("-mrecip") && estimates("-mrecip=div") && estimates("'-mrecip=all,!sqrt'"));
    assert!(!estimates("") && !estimates("-mrecip=sqrt") && !estimates("'-mrecip=all,!div'"));
}

#[test]
fn code_options_of_x86_change_the_code() {
    let call = "void print(int, ...); void f(void) { print(1); }";
    let local = "_Thread_local int n; int f(void) { return n; }";
    let frame = "void use(char *); void f(void) { char bytes[9000]; use(bytes); }";
    let indirect = "int f(int (*g)(void)) { return g() + 1; }";
    let sum = "double f(double a, double b) { return a + b; }";
    for (source, base, option, instruction) in [
        (call, "-mno-sse", "-mskip-rax-setup", "xorl\t%eax, %eax"),
        (local, "", "-mno-tls-direct-seg-refs", "%fs:n@TPOFF"),
        (frame, "--target=x86_64-w64-mingw32", "-mno-stack-arg-probe", "chkstk"),
        (sum, "-m32", "-msoft-float", "fadd"),
    ] {
        assembly_of(source, base).has(instruction);
        assembly_of(source, &format!("{base} {option}")).lacks(instruction);
    }
    assembly_of(indirect, "-mretpoline-external-thunk").lacks("\tcs\n");
    assembly_of(indirect, "-mretpoline-external-thunk -mindirect-branch-cs-prefix").has("\tcs\n");
}

#[test]
fn a_chosen_stack_alignment_holds_in_callees() {
    const SOURCE: &str = r#"#include <stdint.h>
        __attribute__((noinline)) static int misalignment(int depth) {
            _Alignas(64) char line[64];
            char *place = line;
            __asm__("" : "+r"(place));
            return (uintptr_t)place % 64 + (depth ? misalignment(depth - 1) * 2 : 0);
        }
        __attribute__((force_align_arg_pointer)) int main(int count, char **words) { return misalignment(count + 2); }"#;
    let here = Workspace::with(&[("a.c", SOURCE)]);
    here.run("for flags in -O0 -O2 '-O2 -flto' '-O2 --unit-size=1'; do kilncc $flags -mstack-alignment=64 a.c; ./a.out; done");
    let local = "void use(char *); void f(void) { _Alignas(64) char line[64]; use(line); }";
    assembly_of(local, "").has("andq\t$-64, %rsp");
    assembly_of(local, "-mstack-alignment=64").lacks("andq");
    here.fail("kilncc -mstack-alignment=24 -c a.c").has("a power of two");
    here.fail("kilncc --target=aarch64-linux-gnu -mstack-alignment=64 -c a.c").has("not supported for aarch64");
}

#[test]
fn data_models_of_x86_agree_with_gcc() {
    const SOURCE: &str = "#include <float.h>\n\
        struct s { char c; double d; char e; long long l; char f; long double x; };\n\
        int facts[] = { sizeof(struct s), _Alignof(struct s),\n\
            sizeof(long double), _Alignof(long double), LDBL_MANT_DIG };\n\
        long double third = 1.0L / 3;\n";
    let here = Workspace::with(&[("a.c", SOURCE)]);
    for options in
        ["-m32 -malign-double", "-malign-double", "-mlong-double-64", "-m32 -mlong-double-64", "-mlong-double-128"]
    {
        let data = |compiler| {
            let dump = "readelf -x .data.facts -x .data.third a.o";
            here.run(&format!("{compiler} {options} -ffreestanding -fdata-sections -c a.c; {dump}"))
        };
        assert_eq!(data("kilncc"), data("gcc"), "{options}");
    }
    here.fail("kilncc --target=aarch64-linux-gnu -mlong-double-64 -c a.c").has("not supported for aarch64");
}

#[test]
fn a_simd_reduction_is_regrouped() {
    let source = "float sum(float *a, int n) {\n    float total = 0;\n#pragma omp simd reduction(+ : total)\n\
                  for (int i = 0; i < n; i++) total += a[i];\n    return total;\n}\n";
    assembly_of(source, "").lacks("addps");
    assembly_of(source, "-fopenmp-simd").has("addps");
}

#[test]
fn subnormal_numbers_are_flushed_on_request() {
    let here =
        Workspace::with(&[("a.c", "volatile float least = 0x1p-126f;\nint main(void) { return least / 2 == 0; }\n")]);
    here.run("kilncc a.c; ./a.out; kilncc -ffast-math -mno-daz-ftz a.c; ./a.out; kilncc -mdaz-ftz a.c");
    here.fail("./a.out");
}

#[test]
fn arithmetic_on_the_x87_is_taken_only_where_it_is_used() {
    let source = "double f(double a, double b) { return a + b; }";
    assembly_of(source, "-m32 -mfpmath=387").has("fadd");
    assembly_of(source, "-mfpmath=sse,387").has("addsd");
    Workspace::with(&[("a.c", source)]).fail("kilncc -mfpmath=387 -c a.c").has("needs -mno-sse");
}

#[test]
fn long_spellings_stand_for_the_short_ones() {
    let here = Workspace::with(&[("a.c", "int f(char c) { int unused; return c; }\n")]);
    let compiled = |options: &str| here.run(&format!("kilncc {options} -S a.c -o -"));
    let long = compiled("--optimize=2 --debug=2 --all-warnings --unsigned-char -malign-functions=6");
    assert_eq!(long, compiled("-O2 -g -Wall -funsigned-char -falign-functions=64"));
    long.has("-Wunused-variable").has(".p2align\t6");
}
