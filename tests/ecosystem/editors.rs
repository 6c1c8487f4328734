//! clangd, on compile commands that name kilncc.

use crate::support::workspace::{Printed, Workspace};

/// It has errors unless it gets its command's macro, header folder and standard.
const MAIN: &str = "#include <stdatomic.h>\n#include <stdio.h>\n#include \"own.h\"\n\
    constexpr int answer = ANSWER;\nint main(void) { printf(\"%d\\n\", answer + OWN); }\n";

const OPTIONS: &str = "-std=c23 -DANSWER=42 -Wall -Wflow -Werror --jobs=2 --giant-limits=none -fwarning-limit=9";

fn project() -> Workspace {
    Workspace::with(&[("main.c", MAIN), ("include/own.h", "#define OWN 1\n")])
}

/// The code block of the manual's page that starts with this text.
fn example(start: &str) -> &'static str {
    let blocks = include_str!("../../docs/build-tools.md").split("```").skip(1).step_by(2);
    blocks
        .filter_map(|block| Some(block.split_once('\n')?.1))
        .find(|code| code.starts_with(start))
        .expect("it is there")
}

#[test]
#[ignore = "needs clangd"]
fn clangd_reads_the_commands_of_cmake() {
    let here = project();
    let lists = "project(p C)\nadd_executable(main main.c)\ninclude_directories(include)\n";
    here.write("CMakeLists.txt", &format!("cmake_minimum_required(VERSION 3.20)\n{lists}"));
    let flags = format!("{OPTIONS} --cache-dir=cache");
    here.run(&format!("CC=kilncc CFLAGS='{flags}' cmake -G Ninja -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON"));
    here.run("ninja -C build; build/main").has("43");
    here.run("clangd-22 --check=main.c || true").has("unknown argument: '--jobs=2'");

    here.write(".clangd", example("CompileFlags:"));
    here.run("clangd-22 --check=main.c").has("Compile command from CDB").has(" 0 errors");
    here.run("clangd-22 --check=main.c --query-driver=$(which kilncc)").has("got includes: \"/").has(" 0 errors");
}

#[test]
#[ignore = "needs clangd"]
fn clangd_reads_the_entries_that_kilncc_writes() {
    let here = project();
    here.write("other.c", "int other(void) { return missing; }\n");
    here.write("Makefile", &format!("MAKEFLAGS += -i\nCPPFLAGS = -Iinclude {OPTIONS}\nall: main.o other.o\n"));
    here.run(example("make CC=kilncc"));
    here.run("clangd-22 --check=main.c").has("Compile command from CDB").has(" 0 errors");
    here.run("clangd-22 --check=other.c || true").has("undeclared identifier 'missing'").has(" 1 errors");
}

#[test]
#[ignore = "needs clangd"]
fn clangd_asks_for_the_headers_of_another_target() {
    let source = "#include <stdio.h>\n#if defined __GLIBC__ || !defined BUFSIZ\n#error not musl\n#endif\n";
    let here = Workspace::with(&[("main.c", source)]);
    here.run("kilncc --target=x86_64-linux-musl -MJ entry -c main.c");
    here.run("sed 's/.*/[&]/; s/,]$/]/' entry > compile_commands.json");
    here.run("clangd-22 --check=main.c --query-driver=$(which kilncc)").has("x86_64-linux-musl\"").has(" 0 errors");
}
