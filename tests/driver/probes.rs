//! What build systems and people ask the compiler.

use std::fs;
use std::path::Path;

use crate::support::workspace::{HELLO, Printed, Workspace};

#[test]
fn the_compiler_describes_itself() {
    let here = Workspace::with(&[]);
    here.run("kilncc --version").has("kilncc").has("clang version 22");
    here.run("kilncc -v").has("Target: x86_64-pc-linux-gnu");
    assert_eq!(here.run("kilncc -dumpmachine"), "x86_64-pc-linux-gnu\n");
    let from_macros = here.run("echo __clang_major__ __clang_minor__ __clang_patchlevel__ | kilncc -E -P -");
    assert_eq!(here.run("kilncc -dumpversion").trim(), from_macros.trim().replace(' ', "."));
}

#[test]
fn files_and_programs_are_found() {
    let here = Workspace::with(&[]);
    here.run("kilncc -print-search-dirs").has("programs: =").has("libraries: =/");
    here.run("test -f $(kilncc -print-file-name=libc.so); test -f $(kilncc -print-libgcc-file-name)");
    here.run("test -f $(kilncc -print-file-name=include)/immintrin.h; test -x $(kilncc -print-prog-name=ld)");
    assert_eq!(here.run("kilncc -print-file-name=absent.a"), "absent.a\n");
}

#[test]
fn a_dry_run_writes_nothing() {
    let here = Workspace::with(&[("hello.c", HELLO)]);
    here.run("kilncc -### hello.c").has(" -c hello.c ").has(" ld.lld ").has(" -lc ");
    assert_eq!(here.run("ls -A . $TMPDIR | grep -v : | xargs"), "hello.c\n");
    here.run("kilncc -v -c hello.c")
        .has("#include <...> search starts here:")
        .has(" /usr/include\nEnd of search list.");
}

#[test]
fn the_manuals_come_from_the_table() {
    let here = Workspace::with(&[]);
    here.run("kilncc --help").has("--jobs").has("-isystem <dir>").has("-f[no-]common").lacks("unit-size");
    here.run("kilncc --man-page").has(".TH kilncc 1").has(r"\-isystem").has("EXIT STATUS");
    here.run("kilncc --completions=zsh").has("#compdef kilncc");
    let complete =
        "COMP_WORDS=(kilncc -fstack-pro); COMP_CWORD=1; _kilncc kilncc -fstack-pro kilncc; echo ${COMPREPLY[*]}";
    here.run(&format!("source <(kilncc --completions=bash); {complete}")).has("-fstack-protector-strong");
}

#[test]
fn the_options_page_is_current() {
    let page = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/options.md")).unwrap();
    assert!(page == Workspace::with(&[]).run("kilncc --help-markdown"), "docs/options.md is stale: run `make options`");
}
