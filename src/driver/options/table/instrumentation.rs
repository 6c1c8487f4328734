//! The options that add to a program: hardening, sanitizers and profiles.

use std::path::PathBuf;

use crate::backend::StackProtector;
use crate::driver::error::{Error, Result};
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch, valued};
use crate::lower::Checks;

#[rustfmt::skip]
pub const HARDENING: &[Row] = &[
    switch(&["-fstack-protector"], "Guard the frames that hold character arrays",
        |it, on| it.asked.stack_protector = Some(if on { StackProtector::Basic } else { StackProtector::None })),
    flag(&["-fstack-protector-strong"], "Guard the frames that hold any array or a variable whose address is taken",
        |it| it.asked.stack_protector = Some(StackProtector::Strong)),
    flag(&["-fstack-protector-all"], "Guard every frame", |it| it.asked.stack_protector = Some(StackProtector::All)),
    valued(&["--param"], "name=value",
        "ssp-buffer-size is the smallest array that -fstack-protector guards; the others only tune GCC's optimizer",
        Read(parameter)),
    switch(&["-fstack-clash-protection"], "On Linux, but for 32-bit Arm, touch each page as the stack grows", |it, on| it.backend.stack_clash_protection = on),
    optional(&["-fcf-protection"], "kind", "Mark code for control-flow enforcement: full, branch, return or none",
        Read(control_flow_protection)),
    joined(&["-ftrivial-auto-var-init="], "fill", "Fill uninitialized variables: zero, pattern or uninitialized", Read(fill)),
];

#[rustfmt::skip]
pub const SANITIZERS_AND_PROFILES: &[Row] = &[
    joined(&["-fsanitize="], "checks", "Check at run time: address, leak, undefined, or one of undefined's checks by clang's name; \
         undefined has all of clang's but function and object-size",
        Read(|it, names| sanitize(it, names, true))),
    joined(&["-fno-sanitize="], "checks", "Take checks back, or all", Read(|it, names| sanitize(it, names, false))),
    optional(&["-fsanitize-recover"], "checks", "Go on after these checks fail, as by default for all but address",
        Read(|it, names| recover(it, names, true))),
    optional(&["-fno-sanitize-recover"], "checks", "Exit after these checks fail",
        Read(|it, names| recover(it, names, false))),
    optional(&["-fsanitize-trap", "-fsanitize-undefined-trap-on-error"], "checks", "Trap instead of reporting, with no runtime",
        Read(|it, names| checks(names).map(|checks| it.lower.sanitize.trap.insert(checks)))),
    optional(&["-fno-sanitize-trap"], "checks", "Report instead of trapping",
        Read(|it, names| checks(names).map(|checks| it.lower.sanitize.trap.remove(checks)))),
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
    Ok(())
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

fn sanitize(it: &mut Invocation, names: Value, on: bool) -> Result {
    for name in names.list() {
        match name.bytes() {
            b"address" => it.link.address_sanitizer = on,
            b"leak" => it.link.leak_sanitizer = on,
            b"all" if !on => {
                (it.link.address_sanitizer, it.link.leak_sanitizer) = (false, false);
                it.lower.sanitize.checks = Checks::empty();
            }
            _ => match Checks::named(&name.text()) {
                Some(checks) => it.lower.sanitize.checks.set(checks, on),
                // A check that does not exist is off already.
                None if !on => {}
                None => return Err(unsupported_check(name)),
            },
        }
    }
    Ok(())
}

fn recover(it: &mut Invocation, names: Value, on: bool) -> Result {
    it.lower.sanitize.recover.set(checks(names)?, on);
    if names.list().any(|name| matches!(name.bytes(), b"address" | b"all")) {
        it.backend.recovers_from_address_faults = on;
    }
    Ok(())
}

fn checks(names: Value) -> Result<Checks> {
    names.list().try_fold(Checks::empty(), |all, name| match name.bytes() {
        b"" | b"all" => Ok(Checks::all()),
        b"address" | b"leak" => Ok(all),
        _ => Checks::named(&name.text()).map(|checks| all | checks).ok_or_else(|| unsupported_check(name)),
    })
}

fn unsupported_check(name: Value) -> Error {
    let help = "kilncc has address, leak, undefined and the checks that make up undefined".to_owned();
    Error::new(format!("unsupported sanitizer '{}'", name.text())).help(help)
}

fn profile_file(path: PathBuf) -> PathBuf {
    if path.as_os_str().is_empty() || path.is_dir() { path.join("default.profdata") } else { path }
}
