//! Source-based coverage, as `llvm-cov` reports it.

use std::collections::BTreeMap;

use crate::support::workspace::{Printed, Workspace};

const COUNTED: &str = include_str!("counted.c");
const FLAGS: &str = "-fprofile-instr-generate -fcoverage-mapping";

/// Builds and runs a program, and gives what a command of `llvm-cov` says of it.
fn covered(here: &Workspace, build: &str, command: &str) -> String {
    here.run(&format!(
        "{build} {FLAGS}; ./a.out; llvm-profdata-22 merge default.profraw -o a.profdata
        llvm-cov-22 {command} -instr-profile=a.profdata a.out"
    ))
}

/// Each line's counts from an lcov trace, in the form that the comments of `counted.c` have.
fn counts_by_line(trace: &str) -> BTreeMap<usize, String> {
    let mut lines = BTreeMap::<usize, String>::new();
    for (kind, fields) in trace.lines().filter_map(|line| line.split_once(':')) {
        let fields: Vec<_> = fields.split(',').collect();
        let text = match (kind, &fields[..]) {
            ("DA", [_, count]) => count.to_string(),
            ("BRDA", [_, _, way, count]) if way.parse::<u32>().unwrap() % 2 == 0 => format!(" {count}"),
            ("BRDA", [_, _, _, count]) => format!("/{count}"),
            _ => continue,
        };
        *lines.entry(fields[0].parse().unwrap()).or_default() += &text;
    }
    lines
}

#[test]
fn every_statement_has_its_count() {
    let here = Workspace::with(&[("a.c", COUNTED)]);
    for options in ["-O0", "-O2 -g -Wl,--gc-sections -ffunction-sections", "-O2 -flto -fprofile-update=atomic"] {
        let trace = covered(&here, &format!("kilncc {options} a.c"), "export -format=lcov");
        let found = counts_by_line(&trace);
        for (number, line) in (1..).zip(COUNTED.lines()) {
            let Some((code, expected)) = line.split_once("// ") else { continue };
            let counts = found.get(&number).map_or("-", String::as_str);
            // The conditions in a macro are listed at its call.
            let has_macro = ["LARGER", "GIVE_UP_IF", "EACH"].iter().any(|name| code.contains(name));
            let counts = if has_macro { counts.split(' ').next().unwrap() } else { counts };
            assert_eq!(counts, expected, "line {number} with {options}");
        }
        trace.has("FNDA:0,a.c:never_called").has("FNDA:1,a.c:seven").has("FNDA:10,a.c:choices");
    }
}

#[test]
fn the_report_is_clang_s() {
    // clang lets a region run on past a computed jump, and gives a label after a jump the count from before it.
    let source = COUNTED.replace("goto *targets[sink = 1];", "if (sink = 1) goto odd;");
    let here = Workspace::with(&[("a.c", &source)]);
    for command in ["report", "show -show-regions", "export -format=lcov"] {
        let [ours, theirs] = ["kilncc -w a.c", "clang-22 -w a.c"].map(|build| covered(&here, build, command));
        if command.starts_with("export") {
            assert_eq!(counts_by_line(&ours), counts_by_line(&theirs));
        } else {
            assert_eq!(ours, theirs);
        }
    }
}

#[test]
fn a_macro_s_own_line_counts_its_runs() {
    let source = "#define SET(x) sink = (x)
        #define STORE(x) SET(x)
        #define BOTH sink++; \\
            sink--
        int sink;
        int main(void) {
            for (int n = 0; n < 9; n++) {
                if (n < 2)
                    STORE(n);
                if (n < 4)
                    BOTH;
            }
        }\n";
    let here = Workspace::with(&[("a.c", source)]);
    let counts = counts_by_line(&covered(&here, "kilncc a.c", "export -format=lcov"));
    assert_eq!([1, 2, 4, 9, 11].map(|line| &counts[&line]), ["2", "2", "9", "2", "4"]);
}

#[test]
fn functions_of_a_header_add_up_over_files() {
    let header =
        "inline int shared(int x) {\n return x > 0 ? x : -x;\n}\nstatic inline int unused(void) {\n return 0;\n}\n";
    let main = "#include \"shared.h\"\nint other(void);\nint main(void) {\n int sum = shared(1) + other();\n\
        #include \"part.inc\"\n return sum != 7;\n}\n";
    let other = "#include \"shared.h\"\nextern int shared(int);\nint other(void) { return shared(-1) + shared(2); }\n";
    let part = "for (int i = 0; i < 3; i++)\n sum++;\n";
    let here = Workspace::with(&[("shared.h", header), ("main.c", main), ("other.c", other), ("part.inc", part)]);
    here.write("empty.c", "int nothing;\n");
    for level in ["-O0", "-O2"] {
        covered(&here, &format!("kilncc {level} main.c other.c empty.c"), "show")
            .has("|      3| return x > 0")
            .has("|      0| return 0;")
            .has("|      3| sum++;");
    }
}

#[test]
fn paths_can_be_replaced() {
    let here = Workspace::with(&[("src/a.c", "int main(void) {}\n")]);
    for (options, path) in [
        ("./src/../src/a.c", "/work/src/a.c"),
        ("src/a.c -fcoverage-compilation-dir=/built", "SF:/built/src/a.c"),
        ("$PWD/src/a.c -fcoverage-prefix-map=$PWD/src=/mapped", "SF:/mapped/a.c"),
        ("src/a.c -ffile-prefix-map=$PWD=/mapped", "SF:/mapped/src/a.c"),
        ("src/a.c -ffile-compilation-dir=/built", "SF:/built/src/a.c"),
    ] {
        covered(&here, &format!("kilncc {options}"), "export -format=lcov").has(path);
    }
}

#[test]
fn long_runs_of_exits_keep_their_counts() {
    const EXITS: usize = 300;
    let exits: String = (0..EXITS).map(|n| format!("if (n == {n}) return 1;\n")).collect();
    let chain: String = (0..EXITS).map(|n| format!("if (n == {n}) n = 0; else\n")).collect();
    let source = format!(
        "int f(int n) {{\n{exits}return 2;\n}}\nint g(int n) {{\n{chain}n = 3;\nreturn n;\n}}
        int main(void) {{ for (int n = 0; n < {EXITS} + 5; n++) f(n), g(n); }}\n"
    );
    let here = Workspace::with(&[("a.c", &source)]);
    covered(&here, "kilncc a.c", "show").has("|      5|return 2;").has("|      5|n = 3;").has("|    305|return n;");
}

#[test]
fn other_formats_of_object_have_the_map() {
    let here = Workspace::with(&[("a.c", "static int f(void) { return 1; }\nint g(int x) { return x && f(); }\n")]);
    for target in ["s390x-linux-gnu", "i686-linux-gnu", "x86_64-w64-mingw32", "arm64-apple-macos", "wasm32-wasi"] {
        here.run(&format!("kilncc --target={target} {FLAGS} -c a.c; llvm-objdump-22 -h a.o"))
            .has("covfun")
            .has("covmap");
    }
}

#[test]
fn what_is_missing_is_said() {
    let here = Workspace::with(&[("a.c", "int main(void) {}\n")]);
    here.fail("kilncc -fcoverage-mapping a.c").has("needs '-fprofile-instr-generate'");
    here.fail(&format!("kilncc {FLAGS} -fcoverage-mcdc a.c")).has("not the combinations of conditions");
}
