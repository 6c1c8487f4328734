//! `--emit` and `-run`, as their users meet them.

#[path = "../support/mod.rs"]
pub mod support;

mod browser;
mod dumps;
mod page;
mod printing;
mod running;

use std::fs;
use std::path::PathBuf;

use support::workspace::Workspace;
use support::{cases, platforms};

const SAMPLE: &str = r#"#include <stdio.h>
#define TWICE(x) ((x) * 2)
struct pair { int first, second; };
static int never_called(void) { return 1; }
int total(const struct pair *pairs, int count)
{
    int sum = 0;
    int spare;
    for (int i = 0; i < count; i++)
        sum += TWICE(pairs[i].second);
    count = sizeof(struct pair) + 1;
    return sum;
}
int main(void)
{
    struct pair one = {1, 2};
    printf("%d\n", total(&one, 1));
}
"#;

/// Text that would end a script, a comment, a string or a label if it were copied as it is.
const AWKWARD: &[u8] = b"int puts(const char *);\nint awkward(void) {\n\
puts(\"</script><img id=x>\");\nputs(\"<!-- \\\"\\\\\\\\N\xe9\");\nputs(\"&lt;{{script}}\x01\");\nreturn 0; }\n";

fn sample() -> Workspace {
    let here = Workspace::with(&[("sample.c", SAMPLE)]);
    fs::write(here.path("awkward.c"), AWKWARD).expect("the scratch folder is writable");
    here
}

/// The programs that check themselves, each with the options that its first lines ask for.
fn run_cases() -> Vec<(PathBuf, String)> {
    let files: Vec<_> = cases::in_folder("run").filter(|case| cases::is_for(case, &platforms::X86_64)).collect();
    let with_flags = |file: PathBuf| {
        let flags = cases::setting(&file, "flags:").unwrap_or_default().join(" ");
        (file, flags)
    };
    assert!(files.len() > 50, "the cases are where they were");
    files.into_iter().map(with_flags).collect()
}
