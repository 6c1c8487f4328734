//! Outputs appear whole or not at all, inputs are never harmed, and nothing is left behind.

use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::time::Duration;
use std::{fs, thread};

use crate::support::workspace::{HELLO, Printed, Workspace};

fn hello() -> Workspace {
    Workspace::with(&[("hello.c", HELLO)])
}

#[test]
fn a_failed_compile_leaves_no_output() {
    let here = Workspace::with(&[("bad.c", "int f(void) { return x; }"), ("good.c", "int g;"), ("bad.o", "stale")]);
    here.fail("kilncc -c bad.c good.c").has("bad.c:1:22: error:");
    here.fail("kilncc bad.c good.c -o program");
    assert_eq!(here.run("ls -A . $TMPDIR | grep -v : | xargs"), "bad.c good.c good.o\n");
}

#[test]
fn an_input_is_never_overwritten() {
    let here = Workspace::with(&[("hello.c", HELLO), ("a.c", "#include \"a.h\"\n"), ("a.h", "int a;\n")]);
    here.run("ln -s hello.c soft; ln hello.c hard");
    for flags in
        ["-o hello.c", "-c -o ./hello.c", "-E -o soft", "-S -o hard", "-c -MD -MF hello.c", "-ftime-trace=hard"]
    {
        here.fail(&format!("kilncc hello.c {flags}")).has("would overwrite the input 'hello.c'");
    }
    here.fail("kilncc -c a.c -o a.h").has("would overwrite");
    here.fail("echo -c a.c > words; kilncc @words -o words").has("would overwrite the input 'words'");
    for flags in ["-T a.h", "-Wl,--version-script=a.h", "-Wl,-dynamic-list,a.h"] {
        here.fail(&format!("kilncc hello.c {flags} -o a.h")).has("would overwrite the input 'a.h'");
    }
    here.fail("kilncc -x c -c - -o hello.c < hello.c").has("would overwrite");
    assert_eq!(here.run("cat hello.c a.h"), format!("{HELLO}int a;\n"));
}

#[test]
fn a_link_spares_the_headers_and_libraries_that_it_reads() {
    let here = Workspace::with(&[("a.c", "#include \"a.inc\"\n"), ("a.inc", HELLO), ("bad.c", "int x = ;")]);
    here.run("kilncc -c a.c; ar rc libq.a a.o; cp libq.a copy.a");
    for (arguments, input) in [
        ("a.c -o a.inc", "a.inc"),
        ("a.c bad.c -o a.inc", "a.inc"),
        ("-L. -lq -o libq.a", "./libq.a"),
        ("-L. -l:libq.a -o libq.a", "./libq.a"),
        ("a.c -Wl,-Map=a.c", "a.c"),
    ] {
        here.fail(&format!("kilncc {arguments}")).has(&format!("would overwrite the input '{input}'"));
    }
    here.fail("kilncc -c a.c -MD -MF a.o -o a.o").has("several outputs");
    assert_eq!(here.run("cmp libq.a copy.a; cat a.inc"), HELLO);
}

#[test]
fn source_that_is_named_as_the_output_is_kept() {
    let here = Workspace::with(&[("hello.c", HELLO), ("keep.c", "int k;\n"), ("bad.c", "#error no\n")]);
    for arguments in ["hello.c", "-c hello.c", "bad.c"] {
        here.fail(&format!("kilncc -o keep.c {arguments}")).has("would overwrite the source file 'keep.c'");
    }
    here.fail("kilncc -E -o keep.c bad.c");
    assert_eq!(here.run("cat keep.c"), "int k;\n");
    here.run("for again in 1 2; do kilncc -E hello.c -o text.c; kilncc text.c -o program.c; done; ./program.c")
        .has("hello");
}

#[test]
fn a_program_may_have_any_path() {
    let here = hello();
    here.run("mkdir 5%; kilncc hello.c -o 5%/a; TMPDIR=$PWD/5% kilncc hello.c -o /dev/null; 5%/a").has("hello");
    here.run("name=$(printf %0255d 0); kilncc hello.c -o $name; ./$name").has("hello");
    assert_eq!(here.run("ls -A 5% $TMPDIR | grep -v : | xargs"), "a\n");
}

#[test]
fn pipes_and_links_to_them_are_written_through() {
    let here = hello();
    here.run("mkfifo pipe; cat pipe > copy.o & kilncc -c hello.c -o pipe; wait; test -p pipe; kilncc copy.o; ./a.out")
        .has("hello");
    here.run("cat pipe > copy & kilncc hello.c -o pipe; wait; test -p pipe; chmod +x copy; ./copy").has("hello");
    here.run("ln -s /dev/null null; kilncc -c hello.c -o null; kilncc hello.c -o null; test -c null");
    here.run("kilncc -S hello.c -o /proc/self/fd/1 > out.s; cat out.s").has("main:");
}

#[test]
fn a_failed_write_is_an_ordinary_error() {
    let here = hello();
    here.fail("kilncc -E hello.c > /dev/full").has("No space left on device");
    here.fail("kilncc -c hello.c -o absent/hello.o").has("cannot write 'absent/hello.o'");
    here.fail("ulimit -f 3; kilncc hello.c").has("File too large");
    here.fail("ulimit -f 1; kilncc -E hello.c -o hello.i").has("File too large");
    assert_eq!(here.run("ls -A"), "hello.c\n");
    here.fail("seq 100000 > long.c; kilncc -E long.c | true").has("Broken pipe");
}

#[test]
fn paths_need_not_be_text() {
    let here = hello();
    here.run(r#"name=$'caf\xe9 \xff;$(x)'; cp hello.c "$name.c"; kilncc -g -MD -c "$name.c"; kilncc "$name.o" -o "$name"; "./$name""#)
        .has("hello");
}

/// Starts a compile that has made its first temporary object and waits for its second source, a pipe.
fn stalled_compile(here: &Workspace) -> (Child, fs::File) {
    here.run("mkfifo slow.c");
    let child = here.command("exec kilncc --jobs=1 hello.c slow.c 2> stderr").spawn().unwrap();
    let writer = fs::File::options().write(true).open(here.path("slow.c")).unwrap();
    thread::sleep(Duration::from_millis(50));
    here.run("test $(stat -c %a $TMPDIR/*) = 700; ls $TMPDIR/*/hello.o");
    (child, writer)
}

#[test]
fn an_interrupt_leaves_no_temporary_files() {
    let here = hello();
    let (mut child, _writer) = stalled_compile(&here);
    here.run(&format!("kill -TERM {}", child.id()));
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
    assert_eq!(here.run("ls -A $TMPDIR"), "");
}

#[test]
fn a_crash_is_reported_with_its_own_status() {
    let here = hello();
    let (mut child, _writer) = stalled_compile(&here);
    here.run(&format!("kill -SEGV {}", child.id()));
    assert_eq!(child.wait().unwrap().code(), Some(70));
    here.run("cat stderr").has("internal compiler error").has("slow.c").has("Please report");
    assert_eq!(here.run("ls -A $TMPDIR"), "");
}

#[test]
fn bad_inline_assembly_is_a_located_error() {
    let here = Workspace::with(&[("a.c", "void f(void) {\n    __asm__(\"bogus\");\n}\n")]);
    here.fail("kilncc -c a.c").has("a.c:2:").has("bogus");
    here.write("a.c", "void f(void) {\n    __asm__(\"jmp 1f\");\n}\n");
    here.fail("kilncc -c a.c").has("a.c:2:5: error:");
    here.write("a.c", "void f(double x) {\n    __asm__(\"\" : \"=f\"(x));\n}\n");
    here.fail("kilncc -c a.c").has("a.c:2:").has("x87 stack");
}

#[test]
fn two_gigabytes_of_address_space_are_enough() {
    let functions: String = (0..200).map(|n| format!("int f{n}(int x) {{ return x * {n}; }}\n")).collect();
    let here = Workspace::with(&[("hello.c", HELLO), ("many.c", &functions)]);
    here.run("ulimit -v 2097152; kilncc -O2 --jobs=64 --unit-size=1 hello.c many.c; ./a.out").has("hello");
}

#[test]
fn the_cache_is_private() {
    let here = hello();
    here.run("umask 0; kilncc --cache-dir=new/cache -c hello.c");
    assert_eq!(here.run("find new -printf '%y %m\n' | sort -u"), "d 700\nf 600\n");
    here.fail("chmod g+w new/cache/units; kilncc --cache-dir=new/cache -c hello.c").has("written by another user");
}

#[test]
fn warnings_cannot_flood() {
    let source: String = (0..10_005).map(|number| format!("int a{number} = 1.5;\n")).collect();
    let here = Workspace::with(&[("a.c", &(source + "int last = 'ab';\n"))]);
    let printed = here.run("kilncc -fsyntax-only -fno-caret-diagnostics a.c");
    printed.has("a.c:10001:14: warning: too many warnings: the 6 from here on").has("-fwarning-limit=0");
    assert_eq!(printed.matches("[-W").count(), 10_000);
    assert_eq!(
        here.run("kilncc -fsyntax-only -fno-caret-diagnostics -fwarning-limit=0 a.c").matches("[-W").count(),
        10_006
    );
    here.fail("kilncc -c -fwarning-limit=5 -Werror=multichar a.c").has("a.c:10006:12: error:");
}

#[test]
fn a_fault_in_llvm_names_the_function_and_its_place() {
    let here = Workspace::with(&[("a.c", "int f(void) { return 1; }\n\nlong double g(long double a) { return a; }\n")]);
    // This option makes it a fatal error that the quick instruction selector meets what it cannot do.
    let printed = here.run_to_status("kilncc -c a.c -mllvm -fast-isel-abort=3", 70);
    printed.has("internal compiler error").has("in the function 'g' at a.c:3:13").has("Please report");
}

#[test]
fn llvm_running_out_of_memory_is_one_plain_error() {
    let here = Workspace::with(&[("a.c", "char a[1 << 30] = {1};")]);
    assert_eq!(here.fail("ulimit -v 600000; kilncc -c a.c"), "kilncc: error: out of memory\n");
}

#[test]
fn llvm_checks_its_own_options() {
    let here = hello();
    here.fail("kilncc -c hello.c -mllvm -bogus").has("kilncc: error: in '-mllvm': Unknown").has("'-bogus'");
    here.fail("kilncc -c hello.c -mllvm -inline-threshold=many").has("'many'");
    here.run("kilncc -O2 -c hello.c -mllvm -inline-threshold=5");
}

#[test]
fn a_huge_stack_frame_is_reported_at_its_function() {
    let here = Workspace::with(&[("a.c", "void use(char *);\nvoid f(void) { char a[1L << 33]; use(a); }\n")]);
    here.run("kilncc -c a.c").has("a.c:2:6: warning: this function needs 85899").has("[-Wframe-larger-than]");
}

#[test]
fn a_builtin_that_llvm_names_but_cannot_compile_is_unknown() {
    let here = Workspace::with(&[]);
    for name in ["vaddbf16128", "vfnmsub231bf16512", "vminmaxps128", "vaddpd256_round", "broadcastmb128"] {
        here.write("a.c", &format!("_Static_assert(!__has_builtin(__builtin_ia32_{name}), \"\");\n"));
        here.run("kilncc -march=diamondrapids -c a.c");
    }
    here.write(
        "a.c",
        "typedef __bf16 v __attribute__((vector_size(16)));\nvoid f(v a) { __builtin_ia32_vaddbf16128(a, a); }",
    );
    here.fail("kilncc -mavx10.2 -c a.c").has("a.c:2:15: error:");
}

#[test]
fn a_syntax_error_deep_in_nesting_ends_the_parse() {
    let here = Workspace::with(&[]);
    let arms = "if (x) x++; else ".repeat(50_000);
    let operands = "x + ".repeat(50_000);
    for deep in [format!("{arms}x = = {operands}x;"), format!("{} ] {operands}x;", "(".repeat(90_000))] {
        here.write("a.c", &format!("int g(void);\nvoid f(int x) {{ g();\n{deep}\n}}\nint later = ;\n"));
        let printed = here.fail("ulimit -t 60; kilncc -c -Wall -fno-caret-diagnostics a.c");
        assert_eq!(printed.has("a.c:3:").lines().count(), 1, "{printed}");
    }
}

#[test]
fn an_unwritable_folder_is_an_ordinary_error() {
    let here = hello();
    // Root may write anywhere, until it gives up that right.
    let start =
        r#"mkdir -p -m 555 locked; [ "$UID" != 0 ] || plain="setpriv --bounding-set=-dac_override --inh-caps=-all""#;
    for command in ["kilncc -c hello.c -o locked/a.o", "kilncc hello.c -o locked/a", "env TMPDIR=locked kilncc hello.c"]
    {
        here.fail(&format!("{start}; $plain {command}")).has("locked").has("Permission denied");
    }
    assert_eq!(here.run("find . $TMPDIR -type f"), "./hello.c\n");
}

#[test]
fn a_fatal_error_of_llvm_is_located_and_stops_only_its_own_file() {
    let function = |n| format!("int f{n}(int x) {{ __attribute__((musttail)) return g(x + {n}); }}\n");
    let source = format!("int g(int);\n{}", (0..40).map(function).collect::<String>());
    let here = Workspace::with(&[("a.c", &source), ("b.c", "int b;"), ("a.o", "stale")]);
    // A call that may leave the module cannot be a tail call there.
    for flags in ["--jobs=1", "--jobs=2 --unit-size=5"] {
        let printed = here.fail(&format!("kilncc --target=powerpc64le-linux-gnu {flags} -c a.c b.c"));
        assert_eq!(printed.has("a.c:2:5: error: cannot generate code").matches("error:").count(), 1);
        assert_eq!(here.run("ls -A | xargs; rm b.o"), "a.c b.c b.o\n");
    }
}

#[test]
fn a_fault_in_a_symbol_or_section_is_reported_at_its_declaration() {
    let here = Workspace::with(&[]);
    for declaration in ["int a __attribute__((section(\".bss\"))) = 1;", "int a __asm__(\".text\") = 1;"] {
        here.write("a.c", &format!("int before;\n{declaration}\n"));
        here.fail("kilncc -c a.c").has("a.c:2:5: error:");
    }
}

#[test]
fn a_naked_function_leaves_its_parameters_alone() {
    let source = "struct s { long a[5]; }; __attribute__((naked)) int f(struct s x) { __asm__(\"bx lr\"); }";
    Workspace::with(&[("a.c", source)]).run("KILNCC_VERIFY=1 kilncc --target=armv7-linux-gnueabihf -c a.c");
}
