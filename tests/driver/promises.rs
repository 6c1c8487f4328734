//! What LLVM is told of a program is no more than the source and the options promise.

use crate::support::workspace::{Printed, Workspace};

fn llvm(flags: &str, source: &str) -> String {
    Workspace::with(&[("a.c", source)]).run(&format!("kilncc -w {flags} -S -emit-llvm a.c -o -"))
}

#[test]
fn a_function_that_is_not_builtin_may_do_anything() {
    let source = "void *malloc(__SIZE_TYPE__); extern int used;\n\
        int f(void) { int before = used; void *volatile p = malloc(1); return used - before; }";
    llvm("-O2", source).has("ret i32 0");
    for flag in ["-fno-builtin", "-fno-builtin-malloc", "-ffreestanding"] {
        llvm(&format!("-O2 {flag}"), source).lacks("ret i32 0");
    }
}

#[test]
fn no_builtin_keeps_a_call_with_constant_arguments() {
    let source =
        "__SIZE_TYPE__ strlen(const char *); __attribute__((no_builtin)) int f(void) { return strlen(\"abc\"); }";
    llvm("-O2", source).has("@strlen(");
}

#[test]
fn counting_the_zeros_of_zero_gives_the_width_where_the_processor_does() {
    let source = "int f(unsigned x) { return x ? 0 : __builtin_clz(x) + __builtin_ctz(x) != 64; }";
    for target in ["aarch64-linux-gnu", "armv7-linux-gnueabihf", "powerpc64le-linux-gnu", "wasm32-wasip1"] {
        llvm(&format!("--target={target}"), source).has("i1 false)").lacks("i1 true)");
    }
}

#[test]
fn a_volatile_bit_field_is_accessed_as_its_declared_type() {
    let accesses = |declaration: &str, statement: &str| {
        llvm("--target=riscv32-unknown-elf -O2", &format!("{declaration} *r; void f(void) {{ {statement}; }}"))
    };
    let registers = "volatile struct { unsigned data : 32, enable : 1, rest : 31, status : 32; }";
    accesses(registers, "r->enable = 1").has("load volatile i32").has("store volatile i32");
    accesses(registers, "r->data = 1").lacks("load volatile").has("store volatile i32");
    accesses("struct { volatile unsigned char a : 4, b : 4, c : 8; }", "r->b = 1").has("store volatile i8");
    // The neighbour may belong to another thread.
    accesses("struct { volatile unsigned a : 4; char neighbour; }", "r->a = 1").has("store volatile i8");
}

#[test]
fn a_cast_keeps_the_alignment_of_its_object_unless_the_access_must_be_single() {
    let load = |value: &str| {
        let types = "struct bytes { char b[8]; }; struct __attribute__((packed)) packed { char c; int i; };";
        llvm("-O2", &format!("{types} int f(struct bytes *b, struct packed *p, char *c) {{ return {value}; }}"))
    };
    load("*(int *)(b->b + 4)").has("align 1,").lacks("align 4");
    load("*(volatile int *)&p->i").has("align 1,").lacks("align 4");
    load("*(volatile int *)&b->b[4]").has("align 4");
    load("*(int *)&c[4]").has("align 4");
}

#[test]
fn abs_overflows_as_the_options_say() {
    let source = "int abs(int); int f(int x) { return abs(x) < 0; }";
    llvm("-O2", source).has("ret i32 0");
    llvm("-O2 -fwrapv", source).lacks("ret i32 0");
    llvm("-O2 -ftrapv", source).has("llvm.trap");
}
