//! The cut check finds each kind of fault that is planted in an object, and excuses only what inlining explains.
//!
//! clang compiles each source twice, so that nothing here depends on how kilncc cuts. `EITHER(a, b)` is `a` in the
//! object that stands for the whole one, and `b` in the one that stands for the cut one.

use std::path::Path;
use std::process::Command;

use crate::cut_check::elf::Object;
use crate::cut_check::{Excuse, Fault, Pair, Report};
use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::process::run_checked;
use crate::support::{scratch_folder, write_file};

const PRELUDE: &str = "#ifdef CUT
#define EITHER(whole, cut) cut
#else
#define EITHER(whole, cut) whole
#endif
#define INLINED_WHOLE EITHER(, __attribute__((noinline)))
#define KEPT_CUT EITHER(, __attribute__((used)))
#define IN(name) __attribute__((section(name), used))
";

const ELF_TARGETS: [&str; 8] = [
    "x86_64-linux-gnu",
    "i686-linux-gnu",
    "aarch64-linux-gnu",
    "armv7-linux-gnueabihf",
    "thumbv7em-none-eabihf",
    "riscv64-linux-gnu",
    "powerpc64le-linux-gnu",
    "s390x-linux-gnu",
];

fn compile(folder: &Path, source: &str, flags: &str, name: &str) -> Object {
    write_file(&folder.join("planted.c"), &format!("{PRELUDE}{source}\n"));
    let mut command = Compiler::clang().command();
    command.current_dir(folder).args(flags.split_whitespace()).args(["-w", "-c", "planted.c", "-o", name]);
    run_checked(&mut command, COMPILE_TIMEOUT).unwrap();
    Object::read(&folder.join(name)).unwrap()
}

fn compare(flags: &str, source: &str) -> Report {
    let scratch = scratch_folder();
    let whole = &compile(scratch.path(), source, flags, "whole.o");
    let cut = &compile(scratch.path(), source, &format!("{flags} -DCUT"), "cut.o");
    let reference = compile(scratch.path(), source, &format!("{flags} -fno-inline"), "reference.o");
    let is_optimized = flags.contains("-O2");
    Pair { whole, cut, is_optimized, runs_debugger: true, without_inlining: &|| &reference }.compare()
}

#[track_caller]
fn assert_finds(flags: &str, source: &str, expected: &[Fault]) {
    let report = compare(flags, source);
    assert!(report.faults.keys().eq(expected), "expected {expected:?} with {flags}, and found:\n{report:#}");
}

#[track_caller]
fn assert_excuses(flags: &str, source: &str, expected: &[Excuse]) {
    let report = compare(flags, source);
    let has_all = expected.iter().all(|excuse| report.excuses.contains_key(excuse));
    assert!(report.is_clean() && has_all, "expected only {expected:?} with {flags}, and found:\n{report:#}");
}

#[test]
fn a_dead_static_and_what_it_needs() {
    let source = "void gpu_write(int); void keep(int);
        static KEPT_CUT void reset(int n) { gpu_write(n); }
        void start(int n) { keep(n); }";
    for target in ELF_TARGETS {
        assert_finds(&format!("-O2 --target={target}"), source, &[Fault::UndefinedSymbol, Fault::DeadStatic]);
    }
    assert_finds("-O2 -ffunction-sections", source, &[Fault::UndefinedSymbol, Fault::DeadStatic, Fault::Section]);
}

#[test]
fn a_dead_static_is_not_kept_alive_by_a_jump_table_or_another_dead_one() {
    let source = "void step(int); int puts(const char *);
        static __attribute__((noinline)) void choose(int n) {
            switch (n) { case 0: step(7); case 1: step(3); case 2: step(n); case 3: puts(\"3\"); case 4: step(0); }
        }
        static KEPT_CUT void reset(int n) { choose(n); choose(n + 1); }
        void start(int n) {
            switch (n) { case 0: step(1); case 1: step(5); case 2: step(n); case 3: step(2); case 4: step(9); }
        }";
    let report = compare("-O2 -fno-pic", source);
    assert_eq!(report.faults[&Fault::DeadStatic].len(), 2, "{report}");
    assert!(report.faults[&Fault::UndefinedSymbol][0].contains("puts"), "{report}");
}

#[test]
fn a_static_that_one_object_inlines() {
    let source = "void step(int, const char *); static const short weights[] = {3, 1, 4, 1, 5, 9, 2, 6};
        static INLINED_WHOLE void helper(int n) { step(weights[n], n ? \"some\" : \"none\"); step(n, 0); }
        void start(void) { helper(1); step(0, 0); } void stop(void) { helper(2); }";
    for target in ELF_TARGETS {
        assert_excuses(&format!("-O2 --target={target}"), source, &[Excuse::InlinedFunction, Excuse::FoldedVariable]);
    }
    assert_excuses("-O2 -g -ffunction-sections -fdata-sections", source, &[Excuse::SectionOfInlinedCode]);
}

#[test]
fn nothing_is_excused_unoptimized() {
    let source = "static EITHER(__attribute__((always_inline)), ) int helper(void) { return 1; }
        int start(void) { return helper(); }";
    assert_finds("-O0", source, &[Fault::LocalSymbol]);
}

#[test]
fn a_call_that_inlining_folds() {
    let source = "unsigned long CALLEE(const char *);
        static INLINED_WHOLE int length(const char *text) { return *text ? CALLEE(text) : 0; }
        static const char other[4];
        int start(void) { return length(\"\"); } int stop(void) { return length(other); }";
    assert_excuses("-O2 -DCALLEE=strlen", source, &[Excuse::SimplifiedLibraryCall]);
    let source = source.replace("length(other)", "length(&\"a\"[1])");
    assert_excuses("-O2 -DCALLEE=measure", &source, &[Excuse::ReferenceFoldedByInlining]);
}

#[test]
fn a_call_that_folds_without_inlining() {
    let source = "void gpu_write(int);
        EITHER(static, __attribute__((weak))) int have_gpu(void) { return 0; }
        void start(int n) { if (have_gpu()) gpu_write(n); }";
    assert_finds("-O2", source, &[Fault::UndefinedSymbol, Fault::GlobalSymbol]);
    let source = "void gpu_write(int); static KEPT_CUT int have_gpu; void start(int n) { if (have_gpu) gpu_write(n); }";
    assert_finds("-O2", source, &[Fault::UndefinedSymbol]);
    assert_finds("-O2", "void step(void); void start(void) { EITHER(step(), ); }", &[Fault::UndefinedSymbol]);
}

#[test]
fn a_files_own_function_taken_for_the_librarys() {
    let source = "#ifndef CUT
        static __attribute__((used)) void *memcpy(void *to, const void *from, unsigned long n) { return to; }
        #endif
        struct block { char bytes[4096]; };
        void copy(struct block *to, struct block *from) { *to = *from; }";
    assert_finds("-O2", source, &[Fault::UndefinedSymbol]);
}

#[test]
fn a_static_that_asm_no_longer_finds() {
    let source = "EITHER(static __attribute__((used)) __thread int counter = 7;, )
        __thread int other = 1;
        int read(void) { int n; __asm__(\"movl %%fs:counter@tpoff, %0\" : \"=r\"(n)); return n; }";
    assert_finds("-O2", source, &[Fault::UndefinedSymbol]);
}

#[test]
fn a_leftover_suffix() {
    let source = "static __attribute__((noinline)) int helper(int *p) __asm__(EITHER(\"helper\", \"helper.shared\"));
        static int helper(int *p) { return *p * p[*p]; }
        int start(int *p) { return helper(p) + 1; }";
    assert_finds("-O2", source, &[Fault::LocalSymbol]);
    let source = "static __attribute__((noinline, section(EITHER(\".text.f\", \".text.f.shared\")))) int f(int *p) {
            return *p * p[*p];
        }
        int start(int *p) { return f(p) + 1; }";
    assert_finds("-O2", source, &[Fault::LocalSymbol, Fault::Section]);
}

#[test]
fn global_symbols() {
    for source in [
        "EITHER(, __attribute__((weak))) int x = 1;",
        "EITHER(, __attribute__((visibility(\"hidden\")))) int f(void) { return 1; }",
        "int x[EITHER(2, 3)] = {1};",
        "int a = 1, b = 0, x = EITHER(0, 1);",
        "int a; EITHER(, __attribute__((common))) int x;",
        "int a; EITHER(, int x;)",
    ] {
        assert_finds("-O2", source, &[Fault::GlobalSymbol]);
    }
    assert_finds("-O2", "EITHER(, __attribute__((weak))) extern int x; int *p = &x;", &[Fault::UndefinedSymbol]);
}

#[test]
fn sections() {
    assert_finds("-O2", "IN(\"table\") EITHER(, const) int x = 1;", &[Fault::Section]);
    assert_finds("-O2", "IN(\"table\") _Alignas(EITHER(4, 8)) int x = 1;", &[Fault::Section]);
    assert_finds("-O2", "_Alignas(EITHER(64, 4)) int x = 1;", &[Fault::Section]);
    let in_turn = |first: &str, second: &str| format!("EITHER({first} {second}, {second} {first})");
    assert_finds("-O2", &in_turn("IN(\"one\") int x = 1;", "IN(\"two\") int y = 2;"), &[Fault::SectionOrder]);
    assert_finds("-O2 -fdata-sections", &in_turn("int x = 1;", "int y = 2;"), &[Fault::SectionOrder]);
    assert_finds("-O2", &in_turn("IN(\"one\") int x = 1;", "IN(\"one\") int y = 1;"), &[Fault::SectionContents]);

    let constructors =
        ["a", "b"].map(|name| format!("static __attribute__((constructor)) void {name}(void) {{ f(); }}"));
    let source = format!("void f(void); {}", in_turn(&constructors[0], &constructors[1]));
    assert_finds("-O2", &source, &[Fault::SectionContents]);

    let source = "#define NOTE(n) __asm__(\".pushsection notes, \\\"a\\\"; .byte \" #n \"; .popsection\")
        void f(void) { EITHER(NOTE(1), NOTE(2)); NOTE(3); }";
    assert_finds("-O2", source, &[Fault::SectionContents]);
}

#[test]
fn zeros_stored_in_the_file() {
    let source = "static EITHER(, const) char profile[1 << 20] = {0}; const char *start(void) { return profile; }";
    assert_finds("-O2", source, &[Fault::FileSize]);
}

const FORTIFIED: &str = "#include <string.h>\nEITHER(char name[8];, extern char name[];) char other[8];\n";

#[test]
fn a_lost_fortify_check() {
    for body in [
        "void set(const char *text) { strcpy(name, text); }",
        "void set(const char *a, const char *b) { strcpy(name, a); strcpy(other, b); }",
        "static INLINED_WHOLE void store(const char *text) { strcpy(name, text); }
        void set(const char *text) { store(text); }",
    ] {
        let report = compare("-O2 -D_FORTIFY_SOURCE=2", &format!("{FORTIFIED}{body}"));
        assert!(report.faults.contains_key(&Fault::Fortify), "{body}\n{report:#}");
    }
}

#[test]
fn a_fortify_check_that_needs_inlining() {
    let source = "#include <string.h>
        char one[8], two[8];
        static INLINED_WHOLE void store(char *to, const char *text) { strcpy(to, text); }
        void set(const char *a, const char *b) { store(one, a); store(two, b); }";
    assert_excuses("-O2 -D_FORTIFY_SOURCE=2", source, &[Excuse::CheckAfterInlining]);
}

#[test]
fn debug_information() {
    for source in [
        "struct point { EITHER(int, unsigned) x; } origin;",
        "static __attribute__((used)) EITHER(, __attribute__((nodebug))) int count; int other;",
        "EITHER(, __attribute__((nodebug))) int f(void) { return 1; } int g(void) { return 2; }",
        "int f(void) { int EITHER(a, b) = 1; return 1; }",
        "int f(int n) {\n#ifdef CUT\nn++;\n#else\nn++;\n#endif\nreturn n; }",
    ] {
        let report = compare("-O0 -g", source);
        assert!(report.faults.contains_key(&Fault::DebugInfo), "{source}\n{report:#}");
        assert!(report.faults.contains_key(&Fault::Debugger), "{source}\n{report:#}");
    }
}

#[test]
fn a_dwarf_unit_for_each_code_unit() {
    let scratch = scratch_folder();
    let source = "struct point { int x; };
        #ifndef SECOND
        int first(struct point *p) { return p->x; }
        #endif
        #ifndef FIRST
        int second(struct point *p) { return -p->x; }
        #endif";
    let whole = &compile(scratch.path(), source, "-g", "whole.o");
    compile(scratch.path(), source, "-g -DFIRST", "first.o");
    compile(scratch.path(), source, "-g -DSECOND", "second.o");
    let mut join = Command::new("ld.lld-22");
    run_checked(join.current_dir(&scratch).args(["-r", "first.o", "second.o", "-o", "cut.o"]), COMPILE_TIMEOUT)
        .unwrap();
    let cut = &Object::read(&scratch.path().join("cut.o")).unwrap();

    let report = Pair { whole, cut, is_optimized: false, runs_debugger: true, without_inlining: &|| whole }.compare();
    assert!(report.faults.contains_key(&Fault::DwarfUnits), "{report}");
    assert!(report.faults[&Fault::RepeatedType].iter().any(|text| text.contains("point")), "{report}");
    assert!(!report.faults.contains_key(&Fault::DebugInfo), "{report}");
}
