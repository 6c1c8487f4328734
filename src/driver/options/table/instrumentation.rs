//! The options that add to a program: hardening and profiles.

use std::path::PathBuf;

use crate::backend::StackProtector;
use crate::driver::error::Result;
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch, valued};

#[rustfmt::skip]
pub const HARDENING: &[Row] = &[
    switch(&["-fstack-protector"], "Guard the frames that hold character arrays",
        |it, on| it.asked.stack_protector = Some(if on { StackProtector::Basic } else { StackProtector::None })),
    flag(&["-fstack-protector-strong"], "Guard the frames that hold any array or a variable whose address is taken",
        |it| it.asked.stack_protector = Some(StackProtector::Strong)),
    flag(&["-fstack-protector-all"], "Guard every frame", |it| it.asked.stack_protector = Some(StackProtector::All)),
    valued(&["--param"], "name=value",
        "ssp-buffer-size is the smallest array that -fstack-protector guards, and those of asan- and tsan- steer these; the others only tune GCC's optimizer",
        Read(parameter)),
    switch(&["-fstack-clash-protection"], "On Linux, but for 32-bit Arm, touch each page as the stack grows", |it, on| it.backend.stack_clash_protection = on),
    optional(&["-fcf-protection"], "kind", "Mark code for control-flow enforcement: full, branch, return or none",
        Read(control_flow_protection)),
    joined(&["-ftrivial-auto-var-init="], "fill", "Fill uninitialized variables: zero, pattern or uninitialized", Read(fill)),
];

#[rustfmt::skip]
pub const PROFILES: &[Row] = &[
    flag(&["--coverage", "-coverage"], "Count how often each line runs, for gcov and llvm-cov gcov",
        |it| (it.backend.coverage_notes, it.backend.coverage_counts) = (true, true)),
    switch(&["-fprofile-arcs"], "Half of --coverage: make the program write its counts to a .gcda file", |it, on| it.backend.coverage_counts = on),
    switch(&["-ftest-coverage"], "The other half: write the .gcno file that gives the counts their lines", |it, on| it.backend.coverage_notes = on),
    optional(&["-fprofile-generate"], "dir", "Make the program write a raw profile into this folder",
        Store(|it, folder| it.backend.profile_generate = Some(folder.path().join("default_%m.profraw")))),
    optional(&["-fprofile-instr-generate"], "file", "Make the program write a raw profile to this file",
        Store(|it, file| it.backend.profile_generate = Some(if file.0.is_empty() { "default.profraw".into() } else { file.path() }))),
    flag(&["-fno-profile-generate", "-fno-profile-instr-generate"], "Write no profile", |it| it.backend.profile_generate = None),
    optional(&["-fprofile-use", "-fprofile-instr-use"], "path", "Optimize by a merged profile, or by a folder's default.profdata",
        Store(|it, path| it.backend.profile_use = Some(profile_file(path.path())))),
    flag(&["-fno-profile-use", "-fno-profile-instr-use"], "Use no profile", |it| it.backend.profile_use = None),
];

fn parameter(it: &mut Invocation, setting: Value) -> Result {
    let (name, value) = setting.pair().ok_or("expected <name>=<value>")?;
    if name.0 == "ssp-buffer-size" {
        it.backend.stack_protector_buffer_size = Some(value.number()?);
    }
    super::sanitizers::parameter(it, name, value)
}

fn control_flow_protection(it: &mut Invocation, kind: Value) -> Result {
    let both = (true, true);
    let kinds =
        [("", both), ("full", both), ("branch", (true, false)), ("return", (false, true)), ("none", (false, false))];
    (it.backend.protect_branches, it.backend.protect_returns) = kind.choice(&kinds)?;
    Ok(())
}

fn fill(it: &mut Invocation, fill: Value) -> Result {
    it.lower.initialize_locals = fill.choice(&[("zero", Some(0)), ("pattern", Some(0xaa)), ("uninitialized", None)])?;
    Ok(())
}

fn profile_file(path: PathBuf) -> PathBuf {
    if path.as_os_str().is_empty() || path.is_dir() { path.join("default.profdata") } else { path }
}
