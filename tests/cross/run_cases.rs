//! The self-checking programs of `tests/cases/run/` pass on every Linux target.

use crate::support::cases;
use crate::support::platforms::Platform;

platform_tests!(unoptimized, |platform| check(platform, "O0"), [musl, emulated]);
platform_tests!(
    #[ignore = "`make cross` runs it"]
    optimized,
    |platform| check(platform, "O2"),
    [musl, emulated]
);

fn check(platform: &Platform, level: &str) {
    let chosen: Vec<_> = cases::in_folder("run").filter(|case| cases::is_for(case, platform)).collect();
    let failures = chosen.iter().filter_map(|case| {
        let failure = cases::run_program(case, platform, &platform.kilncc(), level).err()?;
        Some(format!("{}: {failure}\n", case.file_name()?.display()))
    });
    let failures: String = failures.collect();
    assert!(failures.is_empty(), "{failures}");
    println!("{} programs", chosen.len());
    assert!(chosen.len() > 70, "too many cases are marked as being for other targets");
}
