//! Which of a bare-metal library's builds a processor can run. GCC, newlib and picolibc keep each build in a subfolder
//! that is named after an instruction set and an ABI.

use crate::target::{Arch, FloatAbi, Target};

/// Arm's builds for a floating-point unit: the folder, and the features that its code uses. Within a profile the
/// richest comes first. Each folder has a `hard` and a `softfp` form.
const ARM_WITH_FPU: &[(&str, &[&str])] = &[
    ("thumb/v8-m.main+dp", &["mclass", "v8m.main", "fp-armv8d16"]),
    ("thumb/v8-m.main+fp", &["mclass", "v8m.main", "fp-armv8d16sp"]),
    ("thumb/v8.1-m.main+mve", &["mclass", "v8.1m.main", "mve"]),
    ("thumb/v7e-m+dp", &["mclass", "v7", "dsp", "fp-armv8d16"]),
    ("thumb/v7e-m+fp", &["mclass", "v7", "dsp", "vfp4d16sp"]),
    ("thumb/v8-a+simd", &["aclass", "v8", "neon", "fp-armv8"]),
    ("thumb/v7ve+simd", &["aclass", "v7", "hwdiv", "hwdiv-arm", "neon", "vfp4"]),
    ("thumb/v7-a+simd", &["aclass", "v7", "neon"]),
    ("thumb/v7-a+fp", &["aclass", "v7", "vfp3d16"]),
    ("thumb/v7+fp", &["v7", "vfp3d16"]),
    ("thumb/v7-r+fp.sp", &["rclass", "v7", "hwdiv", "vfp3d16sp"]),
    ("arm/v5te", &[ARM_STATE, "vfp2"]),
];

/// Those for none. The last two are for Armv4T.
const ARM_WITHOUT_FPU: &[(&str, &[&str])] = &[
    ("thumb/v8-m.main/nofp", &["mclass", "v8m.main"]),
    ("thumb/v7e-m/nofp", &["mclass", "v7", "dsp"]),
    ("thumb/v7-m/nofp", &["mclass", "v7", "hwdiv"]),
    ("thumb/v8-m.base/nofp", &["mclass", "v8m", "acquire-release"]),
    ("thumb/v6-m/nofp", &["mclass"]),
    ("thumb/v8-a/nofp", &["aclass", "v8"]),
    ("thumb/v7-a/nofp", &["aclass", "v7"]),
    ("thumb/v7/nofp", &["v7"]),
    ("thumb/nofp", &[ARM_STATE, "thumb-mode"]),
    (".", &[ARM_STATE]),
];

/// Stands among features for the 32-bit instruction set, which all but microcontrollers have.
const ARM_STATE: &str = "arm-state";

/// Whether a folder with a subfolder of this name holds several builds.
pub fn is_variant(name: &str) -> bool {
    name == "thumb" || name.starts_with("rv32")
}

/// The subfolders whose code the processor can run and call, best first. `present` names a folder's children.
pub fn suiting(target: &Target, present: impl Iterator<Item = String>) -> Vec<String> {
    match target.arch {
        Arch::Arm => for_arm(target),
        Arch::Riscv32 => for_riscv(target, present),
        _ => Vec::new(),
    }
}

fn for_arm(target: &Target) -> Vec<String> {
    let has = |name: &&str| has_feature(target, name);
    let runnable = |builds: &'static [(&str, &[&str])]| {
        builds.iter().filter(move |(_, needs)| needs.iter().all(has)).map(|(folder, _)| *folder)
    };
    if target.float_abi == FloatAbi::Hard {
        return runnable(ARM_WITH_FPU).map(|folder| format!("{folder}/hard")).collect();
    }
    let may_use_fpu = !target.has_feature("soft-float");
    let with_fpu = runnable(ARM_WITH_FPU).filter(|_| may_use_fpu).map(|folder| format!("{folder}/softfp"));
    with_fpu.chain(runnable(ARM_WITHOUT_FPU).map(String::from)).collect()
}

fn for_riscv(target: &Target, present: impl Iterator<Item = String>) -> Vec<String> {
    let has_all = |letters: &str| letters.chars().all(|letter| target.has_feature(&letter.to_string()));
    let mut names: Vec<_> = present.filter(|name| name.strip_prefix("rv32").is_some_and(has_all)).collect();
    names.sort_by(|one, other| (other.len(), other).cmp(&(one.len(), one)));
    names.iter().map(|name| format!("{name}/{}", target.abi)).collect()
}

/// On Linux a port has one build. Gives its processor if that can do more than the chosen one.
pub fn unmet_baseline(target: &Target) -> Option<&'static str> {
    let (baseline, needs): (_, &[_]) = match target.arch {
        Arch::Arm if target.float_abi == FloatAbi::Hard => ("armv7-a with vfpv3-d16", &[ARM_STATE, "v7", "vfp3d16"]),
        Arch::Arm => ("armv5te", &[ARM_STATE]),
        Arch::Riscv64 => ("rv64gc", &["m", "a", "f", "d", "c"]),
        Arch::Powerpc64le => ("power8", &["isa-v207-instructions"]),
        Arch::S390x => ("z196", &["distinct-ops"]),
        Arch::X86 => ("i686", &["cmov"]),
        _ => return None,
    };
    (!needs.iter().all(|name| has_feature(target, name))).then_some(baseline)
}

fn has_feature(target: &Target, name: &str) -> bool {
    if name == ARM_STATE { !target.has_feature("mclass") } else { target.has_feature(name) }
}
