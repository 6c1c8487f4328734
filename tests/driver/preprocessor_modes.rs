//! Preprocessing for other languages, and for a compile that takes place elsewhere.

use crate::support::corpus::LUA;
use crate::support::workspace::{Printed, Workspace};

/// Each line leans on one rule of traditional mode.
const TRADITIONAL: &str = r#"#define WHO world
#define QUOTE(x) "x is" 'x' x
#define JOIN(a,b) a/**/b
#define helloworld joined
#define SAME(x) x
#define OPEN it's
#define STRINGIZE(x) #x ## x
	tab  WHO   // WHO "WHO" 'WHO' WHO/**/WHO 1WHO
QUOTE(say "a\n") JOIN(hello,world) STRINGIZE(a)
  # define WHO indented
SAME( spaced (,) ) is text only if not a call: SAME
SAME(SAME(SAME(WHO))) SAME
(across
lines) after
OPEN WHO

don't WHO /* no comment in a quote
WHO /* a comment
over lines */ WHO spli\
ced __LINE__ __STDC__
#if defined WHO && defined(SAME) && SAME(2) /* two */ > 1
taken
#elif 1 / 0
#else
#endif
#ifndef WHO
/*
#else
*/
#endif
#define HEADER "inner.h"
#include HEADER
INNER __FILE__
#line 70 "other"
__LINE__ __FILE__
#undef WHO
WHO
"#;

#[test]
fn traditional_text_is_what_gcc_gives() {
    let here = Workspace::with(&[("a.txt", TRADITIONAL), ("inner.h", "#define INNER inner\n  __FILE__\n")]);
    for language in ["c", "assembler-with-cpp"] {
        let [ours, theirs] = ["kilncc", "gcc"].map(|compiler| {
            here.run(&format!("{compiler} -E -P -undef -nostdinc -traditional-cpp -x {language} a.txt"))
        });
        assert_eq!(ours.trim_start_matches('\n'), theirs.trim_start_matches('\n'));
        ours.has("\ttab  world   // world \"WHO\"").has("joined");
    }
}

#[test]
fn traditional_mode_serves_the_other_outputs() {
    let source = "#include \"h.h\"\n#define PAIR(a, b)  a/**/b  + 1 \n! comment\n# no directive\nPAIR(x,\ny)\nlast\n";
    let here = Workspace::with(&[("a.F", source), ("h.h", "#define ONE 1\n"), ("a.c", "int x;\n")]);
    let run = |flags: &str| here.run(&format!("kilncc -traditional -x assembler-with-cpp {flags} a.F"));
    run("-E").has("# 2 \"a.F\" 2\n\n! comment\n# no directive\nx y  + 1\n\nlast\n");
    run("-E -dM").has("#define ONE 1\n").has("#define PAIR(a,b) ab  + 1\n").lacks("__STDC__ ");
    run("-MM").has("a.o: a.F h.h");
    here.fail("kilncc -traditional -c a.c").has("use it with '-E'");

    here.write("a.S", "#define NAME(x) pre/**/x\n.globl NAME(fix)\nNAME(fix):\n");
    here.run("kilncc -traditional-cpp -c a.S && nm a.o").has("T prefix");
}

const PROGRAM: &str = r#"#include "own.h"
#include <library.h>
  #include "own.h" /* a second
  time */
#if __has_include("absent.h") \
    || 0
#include "absent.h"
#elif __has_include("own.h")
static const char bytes[] = {
#embed "data.txt"
};
#else
#error not chosen
#endif
#pragma push_macro("GIVEN")
#undef GIVEN
#pragma pop_macro("GIVEN")
int main(void) {
    int idle = DIVIDE(GIVEN, 0);
    return bytes[1] + __LINE__ + sizeof __FILE__ + sizeof __BASE_FILE__ + level + __COUNTER__ + FORCED + __clang__;
}
#line 90 "renamed.y"
#include "last.h"
static void spare(void) {}
"#;

/// The options of the two steps. The second has none of the first's, but for macros when it must repeat them.
const MODES: [(&str, &str); 2] =
    [("-frewrite-includes", "-DGIVEN=1 -x c"), ("-fdirectives-only", "-fpreprocessed -fdirectives-only")];

#[test]
fn unexpanded_text_compiles_alone_to_the_same_object_and_diagnostics() {
    let own = "#pragma once\n#define DIVIDE(a, b) ((a) / (b))\nenum { level = __INCLUDE_LEVEL__ };\n\
        static inline void unused_in_header(void) { int in_header; }\n";
    let here = Workspace::with(&[
        ("in/a.c", PROGRAM),
        ("in/own.h", own),
        ("in/last.h", "#pragma GCC system_header\nstatic void quiet(void) { int idle; } // \\"),
        ("in/data.txt", "abc"),
        ("in/macros.h", "#ifdef GIVEN\n#define FORCED 2\n#endif\nthis text is dropped\n"),
        ("in/system/library.h", "static int library(void) { int idle; }\n"),
    ]);
    let first = "-DGIVEN=1 -isystem system -imacros macros.h a.c";
    let second = "-c -g -Wall -fno-caret-diagnostics -fdebug-compilation-dir=/";

    let direct = here.run(&format!("cd in && kilncc {second} {first} -o ../direct.o"));
    direct
        .has("In file included from a.c:1:")
        .has("from macro 'DIVIDE'")
        .has("renamed.y:91:")
        .lacks("unused_in_header");
    for (mode, flags) in MODES {
        here.run(&format!("cd in && kilncc -E {mode} {first} -o ../text"));
        assert_eq!(here.run(&format!("kilncc {second} -x c {flags} text -o a.o")), direct, "{mode}");
        here.run("cmp a.o direct.o");
    }
}

#[test]
fn unexpanded_text_of_a_real_program_gives_the_same_object() {
    let here = Workspace::with(&[]);
    let source = LUA.folder().join("lstrlib.c");
    let direct = here.run(&format!("kilncc -c -g -Wall -Wconversion '{}' -o direct.o", source.display()));
    for (mode, flags) in MODES {
        here.run(&format!("kilncc -E {mode} '{}' -o text", source.display()));
        assert_eq!(here.run(&format!("kilncc -c -g -Wall -Wconversion -x c {flags} text -o a.o")), direct, "{mode}");
        here.run("cmp a.o direct.o");
    }
}

#[test]
fn a_mode_needs_its_stage_and_can_be_withdrawn() {
    let here = Workspace::with(&[("a.c", "#define N 3\nint n = N; /* kept */\n")]);
    here.run("kilncc -E -fdirectives-only a.c").has("#define __kilncc__ 1").has("int n = N; /* kept */");
    here.run("kilncc -E -frewrite-includes a.c").has("#define N 3\nint n = N; /* kept */").lacks("__kilncc__");
    here.run("kilncc -E -fdirectives-only -fno-directives-only a.c").has("int n = 3;");
    here.run("kilncc -E -frewrite-includes -fno-rewrite-includes a.c").has("int n = 3;");
    here.run("kilncc -E -fdirectives-only a.c -o a.i && kilncc -E -fdirectives-only a.i").has("int n = 3;");
    here.fail("echo '#if __has_include(<x>) /*' | kilncc -E -frewrite-includes -").has("never closed");
    here.run("kilncc -c -fdirectives-only -frewrite-includes a.c && nm a.o").has("D n");
}

#[test]
fn unexpanded_text_is_converted_from_its_encoding_once() {
    let here = Workspace::with(&[]);
    here.run(r#"printf '_Static_assert(sizeof "\351" == 3, "");\n' > a.c"#);
    here.run("kilncc -finput-charset=latin1 -E -frewrite-includes a.c -o b.c && kilncc -finput-charset=latin1 -c b.c");
}

#[test]
fn preprocessed_text_keeps_what_came_from_a_header() {
    let header = "static inline void unused_in_header(void) { int idle; }\n";
    let here = Workspace::with(&[("a.c", "\n\n#include \"h.h\"\n"), ("h.h", header), ("empty.c", "")]);
    let report = here.run("kilncc -E a.c -o b.i && kilncc -c -Wall b.i && readelf -s b.o");
    report.has("In file included from a.c:3:\nh.h:1:").has("ABS a.c").lacks("'unused_in_header'");
    here.run("kilncc -c -Wall -include h.h empty.c").lacks("'unused_in_header'");
}
