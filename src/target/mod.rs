//! One description per target triple: data model, predefined macros, calling convention and assembly constraints.
//! Nothing here comes from the host, and nothing here knows the front end's types.

mod aarch64;
pub mod abi;
mod arm;
mod constraints;
mod machine;
mod macros;
mod powerpc;
mod processor;
mod riscv;
mod s390x;
mod triple;
mod wasm;
mod x86;

pub use constraints::{Alternative, Bank, Constraint, Letter};
pub use machine::{FloatFormat, IntKind, Intrinsic, Scalar, Ty};
pub use macros::Macros;
pub use processor::{Machine, Tables};
pub use x86::cpu_model;

/// The widest `_BitInt`. Its storage, rounded up to whole words, must fit a `Scalar::Int`.
const MAX_BIT_INT_WIDTH: u32 = 65472;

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

/// Marks a part of a `target` attribute that is left out, with a warning, if kilncc does not know it.
pub const OPTIONAL_FEATURE: char = '?';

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
    Aapcs64,
    SystemZ,
    /// `char *`, to the next argument.
    Characters,
    /// The same, as `void *`.
    Pointer,
    /// The same, as the one member of a structure.
    WrappedPointer,
}

impl VaList {
    pub fn is_array(self) -> bool {
        matches!(self, VaList::SystemV64 | VaList::SystemZ)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitFields {
    SystemV,
    /// Unnamed ones align their record too, and each is accessed in the width of its type.
    Arm,
    /// As under `ms_struct`.
    Microsoft,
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
    pub max_vector_align: u64,
    pub max_bit_int_align: u64,
    /// Every variable with a symbol is aligned to this, which other objects' code relies on.
    pub min_global_align: u64,
    pub bit_fields: BitFields,
    /// What a bare `aligned` attribute gives.
    pub biggest_align: u64,
    /// Arrays of at least this size are aligned to it.
    pub large_array_align: u64,
    /// Atomic types up to this size are padded to a power of two.
    pub max_atomic_promotion: u64,
    /// The largest size that atomic instructions handle without a lock.
    pub max_atomic_size: u64,
    /// Whether there are `_Float16` and `__bf16`.
    pub has_float16: bool,
    pub has_float128: bool,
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
    /// RISC-V's extensions with their versions, or 32-bit Arm's architecture, such as `v7em`.
    pub isa: String,
    /// The options in force. A triple's spelling may stand for some, as `riscv32imc` does for `-march=rv32imc`.
    implied: Machine,
    is_selected: bool,

    /// The folder name under `/usr/include` and `/usr/lib` in Debian's layout.
    pub multiarch: &'static str,
    /// The prefix of the target's GNU tools, and the folder name under `/usr` and `/usr/lib/gcc-cross`.
    pub gnu_triple: &'static str,
    pub linker_emulation: &'static str,
    pub dynamic_linker: &'static str,

    pub classify: fn(&Target, &abi::Call) -> abi::Convention,
    /// Serves the kinds of `va_list` that are one pointer.
    pub variadic_slot: fn(&Target, &abi::Shape) -> abi::Slot,
    /// Applies the options that choose a processor and an ABI.
    select: fn(&mut Target, &Machine, &dyn Tables) -> Result<(), String>,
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
            max_vector_align: u64::MAX,
            max_bit_int_align: 8,
            min_global_align: 1,
            bit_fields: BitFields::SystemV,
            large_array_align: 1,
            max_atomic_size: 8,
            has_float16: true,
            has_float128: false,
            max_atomic_promotion: 16,
            char_is_signed: false,
            size_type: IntKind::UnsignedLong,
            int64_type: IntKind::Long,
            wchar_type: IntKind::Int,
            wint_type: IntKind::UnsignedInt,
            va_list: VaList::Pointer,
            cpu: "generic".into(),
            tune_cpu: String::new(),
            features: Vec::new(),
            abi: "",
            float_abi: FloatAbi::Hard,
            isa: String::new(),
            implied: Machine::default(),
            is_selected: false,
            multiarch: name,
            gnu_triple: name,
            linker_emulation: "",
            dynamic_linker: "",
            classify: |_, _| unreachable!("every target has a calling convention"),
            variadic_slot: |_, _| unreachable!("a target whose va_list is a pointer says what it points to"),
            select: |_, _, _| Ok(()),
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
            has_float128: false,
            bit_fields: BitFields::SystemV,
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

    pub fn has_int128(&self) -> bool {
        self.pointer_size == 8 || self.arch == Arch::Wasm32
    }

    pub fn has_half_arithmetic(&self) -> bool {
        self.arch == Arch::Aarch64 || ["avx512fp16", "fullfp16", "zfh"].into_iter().any(|name| self.has_feature(name))
    }

    /// Whether `{a|b}` in an `asm` template offers dialects. Arm's own syntax has braces.
    pub fn has_assembler_dialects(&self) -> bool {
        !matches!(self.arch, Arch::Arm | Arch::Aarch64)
    }

    pub fn has_bfloat16(&self) -> bool {
        self.has_float16 && self.arch != Arch::S390x
    }

    /// Only x86's ABIs say how wider ones are laid out and passed.
    pub fn max_bit_int_width(&self) -> u32 {
        if self.arch.is_x86() { MAX_BIT_INT_WIDTH } else { 128 }
    }

    /// Whether the C library's mathematical functions report errors in `errno`.
    pub fn math_sets_errno(&self) -> bool {
        self.environment != Environment::Musl && !matches!(self.os, Os::Wasi | Os::MacOs)
    }

    /// Whether C functions get unwind tables unasked.
    pub fn has_unwind_tables(&self) -> bool {
        self.os != Os::None && !matches!(self.arch, Arch::Arm | Arch::S390x | Arch::Wasm32)
    }

    /// LLVM's name for a code model that `-mcmodel=` names, if the target has it.
    pub fn code_model(&self, name: &str) -> Option<&'static str> {
        let known: &[_] = match self.arch {
            Arch::X86_64 => &["small", "kernel", "medium", "large"],
            Arch::Aarch64 if self.os == Os::Linux => &["tiny", "small", "large"],
            Arch::Powerpc64le => &["small", "medium", "large"],
            Arch::Riscv64 | Arch::Riscv32 if name == "medlow" => return Some("small"),
            Arch::Riscv64 | Arch::Riscv32 if name == "medany" => return Some("medium"),
            Arch::Riscv64 => &["small", "medium", "large"],
            Arch::Riscv32 => &["small", "medium"],
            _ => &["small"],
        };
        known.iter().copied().find(|known| *known == name)
    }

    /// The macro that tells the code model.
    pub fn code_model_macro(&self, model: &str) -> Option<String> {
        Some(match self.arch {
            Arch::X86_64 | Arch::X86 => format!("__code_model_{model}__"),
            Arch::Aarch64 => format!("__AARCH64_CMODEL_{}__", model.to_uppercase()),
            Arch::Riscv64 | Arch::Riscv32 => {
                format!("__riscv_cmodel_{}", model.replace("small", "medlow").replace("medium", "medany"))
            }
            _ => return None,
        })
    }

    pub fn intmax_type(&self) -> IntKind {
        if self.long_size == 8 { IntKind::Long } else { IntKind::LongLong }
    }

    /// Whether a call without a prototype must suit a variadic callee too.
    pub fn unprototyped_calls_are_variadic(&self) -> bool {
        self.va_list == VaList::SystemV64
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
        let largest_divisor = 1 << size.max(1).trailing_zeros();
        self.max_scalar_align.min(largest_divisor)
    }

    /// The integer type as wide as a pointer.
    pub fn address_ty(&self) -> Ty {
        Ty::int(self.pointer_size as u32 * 8)
    }
}
