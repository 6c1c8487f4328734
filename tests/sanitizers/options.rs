//! Lists, attributes, the macros that tell of a sanitizer, and the options that are refused.

use crate::support::workspace::{Printed, Workspace};
use crate::with_program;

const LISTED: &str = r#"#include "vendor/part.h"
    typedef unsigned wrapping;
    struct blob { char bytes[3]; } blobs[1];
    char bare[3], guarded[3];
    static unsigned hash_one(unsigned x) { return x + 1; }
    static unsigned hash_two(unsigned x) { return x + 2; }
    static wrapping narrowed(unsigned long x) { return x; }
    int main(void) { return 0 * (hash_one(-1u) ^ hash_two(-1u) ^ vendored(-1u) ^ narrowed(-1ul)); }"#;

fn with_lists() -> Workspace {
    Workspace::with(&[("a.c", LISTED), ("vendor/part.h", "static unsigned vendored(unsigned x) { return x + 3; }")])
}

#[test]
fn a_list_exempts_what_it_names() {
    let here = with_lists();
    let faults = ["+ 1", "+ 2", "+ 3", "implicit conversion"];
    for (list, expected) in [
        ("fun:hash_*\nfun:hash_two=sanitize\n[address]\nsrc:*", [false, true, true, true]),
        ("[integer]\nsrc:vendor/*\n[{null,implicit-*}]\ntype:wrapping\nfun:hash_one", [true, true, false, false]),
        ("# All of it.\nmainfile:*.c", [false; 4]),
    ] {
        here.write("list", list);
        let printed = here.run("kilncc -w -fsanitize=integer -fsanitize-ignorelist=list a.c; ./a.out");
        assert_eq!(faults.map(|fault| printed.contains(fault)), expected, "{list}");
    }
    here.run("kilncc -w -fsanitize=integer -fsanitize-blacklist=list -fno-sanitize-ignorelist -S -o - a.c")
        .has("__ubsan");
}

#[test]
fn a_listed_variable_has_no_red_zone() {
    let here = with_lists();
    here.write("resources/share/asan_ignorelist.txt", "global:bare\nglobal:guarded=init\n");
    here.write("list", "type:struct blob\n");
    here.run("kilncc -w -resource-dir resources -fsanitize=address -fsanitize-ignorelist=list -S -o - a.c")
        .has(".size\tbare, 3\n")
        .has(".size\tblobs, 3\n")
        .has(".size\tguarded, 32\n");
}

#[test]
fn lists_are_inputs() {
    let here = with_lists();
    here.run("echo 'fun:f' | tee ignored allowed");
    let lists = "-fsanitize-ignorelist=ignored -fsanitize-coverage-allowlist=allowed";
    let build = format!("kilncc -w -fsanitize=address,fuzzer {lists} -c a.c");
    here.run(&format!("{build} -MMD; cat a.d")).has(" ignored").has(" allowed").lacks("asan_ignorelist.txt");
    here.run(&format!("{build} -MD; cat a.d")).has("asan_ignorelist.txt");
    here.fail(&format!("{build} -o ignored"));
    assert_eq!(here.run("cat ignored"), "fun:f\n");
}

#[test]
fn attributes_and_lists_exempt_from_the_passes() {
    let here = Workspace::with(&[("list", "[{thread,memory}]\nfun:listed")]);
    let hooks = |sanitizer: &str, head: &str| {
        here.write("a.c", &format!("void call(void); {head}(int *p, int *q) {{ if (*p) *q = 0; call(); }}"));
        let text = here.run(&format!("kilncc -fsanitize={sanitizer} -fsanitize-ignorelist=list -S -o - a.c"));
        let names = if sanitizer == "thread" { ["tsan_read4", "tsan_func_entry"] } else { ["msan_warning", "xor"] };
        names.map(|name| text.contains(name) || name == "xor" && text.contains("eor"))
    };
    for sanitizer in ["thread", "memory"] {
        assert_eq!(hooks(sanitizer, "void f"), [true, true]);
        assert_eq!(hooks(sanitizer, "void listed"), [false, true]);
        assert_eq!(hooks(sanitizer, &format!("__attribute__((no_sanitize_{sanitizer})) void f")), [false, true]);
        assert_eq!(hooks(sanitizer, "__attribute__((disable_sanitizer_instrumentation)) void f"), [false, false]);
    }
}

#[test]
fn a_program_can_tell_which_are_on() {
    let features = ["address", "thread", "memory", "leak", "undefined_behavior", "coverage", "alignment"];
    let tests = features.map(|name| format!("#if __has_feature({name}_sanitizer)\n{name}\n#endif\n")).concat();
    let here = with_program(&format!("{tests}#ifdef __SANITIZE_THREAD__\nmacro\n#endif\n"));
    for (flags, expected) in [
        ("-fsanitize=thread", "thread macro"),
        ("-fsanitize=memory,fuzzer-no-link", "memory coverage"),
        ("-fsanitize=leak,undefined", "leak undefined_behavior alignment"),
        ("-fsanitize=thread,fuzzer -fno-sanitize=all -fsanitize=address,shift", "address undefined_behavior"),
    ] {
        let printed = here.run(&format!("kilncc {flags} -E -P a.c"));
        assert_eq!(printed.split_whitespace().collect::<Vec<_>>().join(" "), expected);
    }
}

#[test]
fn what_cannot_work_is_refused() {
    let here = with_program("int main(void) {}");
    here.write("unclosed", "fun:f\n[address\n");
    here.write("bare", "f\n");
    for (flags, complaint) in [
        ("-fsanitize=address,thread", "'-fsanitize=address' cannot be combined with '-fsanitize=thread'"),
        ("-fsanitize=memory -fsanitize=leak", "'-fsanitize=leak' cannot be combined with '-fsanitize=memory'"),
        ("-fsanitize=thread -static", "static linking"),
        ("-fsanitize=memory -m32", "'-fsanitize=memory' is not supported for"),
        ("-fsanitize=pointer-compare", "needs '-fsanitize=address'"),
        ("-fsanitize=address,null -fsanitize-minimal-runtime", "cannot be combined with '-fsanitize=address'"),
        ("-fsanitize=undefine", "did you mean 'undefined'?"),
        ("-fsanitize=all", "unsupported sanitizer 'all'"),
        ("-fsanitize=cfi", "unsupported sanitizer 'cfi'"),
        ("-fsanitize-memory-track-origins=3", "the choices are 0, 1, 2"),
        ("-fsanitize-coverage=func,edge", "only one of"),
        ("-fsanitize-coverage=trace", "unsupported value 'trace'"),
        ("-fsanitize=null -fsanitize-ignorelist=missing", "cannot read the sanitizer list 'missing'"),
        ("-fsanitize=null -fsanitize-ignorelist=unclosed", "'unclosed', line 2"),
        ("-fsanitize=null -fsanitize-ignorelist=bare", "expected an entry"),
    ] {
        here.fail(&format!("kilncc {flags} a.c")).has(complaint);
    }
}

#[test]
fn a_mode_that_a_check_lacks_leaves_the_check_as_it_is() {
    let here = Workspace::with(&[("a.c", "int f(int *p) { if (*p) __builtin_unreachable(); return p[1]; }")]);
    let code = |flags: &str| here.run(&format!("kilncc -fsanitize=address,unreachable {flags} -S a.c -o -"));
    assert_eq!(code("-fsanitize-trap=address -fsanitize-recover=unreachable"), code(""));
}
