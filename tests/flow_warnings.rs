//! The warnings from the flow graph: against clang's on random functions, and against themselves under other options.

pub mod support;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use support::compiler::Compiler;
use support::corpus::files_in;
use support::process::run_checked;
use support::random::Random;

const TIMEOUT: Duration = Duration::from_secs(300);

const SHARED_WITH_CLANG: &[&str] = &[
    "return-type",
    "uninitialized",
    "uninitialized-const-pointer",
    "sometimes-uninitialized",
    "conditional-uninitialized",
    "implicit-fallthrough",
    "infinite-recursion",
];

const PRELUDE: &str = "enum e { A, B }; int g(void); void use(int); void set(int *); void show(const int *);
_Noreturn void die(void);\n";

/// Writes random functions, one statement to a line.
struct Generator {
    random: Random,
    text: String,
    function: usize,
    has_label: [bool; 2],
}

#[derive(Clone, Copy)]
struct Context {
    depth: u32,
    can_break: bool,
    can_continue: bool,
}

impl Generator {
    fn condition(&mut self, depth: u32) -> String {
        let variable = self.random.pick(&["x", "y"]);
        match self.random.below(if depth == 0 { 12 } else { 18 }) {
            0 => variable.into(),
            1 => format!("({variable} = g())"),
            2..12 => "g()".into(),
            12 | 13 => format!("({} && {})", self.condition(depth - 1), self.condition(depth - 1)),
            14 | 15 => format!("({} || {})", self.condition(depth - 1), self.condition(depth - 1)),
            16 => format!("!{}", self.condition(depth - 1)),
            _ => format!("({} ? {} : g())", self.condition(depth - 1), self.condition(0)),
        }
    }

    fn line(&mut self, line: impl std::fmt::Display) {
        writeln!(self.text, "{line}").expect("writing to a string cannot fail");
    }

    fn block(&mut self, head: &str, context: Context, tail: &str) {
        self.line(format_args!("{head} {{"));
        if self.random.chance(10) {
            self.line("int y;");
        }
        (0..self.random.within(0..=3)).for_each(|_| self.statement(context));
        self.line(format_args!("}} {tail}"));
    }

    fn statement(&mut self, outer: Context) {
        let variable = self.random.pick(&["x", "y"]);
        let test = if self.random.chance(6) { self.random.pick(&["0", "1"]).into() } else { self.condition(2) };
        let inner = Context { depth: outer.depth.saturating_sub(1), ..outer };
        let (looping, label) = (Context { can_break: true, can_continue: true, ..inner }, self.random.below(2));
        match self.random.below(if outer.depth == 0 { 20 } else { 32 }) {
            0..6 => self.line(format_args!("{variable} = 1;")),
            6..9 => self.line(format_args!("use({variable});")),
            9 => {
                let (call, form) = (format!("f{}(k);", self.function), self.random.below(6));
                let forms = [&call, "set(&x);", "show(&y);", "(void)x;", "y++;", "die();"];
                self.line(forms[form]);
            }
            10 => self.line("return 0;"),
            11 | 12 if outer.can_break => self.line("break;"),
            13 if outer.can_continue => self.line("continue;"),
            14 => self.line(format_args!("goto l{label};")),
            15 if !std::mem::replace(&mut self.has_label[label], true) => self.line(format_args!("l{label}: g();")),
            16 => self.line(format_args!("use({test});")),
            20..24 => self.block(&format!("if ({test})"), inner, ""),
            24..26 => {
                self.block(&format!("if ({test})"), inner, "");
                self.block("else", inner, "");
            }
            26 => self.block(&format!("while ({test})"), looping, ""),
            27 => self.block(&format!("for (g(); {test}; g())"), looping, ""),
            28 => self.block("do", looping, &format!("while ({test});")),
            29 | 30 => self.switch(Context { can_break: true, ..inner }),
            _ => self.line("g();"),
        }
    }

    fn switch(&mut self, context: Context) {
        let control = self.random.pick(&["k", "g()"]);
        self.line(format_args!("switch ({control}) {{"));
        let labels = ["case A:", "case B:", "default:"];
        for (index, label) in labels.iter().enumerate().take(self.random.within(1..=3) as usize) {
            if index > 0 && self.random.chance(15) {
                self.line("__attribute__((fallthrough));");
            }
            self.line(label);
            (0..self.random.within(0..=2)).for_each(|_| self.statement(context));
            if self.random.chance(50) {
                self.line("break;");
            }
        }
        self.line("; }");
    }

    fn function(&mut self) {
        (self.function, self.has_label) = (self.function + 1, [false; 2]);
        let function = self.function;
        self.line(format_args!("int f{function}(enum e k) {{\nint x;\nint y;"));
        let context = Context { depth: 2, can_break: false, can_continue: false };
        (0..self.random.within(1..=5)).for_each(|_| self.statement(context));
        for label in (0..2).filter(|&label| !std::mem::replace(&mut self.has_label[label], true)).collect::<Vec<_>>() {
            self.line(format_args!("l{label}:;"));
        }
        self.statement(context);
        self.line("}");
    }
}

/// The line and the name of each warning.
fn warnings(compiler: &Compiler, flags: &[&str], file: &Path) -> BTreeSet<(u32, String)> {
    let outcome =
        run_checked(compiler.command().args(flags).arg(file), TIMEOUT).unwrap_or_else(|error| panic!("{error}"));
    let parse = |line: &str| {
        let number = line.strip_prefix(file.to_str()?)?.split(':').nth(1)?.parse().ok()?;
        Some((number, line.rsplit_once("[-W")?.1.trim_end_matches(']').to_owned()))
    };
    String::from_utf8_lossy(&outcome.stderr).lines().filter_map(parse).collect()
}

#[test]
fn random_functions_get_the_warnings_that_clang_gives() {
    let random = Random::new(support::setting("SEED", 1));
    let mut generator = Generator { random, text: PRELUDE.into(), function: 0, has_label: [false; 2] };
    (0..support::setting("COUNT", 2000)).for_each(|_| generator.function());
    let folder = support::scratch_folder();
    let file = folder.path().join("random.c");
    support::write_file(&file, &generator.text);

    let enabled: Vec<_> = SHARED_WITH_CLANG.iter().map(|name| format!("-W{name}")).collect();
    let flags: Vec<_> =
        ["-fsyntax-only", "-Wno-everything"].into_iter().chain(enabled.iter().map(String::as_str)).collect();
    let [ours, theirs] = [support::kilncc(), Compiler::clang()].map(|compiler| {
        let mut found = warnings(&compiler, &flags, &file);
        found.retain(|(_, name)| SHARED_WITH_CLANG.contains(&name.as_str()));
        found
    });
    for name in SHARED_WITH_CLANG {
        assert!(theirs.iter().any(|(_, given)| given == name), "no function tries -W{name}");
    }
    let lines: Vec<_> = generator.text.lines().collect();
    let differences = ours.symmetric_difference(&theirs).map(|warning| {
        let is_start = |&index: &usize| lines[index].starts_with("int f");
        let start = (0..warning.0 as usize).rfind(is_start).unwrap_or(0);
        let end = (start + 1..lines.len()).find(is_start).unwrap_or(lines.len());
        let numbered: String = (start..end).map(|index| format!("{} {}\n", index + 1, lines[index])).collect();
        format!("only {} gives {warning:?} in\n{numbered}", if ours.contains(warning) { "kilncc" } else { "clang" })
    });
    let mut differences: Vec<_> = differences.collect();
    differences.sort_by_key(String::len);
    let shown = differences[..differences.len().min(6)].concat();
    assert!(differences.is_empty(), "{} differences in {} warnings:\n{shown}", differences.len(), theirs.len());
}

fn flow_cases() -> Vec<PathBuf> {
    let mut cases = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/diagnostics"));
    cases.retain(|case| case.file_name().is_some_and(|name| name.to_string_lossy().starts_with("flow_")));
    assert!(!cases.is_empty());
    cases
}

const ALL_FLOW: &[&str] =
    &["-Wall", "-Wflow", "-Wimplicit-fallthrough", "-Wunreachable-code", "-Wconditional-uninitialized"];

#[test]
fn no_other_option_changes_the_answers() {
    let folder = support::scratch_folder();
    let object = format!("-o{}", folder.path().join("case.o").display());
    let others: [&[&str]; 5] = [
        &["-fsyntax-only"],
        &["-c", &object, "-O2"],
        &["-c", &object, "-g", "--jobs=1"],
        &["-c", &object, "-fsanitize=undefined"],
        &["-c", &object, "-ftrivial-auto-var-init=zero"],
    ];
    for case in flow_cases() {
        for enabled in [&[][..], ALL_FLOW] {
            let with = |flags: &[&str]| warnings(&support::kilncc(), &[enabled, flags].concat(), &case);
            let plain = with(&["-c", &object]);
            others.iter().for_each(|flags| assert_eq!(with(flags), plain, "{}: {enabled:?} {flags:?}", case.display()));
        }
    }
}

#[test]
fn warnings_do_not_change_the_code() {
    for case in flow_cases() {
        let code = |flags: &[&str]| {
            let mut command = support::kilncc().command();
            let outcome = run_checked(command.args(flags).args(["-g", "-S", "-emit-llvm", "-o-"]).arg(&case), TIMEOUT);
            outcome.unwrap_or_else(|error| panic!("{error}")).text()
        };
        assert_eq!(code(ALL_FLOW), code(&["-w"]), "{}", case.display());
    }
}

/// Each shape has more paths than could ever be followed, and one bug at its far end.
#[test]
fn a_bug_is_found_behind_any_number_of_paths() {
    const SIZE: usize = 3000;
    let each = |line: &dyn Fn(usize) -> String| (0..SIZE).map(line).collect::<String>();
    let shapes = [
        each(&|i| format!("if (a[{}]) b = {i};\n", i % 50)),
        each(&|i| format!("if (b == {i}) a[0] = {i}; else ")) + ";",
        format!("switch (b) {{ {} }}", each(&|i| format!("case {i}: a[1] = {i}; break;\n"))),
        each(&|i| format!("l{i}: if (a[{i}]--) goto l{};\n", i * 7 % SIZE)),
        (0..100).map(|i| format!("int *q{i} = 0; if (a[{i}]) q{i} = a;\n")).collect::<String>()
            + &(0..100).map(|i| format!("if (q{i}) *q{i} = 0;\n")).collect::<String>(),
    ];
    let folder = support::scratch_folder();
    let file = folder.path().join("large.c");
    for shape in shapes {
        let text = format!("void free(void *); int f(int *p, int *a, int b) {{ free(p);\n{shape}\nreturn *p + b; }}");
        support::write_file(&file, &text);
        let mut found = warnings(&support::kilncc(), &[&["-fsyntax-only"], ALL_FLOW].concat(), &file);
        found.retain(|(_, name)| name != "dead-store");
        assert_eq!(Vec::from_iter(found), [(text.lines().count() as u32, "use-after-free".into())], "{}", &shape[..60]);
    }
}
