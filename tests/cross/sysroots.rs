//! Where a target's files are found, what is said when they are not, and the answers to build systems' questions.

use crate::support::platforms::{self, Platform, Runner};
use crate::support::workspace::{HELLO, Printed, Workspace};

const AARCH64: &str = "kilncc --target=aarch64-linux-gnu";
const RUN: &str = "qemu-aarch64 -L /usr/aarch64-linux-gnu a.out";

platform_tests!(nothing_comes_from_the_host, check_isolation, [musl, emulated]);
platform_tests!(
    #[ignore = "`make cross` runs it"]
    nothing_comes_from_the_host_elsewhere,
    check_isolation,
    [wasi, windows]
);

fn check_isolation(platform: &Platform) {
    let here = Workspace::with(&[("hello.c", HELLO), ("host.c", "#include <zlib.h>\n")]);
    let kilncc = format!("kilncc --target={}", platform.triple);
    here.run("kilncc -c host.c; kilncc hello.c -lz");
    here.fail(&format!("{kilncc} -c host.c")).has("cannot find 'zlib.h'").lacks("comes with");
    here.fail(&format!("{kilncc} hello.c -lxml2")).has("unable to find library -lxml2");
    // With an empty PATH there is no other compiler, assembler or linker to be had.
    let steps = here.run(&format!("k=$(command -v kilncc); PATH= $k --target={} -v hello.c", platform.triple));
    steps.lacks(" /usr/include\n").lacks("/usr/local/").lacks("-L/usr/lib ").lacks("/usr/lib/x86_64-linux-gnu");
}

#[test]
fn a_missing_c_library_names_its_package() {
    let packages = [
        ("x86_64-linux-gnu", "libc6-dev"),
        ("i686-linux-gnu", "libc6-dev-i386-cross"),
        ("aarch64-linux-gnu", "libc6-dev-arm64-cross"),
        ("armv7-linux-gnueabihf", "libc6-dev-armhf-cross"),
        ("riscv64-linux-gnu", "libc6-dev-riscv64-cross"),
        ("powerpc64le-linux-gnu", "libc6-dev-ppc64el-cross"),
        ("s390x-linux-gnu", "libc6-dev-s390x-cross"),
        ("x86_64-linux-musl", "musl-dev"),
        ("wasm32-wasip1", "wasi-libc"),
        ("x86_64-w64-mingw32", "mingw-w64-x86-64-dev"),
    ];
    let here = Workspace::with(&[("a.c", "#include <errno.h>\n"), ("b.c", "#include <stdint.h>\nint main(void) {}")]);
    let listing = here.run("mkdir empty; kilncc --sysroot=empty --print-targets");
    for (triple, package) in packages {
        let kilncc = format!("kilncc --target={triple} --sysroot=empty");
        here.fail(&format!("{kilncc} -c a.c")).has("errno.h").has(&format!("{package}\n"));
        here.fail(&format!("{kilncc} b.c")).has("which linking needs").has(&format!("{package}\n"));
        listing.has(&format!("{triple:24}missing: install {package}"));
    }
}

#[test]
fn a_link_without_start_files_names_the_missing_package_too() {
    let here = Workspace::with(&[("a.c", "void absent(void);\nvoid _start(void) { absent(); }")]);
    here.fail("mkdir empty; kilncc --sysroot=empty -nostartfiles a.c").has("-lc\n").has("install libc6-dev\n");
    here.fail("kilncc --sysroot=empty -nostdlib a.c").has("absent").lacks("install");
    here.fail("kilncc -nostartfiles a.c").has("absent").lacks("install");
}

#[test]
fn a_missing_header_of_llvms_names_its_package() {
    for header in ["immintrin.h", "cpuid.h", "mm_malloc.h", "unwind.h", "sanitizer/asan_interface.h"] {
        let here = Workspace::with(&[("a.c", &format!("#include <{header}>\n"))]);
        here.run("kilncc -E a.c -o a.i");
        here.fail("kilncc -resource-dir=. -E a.c -o a.i").has(header).has("package libclang-common-22-dev\n");
    }
}

#[test]
fn the_targets_are_listed() {
    let listing = Workspace::with(&[]).run("kilncc --print-targets");
    assert_eq!(listing.lines().count(), platforms::ALL.len());
    for (_, platform) in platforms::ALL {
        let state = match platform.runner {
            Runner::Native | Runner::QemuUser(..) => "ready\n",
            Runner::QemuSystem(_) | Runner::Nothing => "ready",
            Runner::Node | Runner::Wine => "",
        };
        listing.has(&format!("{:24}{state}", platform.triple));
    }
}

/// Builds a program that needs a header and a library that only the sysroot has.
fn check_sysroot(make_sysroot: &str, include: &str, lib: &str) {
    let main = "#include <stdio.h>\n#include <mine.h>\nint main(void) { puts(mine()); }";
    let here = Workspace::with(&[("main.c", main), ("mine.c", "const char *mine(void) { return \"found\"; }")]);
    here.run(&format!(
        "{make_sysroot}; echo 'const char *mine(void);' > root/{include}/mine.h
         {AARCH64} -c mine.c; llvm-ar-22 rc root/{lib}/libmine.a mine.o"
    ));
    for flags in ["", "-static"] {
        let steps = here.run(&format!("{AARCH64} --sysroot=$PWD/root -v {flags} main.c -lmine; {RUN}"));
        steps.has("found").has(&format!("/root/{lib}/crti.o")).lacks(" /usr/aarch64-linux-gnu/");
    }
}

#[test]
fn a_sysroot_may_have_debians_cross_layout() {
    let copy = "mkdir -p root/usr; cp -Rs /usr/aarch64-linux-gnu root/usr";
    check_sysroot(copy, "usr/aarch64-linux-gnu/include", "usr/aarch64-linux-gnu/lib");
}

#[test]
fn a_sysroot_may_be_a_machines_own_root() {
    let copy = "mkdir -p root/usr/lib; cp -Rs /usr/aarch64-linux-gnu/include root/usr
                mkdir root/usr/include/aarch64-linux-gnu; mv root/usr/include/{bits,gnu} root/usr/include/aarch64-linux-gnu
                lib=usr/lib/aarch64-linux-gnu; cp -Rs /usr/aarch64-linux-gnu/lib root/$lib; rm root/$lib/libgcc_s.so.1
                sed -i s,usr/aarch64-linux-gnu/lib,$lib,g root/$lib/libc.so";
    check_sysroot(copy, "usr/include", "usr/lib/aarch64-linux-gnu");
}

#[test]
fn a_sysroot_may_be_plain() {
    check_sysroot("cp -Rs /usr/aarch64-linux-gnu root", "include", "lib");
    let here = Workspace::with(&[("hello.c", HELLO)]);
    here.run(&format!("{AARCH64} --sysroot=/usr/aarch64-linux-gnu hello.c; {RUN}")).has("hello");
}

#[test]
fn m32_finds_a_c_library_beside_the_64_bit_one() {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    here.run(
        "gcc=root/usr/lib/gcc/x86_64-linux-gnu/12; mkdir -p $gcc; touch $gcc/libgcc.a
         ln -s /usr/lib/gcc-cross/i686-linux-gnu/12 $gcc/32; ln -s /usr/i686-linux-gnu/lib root/usr/lib32
         cp -Rs /usr/i686-linux-gnu/include root/usr; cd root/usr/include; mkdir x86_64-linux-gnu; mv bits x86_64-linux-gnu",
    );
    here.run("kilncc -m32 --sysroot=root -static -v hello.c; qemu-i386 a.out")
        .has("hello\n")
        .has("root/usr/lib32/crt1.o")
        .has("/12/32/crtbeginT.o");
}

#[test]
fn questions_are_answered_for_the_target() {
    let here = Workspace::with(&[("hello.c", HELLO), ("tools/aarch64-linux-gnu-ld", "")]);
    here.run("ln -s $(command -v kilncc) aarch64-linux-gnu-kilncc; chmod +x tools/*");
    for kilncc in [AARCH64, "kilncc -target arm64-linux", "./aarch64-linux-gnu-kilncc"] {
        let answer = |question: &str| here.run(&format!("{kilncc} {question}"));
        assert_eq!(answer("-dumpmachine"), "aarch64-unknown-linux-gnu\n");
        assert_eq!(answer("-print-multiarch"), "aarch64-linux-gnu\n");
        assert_eq!(answer("-print-file-name=libc.so"), "/usr/aarch64-linux-gnu/lib/libc.so\n");
        assert_eq!(answer("-print-libgcc-file-name"), "/usr/lib/gcc-cross/aarch64-linux-gnu/12/libgcc.a\n");
        assert_eq!(answer("-Btools -print-prog-name=ld"), "tools/aarch64-linux-gnu-ld\n");
        answer("--version").has("Target: aarch64-unknown-linux-gnu");
        answer("-print-search-dirs").has(":/usr/aarch64-linux-gnu/lib\n");
        answer(&format!("hello.c; {RUN}")).has("hello");
    }
    here.fail("kilncc --target=aarch46-linux-gnu hello.c").has("the nearest are aarch64-linux-gnu");
}
