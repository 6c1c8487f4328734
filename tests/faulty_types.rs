//! A type with an error in it gets that error, however it is used later. Lowering runs even after errors, and must
//! leave out the functions that depend on one.

pub mod support;

use std::time::Duration;

use support::process::{Ending, run};
use support::workers::map_in_parallel;

const TYPES: &[&str] = &[
    "typedef unknown T;",
    "typedef unknown *T;",
    "typedef unknown T[2];",
    "typedef int T[undeclared];",
    "typedef unknown T(int);",
    "typedef int (*T)(typeof(undeclared));",
    "typedef struct { unknown first; int last; } T;",
    "typedef struct { char first[08]; int last; } T;",
    "typedef struct { int first : undeclared; int last; } T;",
    "typedef union { unknown first; int last; } T;",
    "typedef _BitInt(undeclared) T;",
    "int ++ skipped; typedef struct skipped T;",
];

const USES: &[&str] = &[
    "void f(void) { T x; }",
    "void f(void) { T x = 2; }",
    "void f(void) { T x = {0}; }",
    "void f(void) { T x = {.first = 1}; }",
    "void f(void) { T x[2] = {2}; }",
    "void f(int n) { T x[n] = {}; }",
    "void f(void) { (T){1}; }",
    "void f(void) { struct { T a; int b; } x = {1, 2}; }",
    "void f(T *p) { *p = p[1]; }",
    "void *f(void) { static T x = {1}; return &x; }",
    "void g(T); void f(void) { g(1); }",
    "T f(void) { return 1; }",
    "void f(int); void f(T x) {}",
    "int f(void); T f(void) { return 1; }",
    "int g(int); int f(void) { return g(1); } int g(T);",
    "int v; int f(void) { return v; } extern T v;",
    "void free(void *); void f(void) { T free(p)(int) {} } void g(void *p) { free(p); }",
];

#[test]
fn every_use_of_a_faulty_type_ends_in_an_ordinary_error() {
    let programs: Vec<_> =
        TYPES.iter().flat_map(|ty| USES.iter().map(move |usage| format!("{ty}\n{usage}\n"))).collect();
    let failures = map_in_parallel(&programs, |program| {
        let folder = support::scratch_folder();
        support::write_file(&folder.path().join("faulty.c"), program);
        let mut command = support::kilncc().command();
        command.args(["-Wall", "-Wflow", "-g", "-c", "faulty.c"]).current_dir(folder.path());
        let outcome = run(&mut command, Duration::from_secs(60));
        let is_ordinary = outcome.ending == Ending::Exited(1) && outcome.first_error().starts_with("faulty.c:1:");
        (!is_ordinary).then(|| format!("{program}{}: {}", outcome.ending, outcome.first_error()))
    });
    let failures: Vec<_> = failures.into_iter().flatten().collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
