//! The builtins of Arm and WebAssembly, each of which is one operation of the code generator.

use crate::target::{Arch, Target, Ty};

pub struct MachineBuiltin {
    /// What follows `__builtin_`.
    pub name: &'static str,
    archs: &'static [Arch],
    /// In the words of `builtins`. Each parameter has the operation's own type.
    pub signature: &'static str,
    /// Without the `llvm.` before it. `*` stands for the architecture.
    operation: &'static str,
    /// An operand after those of the call.
    pub constant: Option<(Ty, i128)>,
    pub feature: Option<&'static str>,
}

const ARMS: &[Arch] = &[Arch::Arm, Arch::Aarch64];

const fn row(
    name: &'static str,
    archs: &'static [Arch],
    signature: &'static str,
    operation: &'static str,
) -> MachineBuiltin {
    MachineBuiltin { name, archs, signature, operation, constant: None, feature: None }
}

const fn hint(name: &'static str, number: i128) -> MachineBuiltin {
    MachineBuiltin { constant: Some((Ty::I32, number)), ..row(name, ARMS, "void", "*.hint") }
}

const fn checksum(
    name: &'static str,
    archs: &'static [Arch],
    signature: &'static str,
    operation: &'static str,
) -> MachineBuiltin {
    MachineBuiltin { feature: Some("crc"), ..row(name, archs, signature, operation) }
}

const fn leading_zeros(name: &'static str, signature: &'static str) -> MachineBuiltin {
    MachineBuiltin { constant: Some((Ty::BOOL, 0)), ..row(name, ARMS, signature, "ctlz") }
}

pub const MACHINE_BUILTINS: &[MachineBuiltin] = &[
    hint("arm_nop", 0),
    hint("arm_yield", 1),
    hint("arm_wfe", 2),
    hint("arm_wfi", 3),
    hint("arm_sev", 4),
    hint("arm_sevl", 5),
    row("arm_dmb", ARMS, "void 0..15", "*.dmb"),
    row("arm_dsb", ARMS, "void 0..15", "*.dsb"),
    row("arm_isb", ARMS, "void 0..15", "*.isb"),
    row("arm_clrex", ARMS, "void", "*.clrex"),
    row("arm_rbit", ARMS, "uint uint", "bitreverse"),
    row("arm_rbit64", &[Arch::Aarch64], "ullong ullong", "bitreverse"),
    row("arm_get_fpscr", &[Arch::Arm], "uint", "arm.get.fpscr"),
    row("arm_set_fpscr", &[Arch::Arm], "void uint", "arm.set.fpscr"),
    leading_zeros("arm_clz", "uint uint"),
    leading_zeros("arm_clz64", "uint ullong"),
    checksum("arm_crc32b", ARMS, "uint uint uint", "*.crc32b"),
    checksum("arm_crc32h", ARMS, "uint uint uint", "*.crc32h"),
    checksum("arm_crc32w", ARMS, "uint uint uint", "*.crc32w"),
    checksum("arm_crc32d", &[Arch::Aarch64], "uint uint ullong", "*.crc32x"),
    checksum("arm_crc32cb", ARMS, "uint uint uint", "*.crc32cb"),
    checksum("arm_crc32ch", ARMS, "uint uint uint", "*.crc32ch"),
    checksum("arm_crc32cw", ARMS, "uint uint uint", "*.crc32cw"),
    checksum("arm_crc32cd", &[Arch::Aarch64], "uint uint ullong", "*.crc32cx"),
    row("wasm_memory_size", &[Arch::Wasm32], "size 0..0", "wasm.memory.size"),
    row("wasm_memory_grow", &[Arch::Wasm32], "size 0..0 size", "wasm.memory.grow"),
];

impl MachineBuiltin {
    pub fn exists_on(&self, target: &Target) -> bool {
        self.archs.contains(&target.arch)
    }

    pub fn intrinsic(&self, target: &Target) -> String {
        format!("llvm.{}", self.operation.replace('*', if target.arch == Arch::Arm { "arm" } else { "aarch64" }))
    }
}
