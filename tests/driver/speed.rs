//! Threads, the unit cache and the timing reports. None of them may change the output.

use crate::support::random::Random;
use crate::support::workspace::{Printed, Workspace};

/// Small enough for [`Source`] to be cut into several units.
const SPLIT: &str = "--unit-size=60";
const FUNCTIONS: usize = 24;

/// A program with one number for each thing that an edit can change.
struct Source {
    bodies: Vec<usize>,
    wide_field: bool,
    scale: usize,
    seed: usize,
    blank_lines: usize,
}

impl Source {
    fn new() -> Source {
        Source { bodies: (0..FUNCTIONS).collect(), wide_field: false, scale: 3, seed: 1, blank_lines: 0 }
    }

    fn text(&self) -> String {
        let field = if self.wide_field { "unsigned long" } else { "unsigned" };
        let mut text = format!(
            "{}#define SCALE {}\nstruct pair {{ {field} a; unsigned b; }};\nstatic const unsigned seed = {};\n\
             static unsigned mix(unsigned x) {{ return x * SCALE + seed; }}\n",
            "\n".repeat(self.blank_lines),
            self.scale,
            self.seed
        );
        for (index, body) in self.bodies.iter().enumerate() {
            text += &format!(
                "unsigned f{index}(struct pair *p, int n) {{\n    unsigned sum = {body};\n    \
                 for (int i = 0; i < n; i++) sum += mix(p[i].a) ^ p[i].b >> {};\n    return sum;\n}}\n",
                index % 7
            );
        }
        text
    }
}

#[test]
fn the_object_is_the_same_for_any_number_of_jobs() {
    let here = Workspace::with(&[("a.c", &Source::new().text())]);
    for flags in ["-O0", "-O2 -g"] {
        here.run(&format!(
            "for n in 1 2 8; do kilncc {SPLIT} {flags} --jobs=$n -c a.c -o $n.o; done; cmp 1.o 2.o; cmp 1.o 8.o"
        ));
    }
}

#[test]
fn diagnostics_keep_the_order_of_the_files() {
    let here =
        Workspace::with(&[("a.c", &format!("{}#warning first\n", Source::new().text())), ("b.c", "#warning second\n")]);
    let printed = here.run("kilncc -O2 --jobs=4 -c a.c b.c");
    assert!(printed.find("first").unwrap() < printed.find("second").unwrap(), "{printed}");
}

#[test]
fn make_gets_its_tokens_back() {
    let makefile = format!("all: 1.o 2.o 3.o\n%.o:\n\t+@kilncc {SPLIT} -O2 --jobs=8 -c a.c -o $@\n");
    let here = Workspace::with(&[("a.c", &Source::new().text()), ("Makefile", &makefile)]);
    assert_eq!(here.run("make -r -j4; cmp 1.o 3.o"), "");
    // Without the +, make keeps the jobserver to itself.
    assert_eq!(here.run("mv 1.o kept; sed -i s/+// Makefile; make -r -j4; cmp 1.o kept"), "");
}

#[test]
fn an_edit_recompiles_little() {
    let mut source = Source::new();
    let here = Workspace::with(&[("a.c", &source.text())]);
    let build = format!("kilncc {SPLIT} -O2 -c a.c --cache-dir=cache --cache-stats 2>&1 | grep 'this run'");
    here.run(&build).has(" 0 hits");
    source.blank_lines = 5;
    here.write("a.c", &source.text());
    here.run(&build).has(" 0 misses");
    source.bodies[7] = 1000;
    here.write("a.c", &source.text());
    here.run(&build).has(" 1 misses");
    for first in
        ["int puts(const char *);\nint added(void) { static int count; return puts(\"new\") + count++; }\n", ""]
    {
        here.write("a.c", &format!("{first}{}", source.text()));
        // Adding changes only the function's own unit, which has its data too.
        here.run(&build).has(if first.is_empty() { " 0 misses" } else { " 1 misses" });
    }
    here.run("KILNCC_CACHE_DIR=cache kilncc --cache-stats").has("all runs:").has("entries");
}

#[test]
fn cached_builds_equal_fresh_ones_after_random_edits() {
    const FLAGS: [&str; 6] = ["-O2", "-O0", "-O2 -g", "-Os -fPIC", "-O2 -mavx2", "-O2 -fstack-protector-all"];
    let (here, mut random) = (Workspace::with(&[]), Random::new(5));
    let (mut source, mut flags) = (Source::new(), FLAGS[0]);
    for _ in 0..30 {
        let number = random.below(1000);
        match random.below(8) {
            0 => source.bodies[number % FUNCTIONS] = number,
            1 => source.bodies.push(number),
            2 => source.bodies.truncate(FUNCTIONS),
            3 => source.wide_field ^= true,
            4 => source.scale = number,
            5 => source.seed = number,
            6 => source.blank_lines = number % 9,
            _ => flags = FLAGS[number % FLAGS.len()],
        }
        here.write("a.c", &source.text());
        let build = format!("kilncc {SPLIT} {flags} -c a.c");
        here.run(&format!("{build} -o fresh.o; {build} --cache-dir=cache -o cached.o; cmp fresh.o cached.o"));
    }
}

#[test]
fn a_file_that_assembly_includes_is_read_anew() {
    let data = r#"".pushsection .data\ntext: .incbin \"text\"\n.byte 0\n.popsection""#;
    let main = "int puts(const char *);\nextern char text[];\nint main(void) { puts(text); }\n";
    for source in [format!("asm({data});\n{main}"), format!("void f(void) {{ asm({data}); }}\n{main}")] {
        let build = "for text in old new; do printf $text > text; kilncc a.c --cache-dir=cache; ./a.out; done";
        assert_eq!(Workspace::with(&[("a.c", &source)]).run(build), "old\nnew\n");
    }
}

#[test]
fn damaged_entries_are_misses() {
    let here = Workspace::with(&[("a.c", &format!("#warning always\n{}", Source::new().text()))]);
    let build = format!("kilncc {SPLIT} -O2 -c a.c --cache-dir=cache --cache-stats");
    here.run(&format!("{build} -o good.o"));
    for damage in ["truncate -s 0 $entry", "truncate -s -1 $entry", "echo x | dd of=$entry bs=1 seek=90 conv=notrunc"] {
        here.run(&format!("for entry in cache/units/?/*; do {damage}; done; {build}; cmp a.o good.o"))
            .has("this run: 0 hits");
    }
    here.run(&build).has("hits, 0 misses").has("warning: always");
}

#[test]
fn killed_and_concurrent_compilers_leave_a_sound_cache() {
    let here = Workspace::with(&[("a.c", &Source::new().text())]);
    let build = format!("kilncc {SPLIT} -O2 -c a.c");
    here.run(&format!(
        "for delay in 0.01 0.02 0.04; do timeout -s KILL $delay {build} --cache-dir=cache || true; done"
    ));
    here.run(&format!("for n in 1 2 3; do {build} --cache-dir=cache -o $n.o & done; wait"));
    here.run(&format!("{build}; for n in 1 2 3; do cmp a.o $n.o; done"));
}

#[test]
fn the_cache_is_bounded_and_private() {
    let here = Workspace::with(&[("a.c", &Source::new().text())]);
    here.run(&format!(
        "for level in 0 1 2 s; do kilncc {SPLIT} -O$level -c a.c --cache-dir=cache --cache-size=48K; done"
    ));
    let size: u64 = here.run("cat cache/units/?/* | wc -c").trim().parse().unwrap();
    assert!((1..=48 << 10).contains(&size), "{size}");
    assert_eq!(here.run("find cache -perm /077"), "");
    here.fail("chmod 777 cache/units; kilncc -c a.c --cache-dir=cache").has("can be written by another user");
}

#[test]
fn times_are_reported() {
    let here = Workspace::with(&[("a.c", &Source::new().text())]);
    here.run(&format!("kilncc {SPLIT} -ftime-report -ftime-trace -c a.c"))
        .has("parsing")
        .has("generating code")
        .has("total");
    let trace: serde_json::Value = serde_json::from_str(&here.run("cat a.json")).unwrap();
    assert!(
        trace["traceEvents"].as_array().unwrap().iter().any(|event| event["name"] == "unit 1" && event["dur"].is_u64())
    );
}

#[test]
fn a_long_compile_shows_progress_only_to_a_person() {
    let shown = |start: &str, end: &str| {
        Workspace::with(&[]).run(&format!(
            "unset MAKELEVEL MAKEFLAGS CARGO_MAKEFLAGS NINJA_STATUS; export TERM=xterm; mkfifo slow.c; touch quick.c
            (sleep 4; echo 'int a;' > slow.c) & {start} kilncc -c quick.c slow.c {end}"
        ))
    };
    let [person, build_tool, pipe] = std::thread::scope(|scope| {
        let ways = [("script -qec '", "' /dev/null"), ("script -qec 'MAKELEVEL=1", "' /dev/null"), ("", "")];
        ways.map(|(start, end)| scope.spawn(move || shown(start, end))).map(|run| run.join().unwrap())
    });
    person.has("compiling [");
    assert_eq!([build_tool, pipe], ["", ""]);
}
