//! A link means what it does with GNU ld, whichever linker runs.

use crate::support::workspace::{HELLO, Printed, Workspace};

/// Defines `alone`, which runs kilncc where it finds no other linker, and `library`, which makes `libNAME.so`
/// of `NAME.c`.
const FUNCTIONS: &str = r#"
alone() { PATH=/absent "$(command -v kilncc)" "$@"; }
library() { local name=$1; shift; kilncc -shared -fPIC $name.c -o lib$name.so -L. "$@"; }
"#;

const STACK_NOTE: &str = ".section .note.GNU-stack,\"\",@progbits\n";

trait Linking {
    fn sh(&self, script: &str) -> String;
    fn sh_fails(&self, script: &str) -> String;
    /// Checks that the link's program exits with `status`, as it does if GNU ld is named. Gives the link's `-v` output.
    fn agrees(&self, arguments: &str, status: i32) -> String;
}

impl Linking for Workspace {
    fn sh(&self, script: &str) -> String {
        self.run(&format!("{FUNCTIONS}{script}"))
    }

    fn sh_fails(&self, script: &str) -> String {
        self.fail(&format!("{FUNCTIONS}{script}"))
    }

    #[track_caller]
    fn agrees(&self, arguments: &str, status: i32) -> String {
        let linked =
            |linker| self.run_to_status(&format!("kilncc {linker} {arguments}; LD_LIBRARY_PATH=. ./a.out"), status);
        linked("-fuse-ld=bfd");
        linked("-v")
    }
}

fn is_built_in(printed: &String) {
    printed.has(" ld.lld ").lacks("ld.bfd");
}

#[test]
fn ordinary_links_stay_with_the_built_in_linker() {
    let here = Workspace::with(&[
        ("main.c", "#include <math.h>\nint a(void); int main(int n, char **v) { return a() + cbrt(n); }"),
        ("a.c", "int b(void); int a(void) { return b(); } int again(void) { return 2; }"),
        ("b.c", "int c(void); int b(void) { return c(); }"),
        ("c.c", "int again(void); int c(void) { return again(); }"),
        ("exports", "/* V1 */ { global: a; local: *; };"),
    ]);
    here.run("kilncc -c main.c a.c b.c c.c; ar rc libac.a a.o c.o; ar rc libb.a b.o; ar rcT libthin.a c.o b.o a.o");
    for arguments in ["a.o b.o c.o", "-lac -lb -lac", "-Wl,--start-group -lac -lb -Wl,--end-group -static", "-lthin"] {
        is_built_in(&here.agrees(&format!("-L. main.o {arguments} -lm -Wl,-z,relro,-z,now,--as-needed,-O1"), 3));
    }
    is_built_in(&here.run("kilncc -v -shared a.o b.o c.o -Wl,--version-script=exports,--sort-common"));
    // GNU ld would not look back for these.
    is_built_in(&here.run_to_status("kilncc -v -L. -lac -lb main.o -lm; ./a.out", 3));
}

const OLD_CONSTRUCTORS: &str = r#"int order;
static void one(void) { order = order * 3 + 1; }
static void two(void) { order = order * 3 + 2; }
__attribute__((used, section(".ctors"), aligned(8))) static void (*hooks[])(void) = {one, two};"#;

#[test]
fn old_constructors_run() {
    let here = Workspace::with(&[
        ("main.c", "extern int order; int main(void) { return order; }"),
        ("old.c", OLD_CONSTRUCTORS),
    ]);
    here.run("kilncc -c old.c; ar rc old.a old.o; ar rcT thin.a old.o; kilncc -flto -c main.c -o bitcode.o");
    for inputs in ["main.c old.c", "main.c old.a -static", "main.c thin.a", "-flto main.c old.a", "-flto main.c old.c"]
    {
        here.agrees(inputs, 7);
    }
    here.run_to_status("kilncc bitcode.o old.a; ./a.out", 7);
    here.sh("alone main.c old.a").has("'.ctors' and '.dtors' of 'old.a(old.o)'").has("install the package binutils");
    here.run("kilncc main.c old.o -Wl,--icf=all").has("'.ctors'").has("-fuse-ld=bfd shows why");
    assert_eq!(here.sh("alone -fuse-ld=lld main.c old.o; alone -w main.c old.o"), "");
    here.write("hello.c", HELLO);
    is_built_in(&here.run("kilncc -v hello.c old.a"));
}

#[test]
fn the_constructors_of_an_archive_keep_their_order() {
    let constructor = |digit| {
        format!("extern int order; [[gnu::constructor]] static void f(void) {{ order = order * 10 + {digit}; }}")
    };
    let here = Workspace::with(&[
        ("main.c", "extern int b, c; int order; int main(void) { return order + b + c; }"),
        ("a.c", &format!("int a; {}", constructor(1))),
        ("b.c", "extern int a; int b, *p = &a;"),
        ("c.c", &format!("int c; {}", constructor(2))),
    ]);
    here.run("kilncc -c a.c b.c c.c; ar rc all.a a.o b.o c.o");
    here.agrees("main.c all.a", 21);
}

#[test]
fn constants_follow_the_end_of_the_code() {
    let program = r#"extern char etext[]; const char *volatile text = "x"; int main(void) { return text >= etext; }"#;
    Workspace::with(&[("a.c", program)]).agrees("a.c", 1);
}

#[test]
fn aligned_start_up_code_runs() {
    let code = format!(".section .init,\"ax\"\n.p2align 4\nincl count(%rip)\n{STACK_NOTE}");
    Workspace::with(&[("a.c", "int count; int main(void) { return count; }"), ("b.s", &code)]).agrees("a.c b.s", 1);
}

#[test]
fn only_undefined_references_are_wrapped() {
    let here = Workspace::with(&[
        (
            "main.c",
            "int f(void), own(void), __real_f(void); int __wrap_f(void) { return __real_f() + 3; }
            int main(void) { return f() * 10 + own(); }",
        ),
        ("both.c", "int f(void) { return 1; } int own(void) { return f(); }"),
        ("f.c", "int f(void) { return 1; }"),
        ("own.c", "int f(void); int own(void) { return f(); }"),
    ]);
    here.run("kilncc -c both.c; ar rc both.a both.o");
    here.agrees("main.c both.c -Wl,--wrap=f", 41);
    here.agrees("main.c both.a -Wl,-wrap,f", 41);
    is_built_in(&here.agrees("-g main.c f.c own.c -Wl,--wrap,f", 44));
    here.run_to_status("kilncc -flto main.c f.c own.c -Wl,--wrap=f,-Map=map; ./a.out", 44);
    here.sh("alone main.c both.o -Wl,--wrap=f").has("'f' in 'both.o'");
}

#[test]
fn a_mock_keeps_the_real_function_out_of_the_link() {
    let here = Workspace::with(&[
        ("main.c", "int f(void); int __wrap_f(void) { return 2; } int main(void) { return f(); }"),
        ("f.c", "int hardware(void); int f(void) { return hardware(); }"),
    ]);
    here.run("kilncc -c f.c; ar rc f.a f.o");
    here.agrees("main.c f.a -Wl,--wrap=f", 2);
}

#[test]
fn an_archive_is_excluded_with_or_without_its_suffix() {
    let here = Workspace::with(&[("a.c", "extern int inner; int *outer = &inner;"), ("b.c", "int inner;")]);
    here.run("kilncc -fPIC -c b.c; ar rc libb.a b.o");
    for name in ["libb.a", "libother:libb"] {
        here.sh(&format!("alone -shared a.c libb.a -Wl,--exclude-libs,{name}; nm -D a.out"))
            .has("outer")
            .lacks("inner");
    }
}

#[test]
fn a_symbol_comes_from_the_first_file_after_its_use() {
    let here = Workspace::with(&[
        ("main.c", "int core(void); int main(void) { return core(); }"),
        ("core.c", "int device(void); int core(void) { return device(); }"),
        ("mock.c", "int device(void) { return 1; }"),
        ("real.c", "int device(void) { return 2; }"),
    ]);
    here.sh("kilncc -c *.c; for name in core mock real; do ar rc $name.a $name.o; library $name; done");
    here.run("ar rc all.a mock.o core.o real.o");
    for inputs in [
        "mock.a core.a real.a",
        "mock.a core.a -lreal",
        "mock.a core.o real.o",
        "mock.a -lcore real.a",
        "all.a",
        "-Wl,--as-needed -lmock core.a real.a",
    ] {
        here.agrees(&format!("main.o -L. {inputs}"), 2);
    }
    is_built_in(&here.agrees("main.o core.a mock.a real.a", 1));
    here.sh("alone main.o mock.a core.a real.a").has("'device' from 'mock.a(mock.o)', not from 'real.a(real.o)'");
}

#[test]
fn a_library_keeps_what_it_takes_from_an_earlier_file() {
    let here = Workspace::with(&[
        ("main.c", "int core(void); int main(void) { return core(); }"),
        ("core.c", "int device(void); int core(void) { return device(); }"),
        ("real.c", "int device(void) { return 2; }"),
        ("versions", "V1 { global: core; local: *; };"),
    ]);
    here.sh("kilncc -fPIC -c *.c; ar rc real.a real.o; library real");
    for inputs in ["real.a core.o -Wl,--version-script=versions", "-Wl,--as-needed ./libreal.so core.o -Wl,-Map=map"] {
        here.run_to_status(&format!("kilncc -shared {inputs} -o core.so; kilncc main.o ./core.so; ./a.out"), 2);
    }
    here.run_to_status("kilncc -r real.a core.o -Wl,-Map=map -o both.o; kilncc main.o both.o; ./a.out", 2);
    here.run("kilncc -v -shared core.o real.a -Wl,--version-script=versions").has("using GNU ld");
}

#[test]
fn a_common_symbol_takes_a_library_s_value() {
    let here = Workspace::with(&[
        ("main.c", "int value; int main(void) { return value; }"),
        ("value.c", "int value = 5;"),
        ("getopt.c", "int optind; int main(void) { return optind; }"),
    ]);
    here.sh("kilncc -c value.c; ar rc value.a value.o; library value");
    is_built_in(&here.agrees("-fcommon main.c value.a", 5));
    is_built_in(&here.agrees("-fcommon main.c", 0));
    here.agrees("-fcommon main.c -L. -lvalue", 5);
    here.agrees("-fcommon getopt.c", 1);
    here.run("kilncc -fcommon -r main.c -Wl,-d -o joined.o; nm joined.o").has("B value");
}

fn layered_libraries() -> Workspace {
    Workspace::with(&[
        ("main.c", "int top(void); int callback(void) { return 7; } int main(void) { return top(); }"),
        ("top.c", "int bottom(void); int top(void) { return bottom(); }"),
        ("bottom.c", "int callback(void); int bottom(void) { return callback(); }"),
    ])
}

#[test]
fn a_needed_library_sees_the_program_s_symbols() {
    let here = layered_libraries();
    here.sh("library bottom; library top -lbottom '-Wl,-rpath,$ORIGIN'");
    for flags in ["", "-s -Wl,--gc-sections -ffunction-sections"] {
        is_built_in(&here.agrees(&format!("{flags} main.c -L. -ltop"), 7));
    }
    here.run_to_status("kilncc -flto -O2 main.c -L. -ltop; LD_LIBRARY_PATH=. ./a.out", 7);
    here.run("nm -D a.out").has("T callback").lacks("T main");

    here.sh("library top -lbottom; mkdir other; mv libbottom.so other");
    for link in ["kilncc -Wl,-rpath-link,other", "LD_LIBRARY_PATH=other kilncc", "LD_RUN_PATH=other kilncc"] {
        here.run_to_status(&format!("{link} main.c -L. -ltop; LD_LIBRARY_PATH=.:other ./a.out"), 7);
    }
}

#[test]
fn a_needed_library_supplies_symbols() {
    let here = layered_libraries();
    here.write("bottom.c", "int bottom(void) { return 7; }");
    here.write("side.c", "int bottom(void); int side(void) { return bottom(); }");
    here.write("both.c", "int top(void), side(void); int main(void) { return top() + side(); }");
    here.write("weak.c", "int top(void); [[gnu::weak]] int bottom(void); int main(void) { return top() + !!bottom; }");
    here.write("direct.c", "int top(void), bottom(void); int main(void) { return top() + bottom(); }");
    here.sh("library bottom; library side; library top -lbottom '-Wl,-rpath,$ORIGIN'");
    here.agrees("both.c -L. -lside -ltop", 14);
    here.agrees("-fno-pie -no-pie weak.c -L. -ltop", 8);
    here.agrees("direct.c -L. -Wl,--copy-dt-needed-entries -ltop", 14);
    here.fail("kilncc direct.c -L. -ltop").has("undefined symbol: bottom");
}

#[test]
fn a_library_that_another_uses_is_needed() {
    let here = layered_libraries();
    here.write("hello.c", HELLO);
    here.sh("library bottom; library top");
    here.agrees("main.c -L. -Wl,--as-needed -ltop -lbottom", 7);
    here.run("kilncc -shared main.c -L. -Wl,--as-needed -ltop -lbottom; readelf -d a.out").has("libbottom.so");
    here.run("kilncc hello.c -L. -ltop; ./a.out").has("hello");
    here.fail("kilncc main.c -L. -ltop").has("bottom");
}

#[test]
fn the_environment_gives_a_run_path() {
    let here = Workspace::with(&[("a.c", HELLO)]);
    here.run("LD_RUN_PATH=/one:/two kilncc a.c; readelf -d a.out").has("[/one:/two]");
    here.run("LD_RUN_PATH=/one kilncc a.c -Wl,-rpath=/own; readelf -d a.out").has("[/own]");
    here.run("LD_RUN_PATH=/one kilncc -static-pie a.c; ./a.out; readelf -d a.out").lacks("/one");
}

#[test]
fn an_object_can_ask_for_an_executable_stack() {
    let asking = ".section .note.GNU-stack,\"x\",@progbits\n";
    let here = Workspace::with(&[("a.c", HELLO), ("silent.s", "nop\n"), ("asking.s", asking), ("not.s", STACK_NOTE)]);
    let linked = |inputs: &str| here.sh(&format!("alone a.c {inputs}; readelf -lW a.out | grep GNU_STACK"));
    linked("silent.s").has("RWE").has("silent.o' has no '.note.GNU-stack' section");
    linked("asking.s").has("RWE").has("asks for an executable stack");
    linked("silent.s -z execstack").has("RWE").lacks("warning");
    for inputs in ["not.s", "silent.s -Wl,-z,noexecstack", "silent.s -Wa,--noexecstack", "-Wl,-b,binary,a.c,-b,default"]
    {
        linked(inputs).lacks("RWE").lacks("warning");
    }
}

#[test]
fn what_lld_refuses_goes_to_gnu_ld() {
    let table = format!(".section .rodata\n.globl slot\nslot: .quad value\n.data\nvalue: .long 5\n{STACK_NOTE}");
    let here = Workspace::with(&[
        ("slot.c", "extern int *const slot; int main(void) { return *slot; }"),
        ("slot.s", &table),
        ("data.c", "extern char _binary_data_start[]; int main(void) { return _binary_data_start[0]; }"),
        ("data", "A"),
        ("tls.c", "extern char __tdata_start[]; _Thread_local char t = 9; int main(void) { return *__tdata_start; }"),
        ("start.c", r#"void first(void) { __asm__ volatile("syscall" : : "a"(60), "D"(7)); }"#),
        ("a.c", HELLO),
        ("wrong/libm.so", ""),
    ]);
    here.agrees("slot.c slot.s", 5);
    here.agrees("data.c -Wl,-b,binary,data,-b,elf64-x86-64 -z noexecstack", 65);
    here.agrees("tls.c", 9);
    here.agrees("-nostdlib -static start.c", 7);
    here.run("kilncc --target=i686-linux-gnu -shared a.c -o wrong/libm.so");
    here.agrees("a.c -Lwrong -lm", 0);
    here.run("kilncc -no-pie a.c -Wl,-Ttext-segment=0x700000; readelf -lW a.out").has("0x0000000000700000");
    assert_eq!(here.run("kilncc a.c -Wl,-z,nodump,--warn-common,--warn-once; ./a.out"), "hello\n");
    here.run("readelf -d a.out").has("NODUMP");
    assert_eq!(here.run("kilncc a.c -Wl,--no-whole-arch -o - >b.out; chmod +x b.out; ./b.out"), "hello\n");
    here.sh_fails("alone slot.c slot.s").has("R_X86_64_64").has("in the package binutils");
    assert_eq!(here.run("ls -A $TMPDIR"), "");
}

#[test]
fn a_script_means_what_it_does_to_gnu_ld() {
    // Within a section, GNU ld counts the location from the section's start.
    let script =
        "ENTRY(f) SECTIONS { .text 0x10000 : { *(.text) . = 0x100; mark = .; } .rodata (READONLY) : { *(.rodata) } }";
    let here =
        Workspace::with(&[("a.c", "void f(void) {}"), ("script.ld", script), ("b.c", "void f(void); void *p = f;")]);
    here.run("kilncc -nostdlib -static -Wl,--build-id=none -T script.ld a.c -o rom; nm rom").has("10100 T mark");
    here.run("kilncc -nostdlib -static -e 0 b.c -Wl,-R,rom; nm a.out").has("10000 A f");
}

#[test]
fn versions_are_symbols_and_a_library_knows_its_name() {
    let here =
        Workspace::with(&[("a.c", "int a, b;"), ("versions", "# A library\nV1 { global: a; absent; local: *; };")]);
    here.sh("library a -Wl,--version-script=versions; nm -D liba.so").has("A V1").has("a@@V1").lacks(" b");
    here.sh("library a -Wl,--default-symver; nm -D liba.so").has("a@@liba.so");
    let printed = here.sh("alone -shared a.c -Wl,--version-script=versions; nm -D a.out");
    printed.has("a@@V1").lacks("warning");
}

#[test]
fn collected_sections_stay_for_their_bounds() {
    let program = r#"[[gnu::used, gnu::section("table")]] static int entry = 6;
        extern int __start_table[], __stop_table[];
        int main(void) { return __stop_table - __start_table + *__start_table; }"#;
    is_built_in(&Workspace::with(&[("a.c", program)]).agrees("a.c -Wl,--gc-sections", 7));
}

#[test]
fn reports_have_gnu_ld_s_form_and_the_real_names() {
    let here = Workspace::with(&[("a.c", HELLO), ("maps/other", "")]);
    here.run("kilncc -c a.c; kilncc a.o -o app -Wl,-Map=app.map,--dependency-file=app.d; ./app");
    here.run("cat app.map").has("Linker script and memory map").has("OUTPUT(app ");
    assert!(here.run("cat app.d").starts_with("app: "));
    here.run("kilncc a.o -o app -Wl,-Map,maps; kilncc a.o -o app -Wl,-Map=%.list; test -s maps/app.map -a -s app.list");
    here.run("kilncc a.o -Wl,-M").has("OUTPUT(a.out ");
    here.fail("kilncc -Wl,--verbose").has("SEARCH_DIR(");
    here.sh("alone a.o -Wl,-Map=lld.map; cat lld.map").has("main").lacks("warning");
    here.run("kilncc -Wl,-v a.o").has("compatible with GNU linkers");
    here.run("kilncc -Wl,--help").has("--as-needed").has("supported targets: elf");
}

#[test]
fn a_failed_link_has_one_linker_s_messages() {
    let here = Workspace::with(&[("a.c", "int absent(void); int main(void) { return absent(); }"), ("b.c", HELLO)]);
    here.run("kilncc -c a.c b.c");
    for arguments in ["a.o", "b.o -labsent"] {
        is_built_in(&here.fail(&format!("kilncc -v {arguments}")));
    }
    for (arguments, message) in [
        ("a.o -Wl,-Map=map", "undefined symbol: absent"),
        ("a.o -Wl,--icf=all,-Map=map", "undefined symbol: absent"),
        ("a.o -no-pie -Wl,-Ttext-segment=0x700000", "undefined reference to `absent'"),
        ("b.o -Wl,--require-defined=absent", "required symbol `absent' not defined"),
        ("b.o b.o", "duplicate symbol: main"),
        ("b.o -Wl,--as-neded", "did you mean '--as-needed'"),
    ] {
        let printed = here.fail(&format!("touch a.out; kilncc {arguments}"));
        assert_eq!(printed.matches(message).count(), 1, "{printed}");
        assert!(printed.contains("ld.lld") != printed.contains("ld.bfd"), "{printed}");
        assert!(!here.path("a.out").exists());
    }
    assert_eq!(here.run("kilncc b.o -Wl,-t,-z,nodump | grep -c '^b.o'"), "1\n");
}

#[test]
fn a_damaged_input_is_the_linker_s_to_report() {
    let here = Workspace::with(&[("a.c", HELLO), ("circle.ld", "INPUT(circle.ld circle.ld)")]);
    here.run(
        "kilncc -c a.c; ar rc a.a a.o; head -c 300 a.o >short.o; head -c 400 a.a >short.a; head -c 70 a.a >index.a",
    );
    for input in ["short.o", "short.a", "index.a", "-Wl,--whole-archive short.a"] {
        here.fail(&format!("kilncc {input}")).lacks("internal compiler error");
    }
    here.run("kilncc -### circle.ld");
}

#[test]
fn a_pipe_is_read_by_one_linker() {
    let here = Workspace::with(&[("a.c", "int a, b;")]);
    here.run("kilncc -shared a.c -Wl,-z,nodump,--version-script,<(echo '{ global: a; local: *; };'); nm -D a.out")
        .has("B a")
        .lacks("B b");
}

#[test]
fn gnu_ld_takes_more_words_than_a_command_can() {
    let here = Workspace::with(&[("a \"b\".c", HELLO), ("words", &"-Wl,-z,now ".repeat(20_000))]);
    here.run("kilncc *.c @words -Wl,-Map=map; ./a.out; cat map").has("hello").has("Linker script and memory map");
}

#[test]
fn gcc_s_bytecode_is_named() {
    let here = Workspace::with(&[
        ("main.c", "int f(void); int main(void) { return f(); }"),
        ("f.c", "int f(void) { return 3; }"),
    ]);
    here.run("gcc -flto -c f.c; gcc-ar rc libf.a f.o; gcc -flto -ffat-lto-objects -c f.c -o fat.o");
    for (arguments, name) in [
        ("main.c f.o", "'f.o'"),
        ("main.c -L. -lf", "'./libf.a(f.o)'"),
        ("-shared -Wl,--whole-archive libf.a -Wl,--no-whole-archive", "'libf.a(f.o)'"),
        ("-flto main.c libf.a", "'libf.a(f.o)'"),
    ] {
        here.fail(&format!("kilncc {arguments}")).has(&format!("{name} has only GCC's link-time bytecode"));
    }
    here.run_to_status("kilncc main.c fat.o libf.a; ./a.out", 3);
}
