//! What diagnostics say and how they are shown: text, JSON and SARIF.

use serde_json::{Value, json};

use crate::support::workspace::{Printed, Workspace};

const FREED: &str = "#include <stdlib.h>\nint f(int *p, int c) {\n    if (c)\n        free(p);\n    return *p;\n}\n";

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error} in {text}"))
}

#[test]
fn text_shows_includes_macros_and_related_places_in_one_frame() {
    let header = "int f(int);\n\n#define TWICE(x) (2 * (x) + slip)\nlong f(long n) { return TWICE(n); }\n";
    let here = Workspace::with(&[("a.h", header), ("a.c", "#include \"a.h\"\n")]);
    let expected = "\
In file included from a.c:1:
a.h:4:6: error: 'f' is declared as 'long (long)', but was 'int (int)' before
   ╭─[a.h:4:6]
 1 │ int f(int);
   ·     ┬
   ·     ╰── declared here before
   ┆
 4 │ long f(long n) { return TWICE(n); }
   ·      ─
   ╰────
a.h:4:25: error: 'slip' is not declared
   ╭─[a.h:4:25]
 3 │ #define TWICE(x) (2 * (x) + slip)
   ·                             ──┬─
   ·                               ╰── expanded from macro 'TWICE'
 4 │ long f(long n) { return TWICE(n); }
   ·                         ────────
   ╰────
";
    assert_eq!(here.fail("kilncc -c a.c"), expected);
    here.fail("kilncc -c -fno-caret-diagnostics a.c").has("a.h:1:5: note: declared here before").lacks("│");
}

#[test]
fn mistakes_get_the_help_that_fits() {
    let mistakes = [
        ("int f(void) { return printf(\"\"); }", "'printf' is declared in <stdio.h>"),
        ("pid_t child;", "'pid_t' is declared in <sys/types.h>"),
        ("int mode = O_RDONLY;", "'O_RDONLY' is declared in <fcntl.h>"),
        ("void f(void) { struct stat s; }", "'struct stat' is defined in <sys/stat.h>"),
        ("#include <stdoi.h>", "did you mean 'stdio.h'?"),
        ("int count; int f(void) { return cuont; }", "did you mean 'count'?"),
        ("#define MAX_SIZE 3\nint n = MAX_SIZ;", "did you mean 'MAX_SIZE'?"),
        ("typedef int number; nubmer n;", "did you mean 'number'?"),
        ("struct point { int x; }; void f(void) { struct piont p; }", "did you mean 'struct point'?"),
        ("struct { union { int inner; }; } s; int f(void) { return s.iner; }", "did you mean 'inner'?"),
        ("void f(void) { goto edn; end:; }", "did you mean 'end'?"),
        ("int f(void) { { int n = 1; } return n; }", "in a block that has ended"),
        ("void g(int *); void f(int n) { g(n); }", "take its address with '&'"),
        ("void g(int *); void f(double n) { g(n); }", "for this parameter"),
        ("#include <stdio.h>\nvoid f(size_t n) { printf(\"%-5d\", n); }", "write '%-5zu'"),
        ("void f(int n) { n = 1\n n = 2; }", "a.c:1:22: error: expected ';' after this expression"),
        ("struct s { int n; }\nint f(void);", "a.c:1:20: error: expected ';' after this definition"),
        ("void f(int n) { whlie (n) {} }", "did you mean 'while'?"),
        ("void f(int n) { for (n = 0, n < 3, n++) {} }", "separated by ';'"),
        ("void f(int n) {\n  if (n) {\n    n++;\n}\n", "a.c:2:10: note: this may be the one that is not closed"),
    ];
    for (source, expected) in mistakes {
        let here = Workspace::with(&[("a.c", source)]);
        here.fail("kilncc -fsyntax-only -fno-caret-diagnostics -Werror a.c").has(expected);
    }
}

#[test]
fn colour_follows_the_terminal_the_environment_and_the_option() {
    let here = Workspace::with(&[("a.c", "char c = 300;\n")]);
    let on_terminal = |command: &str| here.run(&format!("TERM=xterm script -qec '{command}' /dev/null"));
    here.run("kilncc -c a.c").lacks("\x1b[");
    here.run("NO_COLOR=1 kilncc -c -fdiagnostics-color=always a.c").has("\x1b[1;35mwarning");
    on_terminal("NO_COLOR= kilncc -c a.c").has("\x1b[1;35mwarning");
    on_terminal("NO_COLOR=1 kilncc -c a.c").has("warning").lacks("\x1b[");
    on_terminal("kilncc -c -fdiagnostics-color=never a.c").has("warning").lacks("\x1b[");
}

#[test]
fn a_path_is_numbered_in_every_format() {
    let here = Workspace::with(&[("a.c", FREED)]);
    let text = here.run("kilncc -c -Wflow a.c");
    let entry = &parsed(&here.run("kilncc -c -Wflow -fdiagnostics-format=json a.c"))[0];
    let result = &parsed(&here.run("kilncc -c -Wflow -fdiagnostics-format=sarif a.c"))["runs"][0]["results"][0];
    let steps = entry["path"].as_array().unwrap();
    let lines: Vec<_> = steps.iter().map(|step| &step["location"]["line"]).collect();
    assert!(lines.ends_with(&[&json!(4), &json!(5)]), "{entry}");
    for (index, step) in steps.iter().enumerate() {
        text.has(&format!("{}. {}", index + 1, step["message"].as_str().unwrap()));
        let place = &result["codeFlows"][0]["threadFlows"][0]["locations"][index]["location"];
        assert_eq!(place["message"]["text"], step["message"]);
        assert_eq!(place["physicalLocation"]["region"]["startLine"], step["location"]["line"]);
    }
}

#[test]
fn a_run_gives_one_document_in_the_order_of_its_files() {
    let here =
        Workspace::with(&[("z é.c", "/* é */ char c = 300;\n"), ("clean.c", "int n;\n"), ("a.c", "int f;\nlong f;\n")]);
    let command = "kilncc -fsyntax-only -Wbogus 'z é.c' clean.c a.c -fdiagnostics-format=";
    let entries = parsed(&here.fail(&format!("{command}json")));
    let codes: Vec<_> = entries.as_array().unwrap().iter().map(|entry| &entry["code"]).collect();
    assert_eq!(codes, ["unknown_warning", "constant_changed", "conflicting_types"]);

    let log = parsed(&here.fail(&format!("{command}sarif")));
    assert_eq!((&log["version"], log["runs"].as_array().unwrap().len()), (&json!("2.1.0"), 1));
    let (results, rules) = (&log["runs"][0]["results"], log["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap());
    assert!((0..3).all(|index| rules.iter().any(|rule| rule["id"] == results[index]["ruleId"])), "{log}");
    let place = json!({
        "artifactLocation": { "uri": "z%20%C3%A9.c", "uriBaseId": "PWD" },
        "region": { "startLine": 1, "startColumn": 18, "endColumn": 21 },
    });
    assert_eq!(results[1]["locations"][0]["physicalLocation"], place);
    assert_eq!(results[2]["level"], "error");
    assert_eq!(results[2]["relatedLocations"][0]["physicalLocation"]["region"]["startLine"], 1);
    assert_eq!(parsed(&here.run("kilncc -c -fdiagnostics-format=sarif clean.c"))["runs"][0]["results"], json!([]));
}

#[test]
fn any_source_bytes_leave_documents_valid_and_the_terminal_alone() {
    let here = Workspace::with(&[]);
    let source = b"#warning \xff\x1b[31m\x01 \"quoted\" \\ end\nchar c = /* \xc3 \x1b[2J */ 300;\n";
    std::fs::write(here.path("a.c"), source).unwrap();
    here.run("kilncc -c a.c").has("[-Wconstant-conversion]").lacks("\x1b");
    let entries = parsed(&here.run("kilncc -c -fdiagnostics-format=json a.c"));
    assert!(entries[0]["message"].as_str().unwrap().contains("\"quoted\" \\ end"), "{entries}");
    let log = parsed(&here.run("kilncc -c -fdiagnostics-format=sarif a.c"));
    assert_eq!(log["runs"][0]["results"].as_array().unwrap().len(), 2);
}

#[test]
fn released_json_codes_stay() {
    let here =
        Workspace::with(&[("a.c", "int a[2] = {[1] = 1};\nint f(int n) {\n    if (n);\n    return n ?: 1;\n}\n")]);
    let entries = parsed(&here.run("kilncc -c -std=gnu89 -pedantic -fdiagnostics-format=json a.c"));
    let codes: Vec<_> = entries.as_array().unwrap().iter().map(|entry| &entry["code"]).collect();
    assert_eq!(codes, ["c99_extension", "empty_if", "gnu_extension"]);
}
