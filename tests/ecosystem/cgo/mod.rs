//! Go's cgo, which learns about C from the compiler's error messages, its `-dM` output and its debug information.

use std::path::Path;

use crate::support::platforms::WINDOWS;
use crate::support::target_folder;
use crate::support::workspace::{Printed, Workspace};

const EXPECTED: &str = include_str!("app/expected.txt");

const FOR_WINDOWS: &str = "export GOOS=windows CC='kilncc --target=x86_64-w64-mingw32'";

fn project() -> Workspace {
    let here = Workspace::with(&[]);
    here.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ecosystem/cgo/."), ".");
    here
}

/// Go's cache keeps its own library between runs. The flags differ each time, so it keeps nothing that kilncc made.
fn with_go(script: &str) -> String {
    let cache = target_folder("go");
    format!(
        "export CC=kilncc CGO_ENABLED=1 CGO_CFLAGS=\"-O2 -g -I$PWD\" GOCACHE='{}' GOPATH=$TMPDIR GOPROXY=off GOFLAGS=
        {script}",
        cache.display()
    )
}

#[test]
#[ignore = "slow"]
fn programs_build_and_their_tests_pass() {
    let here = project();
    for flags in ["", "-ldflags=-extldflags=-static", "-ldflags=-linkmode=internal", "-race"] {
        assert_eq!(here.run(&with_go(&format!("go build {flags} -o program ./app; ./program"))), EXPECTED, "{flags}");
    }
    here.run("readelf -p .comment program").has("kilncc");
    here.run(&with_go("go test ./app")).has("ok");
}

#[test]
#[ignore = "slow"]
fn libraries_for_c_build() {
    let here = project();
    for (mode, library) in [("c-archive", "./libshout.a"), ("c-shared", "./libshout.so")] {
        let script =
            format!("go build -buildmode={mode} -o {library} ./lib; kilncc -I. user/main.c {library}; ./a.out");
        assert_eq!(here.run(&with_go(&script)), "KILN\n");
    }
}

#[test]
#[ignore = "slow"]
fn mistakes_are_reported() {
    let here = project();
    here.write("name/a.go", "package main\n// int present;\nimport \"C\"\nfunc main() { C.present = C.absent }\n");
    here.write("syntax/a.go", "package main\n// int wrong = ;\nimport \"C\"\nfunc main() { C.wrong = 1 }\n");
    here.fail(&with_go("go build -o program ./name || exit 1")).has("C.absent").lacks("C.present");
    here.fail(&with_go("go build -o program ./syntax || exit 1")).has("a.go:2:").has("error:");
}

#[test]
#[ignore = "slow"]
fn programs_and_libraries_for_windows_run() {
    let here = project();
    let output =
        |name: &str| WINDOWS.output(&mut WINDOWS.command(&here.path(name))).unwrap_or_else(|why| panic!("{why}"));
    here.run(&with_go(&format!("{FOR_WINDOWS}; go build -o program.exe ./app")));
    assert_eq!(output("program.exe"), EXPECTED);
    for (mode, library) in [("c-archive", "libshout.a"), ("c-shared", "libshout.dll")] {
        let script =
            format!("{FOR_WINDOWS}; go build -buildmode={mode} -o {library} ./lib; $CC -I. user/main.c {library}");
        here.run(&with_go(&script));
        assert_eq!(output("a.exe"), "KILN\n");
    }
}
