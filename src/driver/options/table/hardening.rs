//! The options that make a program harder to exploit.

use crate::backend::{ReturnSigning, StackProtector};
use crate::dialect::hardening::{FlexibleArrays, ZEROED_REGISTERS};
use crate::driver::error::Result;
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch, valued};

#[rustfmt::skip]
pub const HARDENING: &[Row] = &[
    switch(&["-fhardened"], "On Linux, turn on GCC's set of protections, but for those that other options decide",
        |it, on| it.hardening.is_complete = on),
    valued(&["--config"], "file", "Read options from this file, as if they came first",
        Store(|it, file| it.option_files.configurations.push(file.path()))),
    joined(&["-specs=", "--specs="], "file", "Add the options of a spec file that does no more than that, as dpkg's and Fedora's for PIE",
        Store(|it, file| it.option_files.specs.push(file.path()))),
    switch(&["-fstack-protector"], "Guard the frames that hold character arrays",
        |it, on| it.asked.stack_protector = Some(if on { StackProtector::Basic } else { StackProtector::None })),
    flag(&["-fstack-protector-strong"], "Guard the frames that hold any array or a variable whose address is taken",
        |it| it.asked.stack_protector = Some(StackProtector::Strong)),
    flag(&["-fstack-protector-all"], "Guard every frame", |it| it.asked.stack_protector = Some(StackProtector::All)),
    valued(&["--param"], "name=value",
        "ssp-buffer-size is the smallest array that -fstack-protector guards, and those of asan- and tsan- steer these; the others only tune GCC's optimizer",
        Read(parameter)),
    joined(&["-mstack-protector-guard="], "place", "Read the guard from a global, from tls, or on AArch64 through a sysreg",
        Read(|it, place| place.one_of(&["global", "tls", "sysreg"]).map(|kind| it.backend.hardening.guard.kind = Some(kind)))),
    joined(&["-mstack-protector-guard-reg="], "register", "The register that leads to the guard",
        Store(|it, name| it.backend.hardening.guard.register = Some(name.text()))),
    joined(&["-mstack-protector-guard-offset="], "bytes", "The guard's offset from that register", Read(guard_offset)),
    joined(&["-mstack-protector-guard-symbol="], "symbol", "On x86, the symbol that gives that offset",
        Store(|it, name| it.backend.hardening.guard.symbol = Some(name.text()))),
    switch(&["-fstack-clash-protection"], "On Linux, but for 32-bit Arm, touch each page as the stack grows",
        |it, on| it.hardening.probes_stack = Some(on)),
    optional(&["-fcf-protection"], "kind", "Mark code for control-flow enforcement: full, branch, return or none",
        Read(control_flow_protection)),
    joined(&["-mbranch-protection="], "kinds", "On AArch64: none, standard, or bti, gcs and pac-ret[+leaf][+b-key] joined by +",
        Read(branch_protection)),
    joined(&["-ftrivial-auto-var-init="], "fill", "Fill uninitialized variables: zero, pattern or uninitialized", Read(fill)),
    joined(&["-fzero-init-padding-bits="], "which", "standard, unions or all. Initializers zero all padding with each",
        Read(|_, which| which.one_of(&["standard", "unions", "all"]).map(drop))),
    joined(&["-fzero-call-used-regs="], "registers",
        "On x86 and AArch64, clear registers on return: skip, or used or all, followed by any of -gpr and -arg",
        Read(zeroed_registers)),
    optional(&["-fstrict-flex-arrays"], "level",
        "Which last members may be larger than declared: any array with 0, [1] too with 1, [0] too with 2, only [] with 3 or no level",
        Read(flexible_arrays)),
    flag(&["-fno-strict-flex-arrays"], "The same as level 0", |it| it.dialect.flexible_arrays = FlexibleArrays::Any),
];

fn parameter(it: &mut Invocation, setting: Value) -> Result {
    let (name, value) = setting.pair().ok_or("expected <name>=<value>")?;
    if name.0 == "ssp-buffer-size" {
        it.backend.stack_protector_buffer_size = Some(value.number()?);
    }
    super::sanitizers::parameter(it, name, value)
}

fn guard_offset(it: &mut Invocation, bytes: Value) -> Result {
    let offset = match bytes.text().split_once("0x") {
        Some((sign @ ("" | "-"), digits)) => i32::from_str_radix(&format!("{sign}{digits}"), 16).ok(),
        _ => bytes.number().ok(),
    };
    it.backend.hardening.guard.offset = Some(offset.ok_or("expected a number")?);
    Ok(())
}

fn control_flow_protection(it: &mut Invocation, kind: Value) -> Result {
    let both = (true, true);
    let kinds =
        [("", both), ("full", both), ("branch", (true, false)), ("return", (false, true)), ("none", (false, false))];
    it.hardening.control_flow = Some(kind.choice(&kinds)?);
    Ok(())
}

fn branch_protection(it: &mut Invocation, kinds: Value) -> Result {
    let code = &mut it.backend;
    code.mark_branch_targets = false;
    code.authenticate_returns = ReturnSigning::None;
    code.hardening.signs_with_b_key = false;
    code.hardening.suits_control_stack = false;
    for kind in kinds.text().replace("standard", "bti+gcs+pac-ret").split('+') {
        let signs = code.authenticate_returns != ReturnSigning::None;
        match kind {
            "none" => {}
            "bti" => code.mark_branch_targets = true,
            "gcs" => code.hardening.suits_control_stack = true,
            "pac-ret" => code.authenticate_returns = ReturnSigning::NonLeaf,
            "leaf" if signs => code.authenticate_returns = ReturnSigning::All,
            "b-key" if signs => code.hardening.signs_with_b_key = true,
            _ => return Err(format!("unknown protection '{kind}'").into()),
        }
    }
    Ok(())
}

fn fill(it: &mut Invocation, fill: Value) -> Result {
    it.hardening.fill = Some(fill.choice(&[("zero", Some(0)), ("pattern", Some(0xaa)), ("uninitialized", None)])?);
    Ok(())
}

fn zeroed_registers(it: &mut Invocation, registers: Value) -> Result {
    it.backend.hardening.zeroed_registers = Some(registers.one_of(ZEROED_REGISTERS)?).filter(|name| name != "skip");
    Ok(())
}

fn flexible_arrays(it: &mut Invocation, level: Value) -> Result {
    let [zero, one, two, three] = FlexibleArrays::BY_LEVEL;
    it.dialect.flexible_arrays = level.choice(&[("", three), ("0", zero), ("1", one), ("2", two), ("3", three)])?;
    Ok(())
}
