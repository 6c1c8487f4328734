//! Macros from the command line, the search for headers, and dependency files.

use crate::support::workspace::{Printed, Workspace};

#[test]
fn definitions_apply_in_order() {
    let here = Workspace::with(&[("a.c", "A B C F(2) D")]);
    let printed = here.run(r"kilncc -E -P -DA -D B=two -DC -UC '-DF(x)=x+x' -Wp,-DD=4 a.c");
    assert_eq!(printed.trim(), "1 two C 2+2 4");
    here.run(r"kilncc -E -P '-DA=\' -DB=kept a.c").has("kept");
}

#[test]
fn options_show_in_macros() {
    let here = Workspace::with(&[]);
    let macros = |flags: &str| here.run(&format!("kilncc {flags} -dM -E - < /dev/null"));
    macros("").has("__NO_INLINE__").has("#define __PIE__ 2").has("__FINITE_MATH_ONLY__ 0").lacks("__OPTIMIZE__");
    macros("-Os -fpic").has("__OPTIMIZE_SIZE__").has("#define __PIC__ 1").lacks("__PIE__");
    macros("-Ofast -fno-pie -pthread").has("__FAST_MATH__").has("_REENTRANT").lacks("__PIC__");
    macros("-Ofast -O2").lacks("__FAST_MATH__");
    macros("-fstack-protector-strong -fcf-protection").has("__SSP_STRONG__ 2").has("__CET__ 3");
    macros("-march=haswell -mno-fma -funsigned-char").has("__AVX2__").has("__CHAR_UNSIGNED__").lacks("__FMA__");
    macros("-undef").has("__STDC_VERSION__").lacks("__linux__");
}

#[test]
fn a_processor_has_the_features_that_clang_gives_it() {
    let here = Workspace::with(&[]);
    for flags in [
        "-march=x86-64",
        "-march=x86-64-v2",
        "-march=x86-64-v4",
        "-march=core2",
        "-march=haswell -mno-avx",
        "-march=znver3",
        "-mavx2",
    ] {
        let features = |compiler: &str| {
            here.run(&format!("{compiler} {flags} -dM -E - < /dev/null | grep -E '^#define __(SS+E|AVX|BMI|FMA|XSAVE|POPCNT|CRC|AES|MMX)' | sort"))
        };
        assert_eq!(features("kilncc"), features("clang-22"), "{flags}");
    }
}

#[test]
fn folders_are_searched_in_order() {
    let folders = ["quote", "user", "cpath", "system", "variable", "after"];
    let here = Workspace::with(&[("a.c", "#include \"x.h\"")]);
    for folder in folders {
        let next = if folder == "after" { "" } else { "#include_next \"x.h\"" };
        here.write(&format!("{folder}/x.h"), &format!("{folder}\n{next}\n"));
    }
    let flags = "-idirafter after -Isystem -isystem system -Iuser -I./user -iquote quote";
    let printed = here.run(&format!("CPATH=cpath C_INCLUDE_PATH=variable kilncc -E -P {flags} a.c"));
    assert_eq!(printed.split_whitespace().collect::<Vec<_>>(), folders);
}

#[test]
fn system_folders_can_be_replaced() {
    let here =
        Workspace::with(&[("a.c", "#include <stdio.h>"), ("root/usr/include/stdio.h", "#include <stddef.h>\nmine")]);
    here.run("kilncc -E --sysroot=root a.c").has("mine");
    here.fail("kilncc -E -nostdinc a.c").has("stdio.h");
}

#[test]
fn files_are_read_before_the_source() {
    let here = Workspace::with(&[
        ("a.c", "M /* note */"),
        ("first.h", "first"),
        ("macros.h", "#define M from_macros\nhidden"),
    ]);
    here.run("kilncc -E -P -include first.h -imacros macros.h a.c").has("first").has("from_macros").lacks("hidden");
    here.run("kilncc -E -C -dD -H -include macros.h a.c").has("/* note */").has("#define M").has(". ");
}

#[test]
fn dates_and_paths_can_be_fixed() {
    let here = Workspace::with(&[("a.c", "__DATE__ __FILE__")]);
    here.run("SOURCE_DATE_EPOCH=86400 kilncc -E -P -ffile-prefix-map=$PWD=/src $PWD/a.c")
        .has(r#""Jan  2 1970" "/src/a.c""#);
    here.fail("SOURCE_DATE_EPOCH=soon kilncc -E a.c").has("SOURCE_DATE_EPOCH");
}

#[test]
fn rules_name_the_headers() {
    let here = Workspace::with(&[
        ("a.c", "#include <stdio.h>\n#include \"b $#.h\""),
        ("b $#.h", ""),
        ("new.c", "#include \"new.h\""),
    ]);
    assert_eq!(here.run("kilncc -MM a.c"), "a.o: a.c b\\ $$\\#.h\n");
    assert_eq!(here.run("kilncc -MM -MP -MT '$(X)' -MQ '$(Y)' a.c"), "$(X) $$(Y): a.c b\\ $$\\#.h\nb\\ $$\\#.h:\n");
    assert_eq!(here.run("kilncc -MM -MG new.c"), "new.o: new.c new.h\n");
    here.run("kilncc -M a.c").has("/usr/include/stdio.h");
    here.run("mkdir out; kilncc -MMD -c a.c -o out/x.o; cat out/x.d").has("out/x.o: a.c").lacks("stdio.h");
    here.run("kilncc -Wp,-MD,named.d -c a.c; cat named.d").has("a.o: a.c").has("stdio.h");
}

#[test]
fn make_reads_the_rules() {
    let makefile = "a.o: a.c\n\tkilncc -MD -MP -c a.c\n-include a.d\n";
    let here =
        Workspace::with(&[("a.c", "#include <stddef.h>\n#include \"b $#.h\""), ("b $#.h", ""), ("Makefile", makefile)]);
    here.run("make; make -q");
    here.fail("touch -d tomorrow 'b $#.h'; make -q -s");
}

/// In the shell's `$'...'` quoting.
const ODD_NAMES: [&str; 12] =
    ["a b", r"a\tb", "a#b", "a$b", "$(b)", "a:b", "a|b", r"a\\b", r"a\\ b\\#c", r#"a"b\'c"#, "café", r"caf\xe9\xff"];

#[test]
fn make_reads_any_name_in_a_rule() {
    for name in ODD_NAMES {
        let here = Workspace::with(&[("a.c", "#include <b.h>\n"), ("Makefile", "a.o:\n\tfalse\n-include a.d\n")]);
        let folder = format!("folder=$'{name}'");
        here.run(&format!(
            r#"{folder}; mkdir "$folder"; touch "$folder/b.h"; kilncc -MMD -MP -I"$folder" -c a.c; make -q"#
        ));
        here.fail(&format!(r#"{folder}; touch -d tomorrow "$folder/b.h"; make -q -s"#));
    }
}

#[test]
fn a_name_that_make_cannot_read_is_refused() {
    let here = Workspace::with(&[("a\nb.c", ""), ("a.c", ""), ("b\\", "")]);
    here.fail("kilncc -MD -c a?b.c").has(r"a dependency rule cannot name 'a\nb.c'");
    here.fail("kilncc -MD -c a.c -include b?").has(r"a dependency rule cannot name 'b\'");
    here.run("test ! -e a.d; test ! -e a.o; kilncc -c a?b.c");
}

#[test]
fn any_name_survives_line_markers_and_the_file_macro() {
    let source = "int printf(const char *, ...);\nint main(void) { printf(\"%s|%s\", __FILE__, __builtin_FILE()); }\n";
    for name in ODD_NAMES.into_iter().chain([r"a\nb\r1", r"a\\n\\", "a??-b"]) {
        Workspace::with(&[("source", source)]).run(&format!(
            r#"name=$'{name}'.c; mv source "$name"; kilncc -E "$name" -o a.i
            kilncc -g a.i; ./a.out | cmp - <(printf '%s|%s' "$name" "$name")"#
        ));
    }
}

#[test]
fn a_line_marker_names_a_file_or_has_the_name_that_tools_pass_over() {
    let here = Workspace::with(&[("a.c", "#include <float.h>\n#include <stddef.h>\n#include <stdio.h>\n")]);
    let names = r#"kilncc -E a.c | sed -n 's/^# [0-9]* "\(.*\)".*/\1/p' | sort -u"#;
    here.run(names).has("stddef.h");
    here.run(&format!("{names} | grep -v -e '<built-in>' -e '<command line>' | xargs ls"));
}
