//! Each target's predefined macros, against clang's.

use std::collections::BTreeSet;

use crate::generators::model::predefined_macros;
use crate::support::compiler::Compiler;
use crate::support::platforms::{self, Platform};

/// Parts of the names that describe the compiler, or languages other than C, rather than the target.
const ABOUT_THE_COMPILER: &str = "__kilncc__ __clang_ __VERSION__ OPENCL __MEMORY_SCOPE OBJC CFSTRINGS __GXX_TYPEINFO \
    __strong __weak __unsafe_unretained";

/// clang's macros for extensions that kilncc does not have. Defining one would lead programs to use it.
const PROMISES: &str = "__SEG_FS __SEG_GS __seg_fs __seg_gs __BLOCKS__ __block __ARM_NEON_SVE_BRIDGE __ARM_STATE_ZA \
    __ARM_STATE_ZT0 __ARM_PREFETCH_RANGE __FUNCTION_MULTI_VERSIONING_SUPPORT_LEVEL __HAVE_FUNCTION_MULTI_VERSIONING \
    __ARM_FEATURE_CMSE __riscv_v_intrinsic __ALTIVEC__ __VEC__ __VSX__ __CRYPTO__ __POWER8_VECTOR__ __POWER9_VECTOR__ __bcopy";

platform_tests!(defaults, |platform| check(platform, ""), [all]);

fn check(platform: &Platform, options: &str) {
    // clang takes an unversioned macOS to be the oldest that it knows.
    let version = if platform.triple.ends_with("macos") { "-mmacos-version-min=11.0" } else { "" };
    let flags = || version.split_whitespace().chain(options.split_whitespace());
    let macros = |compiler: Compiler| predefined_macros(&flags().fold(compiler, |compiler, flag| compiler.with(flag)));
    let (expected, actual) = (macros(platform.clang()), macros(platform.kilncc()));
    let names: BTreeSet<_> = expected.keys().chain(actual.keys()).collect();
    let is_exempt = |name: &str| match (expected.get(name), actual.get(name)) {
        _ if ABOUT_THE_COMPILER.split(' ').any(|part| name.contains(part)) => true,
        // The others that name a builtin are for programs written for IBM's compiler.
        (Some(value), None) => PROMISES.split(' ').any(|promise| promise == name) || value.starts_with("__builtin_"),
        // clang has it without listing it.
        (None, Some(_)) => name == "__FLT_EVAL_METHOD__",
        // The limit on x86 is each compiler's own.
        (Some(value), Some(_)) => name == "__BITINT_MAXWIDTH__" && value != "128",
        (None, None) => false,
    };
    let different = names.iter().filter(|name| expected.get(**name) != actual.get(**name) && !is_exempt(name));
    let lines: Vec<_> =
        different.map(|name| format!("{name}: {:?}, not {:?}", actual.get(*name), expected.get(*name))).collect();
    assert!(lines.is_empty(), "{} {options}:\n{}", platform.triple, lines.join("\n"));
}

fn check_each(platform: &Platform, choices: &[&str]) {
    choices.iter().for_each(|options| check(platform, options));
}

#[test]
fn x86_options() {
    check_each(&platforms::X86_64, &["-m32", "-march=x86-64-v3", "-mcmodel=large", "-std=c17"]);
    check_each(&platforms::I686, &["-m64", "-msse2", "-march=pentium4", "-std=c17"]);
    check_each(&platforms::WINDOWS, &["-std=c17", "-mavx2", "-fno-pic"]);
}

#[test]
fn aarch64_options() {
    let choices = [
        "-march=armv8.2-a+crypto+fp16+dotprod",
        "-march=armv8.6-a",
        "-mcpu=cortex-a72",
        "-mcpu=neoverse-n1 -mstrict-align",
        "-mgeneral-regs-only",
        "-mbranch-protection=pac-ret+leaf+bti",
        "-mcmodel=tiny -fshort-enums",
    ];
    check_each(&platforms::AARCH64, &choices);
    check_each(&platforms::MACOS_ARM64, &["-mcpu=apple-m2", "-mmacos-version-min=14.2"]);
}

#[test]
fn arm_options() {
    check_each(
        &platforms::ARMV7,
        &["-mthumb", "-mfpu=neon", "-mcpu=cortex-a7", "-mfloat-abi=softfp", "-march=armv8-a+crc"],
    );
    let choices = [
        "-mfloat-abi=soft",
        "-mcpu=cortex-m7 -mfpu=fpv5-d16",
        "-mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard",
        "-mcpu=cortex-m3 -mfloat-abi=soft",
        "-mcpu=cortex-m0plus -mfloat-abi=soft",
        "-mcpu=cortex-m33",
    ];
    check_each(&platforms::THUMBV7EM, &choices);
}

#[test]
fn riscv_options() {
    check_each(
        &platforms::RISCV64,
        &["-march=rv64gc_zba_zbb", "-mabi=lp64 -march=rv64imac", "-mcpu=sifive-u74", "-mcmodel=medany"],
    );
    check_each(
        &platforms::RISCV32,
        &["-march=rv32i", "-march=rv32imc_zicsr", "-march=rv32imafc -mabi=ilp32f", "-march=rv32gc"],
    );
}

#[test]
fn other_options() {
    check_each(&platforms::POWERPC64LE, &["-mcpu=power8", "-mcpu=power9 -mno-vsx"]);
    check_each(&platforms::S390X, &["-march=z13", "-march=arch13 -mno-vx"]);
    check_each(&platforms::WASI, &["-msimd128", "-mcpu=mvp", "-mtail-call"]);
}
