//! A file compiles to the same program however it was saved, and one that cannot gets a message that says why.

use std::fs;

use crate::support::workspace::{Printed, Workspace};

const CLEAN: &str = "#include \"b.h\"\n#define TWICE(x) \\\n    (2 * (x))\n/* café\n */ // naïve\n\
    const char *text = \"déjà \\\nvu\";\nint line(void) { return TWICE(__LINE__) + FROM_HEADER; }\n";
const HEADER: &str = "#pragma once\n\n#define FROM_HEADER 1\nint header_line = __LINE__;\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_object() {
    type Save = fn(&str) -> Vec<u8>;
    let ways: [(&str, Save); 13] = [
        ("byte-order mark", |text| format!("\u{feff}{text}").into()),
        ("UTF-16LE", |text| utf16(text, u16::to_le_bytes)),
        ("UTF-16BE", |text| utf16(text, u16::to_be_bytes)),
        ("UTF-16 with CRLF", |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-32LE", |text| format!("\u{feff}{text}").chars().flat_map(|it| u32::from(it).to_le_bytes()).collect()),
        ("UTF-32BE", |text| format!("\u{feff}{text}").chars().flat_map(|it| u32::from(it).to_be_bytes()).collect()),
        ("CRLF", |text| text.replace('\n', "\r\n").into()),
        ("CR", |text| text.replace('\n', "\r").into()),
        ("no last newline", |text| text.trim_end().into()),
        ("Ctrl-Z", |text| format!("{text}\x1a").into()),
        ("Ctrl-Z as padding", |text| format!("{text}\x1a\x1a\x1a\r\n").into()),
        ("form feeds", |text| text.replace("\n#", "\n\x0c#").replace(";\n", ";\x0c\n").into()),
        ("blanks after a backslash", |text| text.replace("\\\n", "\\ \t\r\n").into()),
    ];
    let here = Workspace::with(&[("a.c", CLEAN), ("b.h", HEADER)]);
    here.run("kilncc -c a.c -o clean.o");
    for (way, save) in ways {
        fs::write(here.path("a.c"), save(CLEAN)).unwrap();
        fs::write(here.path("b.h"), save(HEADER)).unwrap();
        here.run(&format!("echo {way}; kilncc -w -c a.c; cmp a.o clean.o"));
    }
}

#[test]
fn assembly_and_response_files_may_be_saved_in_those_ways_too() {
    let (assembly, words) = (".globl f\nf: ret\n.ascii \"é\"\n", "-c\n'é a.s'\n-o a.o\n");
    let here = Workspace::with(&[("é a.s", assembly), ("words", words)]);
    here.run("kilncc @words; mv a.o clean.o");
    let ways: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r")).into(),
        |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16(text.trim_end(), u16::to_be_bytes),
    ];
    for save in ways {
        fs::write(here.path("é a.s"), save(assembly)).unwrap();
        fs::write(here.path("words"), save(words)).unwrap();
        here.run("kilncc @words; cmp a.o clean.o; rm a.o");
    }
    assert_eq!(here.fail("cp clean.o b.s; kilncc -c b.s"), "kilncc: error: 'b.s' is a binary file, not source text\n");
}

#[test]
fn a_code_page_is_kept_as_bytes_unless_it_is_named() {
    let here = Workspace::with(&[]);
    let source = b"int printf(const char *, ...); /* \xe9 */ // \xff\nint main(void) { printf(\"\xe9\x80\"); }\n";
    fs::write(here.path("a.c"), source).unwrap();
    assert_eq!(here.run("kilncc -w a.c; ./a.out | od -An -tx1"), " e9 80\n");
    assert_eq!(here.run("kilncc -finput-charset=windows-1252 a.c; ./a.out"), "é€");
    assert_eq!(here.run("kilncc -finput-charset=ISO-8859-1 a.c; ./a.out"), "é\u{80}");
    assert_eq!(here.run("kilncc -finput-charset=CP850 a.c; ./a.out"), "ÚÇ");
    here.fail("kilncc -finput-charset=CP932 a.c").has("is not valid CP932");
    here.fail("kilncc -finput-charset=runes a.c").has("unknown encoding");
}

#[test]
fn a_slip_gets_one_message_that_names_it() {
    let here = Workspace::with(&[("Config.h", ""), ("Inc/Deep.h", ""), ("folder.h/a", "")]);
    fs::write(here.path("binary.h"), b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x01\0>\0").unwrap();
    for (source, cause) in [
        ("const char *s = “hello, world”;", "curly quote"),
        ("int puts(const char *);\nint main(void) {\n    puts(“it's 5%”);\n}", "curly quote"),
        ("const char *s = \"hello”;\n", "curly quote"),
        ("char c = ‘a’;", "curly quote"),
        ("int\u{a0}x =\u{a0}1;", "no-break space"),
        ("int f(void) {\n\u{a0} int x = 1;\n\u{a0} return x;\n}", "no-break space"),
        ("#include “stdio.h”\nint main(void) { puts(\"\"); }", "curly quote"),
        ("#include\u{a0}<stdio.h>\nint main(void) { puts(\"\"); }", "no-break space"),
        ("#define\u{a0}N 3\nint n = N;", "no-break space"),
        ("#\u{a0}define N 3\nint n = N;", "no-break space"),
        ("#if 1\u{a0}> 0\n#define N 3\n#endif\nint n = N;", "no-break space"),
        ("#include \"inc/deep.h\"", "letter case matters: there is a 'Inc/Deep.h'"),
        ("#include <SYS/Types.h>", "'sys/types.h'"),
        ("#include <sys\\types.h>", "set off by '/': there is a 'sys/types.h'"),
        ("#include \"config.h\"", "Config.h"),
        ("#include \"folder.h\"", "directory"),
        ("#include \"binary.h\"", "binary file"),
    ] {
        here.write("a.c", source);
        let printed = here.fail("kilncc -c a.c");
        assert_eq!(printed.has(cause).matches("error:").count(), 1, "{printed}");
    }
    here.fail("kilncc -c folder.h").has("is a directory");
    here.fail("kilncc -include folder.h -c a.c").has("it is a directory");
    here.fail("cp a.c A.C; kilncc -c A.C").has("-x c");
    here.fail("cp binary.h a.c; kilncc -c a.c").has("binary file");
}

#[test]
fn the_same_input_gives_the_same_bytes_from_any_folder() {
    let here = Workspace::with(&[]);
    for folder in ["one", "a longer name/é"] {
        here.write(
            &format!("{folder}/a.c"),
            &format!("{CLEAN}const char *file = __FILE__, *same = __builtin_FILE();\n"),
        );
        here.write(&format!("{folder}/b.h"), HEADER);
        here.run(&format!("cd '{folder}'; kilncc -O2 -g -shared -fPIC \"-ffile-prefix-map=$PWD=.\" \"$PWD/a.c\""));
    }
    here.run("cmp one/a.out 'a longer name/é/a.out'");
}
