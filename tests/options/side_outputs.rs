//! What a compile gives beside its output: intermediate files, stack usage, remarks and compile commands.

use serde_json::Value;

use crate::support::workspace::{HELLO, Printed, Workspace};

const LOOPS: &str = "\
static int square(int x) { return x * x; }
int outside(int);
int squares(int x) { return square(x) + outside(x); }
void add(int *restrict a, int *restrict b, int n) {
    for (int i = 0; i < n; i++) a[i] += b[i];
}
void calls(int *a, int n) {
    for (int i = 0; i < n; i++) a[i] = outside(i);
}
";

const FRAMES: &str = "\
void use(void *, ...);
int leaf(int x) { return x; }
void fixed(void) { char bytes[1000]; use(bytes); }
void varying(int n) { char bytes[n]; use(bytes); }
void pushes(long x) { use(0, x, x, x, x, x, x, x, x, x); use(0); }
";

fn files(here: &Workspace) -> String {
    here.run("find . -type f ! -name '*.[cS]' -printf '%P\\n' -delete | sort | xargs").trim().to_owned()
}

#[test]
fn side_files_are_named_as_gcc_names_them() {
    let here = Workspace::with(&[("src/m.c", HELLO), ("n.c", "int n;\n"), ("out/o.S", "")]);
    for options in [
        "-c src/m.c",
        "-S src/m.c",
        "-c src/m.c -o out/b.o",
        "-c src/m.c -o out/b.o -save-temps=cwd",
        "-c src/m.c n.c -dumpdir out/x-",
        "-c src/m.c -dumpbase b.c -dumpbase-ext .c",
        "src/m.c",
        "src/m.c -o out/m",
        "src/m.c n.c -o out/prog",
        "src/m.c n.c -dumpbase out/b",
    ] {
        let made_by = |compiler| {
            here.run(&format!("{compiler} -save-temps -fstack-usage {options}"));
            files(&here)
        };
        assert_eq!(made_by("kilncc"), made_by("gcc"), "{options}");
    }
}

#[test]
fn temporaries_are_what_the_earlier_stages_give() {
    let here = Workspace::with(&[("a.c", HELLO), ("b.S", "#define NAME b\nNAME: .byte 1\n")]);
    here.run(
        "kilncc -O2 -g -save-temps -c a.c b.S; kilncc -O2 -g -E a.c | cmp a.i; kilncc -O2 -g -S a.c -o - | cmp a.s",
    );
    here.run("kilncc -O2 -g -c a.c -o plain.o; cmp a.o plain.o; grep 'b: .byte' b.s");
    here.run("kilncc a.i; ./a.out; kilncc a.s; ./a.out").has("hello\nhello");
}

#[test]
fn a_failed_compile_leaves_only_its_preprocessed_text() {
    let here = Workspace::with(&[("a.c", "#warning once\nint a = b;\n")]);
    let printed = here.fail("kilncc -save-temps -fstack-usage -fsave-optimization-record -c a.c");
    assert_eq!(printed.matches("warning: ").count(), 1, "{printed}");
    assert_eq!(files(&here), "a.i");
}

#[test]
fn no_side_file_overwrites_an_input() {
    let here = Workspace::with(&[("a.c", "#include \"a.i\"\n"), ("a.i", "int a;\n")]);
    for options in ["-save-temps", "-MJ a.c", "-MJ a.i", "-foptimization-record-file=a.i"] {
        here.fail(&format!("kilncc -c a.c {options}")).has("would overwrite the input");
    }
    assert_eq!(here.run("cat a.c a.i"), "#include \"a.i\"\nint a;\n");
}

#[test]
fn stack_usage_names_each_function_and_its_frame() {
    let here = Workspace::with(&[("a.c", FRAMES)]);
    let usage = here.run("kilncc -O2 -fstack-usage -c a.c; cat a.su");
    usage.has("a.c:2:5:leaf\t8\tstatic\n").has("a.c:3:6:fixed\t1008\tstatic\n");
    usage.has("a.c:4:6:varying\t16\tdynamic\n").has("a.c:5:6:pushes\t48\tdynamic,bounded\n");
    here.run("kilncc --target=aarch64-linux-gnu -O2 -fstack-usage -S a.c; cat a.su").has("leaf\t0\tstatic");
}

#[test]
fn remarks_point_at_the_source() {
    let here = Workspace::with(&[("a.c", LOOPS)]);
    for debug in ["", "-g"] {
        let remarks = |options: &str| here.run(&format!("kilncc -O2 -Werror {debug} {options} -c a.c"));
        remarks("-Rpass=inline").has("a.c:3:29: remark: 'square' inlined into 'squares'").lacks("vectorized");
        remarks("-Rpass=vector").has("a.c:5:").has("remark: vectorized loop").has("[-Rpass=loop-vectorize]");
        remarks("-Rpass-missed=loop-vectorize").has("a.c:8:").has("remark: loop not vectorized");
        remarks("-Rpass-analysis=loop-vectorize").has("a.c:8:").has("call instruction cannot be vectorized");
        remarks("-fopt-info-vec").has("vectorized loop").lacks("inlined").lacks("not vectorized");
        assert_eq!(here.run("readelf -S a.o").contains(".debug_info"), debug == "-g");
        assert_eq!(remarks("-Rpass -Rno-pass"), "");
    }
    here.run("kilncc -O2 -Rpass=inline -fdiagnostics-format=json -c a.c").has(r#""kind":"remark""#);
    here.fail("kilncc '-Rpass=(' -c a.c").has("malformed regular expression");
}

#[test]
fn a_linker_that_optimizes_makes_remarks_too() {
    let main = "int twice(int);\nint main(int count, char **words) { return twice(count); }\n";
    let here = Workspace::with(&[("a.c", main), ("b.c", "int twice(int n) { return 2 * n; }\n")]);
    here.run("kilncc -O2 -flto -Rpass=inline a.c b.c").has("'twice' inlined into 'main'");
}

#[test]
fn a_record_holds_the_remarks_of_the_chosen_passes() {
    let here = Workspace::with(&[("a.c", LOOPS)]);
    let record = here.run("kilncc -O2 -fsave-optimization-record -c a.c -o b.o; cat b.opt.yaml");
    record.has("--- !Passed").has("--- !Missed").has("File: a.c, Line: 3, Column: 29").has("loop-vectorize");
    let options = "-foptimization-record-file=r.yaml -foptimization-record-passes=inline";
    here.run(&format!("kilncc -O2 {options} -c a.c; cat r.yaml")).has("Inlined").lacks("loop-vectorize");
    here.run("kilncc -O2 -fsave-optimization-record=bitstream -c a.c");
    assert_eq!(here.run("llvm-remarkutil-22 bitstream2yaml a.opt.bitstream"), record);
}

#[test]
fn neither_a_cut_nor_the_cache_changes_a_report() {
    let here = Workspace::with(&[("a.c", &[LOOPS, FRAMES].concat())]);
    let reports = |more: &str| {
        let options = "-O2 -g -Rpass -Rpass-missed -fstack-usage -fsave-optimization-record -save-temps";
        here.run(&format!("kilncc {options} {more} -c a.c; cat a.su a.opt.yaml a.s; cksum a.o; rm a.su a.opt.yaml a.s"))
    };
    let whole = reports("");
    for _ in 0..2 {
        assert_eq!(reports("--unit-size=1 --cache-dir=cache"), whole);
    }
}

#[test]
fn compile_commands_repeat_the_compile() {
    let here =
        Workspace::with(&[("a b.c", "const char *text = TEXT;\n"), ("main.c", HELLO), ("bad.c", "int a = b;\n")]);
    here.run(r#"kilncc -MJ db.json -MD --jobs=1 -O2 -D 'TEXT="x y"' 'a b.c' main.c -lm -o prog"#);
    let entries = |text: String| -> Vec<Value> {
        serde_json::from_str(&format!("[{}]", text.strip_suffix(",\n").expect("an entry ends in a comma"))).unwrap()
    };
    let database = entries(here.run("cat db.json"));
    assert_eq!(database.iter().map(|entry| &entry["file"]).collect::<Vec<_>>(), ["a b.c", "main.c"]);
    assert_eq!(database[0]["directory"], here.run("pwd -P").trim());
    let words: Vec<_> = database[0]["arguments"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
    assert_eq!(words[1..], ["-O2", "-D", "TEXT=\"x y\"", "-c", "-x", "c", "a b.c", "-o", "prog-a b.o"]);
    here.run(&format!("{}; strings -n3 'prog-a b.o'", shlex::try_join(words).unwrap())).has("x y");

    here.fail("kilncc -MJbad.json -c bad.c");
    assert_eq!(entries(here.run("cat bad.json"))[0]["output"], "bad.o");
}

#[test]
fn times_are_printed_on_request() {
    Workspace::with(&[("a.c", HELLO)]).run(r"kilncc -time -c a.c 2>&1 | grep -E '^# kilncc [0-9.]+ [0-9.]+$'");
}
