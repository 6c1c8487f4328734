//! Running short of disk, memory or threads is an ordinary error or none, and the jobserver gets its tokens back.

use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::support::workspace::{HELLO, Printed, Workspace};

const LARGE_DATA: &str = "char data[200000] = {1}; int main(void) { return data[5]; }";

fn many_functions() -> String {
    (0..400).map(|n| format!("int function_number_{n}(int x) {{ return x ? {n} : 1; }}\n")).collect()
}

/// A script that runs `command` with a file system of 16 KiB at `small`, and then lists what is left there.
fn on_small_disk(command: &str) -> String {
    let script = format!("mount -t tmpfs -o size=16k none small; {command}; echo status $?; ls -A small");
    format!("mkdir -p small; unshare -rm sh -c '{script}'")
}

#[test]
fn a_full_disk_is_an_ordinary_error_for_every_output() {
    let here = Workspace::with(&[("data.c", LARGE_DATA), ("many.c", &many_functions()), ("hello.c", HELLO)]);
    for command in [
        "kilncc data.c -o small/a",
        "kilncc data.c -Wl,--no-mmap-output-file -o small/a",
        "kilncc --target=wasm32-wasi -nostdlib -Wl,--no-entry,--export-all data.c -o small/a",
        "kilncc -c data.c -o small/a.o",
        "kilncc -c --coverage many.c -o small/a.o",
        "kilncc hello.c many.c -Wl,-Map=small/map",
        "TMPDIR=small kilncc data.c",
    ] {
        let printed = here.run(&on_small_disk(command));
        assert!(printed.has("No space left on device").ends_with("status 1\n"), "{command}: {printed}");
    }
    assert_eq!(here.run("ls -A $TMPDIR"), "");
}

#[test]
fn a_full_cache_costs_only_time() {
    let here = Workspace::with(&[("data.c", LARGE_DATA)]);
    here.run(&on_small_disk("kilncc --cache-dir=small data.c && ./a.out")).has("status 0");
}

#[test]
fn a_limit_on_file_size_is_an_ordinary_error_for_every_output() {
    let here = Workspace::with(&[("many.c", &many_functions()), ("hello.c", HELLO)]);
    here.run("kilncc -c hello.c many.c");
    for arguments in ["-c --coverage many.c -o notes.o", "hello.o many.o -Wl,-Map=map", "many.o -run hello.o"] {
        here.fail(&format!("(ulimit -f 8; kilncc {arguments}) 2>&1 | cat")).has("File too large");
    }
    here.fail("kilncc hello.o -Wl,-M > /dev/full").has("No space left on device");
    assert_eq!(here.run("ls -A . $TMPDIR | grep -v : | xargs"), "hello.c hello.o many.c many.o\n");
}

#[test]
fn a_fatal_error_of_the_linker_leaves_no_temporary_files() {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    here.fail("kilncc -c hello.c; head -c 100 hello.o > cut.o; kilncc hello.c cut.o").has("cut.o");
    assert_eq!(here.run("ls -A $TMPDIR"), "");
}

#[test]
fn more_memory_never_hurts() {
    let numbers = "1,".repeat(400_000);
    let here = Workspace::with(&[("a.c", &format!("int a[] = {{ {numbers} }};"))]);
    for limit in ["-v", "-d"] {
        here.run(&format!(
            "for megabytes in $(seq 400 40 720); do (ulimit {limit} ${{megabytes}}000; kilncc -c a.c); done"
        ));
    }
}

#[test]
fn the_limit_on_the_stack_does_not_matter() {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    for kilobytes in ["64", "100000000000"] {
        here.run(&format!("(ulimit -s {kilobytes}; kilncc --jobs=2 -O2 -flto=thin hello.c); ./a.out")).has("hello");
    }
}

#[test]
fn one_thread_is_enough() {
    let refusal = "#include <errno.h>\nint pthread_create() { return EAGAIN; }";
    let here = Workspace::with(&[("hello.c", HELLO), ("many.c", &many_functions()), ("none.c", refusal)]);
    // `ulimit -u` does not bind root.
    let starved = "LD_PRELOAD=./none.so kilncc --jobs=4 hello.c many.c";
    here.run(&format!("kilncc -w -shared -fPIC none.c -o none.so; {starved} --unit-size=50; ./a.out")).has("hello");
    here.run(&format!("{starved} -flto; ./a.out")).has("hello");
    here.fail(&format!("{starved} -flto=thin")).has("cannot start a thread");
}

/// The tokens that are in the jobserver now. It is left empty.
fn drain(mut jobserver: &File) -> Vec<u8> {
    let mut tokens = [0; 8];
    let count = jobserver.read(&mut tokens).unwrap_or(0);
    tokens[..count].to_vec()
}

#[test]
fn tokens_are_given_back_on_every_way_out() {
    let here = Workspace::with(&[]);
    here.run("mkfifo tokens first.c second.c");
    let mut options = OpenOptions::new();
    let mut jobserver =
        options.read(true).write(true).custom_flags(libc::O_NONBLOCK).open(here.path("tokens")).unwrap();
    let signals = [libc::SIGTERM, libc::SIGINT, libc::SIGHUP, libc::SIGUSR1, libc::SIGALRM, libc::SIGRTMIN()];
    let endings = signals.map(Some).into_iter().chain([Some(libc::SIGSEGV), None]);
    for (signal, style) in endings.flat_map(|signal| [(signal, "fifo:tokens"), (signal, "8,9")]) {
        jobserver.write_all(b"x").unwrap();
        let compile = "env --default-signal kilncc --jobs=2 -c first.c second.c 8<tokens 9>tokens";
        let script = format!("MAKEFLAGS='-j2 --jobserver-auth={style}' exec {compile}");
        let mut child = here.command(&script).stdout(Stdio::null()).spawn().unwrap();
        // Each opens once a thread has come to read it.
        let sources = ["first.c", "second.c"].map(|name| File::options().write(true).open(here.path(name)).unwrap());
        assert_eq!(drain(&jobserver), b"", "the second thread holds the token");
        match signal {
            Some(signal) => drop(here.run(&format!("kill -{signal} {}", child.id()))),
            None => sources.iter().for_each(|mut source| source.write_all(b"#error no\n").unwrap()),
        }
        let _open_until_the_end = signal.map(|_| sources);
        let status = child.wait().unwrap();
        match signal {
            None => assert_eq!(status.code(), Some(1)),
            Some(libc::SIGSEGV) => assert_eq!(status.code(), Some(70)),
            signal => assert_eq!(status.signal(), signal),
        }
        assert_eq!(drain(&jobserver), b"x", "{style}, {status}");
    }
}
