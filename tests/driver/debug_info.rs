//! The debug information that the merge writes. LLVM writes its own into `-S` text, and gdb must see no difference.

use crate::support::workspace::{Printed, Workspace};

const HEADER: &str =
    "typedef struct node { int small : 3; unsigned wide; struct node *next; union { int i; float f; }; } node;
static inline __attribute__((always_inline)) int twice(int n) {
    static int calls;
    { int doubled = 2 * n; calls++; use(&doubled); n = doubled; }
    return n + calls;
}
";

const PROGRAM: &str =
    "__attribute__((noinline)) void use(void *p) { __asm__ volatile(\"\" : : \"r\"(p) : \"memory\"); }
#include \"sub/node.h\"
enum sign { MINUS = -1, PLUS = 1 };
enum { ONLY_A_CONSTANT = 3000000000u };
typedef float pair __attribute__((vector_size(8)));
struct hidden *hidden;
int (*variadic)(int, ...), (*unprototyped)();
const volatile short grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
_Complex double root = 2;
pair halves = {1, 2};
__thread long own = 9;
static int count = 222;
int bump(void) { return twice(++count); }
__attribute__((noinline)) int fill(node *list, int length, ...) {
    int cells[length];
    enum sign sign = MINUS;
    for (int i = 0; i < length; i++) cells[i] = i + sign;
    use(cells);
    return twice(list->wide);
}
int main(void) {
    static const char greeting[] = \"hello\";
    node last = {-2, 7, 0, {.f = 1.5}}, first = {1, 5, &last};
    use((void *)greeting);
    own += bump() + (ONLY_A_CONSTANT > 1);
    return fill(&first, 3) == 0;
}
";

const QUESTIONS: &str = "break use
run
backtrace
up
print greeting
print *first.next
print count
continue
backtrace
up
info locals
continue
backtrace
up
print cells
print sign
print own
print grid
print root
print halves
print ONLY_A_CONSTANT
ptype/o node
whatis hidden
whatis variadic
whatis unprototyped
info line fill
info source
";

/// gdb's answers, without addresses or the working directory.
fn answers(here: &Workspace, program: &str) -> String {
    let edits = r#"-e 's/0x[0-9a-f]+( in)? ?//g; s/<fill\+[0-9]+>//' -e "s|$PWD/||""#;
    here.run(&format!("gdb -nx -batch -x questions ./{program} | sed -E {edits}"))
}

fn workspace() -> Workspace {
    let other = "int count = 111;\n";
    Workspace::with(&[("a.c", PROGRAM), ("sub/node.h", HEADER), ("other.c", other), ("questions", QUESTIONS)])
}

#[test]
fn gdb_sees_what_llvm_would_have_told_it() {
    let here = workspace();
    for flags in
        ["-O0 -gdwarf-5", "-O0 -gdwarf-4 -ffunction-sections -fdata-sections", "-O1 -gdwarf-5", "-O2 -gdwarf-4"]
    {
        here.run(&format!("kilncc {flags} -S a.c; kilncc -c a.s; kilncc -g a.o other.c -o reference"));
        let expected = answers(&here, "reference");
        expected.has("= 222").has("small = -2").has("calls = 1").has("twice (n=");
        if flags.starts_with("-O0") {
            expected.has("{-1, 0, 1}");
        }
        for cut in ["", "--unit-size=1"] {
            here.run(&format!("kilncc {flags} {cut} -c a.c; llvm-dwarfdump-22 --verify a.o; kilncc -g a.o other.c"));
            assert_eq!(answers(&here, "a.out"), expected, "with '{flags} {cut}'");
        }
    }
}

#[test]
fn a_cut_file_is_one_unit_with_each_type_once() {
    let here = workspace();
    let targets = ["x86_64-linux-gnu", "i686-linux-gnu", "aarch64-linux-gnu", "arm-linux-gnueabihf", "s390x-linux-gnu"];
    for target in targets.into_iter().chain(["powerpc64le-linux-gnu", "riscv64-linux-gnu"]) {
        for flags in ["-O0 -g", "-O2 -g -ffunction-sections", "-O2 -gdwarf-4", "-O2 -gdwarf-3"] {
            let build = format!("kilncc --target={target} {flags} --unit-size=1 -nostdlib -shared -fPIC a.c -o a.so");
            let entries = here.run(&format!("{build}; llvm-dwarfdump-22 --verify a.so >log; llvm-dwarfdump-22 a.so"));
            for once in ["DW_TAG_compile_unit", "(\"wide\")", "(\"MINUS\")", "(\"float\")"] {
                assert_eq!(entries.matches(once).count(), 1, "{once} for {target} with '{flags}'");
            }
            let place = here.run("llvm-symbolizer-22 -e a.so 0x$(llvm-nm-22 a.so | sed -n 's/ T main//p')");
            place.has("main\n").has("/a.c:21:");
        }
    }
}

#[test]
fn line_tables_alone_name_the_inlined_functions() {
    let here = workspace();
    here.run("kilncc -O1 -gline-tables-only --unit-size=1 a.c");
    let trace = here.run("gdb -nx -batch -ex 'break use' -ex run -ex continue -ex backtrace ./a.out");
    trace.has("in twice () at ").has("sub/node.h:4").has("a.c:13");
}

#[test]
fn a_debugger_is_warned_of_a_changed_signature() {
    let source = "int sink(int);
        static __attribute__((noinline)) int f(int n, int unused) { return sink(n) + 1; }
        int g(int n) { return f(n, 3) + f(n + 1, 4); }";
    let build = "KILNCC_VERIFY=1 kilncc -O2 -g -c a.c; llvm-dwarfdump-22 a.o";
    Workspace::with(&[("a.c", source)]).run(build).has("DW_CC_nocall");
}

#[test]
fn a_static_that_never_changes_keeps_its_value() {
    let source = "static int level = -3;
        __attribute__((noinline)) int one(int n) { return n * level; }
        int main(int count, char **words) { return one(count) - level; }";
    let here = Workspace::with(&[("a.c", source)]);
    for cut in ["", "--unit-size=1"] {
        here.run(&format!("kilncc -O2 -g {cut} a.c; gdb -nx -batch -ex 'print level' ./a.out")).has("= -3");
    }
}

#[test]
fn data_before_functions_does_not_divide_the_units_range() {
    let source = "int one(int (*f)(void)) { return f(); }\nint two(int n) { return n; }\nint three(void) { return 3; }";
    let build = "kilncc -g -fsanitize=function -falign-functions=1 --unit-size=1 -c a.c; llvm-dwarfdump-22 a.o";
    Workspace::with(&[("a.c", source)]).run(build).has("three").lacks("DW_AT_ranges");
}
