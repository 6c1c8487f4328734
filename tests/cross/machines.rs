//! What differs between targets beyond types and calls: options, attributes, assembly, headers and code units.

use crate::support::cases;
use crate::support::platforms::Platform;
use crate::support::workspace::{HELLO, Printed, Workspace};

fn output(options: &str, source: &str) -> String {
    Workspace::with(&[("a.c", source)]).run(&format!("kilncc {options} -S a.c -o -"))
}

fn refusal(options: &str, source: &str) -> String {
    Workspace::with(&[("a.c", source)]).fail(&format!("kilncc {options} -c a.c"))
}

#[test]
fn a_link_named_for_a_target_compiles_for_it() {
    let here = Workspace::with(&[("a.c", HELLO)]);
    here.run("ln -s \"$(command -v kilncc)\" aarch64-linux-gnu-kilncc");
    here.run("./aarch64-linux-gnu-kilncc a.c && qemu-aarch64 -L /usr/aarch64-linux-gnu a.out").has("hello");
    here.run("./aarch64-linux-gnu-kilncc --target=s390x-linux-gnu -dumpmachine").has("s390x");
}

#[test]
fn what_does_not_suit_the_target_is_refused() {
    refusal("--target=aarch46-linux-gnu", "").has("the nearest are aarch64-linux-gnu");
    for (options, complaint) in [
        ("aarch64-linux-gnu -m32", "'-m32' is not supported"),
        ("aarch64-linux-gnu -mavx2", "unknown machine option"),
        ("aarch64-linux-gnu -march=native", "not a known processor"),
        ("aarch64-linux-gnu -mabi=ilp32", "'-mabi=ilp32' is not supported"),
        ("aarch64-linux-gnu -fcf-protection", "-fcf-protection is not supported"),
        ("x86_64-linux-gnu -mbranch-protection=bti", "-mbranch-protection is not supported"),
        ("aarch64-linux-gnu -msoft-float", "is not supported"),
        ("riscv64-linux-gnu -march=rv32imc", "is not supported"),
        ("riscv32-unknown-elf -march=rv32imc -mabi=ilp32d", "does not suit this processor"),
        ("thumbv7em-none-eabihf -marm", "only the Thumb instruction set"),
        ("thumbv7em-none-eabihf -mcpu=cortex-m3", "no floating-point registers"),
        ("thumbv7em-none-eabihf -mfpu=none-such", "not a known floating-point unit"),
        ("powerpc64le-linux-gnu -mabi=ieeelongdouble", "is not supported"),
        ("s390x-linux-gnu -mcmodel=kernel", "is not supported"),
    ] {
        refusal(&format!("--target={options}"), "int x;").has(complaint);
    }
    let intrinsic = "void f(void) { __builtin_ia32_pause(); }";
    output("--target=i686-linux-gnu", intrinsic).has("pause");
    refusal("--target=aarch64-linux-gnu", intrinsic).has("__builtin_ia32_pause");
    refusal("--target=aarch64-linux-gnu", "int f(int x) { return __builtin_arm_crc32b(x, x); }").has("crc");
    refusal("--target=x86_64-linux-musl", "void *r(void) { return 0; } void f(void) __attribute__((ifunc(\"r\")));")
        .has("ifunc");
}

#[test]
fn options_choose_the_instructions() {
    let add = "float f(float a, float b) { return a + b; }";
    output("--target=thumbv7em-none-eabihf -O2", add).has("vadd.f32\ts0, s0, s1");
    output("--target=thumbv7em-none-eabihf -O2 -mfloat-abi=softfp", add).has("vadd.f32").has("r0");
    output("--target=thumbv7em-none-eabi -O2", add).has("__aeabi_fadd");
    output("--target=armv7-linux-gnueabihf -mthumb", add).has(".thumb_func");
    output("--target=riscv32-unknown-elf -O2", add).has("__addsf3");
    output("--target=riscv32imafc-unknown-none-elf -O2", add).has("fadd.s\tfa0, fa0, fa1");
    let count = "int f(_Atomic int *p) { return ++*p; }";
    output("--target=aarch64-linux-gnu -O2", count).has("__aarch64_ldadd4_acq_rel");
    output("--target=aarch64-linux-gnu -O2 -march=armv8.1-a", count).has("ldaddal");
    output("--target=riscv32-unknown-elf -O2 -march=rv32imc", count).has("__atomic_fetch_add_4");
    let call = "int g(void); int f(void) { return g() + 1; }";
    output("--target=aarch64-linux-gnu -O2 -mbranch-protection=standard", call)
        .has("hint\t#25")
        .has(".note.gnu.property");
    let record = "_Static_assert(sizeof(struct { char a : 1; int b : 1; }) == SIZE, \"\");";
    output("--target=x86_64-w64-mingw32 -mno-ms-bitfields -DSIZE=4", record);
    output("--target=x86_64-linux-gnu -mms-bitfields -DSIZE=8", record);
}

#[test]
fn attributes_reach_the_code() {
    let handler = "void g(void); __attribute__((interrupt)) void f(void) { g(); }";
    output("--target=riscv32-unknown-elf", handler).has("mret");
    output("--target=thumbv7em-none-eabihf -mcpu=cortex-a7", handler).has("subs\tpc, lr, #4");
    refusal("--target=x86_64-linux-gnu", handler).has("interrupt");
    let library = "__declspec(dllimport) int taken; __declspec(dllexport) int given(void) { return taken; }
        __declspec(selectany) int any = 1;";
    output("--target=x86_64-w64-mingw32", library).has("__imp_taken").has("-export:given").has("discard");
    let module = "__attribute__((import_module(\"host\"), import_name(\"log\"))) void note(int);
        __attribute__((export_name(\"go\"))) void run(void) { note(1); }";
    output("--target=wasm32-wasi", module).has("note, host").has("note, log").has("run, go");
    let labels = "int f(void) __asm__(\"_f$NEW\"), g(void) __asm__(\"bare\"); int h(void) { return f() + g(); }";
    output("--target=arm64-apple-macos", labels).has("bl\t_f$NEW").has("bl\tbare").has("_h:");
}

platform_tests!(assembly_output_can_be_assembled, check_assembler, [all]);

fn check_assembler(platform: &Platform) {
    let here =
        Workspace::with(&[("a.c", "int counter; int next(int step) { return counter += step; }"), ("b.s", "nop\n")]);
    let kilncc = format!("kilncc --target={}", platform.triple);
    here.run(&format!("{kilncc} -O1 -S a.c && {kilncc} -Wa,--noexecstack -c a.s && llvm-nm-22 a.o")).has("next");
    if ["arm", "thumb", "riscv"].iter().any(|arch| platform.triple.starts_with(arch))
        && !platform.triple.contains("apple")
    {
        let describe = "-c b.s && llvm-readelf-22 -h -A b.o | grep -E 'Flags|TagName|Value'";
        assert_eq!(
            here.run(&format!("{kilncc} {describe}")),
            here.run(&format!("clang-22 --target={} {describe}", platform.triple))
        );
    }
}

platform_tests!(code_units_are_merged, check_units, [emulated]);

/// With `-g`, each unit leaves a compilation unit of its own, which shows that the file was not compiled whole.
fn check_units(platform: &Platform) {
    let functions = (1..40).map(|n| {
        format!(
            "static int data{n}[3] = {{{n}}}; static _Thread_local int own{n} = {n};
            static int __attribute__((noinline, aligned({}))) f{n}(int x) {{
                switch (x & 7) {{ case 0: x += 3; case 1: x ^= 5; case 2: x += 7; case 3: x *= 3; case 4: x -= 2; }}
                sum += x * {n}.5 + data{n}[0]++ + own{n}++ + (unsigned long)f{n} % {0} / 2;
                return printf(\"{n}:%d \", x), f{}(x & 1023) + (x < 0 ? f{}(0) : 0);
            }}\n",
            if n % 8 == 0 { 64 } else { 2 },
            n - 1,
            n / 2
        )
    });
    let source = format!(
        "#include <stdio.h>\nstatic double sum; static int f0(int x) {{ return x; }}\n{}\
         int main(void) {{ int last = f39(1); printf(\"%d %f\\n\", last, sum); }}",
        functions.collect::<String>()
    );
    let here = Workspace::with(&[("a.c", &source)]);
    let printed = |options: &str| {
        here.run(&format!("kilncc --target={0} {options} -c a.c && kilncc --target={0} a.o", platform.triple));
        platform.output(&mut platform.command(&here.path("a.out"))).unwrap_or_else(|failure| panic!("{failure}"))
    };
    let whole = printed("-O0");
    for options in ["-O0", "-O2 -fPIC -funwind-tables", "-O1 -ffunction-sections -fdata-sections"] {
        // On RISC-V, `-g` keeps a file whole.
        let debug = if platform.triple.starts_with("riscv") { "" } else { "-g" };
        assert_eq!(printed(&format!("{options} {debug} --unit-size=50 --jobs=1 -ftime-trace")), whole, "{options}");
        // A last round of one unit would be the whole module, compiled because the merge gave up.
        let last_steps = here.run("grep -o '\"unit [0-9]*\"' a.json | tail -n 2");
        assert!(!last_steps.contains("\"unit 0\""), "{options}");
        assert_eq!(printed(&format!("{options} -g --unit-size=50")), whole, "{options}");
        let dump = here.run("llvm-dwarfdump-22 --verify --quiet a.out && llvm-dwarfdump-22 --recurse-depth=0 a.o");
        assert_eq!(dump.matches("DW_TAG_compile_unit").count(), 1, "{options}");
    }
}

platform_tests!(
    #[ignore = "`make cross` runs it"]
    cases_in_small_units,
    check_cases_in_units,
    [emulated]
);

fn check_cases_in_units(platform: &Platform) {
    let kilncc = platform.kilncc().with("--unit-size=50");
    for case in cases::in_folder("run").filter(|case| cases::is_for(case, platform)) {
        cases::run_program(&case, platform, &kilncc, "O1")
            .unwrap_or_else(|failure| panic!("{}: {failure}", case.display()));
    }
}

platform_tests!(
    #[ignore = "`make cross` runs it"]
    library_headers_are_accepted,
    check_headers,
    [musl, emulated, wasi, windows]
);

/// MinGW has well over a thousand headers, most of which include the first of these.
const WINDOWS_HEADERS: &str = "windows winsock2 ws2tcpip shlobj commctrl psapi tlhelp32 dbghelp bcrypt d3d11 intrin \
    assert complex conio ctype direct dirent errno fcntl fenv float inttypes io limits locale malloc math process \
    pthread setjmp signal stdint stdio stdlib string sys/stat sys/time tchar tgmath time uchar unistd wchar wctype";

/// kilncc accepts each header of the C library that clang accepts on its own.
fn check_headers(platform: &Platform) {
    let here = Workspace::with(&[("a.c", "#include <stdio.h>\n")]);
    let (kilncc, clang) = (platform.kilncc(), platform.clang());
    let headers: Vec<String> = if platform.triple.contains("mingw") {
        WINDOWS_HEADERS.split(' ').map(|name| format!("{name}.h")).collect()
    } else {
        let folder = format!("cd \"$(dirname $({kilncc} -M a.c | grep -o '[^ ]*/stdio.h' | head -1))\"");
        here.run(&format!("{folder} && ls *.h sys/*.h netinet/*.h arpa/*.h")).lines().map(String::from).collect()
    };
    let accepts = |compiler: &crate::support::compiler::Compiler| {
        crate::support::process::run(compiler.command().arg("-fsyntax-only").arg(here.path("a.c")), cases::TIMEOUT)
            .succeeded()
    };
    let is_refused = |header: &&String| {
        here.write("a.c", &format!("#include <{header}>\n"));
        !accepts(&kilncc) && accepts(&clang)
    };
    let refused: Vec<_> = headers.iter().filter(is_refused).collect();
    assert!(refused.is_empty() && headers.len() > 40, "of {} headers, these were refused: {refused:?}", headers.len());
}
