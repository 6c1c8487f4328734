//! Options that must show in the generated code.

use crate::support::cases;
use crate::support::platforms::X86_64;
use crate::support::workspace::{Printed, Workspace};

/// The assembly that `flags` give for `source`.
fn assembly(flags: &str, source: &str) -> String {
    Workspace::with(&[("a.c", source)]).run(&format!("kilncc {flags} -S a.c -o -"))
}

#[test]
fn distribution_flags_take_effect() {
    let source = "#include <string.h>\nvoid use(char *);\nvoid f(char *s) { char b[20000]; strcpy(b, s); use(b); }";
    let flags = "-O2 -g -pipe -Wall -Werror=format-security -Wp,-U_FORTIFY_SOURCE,-D_FORTIFY_SOURCE=3 -Wdate-time \
        -fexceptions -grecord-gcc-switches -fstack-protector-strong -m64 -mtune=generic -fasynchronous-unwind-tables \
        -fstack-clash-protection -fcf-protection -fno-omit-frame-pointer -mno-omit-leaf-frame-pointer";
    assembly(flags, source)
        .has("__strcpy_chk")
        .has("__stack_chk_fail")
        .has("endbr64")
        .has("$4096, %rsp")
        .has("%rsp, %rbp");
    assembly("-O2", source).lacks("_chk").lacks("endbr64").lacks("$4096, %rsp").lacks("%rsp, %rbp");
}

#[test]
fn symbols_and_sections_follow_the_options() {
    let source = "int zero; int one = 1; int f(void) { return one; }";
    assembly("-ffunction-sections -fdata-sections", source).has(".text.f").has(".data.one");
    assembly("-fvisibility=hidden", source).has(".hidden\tf");
    assembly("-fcommon", source).has(".comm\tzero");
    assembly("-O2 -fPIC", source).has("one@GOTPCREL");
    assembly("-fno-asynchronous-unwind-tables", source).lacks(".cfi_startproc");
    assembly("-O2 -fPIC -fno-plt", "void g(void); void f(void) { g(); }").has("g@GOTPCREL");
}

#[test]
fn thread_local_models_are_chosen() {
    let source = "extern _Thread_local int t; int f(void) { return t; }";
    assembly("-O2 -fPIC", source).has("@TLSGD");
    assembly("-O2 -fPIC -ftls-model=initial-exec", source).has("@GOTTPOFF");
}

#[test]
fn floating_point_liberties_are_opt_in() {
    let fused = "double f(double a, double b, double c) { return a * b + c; }";
    assembly("-O2 -mfma", fused).has("vfmadd");
    assembly("-O2 -mfma -ffp-contract=off", fused).lacks("vfmadd");
    let third = "double f(double a) { return a / 3; }";
    assembly("-O2", third).has("divsd");
    assembly("-O2 -ffast-math", third).lacks("divsd");
}

#[test]
fn library_calls_are_kept_on_request() {
    let source = "unsigned long strlen(const char *); unsigned long f(void) { return strlen(\"abc\"); }";
    assembly("-O2", source).lacks("strlen");
    for flag in ["-fno-builtin", "-fno-builtin-strlen", "-ffreestanding"] {
        assembly(&format!("-O2 {flag}"), source).has("strlen");
    }
}

#[test]
fn meanings_follow_the_options() {
    let program = r#"
        #include <limits.h>
        #include <stdio.h>
        __attribute__((noinline)) int grows(int x) { return x + 1 > x; }
        __attribute__((noinline)) int punned(int *i, float *f) { *i = 1; *f = 0; return *i; }
        int main(void) {
            volatile int most = INT_MAX;
            int cell;
            printf("%d %d %d %zu\n", grows(most), punned(&cell, (float *)&cell), (char)200, sizeof(enum { A }));
        }
    "#;
    let here = Workspace::with(&[("a.c", program)]);
    assert_eq!(
        here.run("kilncc -O2 -fwrapv -fno-strict-aliasing -funsigned-char -fshort-enums a.c; ./a.out"),
        "0 0 200 1\n"
    );
    here.run("kilncc -ftrapv a.c; if ./a.out; then exit 1; fi");
}

#[test]
fn cleanups_run_when_a_thread_exits() {
    let program = r#"
        #include <pthread.h>
        #include <stdio.h>
        static void done(int *unused) { puts("cleaned"); }
        static void *work(void *unused) { __attribute__((cleanup(done))) int guard; pthread_exit(0); }
        int main(void) { pthread_t thread; pthread_create(&thread, 0, work, 0); pthread_join(thread, 0); }
    "#;
    Workspace::with(&[("a.c", program)]).run("kilncc -fexceptions -pthread a.c; ./a.out").has("cleaned");
}

#[test]
fn every_level_makes_a_working_program() {
    let here = Workspace::with(&[("a.c", include_str!("../../examples/mandelbrot.c"))]);
    here.run("for level in '' 0 1 2 3 s z g fast; do kilncc -O$level -march=native -Wall -Werror a.c; ./a.out | grep @@@; done");
}

#[test]
fn the_directory_does_not_show_under_a_prefix_map() {
    let source = "const char *name = __FILE__; int f(int x) { return x; }";
    let here = Workspace::with(&[("one/a.c", source), ("one/b.S", "g: ret\n")]);
    here.run("cp -R one real; ln -s real other");
    here.run("for d in one other; do (cd $d; kilncc -O2 -g -ffile-prefix-map=$PWD=. -c $PWD/a.c b.S); done");
    here.run("cmp one/a.o other/a.o; cmp one/b.o other/b.o");
}

#[test]
fn what_a_target_cannot_do_is_an_ordinary_error() {
    let here = Workspace::with(&[("a.c", "void *f(void) { return __builtin_frame_address(1); }\n")]);
    here.fail("kilncc --target=s390x-linux-gnu -c a.c").has("a.c:1:").has("does not exist on s390x");
    here.fail("kilncc --target=arm-none-eabi -mcpu=arm7tdmi -c a.c").has("needs armv6 or later");
}

#[test]
fn armv6_reads_a_packed_member_by_bytes() {
    let source = "struct __attribute__((packed)) p { char c; int x; };\nint f(struct p *p) { return p->x; }\n";
    Workspace::with(&[("a.c", source)])
        .run("kilncc --target=arm-none-eabi -mcpu=arm1176jzf-s -O2 -S a.c -o -")
        .has("ldrb");
}

#[test]
fn optnone_keeps_a_function_from_the_optimizer() {
    let here =
        Workspace::with(&[("a.c", "ATTRIBUTE int f(int x) { for (int i = 0; i < 3; i++) x += i; return x; }\n")]);
    for level in ["-O1", "-O2"] {
        let compile = |attribute| here.run(&format!("kilncc {level} '-DATTRIBUTE={attribute}' -S -emit-llvm a.c -o -"));
        assert!(!compile("").contains("alloca"));
        compile("__attribute__((optnone))").has("alloca");
    }
}

/// With an option for LLVM, its code generator runs every pass.
#[test]
fn the_passes_left_out_of_unoptimized_builds_would_change_nothing() {
    let workspace = Workspace::with(&[]);
    for case in cases::in_folder("run").filter(|case| cases::is_for(case, &X86_64)) {
        for flags in ["-fcf-protection -fstack-protector-all", "-g"] {
            let compile = format!(
                "kilncc -w -c '{}' {} {flags}",
                case.display(),
                cases::setting(&case, "flags:").unwrap_or_default().join(" ")
            );
            workspace.run(&format!("{compile} -o a.o; {compile} -mllvm -x86-asm-syntax=att -o b.o; cmp a.o b.o"));
        }
    }
}
