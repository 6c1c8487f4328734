//! Plain `-g` is read by the tools of Debian's and Fedora's packaging and by valgrind, whoever writes it.

use super::gdb;
use crate::support::workspace::{Printed, Workspace};

const PROGRAM: &str = r#"void *malloc(unsigned long), *volatile kept;
struct tally { volatile long first, second; const char *rather_long_name; struct tally *next; } tally;
static inline __attribute__((always_inline)) int peek(volatile int *cells, int index) {
    return cells[index];
}
int main(int count, char **words) {
    tally.first = peek(kept = malloc(8), count + 1);
    return 0;
}
#ifdef ASSEMBLY
__asm__(".globl marker; marker = 1");
#endif
"#;

const ASSEMBLY: &str = ".text\n.globl idle\nidle: nop\n.section .note.GNU-stack,\"\",@progbits\n";

/// One for each way to an object. The merge writes the first three.
const WAYS: [&str; 8] = [
    "-O0",
    "-O2 --unit-size=1 -ffunction-sections",
    "-O2 -g3 idle.S",
    "-O2 -g3 -DASSEMBLY",
    "-O2 -flto",
    "-O2 -flto=thin",
    "-O1 -fmerge-all-constants",
    "--coverage",
];

fn workspace() -> Workspace {
    Workspace::with(&[("a.c", PROGRAM), ("idle.S", ASSEMBLY)])
}

#[test]
fn packaging_tools_read_it() {
    let here = workspace();
    let others = ["-O1 -fsanitize=address -fPIC -shared", "-O2 --target=riscv64-linux-gnu"];
    for flags in WAYS.into_iter().chain(others) {
        here.run(&format!("kilncc -g {flags} -Wl,--build-id a.c -o one; cp one two; cp one edited"));
        let complaints = here.run(
            "debugedit -b $PWD -d /usr/src/debug -l sources edited; dwz -m common -M $PWD/common one two
            eu-readelf --debug-dump=info --debug-dump=line --debug-dump=loc --debug-dump=macro one edited > dump",
        );
        assert_eq!(complaints, "", "with '{flags}'");
        here.run("cat sources").has("a.c");
        here.run("cat dump").has("/usr/src/debug");
        here.run("eu-readelf --string-dump=.debug_str common").has("rather_long_name");
        here.run(&format!("{} one", gdb("ptype struct tally\ninfo line main"))).has("rather_long_name").has("\"a.c\"");
    }
}

#[test]
fn valgrind_names_inlined_calls() {
    let here = workspace();
    for flags in [WAYS[0], WAYS[1], WAYS[3], WAYS[4]] {
        let report = here.run(&format!("kilncc -g {flags} a.c; valgrind -q ./a.out"));
        report.has("peek (a.c:4)").has("main (a.c:7)").lacks("###").lacks("???");
    }
    // It does not read a `.dwo` file, but has the lines.
    here.run("kilncc -g -gsplit-dwarf a.c; valgrind -q ./a.out").has("(a.c:4)");
}

#[test]
fn a_version_that_is_asked_for_is_given() {
    let here = workspace();
    let versions = [("-g", 5), ("-g -DASSEMBLY", 4), ("-gdwarf-5 -DASSEMBLY", 5), ("-gdwarf-4", 4)];
    for (flags, version) in versions {
        here.run(&format!("kilncc {flags} -c a.c; llvm-dwarfdump-22 a.o")).has(&format!("version = 0x000{version}"));
    }
}
