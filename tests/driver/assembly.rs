//! `asm` in a C file: the options that reach it, and what the optimizer may do with it.

use crate::support::workspace::{Printed, Workspace};

#[test]
fn included_files_are_searched_for() {
    let source = r#"
        __asm__(".pushsection .rodata; .globl blob; blob: .incbin \"blob.bin\"; .popsection");
        extern const char blob[];
        int main(void) {
            int value;
            __asm__(".include \"load.inc\"" : "=a"(value));
            return blob[0] != 'h' || value != 42;
        }"#;
    let here =
        Workspace::with(&[("a.c", source), ("assets/blob.bin", "hello"), ("assets/load.inc", "movl $42, %eax\n")]);
    for flags in ["-Iassets", "-Wa,-Iassets -O2", "-Xassembler -I -Xassembler assets", "-Iassets -flto"] {
        here.run(&format!("kilncc {flags} a.c && ./a.out"));
    }
    here.write("assets/load.inc", ".include \"inner.inc\"\n");
    here.write("assets/inner.inc", "movl $42, %eax\n");
    here.run("kilncc -Iassets a.c && ./a.out && kilncc -Iassets -S a.c");
    here.fail("kilncc a.c").has("blob.bin");
    here.fail("kilncc -Wa,-I a.c").has("needs a value");
}

#[test]
fn symbols_can_be_defined() {
    let source = r#"int main(void) { int value; __asm__("movl $ANSWER, %0" : "=r"(value)); return value != 42; }"#;
    Workspace::with(&[("a.c", source)]).run("kilncc -Wa,--defsym,ANSWER=42 a.c && ./a.out");
}

#[test]
fn warnings_can_be_fatal_or_silent() {
    let here = Workspace::with(&[("a.c", r#"__asm__(".warning \"mind\"");"#), ("a.s", ".warning \"mind\"\n")]);
    for file in ["a.c", "a.s"] {
        here.run(&format!("kilncc -c {file} 2>&1")).has("mind");
        here.run(&format!("kilncc -c -Wa,-W {file} 2>&1")).lacks("mind");
        here.fail(&format!("kilncc -c -Wa,--fatal-warnings {file}")).has("mind");
    }
}

#[test]
fn relocations_can_be_kept_from_relaxing() {
    let here = Workspace::with(&[("a.c", "extern int far; int *get(void) { return &far; }")]);
    here.run("kilncc -c -fPIC a.c && readelf -rW a.o").has("GOTPCRELX");
    here.run("kilncc -c -fPIC -Wa,-mrelax-relocations=no a.c && readelf -rW a.o").has("GOTPCREL ");
}

#[test]
fn only_pure_statements_are_merged() {
    let count = |statement: &str| {
        let source = format!(
            "int cell; void use(int);
             static int get(void) {{ int value; {statement}; return value; }}
             void twice(void) {{ use(get()); use(get()); }}"
        );
        Workspace::with(&[("a.c", &source)]).run("kilncc -O2 -S -o - a.c").matches("marker").count()
    };
    assert_eq!(count(r##"__asm__("# marker" : "=r"(value) : : "xmm0")"##), 1);
    assert_eq!(count(r##"__asm__ volatile("# marker" : "=r"(value))"##), 2);
    assert_eq!(count(r##"__asm__("# marker" : "=r"(value) : "m"(cell))"##), 2);
    assert_eq!(count(r##"__asm__("# marker" : "=r"(value) : : "memory")"##), 2);
}

#[test]
fn preprocessing_keeps_touching_tokens_together() {
    let source = "#define HOT(name) *(.data..hot .text..name) a::b 0b1'0\n#define DOT .\nHOT(fast) DOT.DOT\n";
    let printed = Workspace::with(&[("a.S", source)]).run("kilncc -E -P a.S");
    assert_eq!(printed.trim(), "*(.data..hot .text..fast) a::b 0b1'0 .. .");
}
