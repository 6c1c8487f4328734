//! One description per target triple: data model, predefined macros, calling convention and assembly constraints.
//! Nothing here comes from the host, and nothing here knows the front end's types.

mod aarch64;
pub mod abi;
mod arm;
mod constraints;
mod machine;
mod macros;
mod powerpc;
mod riscv;
mod s390x;
mod triple;
mod wasm;
mod x86;

pub use constraints::{Constraint, Letter};
pub use machine::{FloatFormat, IntKind, Intrinsic, Scalar, Ty};
pub use macros::Macros;
pub use x86::cpu_model;

/// The widest `_BitInt`. Its storage, rounded up to whole words, must fit a `Scalar::Int`.
pub const MAX_BIT_INT_WIDTH: u32 = 65472;

/// The supported targets. The first is the default.
const TARGETS: &[fn() -> Target] = &[
    x86::linux_64,
    x86::linux_32,
    aarch64::linux,
    arm::linux,
    riscv::linux_64,
    powerpc::linux,
    s390x::linux,
    x86::musl,
    wasm::wasi,
    x86::mingw,
    arm::cortex_m,
    riscv::bare_32,
    aarch64::macos,
    x86::macos,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arch {
    X86_64,
    X86,
    Aarch64,
    /// In either of its instruction sets, Arm and Thumb.
    Arm,
    Riscv64,
    Riscv32,
    Powerpc64le,
    S390x,
    Wasm32,
}

impl Arch {
    pub fn is_x86(self) -> bool {
        matches!(self, Arch::X86_64 | Arch::X86)
    }

    pub fn is_riscv(self) -> bool {
        matches!(self, Arch::Riscv64 | Arch::Riscv32)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Os {
    Linux,
    Wasi,
    Windows,
    MacOs,
    /// Bare metal.
    None,
}

/// The C library, where a system has a choice of them. On Windows, `Gnu` is MinGW.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Environment {
    Gnu,
    Musl,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObjectFormat {
    Elf,
    Coff,
    MachO,
    Wasm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatAbi {
    /// Floating values are passed in floating-point registers.
    Hard,
    /// They are passed as integers are.
    Soft,
}

/// The type behind `va_list`, which also selects how `va_arg` walks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VaList {
    SystemV64,
}

/// The options that choose among an architecture's processors and ABIs, as they were spelled.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Machine {
    pub arch: Option<String>,
    pub cpu: Option<String>,
    pub tune: Option<String>,
    pub abi: Option<String>,
    pub fpu: Option<String>,
    pub float_abi: Option<String>,
    /// `-mNAME` and `-mno-NAME`, in order.
    pub features: Vec<(String, bool)>,
}

#[derive(Clone, Debug)]
pub struct Target {
    /// What users call it.
    pub name: &'static str,
    /// As LLVM spells it.
    pub triple: &'static str,
    pub arch: Arch,
    pub os: Os,
    pub environment: Environment,
    pub object_format: ObjectFormat,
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
    /// LLVM's name for the ABI, on an architecture that has several.
    pub abi: &'static str,
    pub float_abi: FloatAbi,
    /// The options that the triple's spelling stands for, as `riscv32imc` does for `-march=rv32imc`.
    pub implied: Machine,

    /// The folder name under `/usr/include` and `/usr/lib` in Debian's layout.
    pub multiarch: &'static str,
    /// The prefix of the target's GNU tools, and the folder name under `/usr` and `/usr/lib/gcc-cross`.
    pub gnu_triple: &'static str,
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

impl Default for Target {
    fn default() -> Self {
        TARGETS[0]()
    }
}

/// Turns on each of the space-separated features.
fn features(names: &str) -> Vec<String> {
    names.split_whitespace().map(|name| format!("+{name}")).collect()
}

impl Target {
    pub fn all() -> impl Iterator<Item = Target> {
        TARGETS.iter().map(|describe| describe())
    }

    /// What most 64-bit Linux targets have in common. Each target states how it differs from this.
    fn lp64(name: &'static str, triple: &'static str, arch: Arch) -> Target {
        Target {
            name,
            triple,
            arch,
            os: Os::Linux,
            environment: Environment::Gnu,
            object_format: ObjectFormat::Elf,
            big_endian: false,
            pointer_size: 8,
            long_size: 8,
            long_double: FloatFormat::Quad,
            long_double_size: 16,
            max_scalar_align: 16,
            biggest_align: 16,
            large_array_align: 1,
            max_atomic_promotion: 16,
            char_is_signed: false,
            size_type: IntKind::UnsignedLong,
            int64_type: IntKind::Long,
            wchar_type: IntKind::Int,
            wint_type: IntKind::UnsignedInt,
            va_list: VaList::SystemV64,
            cpu: "generic".into(),
            tune_cpu: String::new(),
            features: Vec::new(),
            abi: "",
            float_abi: FloatAbi::Hard,
            implied: Machine::default(),
            multiarch: name,
            gnu_triple: name,
            linker_emulation: "",
            dynamic_linker: "",
            classify: x86::system_v::classify,
            define_macros: |_, _| (),
            constraint_letter: |_| None,
            register: |_| None,
            implicit_clobbers: &[],
        }
    }

    fn ilp32(name: &'static str, triple: &'static str, arch: Arch) -> Target {
        Target {
            pointer_size: 4,
            long_size: 4,
            max_atomic_promotion: 8,
            size_type: IntKind::UnsignedInt,
            int64_type: IntKind::LongLong,
            ..Target::lp64(name, triple, arch)
        }
    }

    /// The same processor under macOS.
    fn on_macos(self, name: &'static str, triple: &'static str) -> Target {
        Target {
            name,
            triple,
            os: Os::MacOs,
            environment: Environment::None,
            object_format: ObjectFormat::MachO,
            char_is_signed: true,
            int64_type: IntKind::LongLong,
            wchar_type: IntKind::Int,
            wint_type: IntKind::Int,
            multiarch: name,
            gnu_triple: name,
            linker_emulation: "",
            dynamic_linker: "",
            ..self
        }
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
