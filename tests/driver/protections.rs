//! The sets of hardening options that distributions use, and the effect of each on a program that runs.

use crate::support::workspace::{Printed, Workspace};

const AARCH64: &str = "--target=aarch64-linux-gnu";

/// The status with which a shell reports `SIGABRT`.
const ABORTED: i32 = 134;

/// Copies its argument into an array that ends a structure, in a block that has room for it.
const LAST_MEMBER: &str = "#include <stdlib.h>
    #include <string.h>
    struct record { int id; char name[LENGTH]; };
    struct record *volatile made;
    int main(int count, char **words) {
        made = malloc(100);
        struct record *record = made;
        strcpy(record->name, words[count - 1]);
        return strcmp(record->name, words[count - 1]) != 0;
    }";

#[test]
fn each_distribution_s_options_build_a_protected_program() {
    let debian = "-g -O2 -Werror=implicit-function-declaration -ffile-prefix-map=$PWD=. -flto=auto -ffat-lto-objects \
        -fstack-protector-strong -fstack-clash-protection -Wformat -Werror=format-security -Wdate-time \
        -D_FORTIFY_SOURCE=2 -Wl,-z,relro -Wl,-z,now";
    let fedora = "-O2 -flto=auto -ffat-lto-objects -fexceptions -g -grecord-gcc-switches -pipe -Wall \
        -Werror=format-security -Wp,-U_FORTIFY_SOURCE,-D_FORTIFY_SOURCE=3 -Wp,-D_GLIBCXX_ASSERTIONS \
        -fstack-protector-strong -fasynchronous-unwind-tables -fstack-clash-protection -fno-omit-frame-pointer \
        -mno-omit-leaf-frame-pointer -Wl,-z,relro -Wl,--as-needed -Wl,-z,now -Wl,--build-id=sha1";
    let nixpkgs = "-O2 -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=3 -fstack-protector-strong --param ssp-buffer-size=4 \
        -fstack-clash-protection -fstrict-flex-arrays=1 -fzero-call-used-regs=used-gpr -ftrivial-auto-var-init=zero \
        -fno-strict-overflow -fno-strict-aliasing -fPIC -Wformat -Wformat-security -Werror=format-security \
        -Wl,-z,relro,-z,now";
    let openssf = "-O2 -Wall -Wformat -Wformat=2 -Wconversion -Wimplicit-fallthrough -Werror=format-security \
        -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=3 -D_GLIBCXX_ASSERTIONS -fstrict-flex-arrays=3 -fstack-clash-protection \
        -fstack-protector-strong -Wl,-z,nodlopen -Wl,-z,noexecstack -Wl,-z,relro -Wl,-z,now -Wl,--as-needed \
        -Wl,--no-copy-dt-needed-entries -Wtrampolines -Wbidi-chars=any -fPIE -pie -fno-delete-null-pointer-checks \
        -fno-strict-overflow -fno-strict-aliasing -ftrivial-auto-var-init=zero -fzero-init-padding-bits=all \
        -Werror=implicit -Werror=incompatible-pointer-types -Werror=int-conversion -fexceptions";
    let program = "#include <stdio.h>\n#include <string.h>
        int main(int count, char **words) { char text[8]; strcpy(text, words[count - 1]); return puts(text) < 0; }";
    let here = Workspace::with(&[("a.c", program)]);
    let machines = [
        ("-fcf-protection -mtls-dialect=gnu2", "", "IBT, SHSTK"),
        (&format!("{AARCH64} -mbranch-protection=standard"), "qemu-aarch64 -L /usr/aarch64-linux-gnu", "BTI, PAC, GCS"),
    ];
    for set in [debian, fedora, nixpkgs, openssf, "-O2 -fhardened"] {
        for (machine, runner, marks) in machines {
            here.run(&format!("kilncc -Werror {set} {machine} -c a.c; llvm-readelf-22 -n a.o")).has(marks);
            here.run(&format!("kilncc -Werror {set} {machine} a.o; llvm-readelf-22 -dl --dyn-syms a.out"))
                .has("GNU_RELRO")
                .has("BIND_NOW")
                .has(" PIE")
                .has("__stack_chk_fail");
            here.run(&format!("{runner} ./a.out short")).has("short");
            let overflow = format!("ulimit -c 0; {runner} ./a.out much-too-long || exit $?");
            here.run_to_status(&overflow, ABORTED).has("buffer overflow detected");
        }
    }
}

#[test]
fn other_options_prevail_over_the_hardened_set() {
    let here = Workspace::with(&[("a.c", "int f(void) { int x; return *(volatile int *)&x; }")]);
    here.run("kilncc -O1 -fhardened -dM -E a.c").has("_FORTIFY_SOURCE 3").has("__SSP_STRONG__").has("__CET__ 3");
    here.run("kilncc -fhardened -dM -E a.c").lacks("_FORTIFY_SOURCE");
    here.run("kilncc -O1 -D_FORTIFY_SOURCE=1 -fno-stack-protector -fcf-protection=none -fhardened -dM -E a.c")
        .has("_FORTIFY_SOURCE 1")
        .lacks("__SSP")
        .lacks("__CET__");
    here.run("kilncc -ftrivial-auto-var-init=pattern -fhardened -O1 -S a.c -o -").has("-1431655766");
    here.fail("kilncc --target=wasm32-wasi -fhardened -c a.c").has("-fhardened is not supported");
}

#[test]
fn the_level_decides_which_last_members_are_checked() {
    let subscript = "struct record { int id; char name[LENGTH]; };
        int get(struct record *record, int at) { return record->name[at]; }
        int known(struct record *record) { return record->name[9]; }";
    let here = Workspace::with(&[("copy.c", LAST_MEMBER), ("subscript.c", subscript)]);
    for (length, first_checking) in [("4", 1), ("1", 2), ("0", 3), ("", 4)] {
        for level in 0..4 {
            let options = format!("-DLENGTH={length} -fstrict-flex-arrays={level}");
            let text = here.run(&format!("kilncc {options} -fsanitize=array-bounds -S subscript.c -o -"));
            assert_eq!(text.contains("__ubsan_handle_out_of_bounds"), level >= first_checking, "{options}");
            assert_eq!(text.contains("[-Warray-bounds]"), level >= first_checking, "{options}");
        }
    }
    here.run("kilncc -O2 -D_FORTIFY_SOURCE=2 -DLENGTH=4 copy.c; ./a.out longer");
    for fortify in [2, 3] {
        here.run(&format!(
            "kilncc -O2 -D_FORTIFY_SOURCE={fortify} -DLENGTH=4 -fstrict-flex-arrays copy.c; ./a.out abc"
        ));
        here.run_to_status("ulimit -c 0; ./a.out abcd || exit $?", ABORTED).has("buffer overflow detected");
    }
    here.fail("kilncc -fstrict-flex-arrays=4 -c copy.c").has("the choices are 0, 1, 2, 3");
}

#[test]
fn string_functions_stop_at_a_member_and_memory_functions_do_not() {
    let program = "#include <string.h>
        struct pair { char first[4], second[12]; } pair;
        int main(int count, char **words) {
            memcpy(pair.first, words[1], strlen(words[1]) + 1);
            strcpy((char *)(struct pair *)pair.first, words[1]);
            strcpy(pair.second, words[1]);
            if (count > 2) strcpy(&pair.first[1], words[1]);
        }";
    let here = Workspace::with(&[("a.c", program)]);
    here.run("kilncc -O2 -D_FORTIFY_SOURCE=1 a.c; ./a.out abcdef again");
    here.run("kilncc -O2 -D_FORTIFY_SOURCE=2 a.c; ./a.out abcdef; ./a.out ab again");
    here.run_to_status("ulimit -c 0; ./a.out abc again || exit $?", ABORTED).has("buffer overflow detected");
}

#[test]
fn a_function_leaves_nothing_in_the_registers_that_it_clears() {
    let callee = "ATTRIBUTE long add(long a, long b) { return a + b; }";
    let caller = r#"#include <stdio.h>
        int main(void) {
            long first = 1, second = 2, unused = 3;
            __asm__ volatile("call add" : "+D"(first), "+S"(second), "+c"(unused)
                : : "rax", "rdx", "r8", "r9", "r10", "r11", "memory");
            printf("%ld %ld %ld", first, second, unused);
        }"#;
    let here = Workspace::with(&[("add.c", callee), ("main.c", caller)]);
    here.run("kilncc -c main.c");
    let own = |registers: &str| format!("-DATTRIBUTE='__attribute__((zero_call_used_regs(\"{registers}\")))'");
    for (options, left) in [
        ("-DATTRIBUTE=".to_owned(), "1 2 3"),
        ("-DATTRIBUTE= -fzero-call-used-regs=used-gpr".to_owned(), "0 0 3"),
        ("-DATTRIBUTE= -fzero-call-used-regs=all".to_owned(), "0 0 0"),
        ("-DATTRIBUTE= -fzero-call-used-regs=all -fzero-call-used-regs=skip".to_owned(), "1 2 3"),
        (own("all-gpr-arg"), "0 0 0"),
        (own("skip") + " -fzero-call-used-regs=all", "1 2 3"),
    ] {
        assert_eq!(here.run(&format!("kilncc -O2 {options} add.c main.o; ./a.out")), left, "{options}");
    }
    here.run(&format!("kilncc {AARCH64} -O2 {} -S add.c -o -", own("used-gpr"))).has("x1, #0");
    here.fail(&format!("kilncc {} -c add.c", own("some"))).has("zero_call_used_regs");
    here.fail("kilncc --target=riscv64-linux-gnu -fzero-call-used-regs=all -c add.c").has("not supported for riscv64");
}

#[test]
fn clearing_all_registers_spares_the_result() {
    let program = "long double twice(long double x) { return 2 * x; }
        _Complex long double turned(_Complex long double z) { return -z; }
        int main(void) { return twice(2) != 4 || __imag__ turned(__builtin_complex(1.0L, 2.0L)) != -2; }";
    let here = Workspace::with(&[("a.c", program), ("f.c", "void f(void) {}")]);
    for options in ["=all", "=used", "=all -O2 -fno-inline", "=used -O2 -fno-inline", "=all -m32 -static"] {
        here.run(&format!("kilncc -fzero-call-used-regs{options} a.c; ./a.out"));
    }
    here.run("kilncc -fzero-call-used-regs=all -S f.c -o -").has("fldz").has("xmm15");
    here.run("kilncc -fzero-call-used-regs=all -mgeneral-regs-only -S f.c -o -").lacks("fldz").has("%r11d");
}

#[test]
fn the_stack_guard_is_read_from_where_it_is_said_to_be() {
    let program = "unsigned long __stack_chk_guard = 0x1234;
        __attribute__((noinline)) void change(void) { __stack_chk_guard++; }
        int main(void) { change(); }";
    let here = Workspace::with(&[("a.c", program), ("f.c", "void f(void) {}")]);
    here.run("kilncc -fstack-protector-all a.c; ./a.out");
    for options in ["", "-O2 -flto", "-O2 --unit-size=1"] {
        here.run(&format!("kilncc {options} -fstack-protector-all -mstack-protector-guard=global a.c"));
        here.run_to_status("ulimit -c 0; ./a.out || exit $?", ABORTED).has("stack smashing detected");
    }

    let guard = "-mstack-protector-guard";
    for (options, access) in [
        (format!("{guard}-reg=gs {guard}-offset=0x40"), "%gs:64"),
        (format!("-m32 -fno-pic {guard}=tls {guard}-reg=fs {guard}-symbol=canary"), "%fs:canary"),
        (format!("{AARCH64} {guard}=sysreg {guard}-reg=sp_el0 {guard}-offset=1200"), "#1200]"),
        (format!("--target=armv7-linux-gnueabihf {guard}=tls {guard}-offset=1200"), "#1200]"),
        (format!("--target=riscv64-linux-gnu {guard}=tls {guard}-reg=tp {guard}-offset=1200"), "1200(tp)"),
        (format!("--target=powerpc64le-linux-gnu {guard}=tls {guard}-reg=r13 {guard}-offset=1200"), "1200(13)"),
    ] {
        for level in ["-O0", "-O2"] {
            here.run(&format!("kilncc {level} -fstack-protector-all {options} -S f.c -o -")).has(access);
        }
    }
    here.fail(&format!("kilncc {guard}=sysreg -c f.c")).has("is not supported for x86_64");
    here.fail(&format!("kilncc --target=powerpc64le-linux-gnu {guard}=global -c f.c")).has("is not supported");
    here.fail(&format!("kilncc {guard}-reg=rax -c f.c")).has("-reg=rax is not supported");
    here.fail(&format!("kilncc {AARCH64} {guard}=sysreg -c f.c")).has("needs '-mstack-protector-guard-offset='");
}

#[test]
fn returns_can_be_signed_with_the_second_key() {
    let here = Workspace::with(&[("a.c", "void g(void); int f(void) { g(); return 1; }")]);
    here.run(&format!("kilncc {AARCH64} -march=armv8.3-a -mbranch-protection=pac-ret+b-key -S a.c -o -"))
        .has("pacibsp");
    here.run(&format!("kilncc {AARCH64} -mbranch-protection=pac-ret+leaf+b-key+gcs -dM -E a.c"))
        .has("__ARM_FEATURE_PAC_DEFAULT 6")
        .has("__ARM_FEATURE_GCS_DEFAULT 1");
    here.fail(&format!("kilncc {AARCH64} -mbranch-protection=b-key -c a.c")).has("unknown protection 'b-key'");
}

#[test]
fn files_of_options_add_to_the_command_line() {
    let here = Workspace::with(&[
        ("a.c", "int main(void) {}"),
        ("hard.cfg", "# Not an option\n-fstack-protector-all \\\n -DHOME=<CFGDIR>\n"),
        ("fixed.specs", "*self_spec:\n+ %{!shared:%{!fPIC|fPIE:-fno-PIE -no-pie}}\n\n*link:\n+ %{O*:-z now}\n"),
        ("plugin.specs", "*cc1_options:\n+ %{!iplugindir*:%:find-plugindir()} -fplugin=annobin\n"),
        ("libc.specs", "*startfile:\ncrt0.o\n"),
    ]);
    here.run("kilncc --config=hard.cfg -dM -E a.c").has("__SSP_ALL__").has("#define HOME .");
    here.run("kilncc -fno-stack-protector --config hard.cfg -dM -E a.c").lacks("__SSP");
    here.run("kilncc -specs=fixed.specs a.c; readelf -hd a.out").has("EXEC (").lacks("NOW");
    here.run("kilncc -specs=fixed.specs -O2 -fPIC a.c; readelf -hd a.out").has("DYN (").has("NOW");
    here.fail("kilncc -specs=plugin.specs a.c").has("in the spec file 'plugin.specs': '%:find-plugindir()' is not");
    here.fail("kilncc -specs=libc.specs a.c").has("'*startfile:' is not supported");
    here.fail("kilncc --config=absent.cfg a.c").has("absent.cfg");
    here.fail("kilncc -specs=fixed.specs -c a.c -o fixed.specs").has("fixed.specs");
}

#[test]
fn the_level_decides_which_changes_of_direction_are_reported() {
    let here =
        Workspace::with(&[("a.c", "#include \"a.h\"\n"), ("a.h", "// \u{2067}paired\u{2069}\n// \u{202e}open\n")]);
    for (option, count) in [("", 0), ("-Wbidi-chars=none", 0), ("-Wbidi-chars=unpaired", 1), ("-Wbidi-chars=any", 3)] {
        assert_eq!(here.run(&format!("kilncc {option} -fsyntax-only a.c")).matches("[-Wbidi-chars]").count(), count);
    }
}
