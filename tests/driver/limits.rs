//! Input past a stated limit gets one error, and input within it compiles, under caps on memory and processor time.

use crate::support::workspace::{Printed, Workspace};

const CAPPED: &str = "ulimit -v 2097152 -t 60; kilncc -fno-caret-diagnostics -c a.c";

fn is_refused(source: &str, cause: &str) {
    let here = Workspace::with(&[("a.c", source)]);
    let printed = here.run(&format!("status=0; ({CAPPED}) || status=$?; echo status $status; ls"));
    printed.has("status 1\na.c\n").has(cause);
    assert_eq!(printed.matches("error:").count(), 1, "{printed}");
}

fn compiles(source: &str) {
    assert_eq!(Workspace::with(&[("a.c", source)]).run(CAPPED), "");
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

/// `count` definitions, each of which names the one before.
fn layers(count: usize, definition: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|index| definition(index + 1, index)).collect()
}

#[test]
fn brackets_nest_deeply_but_not_endlessly() {
    compiles(&format!("int a = {};", nested("(", "1", ")", 90_000)));
    compiles(&format!("void f(void) {}", nested("{", "", "}", 90_000)));
    is_refused(&format!("int a = {};", nested("(", "1", ")", 1_000_000)), "brackets nest more than 100000 deep");
}

#[test]
fn operators_and_statements_nest_deeply_but_not_endlessly() {
    compiles(&format!("int f(int x) {{ return {}x; }}", "x + ".repeat(200_000)));
    for (start, level, end) in
        [("return", " -", " x;"), ("", "x = ", "0;"), ("return ", "x + ", "x;"), ("", "if (x) ", ";")]
    {
        is_refused(&format!("int f(int x) {{ {start}{}{end} return 0; }}", level.repeat(1_000_000)), "nests more than");
    }
    is_refused(&format!("int a{} = {{0}};", "[1]".repeat(200_000)), "nests more than");
}

#[test]
fn a_file_that_includes_itself_is_stopped() {
    is_refused("#include __FILE__\n#include __FILE__\n", "includes nest more than 200 deep");
}

#[test]
fn a_macro_that_explodes_is_stopped() {
    let doubling = layers(50, |new, old| format!("#define M{new} M{old} M{old}\n"));
    for source in [
        format!("#define M0 1 +\n{doubling}int a = M50 1;"),
        format!("#define M0\n{doubling}M50"),
        format!("#define D(x) x x\n{}", nested("D(", "1", ")", 50)),
        format!("#define P(x) x##x\n#define D(x) P(x)\nint {};", nested("D(", "a", ")", 50)),
        format!("#define S(x) #x\n#define D(x) S(x)\nchar *s = {};", nested("D(", "\"a\"", ")", 60)),
        format!("#define I(x) x\nint a = {};", nested("I(", "1", ")", 100_000)),
    ] {
        is_refused(&source, "this macro expansion is too large");
    }
}

#[test]
fn a_huge_object_must_be_zeros_that_take_no_room() {
    compiles("char zeros[1L << 40], more[1L << 33] = {0};");
    for source in [
        "char a[1UL << 62];",
        "char a[1L << 40] = {1};",
        "const char a[1L << 36] = {0};",
        "int a[1 << 30] = {[0 ... (1 << 30) - 1] = 1};",
    ] {
        is_refused(source, "this object is too large");
    }
}

#[test]
fn running_out_of_memory_is_an_ordinary_error() {
    let here = Workspace::with(&[("data.c", "char a[1 << 30] = {1};"), ("text.c", &"int a;".repeat(10_000_000))]);
    for file in ["data.c", "text.c"] {
        here.run(&format!("(ulimit -v 600000; RUST_BACKTRACE=1 kilncc -c {file}) || echo status $?"))
            .has("kilncc: error: out of memory\nstatus 1");
    }
}

#[test]
fn function_types_that_double_are_compared_and_shown() {
    let types = |first: &str| {
        let pair = |new, old| format!("typedef void (*t{new})(t{old}, t{old}), (*u{new})(u{old}, u{old});\n");
        format!("typedef void (*t0)(int), (*u0)({first});\n{}", layers(60, pair))
    };
    compiles(&format!("{}t60 p; extern u60 p; u60 f(int x, u60 q) {{ return x ? p : q; }}", types("")));
    is_refused(&format!("{}t60 p; extern u60 p;", types("long")), "'p' is declared as 'u60'");
    let wide = layers(9, |new, old| format!("typedef void (*t{new})(int{});\n", format!(", t{old}").repeat(2000)));
    is_refused(&format!("typedef int t0; {wide}t9 p; double d = p;"), "…");
}

#[test]
fn records_that_double_or_nest_deeply_are_passed_on_every_target() {
    let passing = |name: &str, keyword: &str, first: &str, members: &str, depth| {
        let layer = |new, old| format!("typedef {keyword} {{ {name}{old} {members}; }} {name}{new};\n");
        let ty = format!("{name}{depth}");
        let function = format!("{ty} f{name}({ty} v) {{ {ty} w = {{0}}; w = v; return w; }}");
        format!("typedef struct {{ {first} }} {name}0; {}{function}\n", layers(depth, layer))
    };
    let source = [
        passing("empty", "struct", "", "a, b", 60),
        passing("either", "union", "float f;", "a, b", 60),
        passing("deep", "struct", "double d;", "a", 20_000),
    ];
    let here = Workspace::with(&[("a.c", &source.concat())]);
    for target in ["x86_64", "i686", "aarch64", "riscv64", "powerpc64le", "s390x"] {
        here.run(&format!("{CAPPED} -w -O1 --target={target}-linux-gnu"));
    }
    here.run(&format!("{CAPPED} -g -Wall -Wextra -Wflow"));
}

#[test]
fn constants_that_double_are_evaluated_once() {
    let doubling = |keyword: &str, second: &str| {
        let layer = |new, old| {
            format!(
                "static const {keyword} s{new} {{ {keyword} s{old} a, b; }} c{new} = {{.a = c{old}, .{second} = c{old}}};\n"
            )
        };
        format!("static const {keyword} s0 {{ char c; }} c0 = {{1}};\n{}", layers(59, layer))
    };
    compiles(&format!(
        "#pragma GCC diagnostic ignored \"-Winitializer-overrides\"\n{}union s59 v = c59;",
        doubling("union", "b")
    ));
    is_refused(&format!("{}struct s59 v = c59;", doubling("struct", "b")), "this object is too large");
    let sums = layers(50_000, |new, old| format!("const int c{new} = c{old} + c{old} - 1;\n"));
    compiles(&format!("#pragma GCC diagnostic ignored \"-Wgnu-folding-constant\"\nconst int c0 = 1; {sums}"));
}

#[test]
fn a_constant_that_copies_itself_is_no_constant() {
    is_refused("const struct s { int a; } c = c;", "constant");
    compiles(
        "struct s { int a; }; void g(void *); int f(void) { const struct s c = c; struct s a[] = {c, c, c, c, c, c, c}; g(a); return c.a ? 1 : 2; }",
    );
}

#[test]
fn forced_inlining_that_doubles_is_stopped() {
    let forced = "static inline __attribute__((always_inline)) int";
    let source = |depth| {
        let chain = layers(depth, |new, old| format!("{forced} f{new}(int x) {{ return f{old}(f{old}(x)); }}\n"));
        format!("{forced} f0(int x) {{ return x + 1; }}\n{chain}int g(int x) {{ return f{depth}(x); }}")
    };
    compiles(&source(10));
    is_refused(&source(100), "forced inlining would make 'g' longer");
}
