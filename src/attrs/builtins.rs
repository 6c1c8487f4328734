//! The table of builtins that are not library functions.
//!
//! A signature is the result and then the parameters, in the words that `check::signature` reads. A row in a family
//! stands for several names: each suffix of the family gives `T` another type.

use super::machine_builtins::MACHINE_BUILTINS;
use super::types::{FloatKind, Type};
use crate::syntax::ast::BinaryOp;
use crate::target::{Arch, IntKind, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOp {
    LeadingZeros,
    TrailingZeros,
    RedundantSignBits,
    FirstSet,
    Population,
    Parity,
    SwapBytes,
    Reverse,
    RotateLeft,
    RotateRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatOrder {
    Greater,
    GreaterEqual,
    Less,
    LessEqual,
    LessGreater,
    Unordered,
}

/// An operation that combines two values of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combine {
    Add,
    Subtract,
    Multiply,
    And,
    Or,
    Xor,
    Nand,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomicOp {
    Init,
    Load,
    Store,
    Exchange,
    /// `weak` is `None` where an argument says.
    CompareExchange {
        weak: Option<bool>,
    },
    /// The `__sync` forms, which take the expected value itself.
    CompareSwap {
        gives_old: bool,
    },
    Fetch {
        op: Combine,
        gives_new: bool,
    },
    TestAndSet,
    Clear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomicForm {
    /// `__c11_atomic_…`: on `_Atomic` objects, and pointer arithmetic is scaled.
    C11,
    /// `__atomic_…` with values.
    Values,
    /// `__atomic_…` with pointers to values.
    Pointers,
    /// `__sync_…`: no argument gives an order.
    Sync,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    VaStart,
    VaArg,
    VaEnd,
    VaCopy,
    ChooseExpr,
    TypesCompatible,
    ClassifyType,
    ConstantP,
    ObjectSize {
        dynamic: bool,
    },
    Line,
    Column,
    File,
    FileName,
    Function,
    Expect,
    /// Gives its first argument.
    Identity,
    Assume,
    AssumeAligned,
    Unreachable,
    Trap,
    DebugTrap,
    Prefetch,
    /// `memcpy` or `memset` that never becomes a call.
    InlineTransfer {
        fills: bool,
    },
    Alloca,
    ReturnAddress,
    FrameAddress,
    AddressOf,
    BitCast,
    SetJump,
    LongJump,
    /// One of `NULLARY_INTRINSICS`.
    Nullary(u8),
    Bits(BitOp),
    Overflow(BinaryOp),
    WithCarry(BinaryOp),
    AlignDown,
    AlignUp,
    IsAligned,
    Infinity,
    Nan {
        signaling: bool,
    },
    /// The mask is `__builtin_isfpclass`'s.
    IsClass(u16),
    IsAnyClass,
    InfinitySign,
    SignBit,
    Classify,
    Order(FloatOrder),
    PowerInt,
    Complex,
    Shuffle,
    ConvertVector,
    /// One of `ELEMENTWISE`.
    Elementwise(u8),
    Reduce(Combine),
    NontemporalLoad,
    NontemporalStore,
    UndefinedValue,
    Atomic(AtomicOp, AtomicForm),
    Fence {
        signal: bool,
    },
    LockFree {
        always: bool,
    },
    CpuInit,
    CpuSupports,
    CpuIs,
    /// One of `MACHINE_BUILTINS`.
    Machine(u8),
}

impl Builtin {
    pub fn exists_on(self, target: &Target) -> bool {
        match self {
            Builtin::Machine(index) => MACHINE_BUILTINS[usize::from(index)].exists_on(target),
            Builtin::CpuInit | Builtin::CpuSupports | Builtin::CpuIs => target.arch.is_x86(),
            Builtin::SetJump | Builtin::LongJump => {
                target.arch.is_x86() || matches!(target.arch, Arch::Arm | Arch::Powerpc64le | Arch::S390x)
            }
            _ => true,
        }
    }

    /// Whether a call does nothing but compute from its arguments.
    pub fn is_pure(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            ConstantP
                | ObjectSize { .. }
                | Expect
                | Identity
                | Bits(_)
                | IsClass(_)
                | SignBit
                | Order(_)
                | Complex
                | Elementwise(_)
        )
    }
}

/// Builtins that call an intrinsic with no arguments.
pub const NULLARY_INTRINSICS: [&str; 4] =
    ["llvm.readcyclecounter", "llvm.thread.pointer", "llvm.eh.unwind.init", "llvm.get.rounding"];

/// `__builtin_elementwise_NAME`: its arity, and its intrinsic for signed, unsigned and floating elements.
pub const ELEMENTWISE: &[(&str, usize, [&str; 3])] = &[
    ("abs", 1, ["abs", "", "fabs"]),
    ("min", 2, ["smin", "umin", "minnum"]),
    ("max", 2, ["smax", "umax", "maxnum"]),
    ("add_sat", 2, ["sadd.sat", "uadd.sat", ""]),
    ("sub_sat", 2, ["ssub.sat", "usub.sat", ""]),
    ("popcount", 1, ["ctpop", "ctpop", ""]),
    ("bitreverse", 1, ["bitreverse", "bitreverse", ""]),
    ("fshl", 3, ["fshl", "fshl", ""]),
    ("fshr", 3, ["fshr", "fshr", ""]),
    ("clzg", 2, ["ctlz", "ctlz", ""]),
    ("ctzg", 2, ["cttz", "cttz", ""]),
    ("fma", 3, ["", "", "fma"]),
    ("sqrt", 1, ["", "", "sqrt"]),
    ("ceil", 1, ["", "", "ceil"]),
    ("floor", 1, ["", "", "floor"]),
    ("trunc", 1, ["", "", "trunc"]),
    ("round", 1, ["", "", "round"]),
    ("roundeven", 1, ["", "", "roundeven"]),
    ("rint", 1, ["", "", "rint"]),
    ("nearbyint", 1, ["", "", "nearbyint"]),
    ("copysign", 2, ["", "", "copysign"]),
    ("minimum", 2, ["", "", "minimum"]),
    ("maximum", 2, ["", "", "maximum"]),
];

/// Suffixes, and the type that each gives `T`.
pub type Family = &'static [(&'static str, Type)];

const ONE: Family = &[("", Type::VOID)];
const SIGNED: Family = &[("", Type::INT), ("l", Type::int(IntKind::Long)), ("ll", Type::int(IntKind::LongLong))];
const UNSIGNED: Family = &[
    ("", Type::UNSIGNED),
    ("b", Type::int(IntKind::UnsignedChar)),
    ("s", Type::int(IntKind::UnsignedShort)),
    ("l", Type::int(IntKind::UnsignedLong)),
    ("ll", Type::int(IntKind::UnsignedLongLong)),
];
const WIDTHS: Family = &[
    ("8", Type::int(IntKind::UnsignedChar)),
    ("16", Type::int(IntKind::UnsignedShort)),
    ("32", Type::UNSIGNED),
    ("64", Type::int(IntKind::UnsignedLongLong)),
];
pub const FLOATS: Family = &[
    ("", Type::DOUBLE),
    ("f", Type::float(FloatKind::Float)),
    ("l", Type::float(FloatKind::LongDouble)),
    ("f16", Type::float(FloatKind::Float16)),
    ("f128", Type::float(FloatKind::Float128)),
];

/// A call that its own rule checks.
const CUSTOM: &str = "";

use Builtin::*;

/// The names that follow `__builtin_`.
#[rustfmt::skip]
const BUILTINS: &[(&str, Family, Builtin, &str)] = &[
    ("expect", ONE, Expect, "long long long"),
    ("expect_with_probability", ONE, Expect, "long long long double"),
    ("unpredictable", ONE, Identity, "long long"),
    ("va_start", ONE, VaStart, CUSTOM),
    ("stdarg_start", ONE, VaStart, CUSTOM),
    ("c23_va_start", ONE, VaStart, CUSTOM),
    ("va_arg", ONE, VaArg, "=1 va& type"),
    ("va_end", ONE, VaEnd, "void va&"),
    ("va_copy", ONE, VaCopy, "void va& va&"),
    ("choose_expr", ONE, ChooseExpr, CUSTOM),
    ("types_compatible_p", ONE, TypesCompatible, "int type type"),
    ("classify_type", ONE, ClassifyType, "int any"),
    ("constant_p", ONE, ConstantP, "int any"),
    ("object_size", ONE, ObjectSize { dynamic: false }, "size pointer 0..3"),
    ("dynamic_object_size", ONE, ObjectSize { dynamic: true }, "size pointer 0..3"),
    ("LINE", ONE, Line, "uint"),
    ("FILE", ONE, File, "cstr"),
    ("COLUMN", ONE, Column, "uint"),
    ("FILE_NAME", ONE, FileName, "cstr"),
    ("FUNCTION", ONE, Function, "cstr"),
    ("assume", ONE, Assume, "void bool"),
    ("assume_aligned", ONE, AssumeAligned, "ptr pointer 1..4294967296 ? size"),
    ("unreachable", ONE, Unreachable, "void"),
    ("trap", ONE, Trap, "void"),
    ("debugtrap", ONE, DebugTrap, "void"),
    ("prefetch", ONE, Prefetch, "void pointer ? 0..1 0..3"),
    ("memcpy_inline", ONE, InlineTransfer { fills: false }, "void ptr cptr 0..4294967296"),
    ("memset_inline", ONE, InlineTransfer { fills: true }, "void ptr int 0..4294967296"),
    ("alloca", ONE, Alloca, "ptr size"),
    ("alloca_uninitialized", ONE, Alloca, "ptr size"),
    ("alloca_with_align", ONE, Alloca, "ptr size 8..4294967296"),
    ("return_address", ONE, ReturnAddress, "ptr 0..65535"),
    ("frame_address", ONE, FrameAddress, "ptr 0..65535"),
    ("extract_return_addr", ONE, Identity, "ptr ptr"),
    ("frob_return_addr", ONE, Identity, "ptr ptr"),
    ("addressof", ONE, AddressOf, CUSTOM),
    ("bit_cast", ONE, BitCast, "=0 type any"),
    ("setjmp", ONE, SetJump, "int pointer"),
    ("longjmp", ONE, LongJump, "void pointer 1..1"),
    ("readcyclecounter", ONE, Nullary(0), "ullong"),
    ("thread_pointer", ONE, Nullary(1), "ptr"),
    ("unwind_init", ONE, Nullary(2), "void"),
    ("flt_rounds", ONE, Nullary(3), "int"),
    ("clz", UNSIGNED, Bits(BitOp::LeadingZeros), "int T"),
    ("ctz", UNSIGNED, Bits(BitOp::TrailingZeros), "int T"),
    ("clzg", ONE, Bits(BitOp::LeadingZeros), "int unsigned ? int"),
    ("ctzg", ONE, Bits(BitOp::TrailingZeros), "int unsigned ? int"),
    ("clrsb", SIGNED, Bits(BitOp::RedundantSignBits), "int T"),
    ("ffs", SIGNED, Bits(BitOp::FirstSet), "int T"),
    ("popcount", UNSIGNED, Bits(BitOp::Population), "int T"),
    ("popcountg", ONE, Bits(BitOp::Population), "int unsigned"),
    ("parity", UNSIGNED, Bits(BitOp::Parity), "int T"),
    ("bswap", WIDTHS, Bits(BitOp::SwapBytes), "exact exact"),
    ("bswapg", ONE, Bits(BitOp::SwapBytes), "=0 integer"),
    ("bitreverse", WIDTHS, Bits(BitOp::Reverse), "exact exact"),
    ("rotateleft", WIDTHS, Bits(BitOp::RotateLeft), "exact exact exact"),
    ("rotateright", WIDTHS, Bits(BitOp::RotateRight), "exact exact exact"),
    ("add_overflow", ONE, Overflow(BinaryOp::Add), "bool integer integer integer*"),
    ("sub_overflow", ONE, Overflow(BinaryOp::Subtract), "bool integer integer integer*"),
    ("mul_overflow", ONE, Overflow(BinaryOp::Multiply), "bool integer integer integer*"),
    ("sadd", SIGNED, Overflow(BinaryOp::Add), "bool T T T*"),
    ("ssub", SIGNED, Overflow(BinaryOp::Subtract), "bool T T T*"),
    ("smul", SIGNED, Overflow(BinaryOp::Multiply), "bool T T T*"),
    ("uadd", UNSIGNED, Overflow(BinaryOp::Add), "bool T T T*"),
    ("usub", UNSIGNED, Overflow(BinaryOp::Subtract), "bool T T T*"),
    ("umul", UNSIGNED, Overflow(BinaryOp::Multiply), "bool T T T*"),
    ("addc", UNSIGNED, WithCarry(BinaryOp::Add), "T T T T T*"),
    ("subc", UNSIGNED, WithCarry(BinaryOp::Subtract), "T T T T T*"),
    ("align_down", ONE, AlignDown, "=0 address size"),
    ("align_up", ONE, AlignUp, "=0 address size"),
    ("is_aligned", ONE, IsAligned, "bool address size"),
    ("inf", FLOATS, Infinity, "T"),
    ("huge_val", FLOATS, Infinity, "T"),
    ("nan", FLOATS, Nan { signaling: false }, "T string"),
    ("nans", FLOATS, Nan { signaling: true }, "T string"),
    ("isnan", ONE, IsClass(0x3), "int floating"),
    ("issignaling", ONE, IsClass(0x1), "int floating"),
    ("isinf", ONE, IsClass(0x204), "int floating"),
    ("isfinite", ONE, IsClass(0x1f8), "int floating"),
    ("isnormal", ONE, IsClass(0x108), "int floating"),
    ("issubnormal", ONE, IsClass(0x90), "int floating"),
    ("iszero", ONE, IsClass(0x60), "int floating"),
    ("isfpclass", ONE, IsAnyClass, "int floating 0..1023"),
    ("isinf_sign", ONE, InfinitySign, "int floating"),
    ("signbit", ONE, SignBit, "int floating"),
    ("signbit", FLOATS, SignBit, "int T"),
    ("fpclassify", ONE, Classify, "int int int int int int floating"),
    ("isgreater", ONE, Order(FloatOrder::Greater), CUSTOM),
    ("isgreaterequal", ONE, Order(FloatOrder::GreaterEqual), CUSTOM),
    ("isless", ONE, Order(FloatOrder::Less), CUSTOM),
    ("islessequal", ONE, Order(FloatOrder::LessEqual), CUSTOM),
    ("islessgreater", ONE, Order(FloatOrder::LessGreater), CUSTOM),
    ("isunordered", ONE, Order(FloatOrder::Unordered), CUSTOM),
    ("powi", FLOATS, PowerInt, "T T int"),
    ("complex", ONE, Complex, CUSTOM),
    ("shufflevector", ONE, Shuffle, CUSTOM),
    ("convertvector", ONE, ConvertVector, "=1 vector type"),
    ("reduce_add", ONE, Reduce(Combine::Add), CUSTOM),
    ("reduce_mul", ONE, Reduce(Combine::Multiply), CUSTOM),
    ("reduce_and", ONE, Reduce(Combine::And), CUSTOM),
    ("reduce_or", ONE, Reduce(Combine::Or), CUSTOM),
    ("reduce_xor", ONE, Reduce(Combine::Xor), CUSTOM),
    ("reduce_min", ONE, Reduce(Combine::Min), CUSTOM),
    ("reduce_max", ONE, Reduce(Combine::Max), CUSTOM),
    ("nontemporal_load", ONE, NontemporalLoad, CUSTOM),
    ("nontemporal_store", ONE, NontemporalStore, CUSTOM),
    ("nondeterministic_value", ONE, UndefinedValue, "=0 any"),
    ("cpu_init", ONE, CpuInit, "void"),
    ("cpu_supports", ONE, CpuSupports, "bool string"),
    ("cpu_is", ONE, CpuIs, "bool string"),
];

pub struct Found {
    pub builtin: Builtin,
    /// Empty if the builtin has a rule of its own.
    pub signature: &'static str,
    /// What `T` stands for.
    pub member: Type,
}

/// The type that `T` has in `name`, if `name` is `stem` with a suffix of `family`.
pub fn family_member(name: &str, stem: &str, family: Family) -> Option<Type> {
    let suffix = name.strip_prefix(stem)?;
    family.iter().find(|(known, _)| *known == suffix).map(|(_, member)| *member)
}

/// The builtin that an unknown `name` most likely misspells.
pub fn nearest(name: &str) -> Option<String> {
    let stem = crate::diagnostics::nearest(name.strip_prefix("__builtin_")?, BUILTINS.iter().map(|(stem, ..)| stem))?;
    Some(format!("__builtin_{stem}"))
}

pub fn find(name: &str) -> Option<Found> {
    let custom = |builtin| Found { builtin, signature: CUSTOM, member: Type::VOID };
    let Some(name) = name.strip_prefix("__builtin_") else {
        return find_atomic(name).map(|(builtin, signature)| Found { signature, ..custom(builtin) });
    };
    if let Some(operation) = name.strip_prefix("elementwise_") {
        return ELEMENTWISE
            .iter()
            .position(|(known, ..)| *known == operation)
            .map(|index| custom(Elementwise(index as u8)));
    }
    if let Some(index) = MACHINE_BUILTINS.iter().position(|row| row.name == name) {
        return Some(Found { signature: MACHINE_BUILTINS[index].signature, ..custom(Machine(index as u8)) });
    }
    BUILTINS.iter().find_map(|&(stem, family, builtin, signature)| {
        // In `saddl_overflow` the family's suffix stands in the middle.
        let name = if matches!(builtin, Overflow(_)) && !stem.ends_with("_overflow") {
            name.strip_suffix("_overflow")?
        } else {
            name
        };
        Some(Found { builtin, signature, member: family_member(name, stem, family)? })
    })
}

/// `<arm_acle.h>` declares a few builtins under short names, which on other targets are a program's to use.
pub fn find_on(name: &str, target: &Target) -> Option<Found> {
    let short = name.strip_prefix("__").filter(|_| matches!(target.arch, Arch::Arm | Arch::Aarch64));
    match short {
        Some(short @ ("dmb" | "dsb" | "isb" | "wfi" | "wfe" | "sev" | "sevl" | "yield")) => {
            find(&format!("__builtin_arm_{short}"))
        }
        _ => find(name),
    }
}

fn find_atomic(name: &str) -> Option<(Builtin, &'static str)> {
    let prefixes =
        [("__c11_atomic_", AtomicForm::C11), ("__atomic_", AtomicForm::Values), ("__sync_", AtomicForm::Sync)];
    let (name, mut form) = prefixes.into_iter().find_map(|(prefix, form)| Some((name.strip_prefix(prefix)?, form)))?;
    let sized = ["_1", "_2", "_4", "_8", "_16"].into_iter().find_map(|size| name.strip_suffix(size));
    let name = sized.filter(|_| form == AtomicForm::Sync).unwrap_or(name);
    if form == AtomicForm::Values && matches!(name, "load" | "store" | "exchange" | "compare_exchange") {
        form = AtomicForm::Pointers;
    }
    let (is_sync, is_c11) = (form == AtomicForm::Sync, form == AtomicForm::C11);
    let op = match name.strip_suffix("_n").filter(|_| form == AtomicForm::Values).unwrap_or(name) {
        "synchronize" if is_sync => return Some((Fence { signal: false }, "void")),
        "lock_test_and_set" | "swap" if is_sync => AtomicOp::Exchange,
        "lock_release" if is_sync => AtomicOp::Clear,
        "bool_compare_and_swap" if is_sync => AtomicOp::CompareSwap { gives_old: false },
        "val_compare_and_swap" if is_sync => AtomicOp::CompareSwap { gives_old: true },
        name if is_sync => fetch(name.strip_prefix("fetch_and_"), name.strip_suffix("_and_fetch"))?,
        "thread_fence" => return Some((Fence { signal: false }, "void int")),
        "signal_fence" => return Some((Fence { signal: true }, "void int")),
        "is_lock_free" => return Some((LockFree { always: false }, "bool size ? any")),
        "always_lock_free" => return Some((LockFree { always: true }, "bool size any")),
        "init" if is_c11 => AtomicOp::Init,
        "load" => AtomicOp::Load,
        "store" => AtomicOp::Store,
        "exchange" => AtomicOp::Exchange,
        "compare_exchange" if !is_c11 => AtomicOp::CompareExchange { weak: None },
        "compare_exchange_strong" if is_c11 => AtomicOp::CompareExchange { weak: Some(false) },
        "compare_exchange_weak" if is_c11 => AtomicOp::CompareExchange { weak: Some(true) },
        "test_and_set" if !is_c11 => AtomicOp::TestAndSet,
        "clear" if !is_c11 => AtomicOp::Clear,
        name => fetch(name.strip_prefix("fetch_"), name.strip_suffix("_fetch"))?,
    };
    Some((Atomic(op, form), CUSTOM))
}

fn fetch(giving_old: Option<&str>, giving_new: Option<&str>) -> Option<AtomicOp> {
    let op = match giving_old.or(giving_new)? {
        "add" => Combine::Add,
        "sub" => Combine::Subtract,
        "and" => Combine::And,
        "or" => Combine::Or,
        "xor" => Combine::Xor,
        "nand" => Combine::Nand,
        "min" => Combine::Min,
        "max" => Combine::Max,
        _ => return None,
    };
    Some(AtomicOp::Fetch { op, gives_new: giving_old.is_none() })
}
