//! The warning options that take a level or a size, and those that lay a warning out.

use crate::support::workspace::{Printed, Workspace};

/// The lines of `source` that are warned of.
fn warned_lines(flags: &str, source: &str) -> Vec<u32> {
    let text = Workspace::with(&[("a.c", source)]).run(&format!("kilncc {flags} -c a.c"));
    let warnings = text.lines().filter(|line| line.contains(": warning: "));
    warnings.map(|line| line.split(':').nth(1).and_then(|number| number.parse().ok()).expect("a line")).collect()
}

#[test]
fn comments_excuse_falling_through_by_level() {
    let source = "int f(int x) { switch (x) { case 0: x++;
        case 2: x++; /* on purpose */
        case 3: x++; /* we may fall thru here */
        case 4: x++; // Fall through.
        case 5: x++; /* FALLTHRU */
        case 6: x++;
        default: break;
        } return x; }";
    assert!(warned_lines("-Wimplicit-fallthrough=0", source).is_empty());
    for level in 1..=5 {
        let expected: Vec<_> = (2..=level + 1).collect();
        assert_eq!(warned_lines(&format!("-Wimplicit-fallthrough={level}"), source), expected);
    }
    let silenced = format!("#pragma GCC diagnostic ignored \"-Wimplicit-fallthrough=\"\n{source}");
    assert!(warned_lines("-Wimplicit-fallthrough=5", &silenced).is_empty());
}

#[test]
fn shadowing_can_be_confined_to_locals() {
    let source = "int global; void f(int same, char *other) { {
        int global;
        int other;
        int same;
    } }";
    assert_eq!(warned_lines("-Wshadow", source), [2, 3, 4]);
    assert_eq!(warned_lines("-Wshadow=local", source), [3, 4]);
    assert_eq!(warned_lines("-Wshadow=compatible-local", source), [4]);
    assert_eq!(warned_lines("-Wshadow -Wshadow=local", source), [2, 3, 4]);
}

#[test]
fn frames_over_the_limit_are_reported() {
    let source = "void use(char *);
        void small(void) { char b[100]; use(b); }
        void large(void) { char b[2000]; use(b); }";
    for target in ["-m64", "-m32"] {
        assert_eq!(warned_lines(&format!("{target} -Wframe-larger-than=1KiB"), source), [3]);
    }
    assert_eq!(warned_lines("-Wframe-larger-than=0", source), [2, 3]);
    assert!(warned_lines("-Wframe-larger-than=1024 -Wno-frame-larger-than", source).is_empty());
    Workspace::with(&[("a.c", source)]).fail("kilncc -Werror=frame-larger-than=1024 -c a.c").has("the limit of 1024");
}

#[test]
fn the_first_line_is_laid_out_as_asked() {
    let here = Workspace::with(&[("a.c", "int f(void) { return 1 / 0; }")]);
    let first_line = |flags: &str| here.run(&format!("kilncc {flags} -c a.c 2>&1 | head -n 1"));
    first_line("").has("a.c:1:24: warning: ").has("[-Wdivision-by-zero]");
    first_line("-fno-show-column").has("a.c:1: warning: ");
    first_line("-fno-show-source-location").lacks("a.c").has("warning: ");
    first_line("-fno-diagnostics-show-option").lacks("[-W");
    first_line("-fdiagnostics-absolute-paths").has("/work/a.c:1:24: ");
}
