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
    for flags in ["-o hello.c", "-c -o ./hello.c", "-E -o soft", "-S -o hard", "-c -MD -MF hello.c"] {
        here.fail(&format!("kilncc hello.c {flags}")).has("would overwrite the input 'hello.c'");
    }
    here.fail("kilncc -c a.c -o a.h").has("would overwrite");
    assert_eq!(here.run("cat hello.c a.h"), format!("{HELLO}int a;\n"));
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
}

#[test]
fn two_gigabytes_of_address_space_are_enough() {
    let functions: String = (0..200).map(|n| format!("int f{n}(int x) {{ return x * {n}; }}\n")).collect();
    let here = Workspace::with(&[("hello.c", HELLO), ("many.c", &functions)]);
    here.run("ulimit -v 2097152; kilncc -O2 --jobs=64 --unit-size=1 hello.c many.c; ./a.out").has("hello");
}
