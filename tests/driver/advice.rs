//! Code that works, though an attribute, a pragma or a missing register is worth a word, builds even under `-Werror`.

use crate::support::workspace::{Printed, Workspace};

#[test]
fn only_its_own_name_makes_advice_an_error() {
    for (flags, name, source) in [
        ("", "ignored-attributes", r#"__attribute__((symver("f"))) void f(void) {}"#),
        ("", "ignored-attributes", r#"__attribute__((symver("f g@V"))) void f(void) {}"#),
        ("", "ignored-attributes", r#"__attribute__((symver("f@@V"))) void f(void); void g(void) { f(); }"#),
        ("", "ignored-attributes", "__attribute__((optimize(O2))) void f(void) {}"),
        ("", "ignored-attributes", "__attribute__((no_builtin(memcpy))) void f(void) {}"),
        ("", "ignored-attributes", "int v __attribute__((copy(absent)));"),
        ("", "ignored-attributes", "struct s { int n; char a[3] __attribute__((counted_by(n))); };"),
        ("", "ignored-attributes", "#pragma GCC optimize(\"align-functions\")\nvoid f(void) {}"),
        ("", "ignored-pragmas", "#pragma GCC optimize(O2)\n"),
        ("", "ignored-pragmas", "#pragma GCC pop_options\n"),
        ("", "ignored-pragmas", "#pragma float_control(pop)\n"),
        ("", "ignored-pragmas", "#pragma GCC target(\"absent\")\nvoid f(void) {}"),
        ("-mgeneral-regs-only", "psabi", "double f(double x) { return x; }"),
    ] {
        let here = Workspace::with(&[("a.c", source)]);
        here.run(&format!("kilncc {flags} -Werror -c a.c")).has("warning: ").has(&format!("[-W{name}]"));
        here.fail(&format!("kilncc {flags} -Werror={name} -c a.c")).has("error: ");
    }
}

#[test]
fn instructions_need_no_other_registers() {
    let source = "volatile double x = 4.5; int main(void) { return (int)(x * x) != 20; }";
    Workspace::with(&[("a.c", source)]).run("kilncc -mno-sse -frounding-math -O2 a.c && ./a.out").lacks("warning");
    let source = "void f(double *p) { p[0] = __builtin_floor(p[0]) * __builtin_fmin(p[1], p[2]); }";
    let here = Workspace::with(&[("a.c", source)]);
    here.run("kilncc -m32 -msse4.1 -mno-80387 -O2 -S -o - a.c").has("roundsd").has("minsd").lacks("warning");
}

#[test]
fn a_program_without_floating_registers_can_bring_its_own_routines() {
    let library = "union bits { double real; long whole; };
        double floor(double x) { return (union bits){.whole = (union bits){x}.whole >> 51 << 51}.real; }";
    let program = "union bits { double real; long whole; }; volatile double x = 3.5;
        int main(void) { return (union bits){__builtin_floor(x)}.whole != (union bits){3}.whole; }";
    let here = Workspace::with(&[("a.c", program), ("floor.c", library)]);
    here.run("kilncc -Werror -mgeneral-regs-only a.c floor.c && ./a.out").has("[-Wpsabi]");
}

#[test]
fn a_target_pragma_binds_only_the_inline_functions_that_use_it() {
    let program = |body: &str| {
        let inline = "static inline __attribute__((always_inline)) int";
        let source = format!(
            "#pragma GCC target(\"sse4.2\")\n{inline} inner(int x) {{ return {body}; }}
            {inline} outer(int x) {{ return inner(x); }}\n#pragma GCC reset_options
            int main(int count, char **words) {{ return outer(count); }}"
        );
        Workspace::with(&[("a.c", &source)])
    };
    program("x - 1").run("kilncc a.c && ./a.out && kilncc -O2 a.c && ./a.out");
    program("__builtin_ia32_crc32si(x, x)").fail("kilncc -c a.c").has("'outer' needs the target feature");
}

#[test]
fn no_reorder_keeps_an_unused_variable() {
    let source = "static int kept __attribute__((no_reorder)) = 1; static int dropped = 2;";
    Workspace::with(&[("a.c", source)]).run("kilncc -w -O2 -S -o - a.c").has("kept").lacks("dropped");
}

#[test]
fn webassembly_links_a_thread_local_declaration_to_a_shared_variable() {
    let user = "extern _Thread_local int count; int main(void) { return count; }";
    let here = Workspace::with(&[("a.c", user), ("b.c", "int count = 1;")]);
    here.run("kilncc --target=wasm32-wasip1 -O2 -flto a.c b.c");
}

#[test]
fn a_program_may_define_feature_macros_beside_a_target_pragma() {
    let source = "#define __AVX2__ before\n#pragma GCC target(\"avx2\")\n#define __AVX__ after\n__AVX__
        #pragma GCC reset_options\n__AVX2__";
    Workspace::with(&[("a.c", source)]).run("kilncc -Werror -E -P a.c").has("before").has("after");
}
