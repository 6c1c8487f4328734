//! The freestanding example, with its linker scripts, on emulated boards.

use std::path::Path;

use crate::support::platforms::{Platform, RUN_TIMEOUT, THUMBV7EM};
use crate::support::process::{Ending, run};
use crate::support::workspace::{Printed, Workspace};

platform_tests!(
    #[ignore = "`make cross` runs it"]
    the_example_runs,
    check_example,
    [bare_metal]
);
platform_tests!(
    #[ignore = "`make cross` runs it"]
    helper_routines_are_found,
    check_helpers,
    [bare_metal]
);

/// The example's files, and a command that builds them for the platform.
fn project(platform: &Platform) -> (Workspace, String) {
    let here = Workspace::with(&[]);
    here.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/bare-metal/."), ".");
    let board = if platform.triple == THUMBV7EM.triple { "cortex-m4" } else { "riscv32" };
    (here, format!("kilncc --target={} -ffreestanding -T {board}.ld {board}.c", platform.triple))
}

/// The exit status and all that was printed. Semihosting writes to QEMU's standard error.
fn boot(platform: &Platform, here: &Workspace) -> (Ending, String) {
    let outcome = run(&mut platform.command(&here.path("a.out")), RUN_TIMEOUT);
    let text = outcome.text() + &String::from_utf8_lossy(&outcome.stderr);
    (outcome.ending, text.split_inclusive('\n').filter(|line| !line.starts_with("qemu-system")).collect())
}

fn check_example(platform: &Platform) {
    let (here, build) = project(platform);
    for flags in ["-O0", "-O2", "-Os -flto -g -Wl,--gc-sections"] {
        assert_eq!(here.run(&format!("{build} -Wall -Wextra -nostdlib {flags} main.c")), "");
        let expected = "hello from bare metal\nprimes below 1000: 168\n";
        assert_eq!(boot(platform, &here), (Ending::Exited(0), expected.into()), "{flags}");
    }
}

/// Keeps the example's start-up code, for a `main` in another file.
const DISPLACE_MAIN: &str = r"sed -i 's/^int main(/int main(void);\nint unused(/' main.c";

const ARITHMETIC: &str = "
volatile long long big = 10000000000007, divisor = 1000003;
volatile double third = 1.0 / 3;
struct pair { float x, y; };
__attribute__((noinline)) struct pair scale(struct pair p, float by) { return (struct pair){p.x * by, p.y / by}; }
int main(void) {
    struct pair p = scale((struct pair){1.5f, 9}, third * 9);
    return big / divisor == 9999970 && big % divisor == 97 && p.x == 4.5f && p.y == 3 ? 42 : 1;
}";

fn check_helpers(platform: &Platform) {
    let (here, build) = project(platform);
    here.write("arithmetic.c", ARITHMETIC);
    here.run(DISPLACE_MAIN);
    here.fail(&format!("{build} -nostdlib main.c arithmetic.c")).has("undefined symbol: __");
    let other_processor = if platform.triple == THUMBV7EM.triple { "-mfloat-abi=soft" } else { "-march=rv32i" };
    for flags in ["-nostartfiles", "-nostdlib -lgcc -O2", &format!("-nostartfiles {other_processor}")] {
        here.run(&format!("{build} main.c arithmetic.c {flags}"));
        assert_eq!(boot(platform, &here).0, Ending::Exited(42), "{flags}");
    }
}

#[test]
#[ignore = "`make cross` runs it"]
fn newlib_is_found() {
    let (here, build) = project(&THUMBV7EM);
    let program = "#include <math.h>\n#include <stdlib.h>\n#include <string.h>\n\
                   volatile double x = 1600; char text[] = \"ab\";\nint main(void) { return sqrt(x) + strlen(text); }";
    here.write("library.c", program);
    here.run(DISPLACE_MAIN);
    here.run(&format!("{build} -nostartfiles main.c library.c -lm"));
    assert_eq!(boot(&THUMBV7EM, &here).0, Ending::Exited(42));
}
