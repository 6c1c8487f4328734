//! Options hold when the linker makes the code.

use crate::support::workspace::{Printed, Workspace};

const KINDS: [&str; 2] = ["-flto", "-flto=thin"];

/// What `reader` prints of a library made from `source`, for each kind of bitcode.
fn linked(source: &str, compiling: &str, linking: &str, reader: &str) -> [String; 2] {
    let here = Workspace::with(&[("a.c", source)]);
    KINDS.map(|kind| {
        here.run(&format!("kilncc -O2 -fPIC {kind} {compiling} -c a.c"));
        here.run(&format!("kilncc -O2 -shared -nostdlib {kind} {linking} a.o -o a.so && {reader} a.so"))
    })
}

#[test]
fn the_code_model_is_in_the_bitcode() {
    let program = "char a[3ul << 30], b[3ul << 30];
        int main(int n, char **v) { volatile char *p = a, *q = b; p[n] = 1; q[n] = 2; return p[n] + q[n]; }";
    let here = Workspace::with(&[("a.c", program), ("b.c", "int other;")]);
    for kind in KINDS {
        here.run(&format!("kilncc -O2 {kind} -mcmodel=medium -c a.c && kilncc {kind} -mcmodel=small -c b.c"));
        here.run("kilncc a.o b.o && readelf -SW a.out").has(".lbss");
    }
}

#[test]
fn options_hold_that_only_the_compile_was_given() {
    let clear = "void f(int *p, long n) { for (long i = 0; i < n; i++) p[i] = 0; }";
    let sum = "int f(int *p, long n) { int s = 0; for (long i = 0; i < n; i++) s += p[i]; return s; }";
    let calls = "void g(int); void f(void) { for (int i = 0; i < 4; i++) g(i); }";
    for (source, option, reader, sign) in [
        (clear, "-fno-tree-loop-distribute-patterns", "nm", "memset"),
        (sum, "-fno-vectorize -fno-unroll-loops", "objdump -d", "xmm"),
        (calls, "-fno-unroll-loops", "objdump -d", "$0x3,%edi"),
        ("int zero;", "-fno-zero-initialized-in-bss", "nm", "B zero"),
    ] {
        for text in linked(source, "", "", reader) {
            text.has(sign);
        }
        for text in linked(source, option, "", reader) {
            text.lacks(sign);
        }
    }
}

#[test]
fn options_hold_that_the_link_was_given_too() {
    let local = "_Thread_local int t; int f(void) { return t; }";
    let branches = "int g(void); int f(int n) { if (n) return g() + 1; return g() * 3; }";
    for (source, option, reader, sign) in [
        (local, "-femulated-tls", "nm", "__emutls_get_address"),
        (local, "-mtls-dialect=gnu2", "readelf -rW", "R_X86_64_TLSDESC"),
        (branches, "-mllvm -align-all-functions -mllvm 9", "readelf -SW", " 512\n"),
    ] {
        for text in linked(source, option, option, reader) {
            text.has(sign);
        }
    }
}

#[test]
fn file_scope_assembly_has_the_processors_instructions() {
    for (target, instruction) in [
        ("aarch64-linux-gnu -march=armv8-a+crc", "crc32w w0, w0, w1"),
        ("riscv64-linux-gnu", "fadd.d fa0, fa0, fa1"),
        ("armv7-linux-gnueabihf -mfpu=neon", "vadd.i32 q0, q0, q1"),
        ("s390x-linux-gnu", "popcnt %r1, %r2"),
    ] {
        let (source, options) = (format!("__asm__(\".text; {instruction}\");"), format!("--target={target}"));
        let reader = if target.starts_with("s390x") { "llvm-objdump-22 -d --mcpu=z196" } else { "llvm-objdump-22 -d" };
        for text in linked(&source, &options, &options, reader) {
            text.replace('\t', " ").has(instruction);
        }
    }
}

#[test]
fn a_fat_object_serves_both_kinds_of_link() {
    let main = "int twice(int); int main(void) { return twice(21) - 42; }";
    let here = Workspace::with(&[("a.c", main), ("b.c", "int twice(int x) { return x * 2; }")]);
    for kind in KINDS {
        here.run(&format!("kilncc -O2 {kind} -ffat-lto-objects -c a.c b.c && readelf -SW b.o")).has(".llvm.lto");
        here.run("kilncc a.o b.o && ./a.out && nm a.out").has("twice");
        here.run("kilncc -fuse-ld=bfd a.o b.o && ./a.out && readelf -SW a.out").lacks(".llvm.lto");
        here.run(&format!("kilncc -O2 {kind} a.o b.o && ./a.out && objdump --disassemble=main a.out")).lacks("twice");
    }
}
