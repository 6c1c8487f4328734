//! Optimizing by a profile, with no step between the run and the second build.

use crate::support::workspace::{Printed, Workspace};

const LIBRARY: &str = "int rare(int), usual(int);
    int choose(int x) { return x % 10 == 0 ? rare(x) : usual(x); }";

fn program(runs: u32) -> String {
    format!(
        "int choose(int);
        volatile int sink;
        int rare(int x) {{ return -x; }}
        int usual(int x) {{ return x; }}
        int main(void) {{ for (int i = 0; i < {runs}; i++) sink = choose(i); }}"
    )
}

fn calls(count: u32) -> String {
    format!("\"function_entry_count\", i64 {count}}}")
}

#[test]
fn runs_and_programs_add_up() {
    let other = "int choose(int); int rare(int x) { return 0; } int usual(int x) { return 0; }
        int main(void) { return choose(1); }";
    let here = Workspace::with(&[("lib.c", LIBRARY), ("one.c", &program(100)), ("other.c", other)]);
    for (writing, reading) in [
        ("-fprofile-generate", "-fprofile-use"),
        ("-fprofile-generate=$PWD/raw", "-fprofile-use=raw -fprofile-correction"),
        ("-fprofile-generate -fprofile-dir=$PWD/raw", "-fprofile-dir=raw -fprofile-use"),
    ] {
        here.run(&format!(
            "rm -rf raw *.profraw; kilncc -O2 {writing} -c lib.c one.c other.c
            kilncc {writing} lib.o one.o -o one; kilncc {writing} lib.o other.o -o other
            ./one; ./other; mkdir -p elsewhere; cd elsewhere; ../one"
        ));
        here.run(&format!("kilncc -O2 -Werror {reading} -S -emit-llvm lib.c -o -")).has(&calls(201));
        here.run(&format!("kilncc -O2 -Werror {reading} lib.c one.c; ./a.out"));
    }
    assert_eq!(here.run("find $TMPDIR elsewhere -type f -name '*prof*' | wc -l"), "0\n");
}

#[test]
fn each_folder_of_a_recursive_build_finds_the_profile() {
    let here = Workspace::with(&[("lib/lib.c", LIBRARY), ("src/main.c", &program(100))]);
    here.run(
        "(cd lib; kilncc -O2 -fprofile-generate -c lib.c; ar rc lib.a lib.o)
        (cd src; kilncc -O2 -fprofile-generate main.c ../lib/lib.a)
        src/a.out; src/a.out",
    );
    here.run("cd lib; kilncc -O2 -Werror -fprofile-use -S -emit-llvm lib.c -o -").has(&calls(200));
    here.run("cd src; kilncc -O2 -Werror -fprofile-use -S -emit-llvm main.c -o -").has(&calls(2));
}

#[test]
fn a_profile_is_found_where_the_program_ran() {
    let here = Workspace::with(&[("src/lib.c", LIBRARY), ("src/main.c", &program(100))]);
    here.run("cd src; kilncc -O2 -fprofile-generate main.c lib.c -o ../main");
    let shown = "llvm-profdata-22 merge *.profraw -o merged; llvm-profdata-22 show --function=rare merged";
    here.run(&format!("mkdir near; cd near; ../main; {shown}")).has("Functions shown: 1");
    here.run(&format!("rm -r src; touch src; mkdir far; cd far; ../main; {shown}")).has("Functions shown: 1");
    here.run("cd far; llvm-profdata-22 show --function=usual --counts merged").has("Block counts: [90]");
}

#[test]
fn a_profile_that_is_missing_or_stale_is_a_warning() {
    let idle = "int puts(const char *); int main(int count, char **words) { return count > 1 && puts(words[1]); }";
    let here = Workspace::with(&[("lib.c", LIBRARY), ("main.c", &program(5)), ("idle.c", idle)]);
    here.run("kilncc -O2 -fprofile-use -c lib.c").has("no profile was found for 'lib.c' [-Wmissing-profile]");
    assert_eq!(here.run("kilncc -O2 -fprofile-use=absent -Wno-missing-profile -c lib.c"), "");
    here.fail("kilncc -fprofile-use=absent.profdata -c lib.c").has("absent.profdata");
    here.fail("kilncc -fprofile-instr-use -c lib.c").has("there is no profile in '.'");

    here.run("kilncc -O2 -fprofile-generate lib.c main.c; ./a.out; touch killed.profraw");
    here.run("kilncc -O2 -fprofile-use -c idle.c").has("[-Wmissing-profile]").lacks("has changed");
    here.write("main.c", &program(5).replace("return -x;", "while (sink) x++; return x;"));
    here.run("kilncc -O2 -fprofile-use -c main.c")
        .has("main.c:3:")
        .has("'rare' has changed")
        .has("[-Wcoverage-mismatch]");

    here.run("echo damaged > damaged.profraw");
    here.fail("kilncc -O2 -fprofile-use -c lib.c").has("cannot read the profile './damaged.profraw'");
    here.fail("rm damaged.profraw; raw=$(ls default_*); kilncc -fprofile-use -c lib.c -o $raw").has("default_");

    here.run("llvm-profdata-22 merge -o whole.profdata default_*.profraw");
    for size in [24, 40] {
        here.fail(&format!("head -c {size} whole.profdata >cut.profdata; kilncc -fprofile-use=cut.profdata -c lib.c"))
            .has("cannot read the profile 'cut.profdata'");
    }
}

#[test]
fn partial_training_leaves_idle_functions_as_they_were() {
    let here = Workspace::with(&[("a.c", "int idle(int x) { return x + 1; } int main(void) {}")]);
    here.run("kilncc -O2 -fprofile-generate a.c; ./a.out");
    here.run("kilncc -O2 -fprofile-use -S -emit-llvm a.c -o -").has(&calls(0));
    here.run("kilncc -O2 -fprofile-use -fprofile-partial-training -S -emit-llvm a.c -o -")
        .has(&calls(1))
        .lacks(&calls(0));
}

#[test]
fn a_profile_of_regions_weighs_branches() {
    let source = "int a(void), b(void), c(void), d(void);
        int pick(int x) {
            if (x > 4 && x % 2) a();
            switch (x % 10) { case 0: b(); case 1: c(); break; case 2: return d(); }
            return 0;
        }";
    let driver = "int pick(int); int a(void) { return 0; } int b(void) { return 0; } int c(void) { return 0; }
        int d(void) { return 0; } int main(void) { for (int i = 0; i < 101; i++) pick(i); }";
    let here = Workspace::with(&[("pick.c", source), ("main.c", driver)]);
    here.run("kilncc -fprofile-instr-generate=run.profraw -fcoverage-mapping pick.c main.c; ./a.out");
    here.run("llvm-profdata-22 merge run.profraw -o run.profdata");
    for profile in ["run.profraw", "run.profdata"] {
        // Each weight is one more than its count.
        here.run(&format!("kilncc -g -fprofile-instr-use={profile} -S -emit-llvm pick.c -o -"))
            .has(&calls(101))
            .has("\"branch_weights\", i32 97, i32 6}")
            .has("\"branch_weights\", i32 49, i32 49}")
            .has("\"branch_weights\", i32 71, i32 12, i32 11, i32 11}")
            .has("ProfileSummary");
        here.run(&format!("kilncc -O2 -Werror -fprofile-instr-use={profile} pick.c main.c; ./a.out; nm a.out"))
            .lacks("__llvm_prof");
    }
    here.write("pick.c", &source.replace("&&", "||"));
    here.run("kilncc -O2 -fprofile-instr-use=run.profdata -c pick.c").has("'pick' has changed");
}

#[test]
fn atomic_counters_lose_nothing_to_threads() {
    let source = "#include <pthread.h>
        __attribute__((noinline)) void step(void) { __asm__ volatile(\"\"); }
        void *work(void *unused) { for (int i = 0; i < 500000; i++) step(); return unused; }
        int main(void) {
            pthread_t threads[4];
            for (int i = 0; i < 4; i++) pthread_create(&threads[i], 0, work, 0);
            for (int i = 0; i < 4; i++) pthread_join(threads[i], 0);
        }";
    let here = Workspace::with(&[("a.c", source)]);
    let show = "llvm-profdata-22 show --function=step --counts *.profraw";
    for (counting, report) in
        [("-fprofile-generate", show), ("-fprofile-instr-generate", show), ("--coverage", "llvm-cov-22 gcov -t *.gcda")]
    {
        here.run(&format!("kilncc {counting} -S a.c -o -")).lacks("\tlock");
        here.run(&format!("kilncc {counting} -fprofile-update=atomic -S a.c -o -")).has("\tlock");
        here.run(&format!(
            "rm -f *.profraw *.gcno; kilncc {counting} -fprofile-update=atomic -pthread a.c; ./a.out; {report}"
        ))
        .has("2000000");
    }
}

#[test]
fn gcov_counts_can_go_to_a_folder() {
    let here = Workspace::with(&[("a.c", "int main(void) {}")]);
    here.run("kilncc --coverage -fprofile-dir=counts -c a.c; kilncc --coverage a.o; ./a.out; ls counts")
        .has("#work#a.gcda");
}

#[test]
fn gcov_counts_only_the_files_that_are_chosen() {
    let main = "#include \"one.h\"\n#include \"two.h\"\nint main(void) { return one() + two(); }";
    let [one, two] = ["one", "two"].map(|name| format!("static int {name}(void) {{ return 0; }}"));
    let here = Workspace::with(&[("a.c", main), ("one.h", &one), ("two.h", &two)]);
    let files = |options: &str| {
        here.run(&format!(
            "rm -f *.gc??; kilncc --coverage {options} a.c; ./a.out; llvm-cov-22 gcov -n *.gcda | grep File"
        ))
    };
    files(r"-fprofile-exclude-files='t.o\.h$;none'").has("a.c").has("one.h").lacks("two.h");
    files(r"-fprofile-filter-files='\.h$' -fprofile-exclude-files=one").has("two.h").lacks("a.c").lacks("one.h");
    here.fail("kilncc --coverage -fprofile-filter-files='(' -c a.c").has("'(' is not a regular expression");
}
