//! What a macro of a system header expands to gets the warnings that clang gives it.

use crate::against_clang::{comparable_cases, findings};
use crate::support::compiler::Compiler;
use crate::support::workers::map_in_parallel;
use crate::support::workspace::{Printed, Workspace};
use crate::support::{self, cases};

/// Turns each whole line of code into a macro. Gives the header that defines them, and the source that calls them.
fn hide_in_macros(text: &str) -> (String, String) {
    let mut header = String::from("#pragma GCC system_header\n");
    let mut source = String::new();
    let mut is_continued = false;
    for (index, line) in text.lines().enumerate() {
        let code = line.split(" // ").next().unwrap_or_default().trim();
        let is_balanced = code.matches('(').count() == code.matches(')').count();
        let is_plain = !["#", "/*", "*/", "//", "\\"].iter().any(|mark| code.contains(mark));
        if is_balanced && is_plain && !is_continued && !code.is_empty() {
            header += &format!("#define LINE_{index} {code}\n");
            source += &format!("LINE_{index}\n");
        } else {
            source += &format!("{line}\n");
        }
        is_continued = line.ends_with('\\');
    }
    (header, source)
}

#[test]
fn cases_hidden_in_system_macros_get_no_warning_that_clang_does_not_give() {
    let results = map_in_parallel(&comparable_cases(), |case| {
        let (header, source) = hide_in_macros(&cases::read(case));
        let name = case.file_name().expect("a case is a file").to_string_lossy();
        let here = Workspace::with(&[("macros.h", &header), (&name, &source)]);
        let folder = case.parent().expect("a case is in a folder");
        [support::kilncc(), Compiler::clang()].map(|compiler| {
            let mut command = cases::compile(&here.path(&*name), &compiler);
            findings(command.args(["-include", "macros.h", "-I"]).arg(folder))
        })
    });

    let extra: Vec<_> = results.iter().flat_map(|[ours, theirs]| ours.difference(theirs)).collect();
    assert!(extra.is_empty(), "clang does not give {extra:#?}");
    let count = |side: usize| results.iter().map(|both| both[side].len()).sum::<usize>();
    assert!(count(0) * 10 >= count(1) * 9 && count(1) > 0, "kilncc gives only {} of {}", count(0), count(1));
}

#[test]
fn an_operator_of_a_system_macro_is_judged_but_its_variables_hide_nothing() {
    let header = "#define LEAST(a, b) ((a) < (b) ? (a) : (b))\n#define TWICE(x) do { int n = 2; x *= n; } while (0)\n";
    let source = "#include <lib.h>\nunsigned f(unsigned u, int n) { TWICE(u); return LEAST(u, n); }\n";
    let here = Workspace::with(&[("lib/lib.h", header), ("a.c", source)]);
    here.run("kilncc -c -isystem lib -Wsign-compare -Wshadow a.c").has("[-Wsign-compare]").lacks("shadow");
}
