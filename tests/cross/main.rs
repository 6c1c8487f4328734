//! kilncc as a cross compiler. `make test` runs a slice, which needs only `qemu-user` and the Linux C libraries. The
//! rest is marked `#[ignore]`; `make cross` installs what it needs and runs it too.

#[path = "../generators/mod.rs"]
pub mod generators;
#[path = "../support/mod.rs"]
pub mod support;

/// Makes a module `$name` with one test for each platform of the listed groups, which calls `$check` with it:
///
/// ```text
/// platform_tests!(hello, check_hello, [linux]);
/// platform_tests!(#[ignore] hello_elsewhere, |platform| check(platform, 1000), [wasi, windows]);
/// ```
///
/// The groups are `emulated` (what runs under `qemu-user`), `linux` (those, x86-64 and musl), `hosted` (those, WASI and
/// Windows), `bare_metal`, `macos` and `all`, and each platform by the name of its test.
macro_rules! platform_tests {
    ($(#[$mark:meta])? $name:ident, $check:expr, [$($group:ident),*]) => {
        mod $name {
            use super::*;

            fn check_platform(platform: &'static crate::support::platforms::Platform) {
                let check: fn(&'static crate::support::platforms::Platform) = $check;
                check(platform)
            }

            platform_tests!(@ [$(#[$mark])?] $($group)*);
        }
    };
    (@ $mark:tt) => {};
    (@ $mark:tt $first:ident $($rest:ident)+) => { platform_tests!(@ $mark $first); platform_tests!(@ $mark $($rest)+); };
    (@ $mark:tt all) => { platform_tests!(@ $mark hosted bare_metal macos); };
    (@ $mark:tt hosted) => { platform_tests!(@ $mark linux wasi windows); };
    (@ $mark:tt linux) => { platform_tests!(@ $mark x86_64 musl emulated); };
    (@ $mark:tt emulated) => { platform_tests!(@ $mark i686 aarch64 armv7 riscv64 powerpc64le s390x); };
    (@ $mark:tt bare_metal) => { platform_tests!(@ $mark thumbv7em riscv32); };
    (@ $mark:tt macos) => { platform_tests!(@ $mark macos_arm64 macos_x86_64); };
    (@ [$(#[$mark:meta])?] $platform:ident) => {
        #[test]
        $(#[$mark])?
        fn $platform() {
            check_platform(crate::support::platforms::named(stringify!($platform)));
        }
    };
}

mod abi;
mod abi_unrun;
mod bare_metal;
mod build_systems;
mod libraries;
mod linking;
mod machines;
mod macros;
mod neon;
mod run_cases;
mod sysroots;
mod workloads;
