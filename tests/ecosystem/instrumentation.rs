//! Sanitizers, coverage and profiles, on LLVM's runtimes and tools.

use crate::lua_project;
use crate::support::workspace::{Printed, Workspace};

const HEAP_OVERFLOW: &str = "#include <stdlib.h>
int main(int argc, char **argv) {
    volatile char *block = malloc(8);
    block[argc + 7] = 1;
    free((void *)block);
}
";

const SIGNED_OVERFLOW: &str = "#include <limits.h>
int main(int argc, char **argv) {
    volatile int sum = INT_MAX;
    sum = sum + argc;
}
";

#[test]
fn a_heap_overflow_is_reported_with_its_line() {
    let here = Workspace::with(&[("heap.c", HEAP_OVERFLOW)]);
    for flags in ["-O0 -fsanitize=address", "-O2 -fsanitize=address,undefined"] {
        here.run(&format!("kilncc -g {flags} heap.c"));
        here.fail("ASAN_SYMBOLIZER_PATH=$(command -v llvm-symbolizer-22) ./a.out")
            .has("heap-buffer-overflow")
            .has("heap.c:4");
    }
}

#[test]
fn a_signed_overflow_is_reported_with_its_line() {
    let here = Workspace::with(&[("sum.c", SIGNED_OVERFLOW)]);
    here.run("kilncc -O2 -fsanitize=undefined sum.c; ./a.out")
        .has("sum.c:4:")
        .has("signed integer overflow: 2147483647 + 1");
    here.fail("kilncc -fsanitize=undefined -fno-sanitize-recover=all sum.c; ./a.out").has("runtime error");
    here.run("kilncc -fsanitize=undefined -fsanitize-trap sum.c; if ./a.out; then exit 1; fi").lacks("runtime error");
    assert_eq!(here.run("kilncc -fsanitize=undefined -fno-sanitize=signed-integer-overflow sum.c; ./a.out"), "");
}

#[test]
fn coverage_counts_lines() {
    let program = "int main(void) {\n    int sum = 0;\n    for (int i = 0; i < 7; i++)\n        sum += i;\n    return sum != 21;\n}\n";
    let here = Workspace::with(&[("sum.c", program)]);
    here.run("kilncc --coverage -c sum.c; kilncc --coverage sum.o; ./a.out; llvm-cov-22 gcov sum.c; cat sum.c.gcov")
        .has("7:    4:        sum += i;");
}

#[test]
fn a_profile_guides_a_build_of_lua() {
    let here = lua_project();
    let build = "kilncc -O2 -DLUA_USE_LINUX lua/*.c -lm";
    let expected = here.run(&format!("{build} -fprofile-generate=raw; ./a.out 1 workload.lua"));
    here.run("kilncc -O2 -DLUA_USE_LINUX -fprofile-use=$(ls raw/*) -S -emit-llvm lua/lzio.c -o -")
        .has("function_entry_count");
    here.run("llvm-profdata-22 merge -o default.profdata raw; llvm-profdata-22 show --all-functions default.profdata")
        .has("luaV_execute");
    assert_eq!(here.run(&format!("{build} -fprofile-use; ./a.out 1 workload.lua")), expected);
    here.run("kilncc -O2 -DLUA_USE_LINUX -fprofile-use -S -emit-llvm lua/lzio.c -o -").has("function_entry_count");
}

#[test]
fn each_undefined_operation_is_named() {
    let faults = [
        ("return one << 40;", "shift exponent 40"),
        ("return -one << 1;", "left shift of negative value"),
        ("return 1 / (one - 1);", "division by zero"),
        ("return (-2147483647 - one) / -one;", "division of -2147483648 by -1"),
        ("int a[2] = {0}; return a[one + 1];", "index 2 out of bounds"),
        ("return *(int *)(one ? 0 : names);", "load of null pointer"),
        ("int a[2] = {0}; return *(int *)((char *)a + one);", "misaligned address"),
        ("char c = 2 * one; return *(_Bool *)&c;", "not a valid value"),
        ("char a[one - 1]; return sizeof a;", "non-positive value 0"),
        ("return 1e10 * one;", "outside the range"),
        ("return __builtin_ctz(one - 1);", "passing zero"),
        ("__builtin_unreachable();", "unreachable program point"),
    ];
    for (body, report) in faults {
        let here = Workspace::with(&[("fault.c", &format!("int main(int one, char **names) {{ {body} }}\n"))]);
        here.fail("kilncc -w -O2 -fsanitize=undefined -fno-sanitize-recover=all fault.c; ./a.out").has(report);
    }
}

#[test]
#[ignore = "slow"]
fn lua_s_functions_and_branches_are_counted_as_by_clang() {
    let here = lua_project();
    let [ours, theirs] = ["kilncc", "clang-22"].map(|compiler| {
        // What these files do depends on no address and no clock.
        here.run(&format!(
            "{compiler} -DLUA_USE_LINUX -fprofile-instr-generate -fcoverage-mapping lua/*.c -lm; ./a.out 1 workload.lua
            llvm-profdata-22 merge default.profraw -o a.profdata
            llvm-cov-22 export -format=lcov -instr-profile=a.profdata a.out lua/{{lcode,lparser,lstrlib}}.c > trace
            grep -c ^BRDA trace; grep ^FNDA trace | sort; grep ^BRDA trace | cut -d, -f1,4 | sort"
        ))
    });
    assert_eq!(ours, theirs);
}
