//! `-gsplit-dwarf`, with the tools that look for its files.

use super::gdb;
use crate::support::workspace::{Printed, Workspace};

fn workspace() -> Workspace {
    let main = "int area(int); int main(void) { return area(3) != 9; }";
    let area = "struct square { int side; };\nint area(int n) {\nstruct square it = {n};\nreturn it.side * n; }";
    Workspace::with(&[("src/main.c", main), ("src/area.c", area)])
}

/// Debugs `out/program` from another folder.
fn check(here: &Workspace) {
    here.run(&format!("mkdir -p far; cd far; {} ../out/program", gdb("break area.c:4\nrun\nprint it")))
        .has("{side = 3}");
}

#[test]
fn a_package_replaces_the_files() {
    let here = workspace();
    for packer in ["llvm-dwp-22", "dwp"] {
        here.run("mkdir -p out; for n in main area; do kilncc -g -gsplit-dwarf -c src/$n.c -o out/$n.o; done");
        here.run("rm -f out/*.dwp; kilncc out/*.o -Wl,--gdb-index -o out/program; ! grep -qw side out/program");
        check(&here);
        here.run(&format!("{packer} -e out/program -o out/program.dwp; rm out/*.dwo"));
        check(&here);
    }
}

#[test]
fn one_step_names_the_files_as_clang_does() {
    let here = workspace();
    for output in ["", "-o program.exe", "-o out/program"] {
        let list = "find . -name '*.dwo' -print -delete | sort";
        let names = |compiler| here.run(&format!("mkdir -p out; {compiler} -g -gsplit-dwarf src/*.c {output}; {list}"));
        assert_eq!(names("kilncc"), names("clang-22"));
    }
    here.run("kilncc -g -gsplit-dwarf src/*.c -o out/program");
    check(&here);
}

#[test]
fn ccache_restores_the_file() {
    let here = workspace();
    let build = "CCACHE_DIR=$PWD/cache ccache kilncc -g -gsplit-dwarf -c src/area.c -o out/area.o";
    here.run(&format!("mkdir out; {build}; rm out/*; {build}; kilncc src/main.c out/area.o -o out/program"));
    here.run("CCACHE_DIR=$PWD/cache ccache --print-stats | grep cache_hit").has("cache_hit\t1\n");
    check(&here);
}

#[test]
fn an_assembly_file_has_one_too() {
    let here = Workspace::with(&[("idle.S", "nop\n")]);
    here.run("kilncc -g -gsplit-dwarf -c idle.S; llvm-dwp-22 idle.dwo -o idle.dwp");
    here.run("llvm-dwarfdump-22 --debug-line idle.o").has("idle.S");
}
