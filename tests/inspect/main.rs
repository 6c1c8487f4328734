//! `--emit` and `-run`, as their users meet them.

#[path = "../support/mod.rs"]
pub mod support;

mod browser;
mod dumps;
mod page;
mod printing;
mod running;

use std::fs;
use std::path::{Path, PathBuf};

use support::workspace::Workspace;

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
    let mut files = support::corpus::files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/run"));
    files.retain(|file| file.extension().is_some_and(|extension| extension == "c"));
    let with_flags = |file: PathBuf| {
        let text = String::from_utf8_lossy(&fs::read(&file).expect("a case is readable")).into_owned();
        let flags = text.lines().take(2).find_map(|line| line.split_once("flags:")).map_or("", |(_, flags)| flags);
        (file, flags.trim_end_matches("*/").to_owned())
    };
    assert!(files.len() > 50, "the cases are where they were");
    files.into_iter().map(with_flags).collect()
}
