//! Each kind of image links and runs.

use crate::support::platforms::{MUSL, Platform, WASI, WINDOWS};
use crate::support::workspace::{HELLO, Printed, Workspace};

platform_tests!(every_kind_of_executable_runs, check_executables, [emulated]);
platform_tests!(shared_libraries_and_threads_work, check_shared_library, [emulated]);
platform_tests!(assembly_and_split_objects_link, check_objects, [musl, emulated]);
platform_tests!(
    #[ignore = "`make cross` runs it"]
    objects_link_elsewhere,
    check_objects,
    [wasi, windows]
);

/// Builds with kilncc for the platform, and runs the program.
fn output(here: &Workspace, platform: &Platform, arguments: &str) -> String {
    here.run(&format!("kilncc --target={} {arguments} -o program", platform.triple));
    let mut command = platform.command(&platform.executable(&here.path(""), "program"));
    platform.output(command.current_dir(here.path(""))).unwrap_or_else(|failure| panic!("{arguments}: {failure}"))
}

fn check_executables(platform: &Platform) {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    let built = |flags: &str| output(&here, platform, &format!("{flags} hello.c")) + &here.run("readelf -lW program");
    built("").has("hello").has("DYN").has("INTERP");
    built("-fno-pie -no-pie").has("hello").has("EXEC").has("INTERP");
    built("-static").has("hello").has("EXEC").lacks("INTERP");
    // Debian 12 builds glibc's start file for it on some ports only.
    let static_pie = format!("kilncc --target={} -static-pie hello.c", platform.triple);
    match here.run(&format!("kilncc --target={} -print-file-name=rcrt1.o", platform.triple)).starts_with('/') {
        true => built("-static-pie").has("hello").has("DYN").lacks("INTERP"),
        false => here.fail(&static_pie).has("rcrt1.o"),
    };
}

const COUNTER: &str = "_Thread_local int count = 40; int step = 1; int next(void) { return count += step; }";
const THREADS: &str = r#"#include <pthread.h>
#include <stdio.h>
extern int step;
int next(void);
static void *work(void *result) { *(int *)result = next(); return 0; }
int main(void) {
    pthread_t thread;
    int other;
    step = 2;
    next();
    pthread_create(&thread, 0, work, &other);
    pthread_join(thread, 0);
    printf("%d %d\n", other, next());
}"#;

fn check_shared_library(platform: &Platform) {
    let here = Workspace::with(&[("counter.c", COUNTER), ("main.c", THREADS)]);
    here.run(&format!("kilncc --target={} -O2 -shared -fPIC counter.c -o libcounter.so", platform.triple));
    for flags in ["-L. -lcounter -Wl,-rpath,.", "-fno-pie -no-pie ./libcounter.so", "-static -O2 counter.c"] {
        assert_eq!(output(&here, platform, &format!("-pthread main.c {flags}")), "42 44\n", "{flags}");
    }
}

fn check_objects(platform: &Platform) {
    let here = Workspace::with(&[
        ("a.c", "static int n = 20; static int twice(int x) { return 2 * x; } int a(void) { return twice(++n); }"),
        ("main.c", "#include <stdio.h>\nint a(void);\nint main(void) { printf(\"%d\\n\", a()); }"),
    ]);
    let kilncc = format!("kilncc --target={}", platform.triple);
    here.run(&format!("{kilncc} -S a.c; {kilncc} -g -c a.c; llvm-ar-22 rc liba.a a.o"));
    for inputs in ["a.s", "-L. -la", "-g --unit-size=1 a.c", "-O2 -flto a.c", "-O2 -flto=thin a.c -s -Wl,--gc-sections"]
    {
        assert_eq!(output(&here, platform, &format!("main.c {inputs}")), "42\n", "{inputs}");
    }
}

#[test]
fn m32_makes_a_32_bit_program() {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    here.run("kilncc -m32 -static hello.c; qemu-i386 a.out; readelf -h a.out").has("hello").has("Intel 80386");
}

#[test]
fn musl_is_static_unless_shared_libraries_are_asked_for() {
    let here = Workspace::with(&[("hello.c", HELLO), ("counter.c", COUNTER), ("main.c", THREADS)]);
    let built = |arguments: &str| output(&here, &MUSL, arguments) + &here.run("readelf -lW program");
    built("hello.c").has("hello").has("EXEC").lacks("INTERP");
    built("-pie hello.c").has("hello").has("DYN").lacks("INTERP");
    built("-pthread main.c counter.c").has("42 44").lacks("INTERP");
    built("-dynamic hello.c").has("hello").has("ld-musl");
    here.run("kilncc --target=x86_64-linux-musl -shared -fPIC counter.c -o libcounter.so");
    built("main.c ./libcounter.so").has("42 44").has("ld-musl");
}

#[test]
#[ignore = "`make cross` runs it"]
fn windows_programs_are_named_and_started_as_mingw_does() {
    let wide = "#include <windows.h>\n#include <stdio.h>\n\
                int wmain(int count, wchar_t **words) { printf(\"%d %d\\n\", (int)sizeof(TCHAR), lstrlen(TEXT(\"abc\"))); return 0; }";
    let window = "#include <windows.h>\n#include <stdio.h>\n\
                  int WINAPI WinMain(HINSTANCE a, HINSTANCE b, LPSTR c, int d) { printf(\"%d\\n\", !GetStockObject(WHITE_PEN)); return 0; }";
    let here = Workspace::with(&[("hello.c", HELLO), ("wide.c", wide), ("window.c", window)]);
    let kilncc = "kilncc --target=x86_64-w64-mingw32 hello.c";
    here.run(&format!("{kilncc}; {kilncc} -o b; {kilncc} -o c.bin; cmp a.exe b.exe; cmp a.exe c.bin"));
    assert_eq!(output(&here, &WINDOWS, "-municode wide.c"), "2 3\n");
    assert_eq!(output(&here, &WINDOWS, "-mwindows window.c"), "0\n");
    here.run("llvm-readobj-22 --file-headers program.exe").has("IMAGE_SUBSYSTEM_WINDOWS_GUI");
}

#[test]
#[ignore = "`make cross` runs it"]
fn windows_has_libraries_threads_and_helper_routines() {
    let library = "__declspec(dllexport) int base = 40; int hidden(void) { return 1; }\n\
                   __declspec(dllexport) int add(int x) { return base + x; }";
    let user = "#include <stdio.h>\n__declspec(dllimport) extern int base; __declspec(dllimport) int add(int);\n\
                int main(void) { volatile __int128 n = 7; volatile char big[20000] = {2}; base += n / 7; printf(\"%d\\n\", add(big[0])); }";
    let here = Workspace::with(&[("add.c", library), ("user.c", user), ("counter.c", COUNTER), ("main.c", THREADS)]);
    here.run("kilncc --target=x86_64-w64-mingw32 -shared add.c -o add.dll -Wl,--out-implib,libadd.dll.a");
    here.run("llvm-readobj-22 --coff-exports add.dll").has("Name: add").lacks("hidden");
    assert_eq!(output(&here, &WINDOWS, "user.c -L. -ladd"), "43\n");
    assert_eq!(output(&here, &WINDOWS, "user.c add.dll --rtlib=libgcc -fstack-protector-all"), "43\n");
    assert_eq!(output(&here, &WINDOWS, "-static -pthread main.c counter.c"), "42 44\n");
}

#[test]
#[ignore = "`make cross` runs it"]
fn wasi_has_commands_and_reactors() {
    let call = "import fs from 'node:fs';
                const { instance } = await WebAssembly.instantiate(fs.readFileSync('a.out'));
                instance.exports._initialize(); console.log(instance.exports.add(2));";
    let reactor =
        "int base; __attribute__((constructor)) void set(void) { base = 40; } int add(int x) { return base + x; }";
    let arguments = "#include <stdio.h>\nint main(int count, char **words) { printf(\"%d\\n\", count); }";
    let here = Workspace::with(&[("call.mjs", call), ("reactor.c", reactor), ("arguments.c", arguments)]);
    assert_eq!(output(&here, &WASI, "arguments.c"), "1\n");
    assert_eq!(
        here.run("kilncc --target=wasm32-wasi -mexec-model=reactor reactor.c -Wl,--export=add; node call.mjs"),
        "42\n"
    );
}

#[test]
#[ignore = "`make cross` runs it"]
fn wasi_has_the_stack_protectors_symbols() {
    let remainder =
        "#include <stdio.h>\nint main(void) { volatile unsigned __int128 n = -1; printf(\"%d\\n\", (int)(n % 1001)); }";
    let overflow = "#include <string.h>\nint main(void) { char text[8]; volatile int n = 12; memset(text, 1, n); return !text[0]; }";
    let here = Workspace::with(&[("remainder.c", remainder), ("overflow.c", overflow)]);
    assert_eq!(output(&here, &WASI, "remainder.c"), format!("{}\n", u128::MAX % 1001));
    here.run("kilncc --target=wasm32-wasi -fstack-protector-all overflow.c");
    WASI.output(&mut WASI.command(&here.path("a.out"))).unwrap_err().has("__stack_chk_fail");
}

#[test]
fn what_a_target_lacks_is_refused() {
    let here = Workspace::with(&[("a.c", "int main(void) {}")]);
    here.fail("kilncc --target=arm64-apple-macos a.c").has("linking for arm64-apple-macos is not supported").has("-c");
    here.run("kilncc --target=arm64-apple-macos -c a.c; llvm-objdump-22 -t a.o").has("mach-o arm64").has("_main");
    here.fail("kilncc --target=wasm32-wasi -pthread -c a.c").has("'-pthread' is not supported for wasm32-wasip1");
    here.fail("kilncc --target=wasm32-wasi -shared a.c").has("'-shared' is not supported");
    here.fail("kilncc --target=x86_64-w64-mingw32 -r a.c").has("'-r' is not supported");
    here.fail("kilncc -mwindows a.c").has("'-mwindows' is not supported for x86_64-linux-gnu");
    here.fail("kilncc --target=s390x-linux-gnu --coverage -resource-dir=. a.c").has("libclang-rt-22-dev:s390x");
}
