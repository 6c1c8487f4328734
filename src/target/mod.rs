//! One description per target triple: data model, predefined macros, calling convention and assembly constraints.
//! Nothing here comes from the host, and nothing here knows the front end's types.

pub mod abi;
mod constraints;
mod machine;
mod macros;
mod x86;

pub use constraints::{Constraint, Letter};
pub use machine::{FloatFormat, IntKind, Intrinsic, Scalar, Ty};
pub use macros::Macros;
pub use x86::cpu_model;

/// The widest `_BitInt`. Its storage, rounded up to whole words, must fit a `Scalar::Int`.
pub const MAX_BIT_INT_WIDTH: u32 = 65472;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arch {
    X86_64,
}

/// The type behind `va_list`, which also selects how `va_arg` walks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VaList {
    SystemV64,
}

#[derive(Clone, Debug)]
pub struct Target {
    /// As LLVM spells it.
    pub triple: &'static str,
    pub arch: Arch,
    pub big_endian: bool,

    pub pointer_size: u64,
    pub long_size: u64,
    pub long_double: FloatFormat,
    pub long_double_size: u64,
    /// No scalar is aligned more strictly than this.
    pub max_scalar_align: u64,
    /// What a bare `aligned` attribute gives.
    pub biggest_align: u64,
    /// Arrays of at least this size are aligned to it.
    pub large_array_align: u64,
    /// Atomic types up to this size are padded to a power of two.
    pub max_atomic_promotion: u64,
    pub char_is_signed: bool,
    pub size_type: IntKind,
    pub int64_type: IntKind,
    pub wchar_type: IntKind,
    pub wint_type: IntKind,
    pub va_list: VaList,

    pub cpu: String,
    pub tune_cpu: String,
    /// Every feature that is on, as `+name`, and those turned off by request, as `-name`.
    pub features: Vec<String>,

    /// The folder name under `/usr/include` and `/usr/lib` in Debian's layout.
    pub multiarch: &'static str,
    pub linker_emulation: &'static str,
    pub dynamic_linker: &'static str,

    pub classify: fn(&Target, &abi::Call) -> abi::Convention,
    define_macros: fn(&Target, &mut Macros),
    /// Reads the machine-specific constraint at the start of the text.
    constraint_letter: fn(&str) -> Option<Letter>,
    /// The name that LLVM knows a register by, if the name is one.
    pub register: fn(&str) -> Option<String>,
    /// What every `asm` statement is taken to overwrite.
    pub implicit_clobbers: &'static [&'static str],
}

/// The supported targets. The first is the default.
const TARGETS: &[fn() -> Target] = &[x86::linux_64];

impl Default for Target {
    fn default() -> Self {
        TARGETS[0]()
    }
}

impl Target {
    pub fn all() -> impl Iterator<Item = Target> {
        TARGETS.iter().map(|describe| describe())
    }

    /// Finds a target by its triple. The vendor part may be anything, or missing.
    pub fn find(triple: &str) -> Option<Target> {
        fn essentials(triple: &str) -> Vec<&str> {
            let parts = triple.split('-').filter(|part| !matches!(*part, "pc" | "unknown" | "redhat" | "suse" | "gnu"));
            parts.map(|part| if part == "amd64" { "x86_64" } else { part }).collect()
        }
        Target::all().find(|target| essentials(target.triple) == essentials(triple))
    }

    pub fn has_feature(&self, name: &str) -> bool {
        self.features.iter().any(|feature| feature.strip_prefix('+') == Some(name))
    }

    pub fn int_size(&self, kind: IntKind) -> u64 {
        use IntKind::*;
        match kind {
            Char | SignedChar | UnsignedChar => 1,
            Short | UnsignedShort => 2,
            Int | UnsignedInt => 4,
            Long | UnsignedLong => self.long_size,
            LongLong | UnsignedLongLong => 8,
            Int128 | UnsignedInt128 => 16,
        }
    }

    pub fn is_signed(&self, kind: IntKind) -> bool {
        if kind == IntKind::Char { self.char_is_signed } else { kind.signed() == kind }
    }

    /// The lowest-ranked integer type of `size` bytes.
    pub fn int_of_size(&self, size: u64, signed: bool) -> Option<IntKind> {
        let kinds = [IntKind::SignedChar, IntKind::Short, IntKind::Int, self.int64_type, IntKind::Int128];
        let kind = kinds.into_iter().find(|&kind| self.int_size(kind) == size)?;
        Some(if signed { kind } else { kind.unsigned() })
    }

    pub fn float_size(&self, format: FloatFormat) -> u64 {
        if format == FloatFormat::X87 { self.long_double_size } else { u64::from(format.bits()) / 8 }
    }

    pub fn scalar_align(&self, size: u64) -> u64 {
        size.next_power_of_two().min(self.max_scalar_align)
    }

    /// The largest size that atomic instructions handle without a lock.
    pub fn max_atomic_size(&self) -> u64 {
        if self.has_feature("cx16") { 16 } else { 8 }
    }

    /// The integer type as wide as a pointer.
    pub fn address_ty(&self) -> Ty {
        Ty::int(self.pointer_size as u32 * 8)
    }
}
