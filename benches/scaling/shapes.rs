//! Sources that are large in one way each, as programs generate them.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

pub struct Shape {
    pub name: &'static str,
    /// The larger of the two sizes that the benchmark measures.
    pub size: usize,
    /// Enough to be compiled in the way that `size` is.
    pub test_size: usize,
    source: fn(usize) -> String,
    /// Declarations, then the statements of a `main` that asserts the right values. `N` is the size.
    pub check: [&'static str; 2],
}

impl Shape {
    /// Writes `large.c`, and `large.bin` if it needs that.
    pub fn write(&self, size: usize, folder: &Path) {
        let source = (self.source)(size);
        if source.contains("large.bin") {
            let piece: Vec<_> = (0..=250).cycle().take(251 * 1024).collect();
            let mut file = File::create(folder.join("large.bin")).expect("the folder is writable");
            for start in (0..size).step_by(piece.len()) {
                file.write_all(&piece[..piece.len().min(size - start)]).expect("the folder is writable");
            }
        }
        fs::write(folder.join("large.c"), source + "\n").expect("the folder is writable");
    }
}

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

/// The shapes call `int g(int)`, which gives three times its argument.
pub const CALLEE: &str = "int g(int x) { return 3 * x; }";

pub const SHAPES: &[Shape] = &[
    Shape {
        name: "Initializer of numbers",
        size: 1_000_000,
        test_size: 100_000,
        source: |n| format!("int a[] = {{{}}};", each(n, |i| format!("{},", i * 7 % 1000))),
        check: ["extern int a[];", "for (int i = 0; i < N; i++) assert(a[i] == i * 7 % 1000);"],
    },
    Shape {
        name: "Initializer of structures",
        size: 300_000,
        test_size: 10_000,
        source: |n| {
            let elements = each(n, |i| format!("{{{i}, \"{i}\", {i}.5}},\n"));
            format!("struct {{ int i; const char *s; double d; }} a[] = {{{elements}}};")
        },
        check: [
            "extern struct { int i; const char *s; double d; } a[];",
            "for (int i = 0; i < N; i++) assert(a[i].i == i && atoi(a[i].s) == i && a[i].d == i + .5);",
        ],
    },
    Shape {
        name: "Local initializer, 2% variable",
        size: 100_000,
        test_size: 10_000,
        source: |n| {
            let elements = each(n, |i| if i % 50 == 7 { "x,".into() } else { format!("{i},") });
            format!("int f(int x, int i) {{ int a[] = {{{elements}}}; return a[i]; }}")
        },
        check: ["int f(int, int);", "for (int i = 0; i < N; i++) assert(f(-i, i) == (i % 50 == 7 ? -i : i));"],
    },
    Shape {
        name: "Zero array, in bytes",
        size: 1_000_000_000,
        test_size: 100_000_000,
        source: |n| format!("char a[{n}] = {{0}};"),
        check: ["extern char a[];", "assert(a[0] == 0 && a[N - 1] == 0);"],
    },
    Shape {
        name: "Sparse array, in bytes",
        size: 100_000_000,
        test_size: 10_000_000,
        source: |n| format!("char a[{n}] = {{[5] = 1, [{n} - 1] = 2}};"),
        check: ["extern char a[];", "for (int i = 0; i < N; i++) assert(a[i] == (i == 5) + 2 * (i == N - 1));"],
    },
    Shape {
        name: "`#embed`, in bytes",
        size: 50_000_000,
        test_size: 5_000_000,
        source: |_| "const unsigned char a[] = {\n#embed \"large.bin\"\n};".into(),
        check: ["extern const unsigned char a[];", "for (int i = 0; i < N; i++) assert(a[i] == i % 251);"],
    },
    Shape {
        name: "Declarations",
        size: 100_000,
        test_size: 10_000,
        source: |n| {
            each(n, |i| format!("typedef struct s{i} {{ int a; }} t{i}; t{i} v{i} = {{{i}}}; int f{i}(t{i} *);\n"))
        },
        check: ["extern struct { int a; } v1, v999;", "assert(v1.a == 1 && v999.a == 999);"],
    },
    Shape {
        name: "Chain of static calls",
        size: 100_000,
        test_size: 2_000,
        source: |n| {
            let chain = each(n, |i| format!("static int f{}(int x) {{ return f{i}(x) + {}; }}\n", i + 1, i % 10));
            format!("static int f0(int x) {{ return x; }}\n{chain}int f(int x) {{ return f{n}(x); }}")
        },
        check: ["int f(int);", "assert(f(1) == 1 + N / 10 * 45);"],
    },
    Shape {
        name: "Terms of an expression",
        size: 20_000,
        test_size: 7_000,
        source: |n| {
            format!("unsigned f(unsigned x, unsigned y) {{ return y{}; }}", each(n, |i| format!(" + (x * {i} ^ y)")))
        },
        check: [
            "unsigned f(unsigned, unsigned);",
            "unsigned sum = 77; for (int i = 0; i < N; i++) sum += 12345u * i ^ 77; assert(f(12345, 77) == sum);",
        ],
    },
    Shape {
        name: "`else if` on one variable",
        size: 10_000,
        test_size: 2_600,
        source: |n| {
            let arms = each(n, |i| format!("if (x == {}) x = g({i});\nelse ", i * 3));
            format!("int g(int); int f(int x) {{ {arms}x = -1; return x + 1; }}")
        },
        check: ["int f(int);", "for (int i = 0; i <= 3 * N; i++) assert(f(i) == (i % 3 || i == 3 * N ? 0 : i + 1));"],
    },
    Shape {
        name: "`else if` on calls",
        size: 10_000,
        test_size: 2_600,
        source: |n| {
            let arms = each(n, |i| format!("if (g(x) == {i}) return {};\nelse ", i * 2));
            format!("int g(int); int f(int x) {{ {arms}return -1; }}")
        },
        check: ["int f(int);", "for (int i = 0; i < N; i++) assert(f(i) == (3 * i < N ? 6 * i : -1));"],
    },
    Shape {
        name: "Cases of a `switch`",
        size: 20_000,
        test_size: 2_600,
        source: |n| {
            let cases = each(n, |i| format!("case {}: y += g({i}); break;\n", i * 3));
            format!("int g(int); int f(int x, int y) {{ switch (x) {{ {cases} }} return y; }}")
        },
        check: ["int f(int, int);", "for (int i = 0; i < 3 * N; i++) assert(f(i, 5) == (i % 3 ? 5 : 5 + i));"],
    },
    Shape {
        name: "Cases of a sparse `switch`",
        size: 20_000,
        test_size: 5_100,
        source: |n| {
            format!(
                "int f(int x) {{ switch (x) {{ {} }} return -1; }}",
                each(n, |i| format!("case {}: return {i};\n", i * i * 2))
            )
        },
        check: ["int f(int);", "for (int i = 0; i < N; i++) assert(f(i * i * 2) == i && f(i * i * 2 + 1) == -1);"],
    },
    Shape {
        name: "Function of plain statements",
        size: 50_000,
        test_size: 4_000,
        source: |n| format!("int g(int); void f(int *p) {{ {} }}", each(n, |i| format!("p[{}] += g({i});\n", i % 64))),
        check: [
            "void f(int *); int got[64], wanted[64];",
            "f(got); for (int i = 0; i < N; i++) wanted[i % 64] += 3 * i; assert(!memcmp(got, wanted, sizeof got));",
        ],
    },
    Shape {
        name: "Function of `if` statements",
        size: 20_000,
        test_size: 2_600,
        source: |n| {
            let statements = each(n, |i| format!("int v{i} = g(x) % 7; if (v{i} > 2) v{i} = {i}; x += v{i} + 1;\n"));
            format!("int g(int); int f(int x) {{ {statements}return x + v0; }}")
        },
        check: [
            "int f(int);",
            "int x = 5; for (int i = 0; i < N; i++) x += (g(x) % 7 > 2 ? i : g(x) % 7) + 1; assert(f(5) == x + 1);",
        ],
    },
    Shape {
        name: "Clean-ups and returns",
        size: 10_000,
        test_size: 200,
        source: |n| {
            let steps = each(n, |i| format!("[[gnu::cleanup(done)]] int v{i} = {i}; if (x == {i}) return g(v{i});\n"));
            format!("int g(int); void done(int *); int f(int x) {{ {steps}return -1; }}")
        },
        check: [
            "int f(int), next; void done(int *p) { assert(*p == next--); }",
            "for (int i = 0; i < N; i++) next = i, assert(f(i) == 3 * i && next == -1);",
        ],
    },
    Shape {
        name: "Function of loops",
        size: 4_000,
        test_size: 600,
        source: |n| {
            format!(
                "void f(int *p, int n) {{ {} }}",
                each(n, |i| format!("for (int i = 0; i < n; i++) p[i] += {i} ^ i;\n"))
            )
        },
        check: [
            "void f(int *, int); int p[20];",
            "f(p, 19); for (int i = 0; i < N; i++) p[18] -= i ^ 18; assert(p[0] == N * (N - 1) / 2 && !p[18] && !p[19]);",
        ],
    },
];
