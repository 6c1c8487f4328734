//! Options whose effect a program, a linker script or a build can see in the object.

use crate::support::workspace::{HELLO, Printed, Workspace};

fn assembly(flags: &str, source: &str) -> String {
    Workspace::with(&[("a.c", source)]).run(&format!("kilncc {flags} -S a.c -o -"))
}

fn sections(flags: &str, source: &str) -> String {
    Workspace::with(&[("a.c", source)]).run(&format!("kilncc {flags} -c a.c && readelf -SW a.o"))
}

const LOOP: &str = "void g(int); void f(int n) { for (int i = 0; i < n; i++) g(i); }";

#[test]
fn functions_are_aligned() {
    let program = "int a(void) { return 1; } int b(void) { return 2; } static int c(void) { return 3; }
        int (*volatile all[])(void) = { a, b, c };
        int main(void) { return (((long)all[0] | (long)all[1] | (long)all[2]) & 127) != 0; }";
    let here = Workspace::with(&[("a.c", program)]);
    for flags in ["-O0", "-Os", "-O2 --unit-size=1", "-O2 -flto"] {
        here.run(&format!("kilncc {flags} -falign-functions=100:7 a.c && ./a.out"));
    }
    assembly("-falign-functions=64", "__attribute__((aligned(256))) void f(void) {}").has(".p2align\t8");
    here.fail("kilncc -falign-functions=many a.c").has("expected a number of bytes");
}

#[test]
fn loops_and_labels_are_aligned() {
    assembly("-O2", LOOP).lacks(".p2align\t6");
    for flag in ["-falign-loops=64", "-falign-labels=64"] {
        assembly(&format!("-O2 {flag}"), LOOP).has(".p2align\t6");
    }
    let branches = "int g(void), h(void); int f(int n) { if (n) return g() + 1; return h() * 3; }";
    assembly("-O2 -falign-jumps=64", branches).has(".p2align\t6");
}

#[test]
fn constants_are_merged_as_far_as_asked() {
    let strings = "int printf(const char *, ...); const char *f(void) { printf(\"made anew\\n\"); return \"text\"; }";
    sections("-O2", strings).has(".rodata.str");
    sections("-O2 -fno-merge-constants", strings).lacks(".rodata.str");
    let object = "const long one = 1;";
    sections("-O2", object).lacks(".rodata.cst8");
    sections("-O2 -fmerge-all-constants", object).has(".rodata.cst8");
}

#[test]
fn loops_stay_loops_on_request() {
    let source = "void clear(int *p, long n) { for (long i = 0; i < n; i++) p[i] = 0; }
        void copy(char *restrict p, char *restrict q, long n) { for (long i = 0; i < n; i++) p[i] = q[i]; }
        void shift(char *p, long n) { for (long i = 0; i < n; i++) p[i] = p[i + 1]; }
        long length(char *p) { long n = 0; while (p[n]) n++; return n; }";
    assembly("-O2", source).has("memset").has("memcpy").has("memmove");
    for level in ["-O2", "-O3", "-Os"] {
        assembly(&format!("{level} -fno-tree-loop-distribute-patterns"), source).lacks("mem").lacks("strlen");
    }
}

#[test]
fn loops_are_taken_to_end_only_on_request() {
    let source = "void f(unsigned n) { while (n != 1) n = n & 1 ? 3 * n + 1 : n / 2; }";
    assembly("-O2", source).has(".LBB");
    assembly("-O2 -ffinite-loops", source).lacks(".LBB");
    assembly("-O2 -ffinite-loops", "void f(void) { for (;;); }").has("jmp");
}

#[test]
fn cold_functions_stay_in_text_on_request() {
    let source = "__attribute__((cold)) void f(void) {} __attribute__((hot)) void g(void) {}";
    sections("-O2", source).has(".text.unlikely").has(".text.hot");
    sections("-O2 -fno-reorder-functions", source).lacks(".text.");
}

#[test]
fn functions_declared_inline_are_still_inlined() {
    let source = "static inline int hinted(int x) { return x * 7; } static int plain(int x) { return x * 9; }
        int f(int x) { return hinted(x) + plain(x); }";
    assembly("-O2 -fno-inline-functions", source).has("plain").lacks("hinted");
    assembly("-O2 -fno-inline -finline-functions", source).has("plain").has("hinted");
}

#[test]
fn no_jump_tables_means_no_tables_of_values_either() {
    let source = "int f(int x) { switch (x) { case 0: return 11; case 1: return 5; case 2: return 97; \
                  case 3: return 2; case 4: return 31; } return 0; }";
    sections("-O2", source).has(".rodata");
    sections("-O2 -fno-jump-tables", source).lacks(".rodata");
}

#[test]
fn data_is_placed_by_its_size() {
    let source = "int small = 1; char large[100000] = {1};";
    sections("-mcmodel=medium", source).has(" .data").has(".ldata");
    sections("-mcmodel=medium -mlarge-data-threshold=100000", source).lacks(".ldata");
    sections("--target=riscv32-unknown-elf", source).lacks(".sdata");
    sections("--target=riscv32-unknown-elf -msmall-data-limit=8", source).has(".sdata");
}

#[test]
fn thread_local_dialects_are_chosen() {
    let source = "extern _Thread_local int t; int f(void) { return t; }";
    assembly("-O2 -fPIC -mtls-dialect=gnu2", source).has("@tlsdesc");
    assembly("-O2 -fPIC -mtls-dialect=gnu", source).has("__tls_get_addr");
    assembly("-O2 -fPIC --target=riscv64-linux-gnu -mtls-dialect=desc", source).has("%tlsdesc_hi");
}

#[test]
fn vector_registers_are_used_as_asked() {
    let source = "void f(float *restrict a, float *restrict b) { for (int i = 0; i < 1024; i++) a[i] += b[i]; }";
    assembly("-O2 -mavx2", source).has("ymm").has("vzeroupper");
    assembly("-O2 -mavx2 -mno-vzeroupper", source).has("ymm").lacks("vzeroupper");
    assembly("-O2 -mavx2 -mprefer-vector-width=128", source).lacks("ymm");
    assembly("-O2 -march=skylake-avx512 -mprefer-vector-width=512", source).has("zmm");
}

#[test]
fn objects_record_what_they_are_asked_to() {
    sections("", HELLO).has(".comment").lacks(".llvm_addrsig").lacks(".GCC.command.line");
    sections("-fno-ident", HELLO).lacks(".comment");
    sections("-Qn", HELLO).lacks(".comment");
    sections("-faddrsig", HELLO).has(".llvm_addrsig");
    let here = Workspace::with(&[("a.c", HELLO)]);
    here.run("kilncc -O2 -DSECRET -fwrapv -frecord-gcc-switches -c a.c && readelf -p .GCC.command.line a.o")
        .has(" -O2 -fwrapv\n");
    assembly("", HELLO).has("# @main");
    assembly("-fno-verbose-asm", HELLO).lacks("# @main");
    here.run("kilncc -dM -E -fno-dwarf2-cfi-asm a.c").lacks("__GCC_HAVE_DWARF2_CFI_ASM");
}

#[test]
fn debug_sections_are_encoded_as_asked() {
    let here = Workspace::with(&[("a.c", &format!("#include <signal.h>\nsiginfo_t info;\n{LOOP}"))]);
    here.run("kilncc -g -gz -c a.c && readelf -tW a.o").has("ZLIB");
    // An enumeration has had an underlying type only since DWARF 3.
    here.write("b.c", "enum e { A } e;");
    here.run("kilncc -gdwarf-2 -c b.c && llvm-dwarfdump-22 b.o").has("unsigned int");
    here.run("kilncc -gdwarf-2 -gstrict-dwarf -c b.c && llvm-dwarfdump-22 b.o").lacks("unsigned int");
}

#[test]
fn preprocessed_text_carries_its_working_directory() {
    let here = Workspace::with(&[("made/a.c", "int f(void) { return 1; }")]);
    here.run("cd made && kilncc -E -fworking-directory a.c -o ../a.i");
    here.run("kilncc -g -c a.i && llvm-dwarfdump-22 a.o").has("/made\")");
    here.run("kilncc -E -g -fno-working-directory made/a.c").lacks("//\"");
}

#[test]
fn each_half_of_coverage_writes_its_own_file() {
    for (flags, files) in [
        ("--coverage", "a.c a.gcda a.gcno a.o a.out\n"),
        ("-fprofile-arcs", "a.c a.gcda a.o a.out\n"),
        ("--coverage -fno-test-coverage", "a.c a.gcda a.o a.out\n"),
        ("-ftest-coverage", "a.c a.gcno a.o a.out\n"),
    ] {
        let here = Workspace::with(&[("a.c", "int main(void) { return 0; }")]);
        assert_eq!(here.run(&format!("kilncc {flags} -c a.c && kilncc {flags} a.o && ./a.out && echo *")), files);
        here.run("readelf -SW a.o").lacks(".debug_");
    }
}

#[test]
fn a_whole_program_exports_only_what_it_must() {
    let source = "int count; int step(void) { return ++count; } int unused(void) { return 7; }
        __attribute__((used)) int kept(void) { return 1; } int main(void) { return step() - 1; }";
    let here = Workspace::with(&[("a.c", source)]);
    let symbols = here.run("kilncc -fwhole-program -c a.c && kilncc a.o && ./a.out && nm a.o");
    symbols.has("T main").has("T kept").has("t step").has("b count").lacks("unused");
}

#[test]
fn unused_static_variables_are_kept_on_request() {
    let source = "static const char version[] = \"1.0\"; static int folded = 3; int f(void) { return folded; }";
    assembly("-O2", source).lacks("version").lacks("folded");
    for flag in ["-fno-toplevel-reorder", "-fno-unit-at-a-time"] {
        assembly(&format!("-O2 {flag}"), source).has("version:").has("folded:");
    }
}

#[test]
fn each_vectorizer_can_be_turned_on_and_off() {
    let looping = "int f(int *p, long n) { int s = 0; for (long i = 0; i < n; i++) s += p[i]; return s; }";
    let straight = "void f(int *p) { p[0]++, p[1]++, p[2]++, p[3]++; }";
    for level in ["-O2", "-O3"] {
        for (source, flag) in [(looping, "-fno-vectorize"), (straight, "-fno-slp-vectorize")] {
            assembly(level, source).has("xmm");
            assembly(&format!("{level} {flag}"), source).lacks("xmm");
            assembly(&format!("{level} -fno-tree-vectorize"), source).lacks("xmm");
        }
    }
    for source in [looping, straight] {
        assembly("-O1", source).lacks("xmm");
        assembly("-O1 -ftree-vectorize", source).has("xmm");
    }
}

#[test]
fn a_debugger_finds_split_debug_information() {
    let here = Workspace::with(&[("a.c", "struct point { int x, y; } origin = {3, 4}; int main(void) { return 0; }")]);
    for flags in ["-g", "-gdwarf-4 -O2 --unit-size=1"] {
        here.run(&format!("mkdir -p out && kilncc {flags} -gsplit-dwarf -c a.c -o out/a.o && kilncc out/a.o"));
        here.run("llvm-dwarfdump-22 --debug-info out/a.o").has("out/a.dwo").lacks("DW_TAG_member");
        here.run("gdb -batch -nx -ex 'print origin' a.out").has("{x = 3, y = 4}");
    }
    assert_eq!(here.run("rm -r out a.out && kilncc -gsplit-dwarf -c a.c && echo *"), "a.c a.o\n");
}

#[test]
fn debug_information_has_what_was_asked() {
    let here = Workspace::with(&[("a.c", "typedef struct { int idle; } spare; int f(int x) { return x + 1; }")]);
    let dump = |flags: &str| here.run(&format!("kilncc -g {flags} -c a.c && llvm-dwarfdump-22 --all a.o"));
    dump("-fwrapv").lacks("idle").lacks("-fwrapv").lacks(".debug_names").lacks(".debug_gnu_pubnames");
    dump("-fno-eliminate-unused-debug-types").has("idle");
    dump("-fwrapv -grecord-gcc-switches").has(" -g -fwrapv");
    dump("-ggnu-pubnames").has(".debug_gnu_pubnames");
    let place = |flags: &str| here.run(&format!("kilncc -g {flags} -c a.c && llvm-symbolizer-22 --obj=a.o 10"));
    place("").lacks("a.c:1:0");
    place("-gno-column-info").has("a.c:1:0");
}
