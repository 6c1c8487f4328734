//! `-run` behaves as compiling, linking and starting the program does.

use std::os::unix::process::ExitStatusExt;

use crate::support::workspace::{Printed, Workspace};
use crate::{run_cases, support};

const HEADERS: &str = "#define _GNU_SOURCE\n#include <assert.h>\n#include <complex.h>\n#include <errno.h>\n\
#include <malloc.h>\n#include <math.h>\n#include <pthread.h>\n#include <setjmp.h>\n#include <signal.h>\n\
#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include <sys/wait.h>\n#include <unistd.h>\n";

fn with_program(text: &str) -> Workspace {
    Workspace::with(&[("app.c", &format!("{HEADERS}{text}"))])
}

/// What the program prints, which must be the same as when it is linked.
fn output_of(text: &str) -> String {
    let here = with_program(text);
    let linked = here.run("kilncc app.c -lm; ./a.out");
    assert_eq!(here.run("kilncc -run app.c"), linked);
    assert_eq!(here.run("kilncc -run -O2 -g -fvisibility=hidden app.c"), linked);
    linked
}

#[test]
fn arguments_environment_input_and_status_pass_through() {
    let here = with_program(
        r#"int main(int count, char **words, char **variables) {
            assert(variables == environ && !words[count] && errno == 0);
            for (int i = 0; i < count; i++) printf("[%s]", words[i]);
            fprintf(stdout, " %s %s %c", getenv("NAME"), program_invocation_short_name, getc(stdin));
            return 42;
        }"#,
    );
    here.write("words", "-O2");
    let printed =
        here.run_to_status("echo x | NAME=value TMPDIR=/none kilncc -run ./app.c -o 'a b' '' @words -- --help b.c", 42);
    assert_eq!(printed, "[./app.c][-o][a b][][@words][--][--help][b.c] value app.c x");
    assert_eq!(here.run("ls -A . ../tmp"), ".:\napp.c\nwords\n\n../tmp:\n");
    here.run_to_status("echo 'int main(int c, char **v) { return c; }' | kilncc -run - a b", 3);
}

#[test]
fn a_signal_kills_the_program_and_is_not_taken_for_the_compilers_fault() {
    let deep = "int deep(int n) { return deep(n + 1) + 1; }";
    let deaths = [("abort()", libc::SIGABRT), ("*(volatile int *)0 = 1", libc::SIGSEGV), ("deep(0)", libc::SIGSEGV)];
    for (statement, signal) in deaths.into_iter().chain([("raise(SIGPIPE)", libc::SIGPIPE)]) {
        let here = with_program(&format!("{deep} int main(void) {{ {statement}; }}"));
        let output = here.command("ulimit -c 0; exec kilncc -w -run app.c").output().expect("bash starts");
        assert_eq!((output.status.signal(), &output.stdout[..]), (Some(signal), &b""[..]), "{statement}");
    }
}

#[test]
fn the_process_is_as_a_new_one() {
    let here = with_program(
        r#"int main(void) {
            struct sigaction action; stack_t stack; sigset_t blocked;
            sigprocmask(SIG_BLOCK, 0, &blocked);
            for (int i = 1; i < 32; i++) sigaction(i, 0, &action), printf("%p %d\n", action.sa_handler, sigismember(&blocked, i));
            sigaltstack(0, &stack);
            printf("%d %d %d\n", stack.ss_flags, dup(0), gettid() == getpid());
        }"#,
    );
    assert_eq!(here.run("trap '' HUP; kilncc -run app.c"), here.run("trap '' HUP; kilncc app.c; ./a.out"));
}

#[test]
fn a_script_starts_itself_and_keeps_its_line_numbers() {
    let here = Workspace::with(&[]);
    let body = "int printf(const char *, ...);\nint main(int c, char **v) { printf(\"%s %s %d %d\", v[0], v[1], __LINE__, LEVEL); }";
    let body = format!("#ifndef LEVEL\n#define LEVEL 0\n#endif\n{body}");
    let path = here.path("../bin/kilncc").display().to_string();
    let lines = [
        format!("{path} -run"),
        format!("{path} -run -std=c89 -DLEVEL=1"),
        "/usr/bin/env -S kilncc -run -O2 -DLEVEL=2".into(),
    ];
    for (level, line) in lines.iter().enumerate() {
        here.write("source", &format!("#!{line}\n{body}"));
        assert_eq!(here.run("install source script; ./script -x"), format!("./script -x 6 {level}"));
    }
    here.write("faulty", "#!/usr/bin/env kilncc\nint main(void) { return missing; }");
    here.fail("kilncc -run faulty").has("faulty:2:25: error");
}

#[test]
fn constructors_handlers_and_destructors_run_in_order() {
    let printed = output_of(
        r#"__attribute__((constructor)) static void plain(void) { printf("plain "); }
        __attribute__((constructor(101))) static void early(void) { printf("early "); }
        __attribute__((destructor(101))) static void last(void) { printf("last"); }
        __attribute__((destructor)) static void late(void) { printf("late "); }
        static void handler(void) { printf("handler "); }
        __attribute__((used, section("table"))) static int entry = 7;
        extern int __start_table[], __stop_table[], absent(void) __attribute__((weak));
        int main(void) { atexit(handler); printf("%d %d %d ", *__start_table, (int)(__stop_table - __start_table), !absent); exit(0); }"#,
    );
    assert_eq!(printed, "early plain 7 1 1 handler late last");
}

#[test]
fn threads_helpers_and_the_allocator_work() {
    let printed = output_of(
        r#"_Thread_local int own = 5;
        static jmp_buf place;
        static void cleanup(void *text) { printf("%s ", (char *)text); }
        static void *work(void *unused) {
            pthread_cleanup_push(cleanup, "cleaned");
            pthread_exit((void *)(long)(own += 2));
            pthread_cleanup_pop(0);
        }
        int main(void) {
            pthread_t thread; void *result; int status;
            own = 1; pthread_atfork(0, 0, 0);
            pthread_create(&thread, 0, work, 0); pthread_join(thread, &result);
            volatile __int128 large = (__int128)7 << 70; volatile double complex z = 2 * I;
            if (!setjmp(place)) longjmp(place, 1);
            char *copy = realloc(strdup("text"), 1 << 22), *aligned = aligned_alloc(4096, 4096);
            assert(malloc_usable_size(copy) >= 1 << 22 && (long)aligned % 4096 == 0);
            free(copy), free(aligned), fflush(stdout);
            if (!fork()) _exit(malloc(100) ? 3 : 4);
            wait(&status);
            printf("%d %ld %d %g %g %d", own, (long)result, (int)(large / (large / 7)), creal(z * z), cbrt(own * 27), WEXITSTATUS(status));
        }"#,
    );
    assert_eq!(printed, "cleaned 1 7 7 -4 3 3");
}

#[test]
fn other_sources_and_libraries_join_in() {
    let here = with_program(
        "extern _Thread_local int shared; int in_archive(void), in_library(void);
        int main(void) { return shared + in_archive() + in_library(); }",
    );
    here.write("other.c", "_Thread_local int shared = 1;");
    here.write("archive.c", "static int n; __attribute__((constructor)) static void set(void) { n = 2; } int in_archive(void) { return n; }");
    here.write("library.c", "int in_library(void) { return 4; }");
    here.run("kilncc -c archive.c; ar rc libarchive.a archive.o; kilncc -shared -fPIC library.c -o liblibrary.so");
    here.run_to_status("kilncc other.c -L. -run -larchive -llibrary -lm -pthread app.c", 7);
    here.run_to_status("kilncc other.c archive.o liblibrary.so -run app.c", 7);
    here.fail("kilncc -run app.c other.c")
        .has("undefined symbols 'in_archive', 'in_library', 'shared'")
        .has("before '-run'");
    here.fail("kilncc library.c library.c -run app.c").has("duplicate symbol: in_library");
    here.fail("kilncc -run -lnowhere app.c").has("cannot find the library '-lnowhere'");
    here.fail("kilncc -run library.c").has("undefined symbol 'main'");
    here.fail("kilncc -c other.c; kilncc other.o -run app.c")
        .has("cannot load 'shared', which is a thread-local variable");
}

#[test]
fn the_compilers_own_libraries_are_not_the_programs() {
    let here = with_program("const char *zlibVersion(void); int main(void) { return *zlibVersion() != '1'; }");
    here.fail("kilncc -run app.c").has("undefined symbol 'zlibVersion'");
    here.run("kilncc -run -lz app.c");
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    let here = with_program("int main(void) {}");
    here.fail("kilncc --target=aarch64-linux-gnu -run app.c").has("on this machine").has("not aarch64");
    for option in ["-c", "-o out", "--emit=ir", "-static", "-fsanitize=address", "-fsanitize=undefined", "--coverage"] {
        here.fail(&format!("kilncc {option} -run app.c")).has("'-run' cannot be combined with");
    }
    here.fail("kilncc -run").has("no input files");
    here.fail("kilncc -run absent.c").has("cannot read 'absent.c'");
}

#[test]
fn the_run_cases_pass() {
    support::workers::map_in_parallel(&run_cases(), |(case, flags)| {
        let (here, command) = (Workspace::with(&[]), format!("kilncc -w {flags} -run '{}'", case.display()));
        if std::fs::read(case).is_ok_and(|text| String::from_utf8_lossy(&text).contains("ifunc(")) {
            here.fail(&command).has("which is an indirect function");
        } else {
            here.run(&command);
        }
    });
}
