//! The protections that depend on one another, or on the target.

use super::error::Result;
use super::invocation::Invocation;
use crate::backend::{OptLevel, StackGuard, StackProtector};
use crate::target::{Arch, Os, Target};

/// What `-fhardened` decides unless an option does.
#[derive(Default)]
pub struct HardeningOptions {
    pub is_complete: bool,
    pub probes_stack: Option<bool>,
    /// Whether branches are protected, and whether returns are.
    pub control_flow: Option<(bool, bool)>,
    pub fill: Option<Option<u8>>,
}

/// Comes once the target is known, and before its defaults are.
pub fn settle(it: &mut Invocation) -> Result {
    if it.hardening.is_complete {
        complete(it)?;
    }
    it.backend.stack_clash_protection = it.hardening.probes_stack.unwrap_or_default();
    (it.backend.protect_branches, it.backend.protect_returns) = it.hardening.control_flow.unwrap_or_default();
    it.lower.initialize_locals = it.hardening.fill.flatten();

    let (target, hardening) = (&it.target, &mut it.backend.hardening);
    if hardening.zeroed_registers.is_some() && !(target.arch.is_x86() || target.arch == Arch::Aarch64) {
        return unsupported("-fzero-call-used-regs", target);
    }
    if hardening.suits_control_stack && target.arch != Arch::Aarch64 {
        return unsupported("-mbranch-protection", target);
    }
    settle_guard(&mut hardening.guard, target)
}

fn unsupported(option: &str, target: &Target) -> Result {
    Err(format!("{option} is not supported for {}", target.name).into())
}

/// Programs are position-independent anyway.
fn complete(it: &mut Invocation) -> Result {
    if it.target.os != Os::Linux {
        return unsupported("-fhardened", &it.target);
    }
    it.asked.stack_protector.get_or_insert(StackProtector::Strong);
    it.hardening.probes_stack.get_or_insert(true);
    it.hardening.fill.get_or_insert(Some(0));
    if it.target.arch.is_x86() {
        it.hardening.control_flow.get_or_insert((true, true));
    }
    let directives = &mut it.preprocess.command_line;
    let is_mentioned = memchr::memmem::find(directives, b"_FORTIFY_SOURCE").is_some();
    if !is_mentioned && it.backend.level != OptLevel::O0 {
        directives.extend(b"#define _FORTIFY_SOURCE 3\n");
    }
    // The user's own words for the linker come later, and prevail.
    if !it.link.relocatable {
        it.link.flags.extend(["-z", "relro", "-z", "now"].map(Into::into));
    }
    Ok(())
}

/// Where an architecture can keep the guard, besides in a global.
struct GuardPlace {
    kind: &'static str,
    /// The first serves if none is named.
    registers: &'static [&'static str],
    /// Without a default, the offset must be named.
    has_usual_offset: bool,
    offsets: std::ops::RangeInclusive<i32>,
}

fn guard_place(arch: Arch) -> Option<GuardPlace> {
    let (kind, registers, offsets): (_, &[_], _) = match arch {
        Arch::X86_64 => ("tls", &["fs", "gs"], i32::MIN..=i32::MAX - 1),
        Arch::X86 => ("tls", &["gs", "fs"], i32::MIN..=i32::MAX - 1),
        Arch::Aarch64 => ("sysreg", &["sp_el0", "tpidr_el0", "tpidrro_el0", "tpidr_el1", "tpidr_el2"], -4095..=4095),
        Arch::Arm => ("tls", &["tpidruro"], 0..=0xf_ffff),
        Arch::Riscv64 | Arch::Riscv32 => ("tls", &["tp"], -2048..=2047),
        Arch::Powerpc64le => ("tls", &["r13"], -0x8000..=0x7fff),
        Arch::S390x | Arch::Wasm32 => return None,
    };
    Some(GuardPlace { kind, registers, has_usual_offset: arch.is_x86(), offsets })
}

fn settle_guard(guard: &mut StackGuard, target: &Target) -> Result {
    let has_details = guard.register.is_some() || guard.offset.is_some() || guard.symbol.is_some();
    if guard.kind.is_none() && !has_details {
        return Ok(());
    }
    let Some(place) = guard_place(target.arch).filter(|_| matches!(target.os, Os::Linux | Os::None)) else {
        return unsupported("-mstack-protector-guard", target);
    };
    let is_usual = target.os == Os::Linux && (target.arch.is_x86() || target.arch == Arch::Powerpc64le);
    match guard.kind.get_or_insert_with(|| if is_usual { place.kind } else { "global" }.into()).as_str() {
        "global" if has_details => {
            let kind = place.kind;
            return Err(format!("the guard's register, offset and symbol need '-mstack-protector-guard={kind}'").into());
        }
        // LLVM would read the thread's own all the same.
        "global" if target.arch == Arch::Powerpc64le => return unsupported("-mstack-protector-guard=global", target),
        "global" => return Ok(()),
        kind if kind != place.kind || target.os == Os::None && target.arch.is_x86() => {
            return unsupported(&format!("-mstack-protector-guard={kind}"), target);
        }
        _ => {}
    }

    if target.arch == Arch::Aarch64 {
        guard.register.get_or_insert_with(|| place.registers[0].into());
    }
    if let Some(register) = guard.register.as_deref().filter(|name| !place.registers.contains(name)) {
        return unsupported(&format!("-mstack-protector-guard-reg={register}"), target);
    }
    if guard.symbol.is_some() && !target.arch.is_x86() {
        return unsupported("-mstack-protector-guard-symbol", target);
    }
    match guard.offset {
        Some(offset) if !place.offsets.contains(&offset) => {
            unsupported(&format!("-mstack-protector-guard-offset={offset}"), target)
        }
        None if !place.has_usual_offset => {
            Err(format!("'-mstack-protector-guard={}' needs '-mstack-protector-guard-offset='", place.kind).into())
        }
        _ => Ok(()),
    }
}
