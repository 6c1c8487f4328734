//! The builtins that x86's intrinsic headers are written in: their types, and what each computes.
//!
//! Most are one intrinsic of the code generator, which knows their names. The rest are rows of `table`.

mod direct;
mod families;
mod features;
mod signature;
mod table;

use crate::dialect::Dialect;
use crate::syntax::ast::BinaryOp;
use crate::target::Ty;

#[derive(Clone, Debug)]
pub struct VectorBuiltin {
    pub name: String,
    pub operation: Operation,
    /// The intrinsic that the operation calls, if it calls one.
    pub intrinsic: String,
    pub parameters: Vec<Ty>,
    pub roles: Vec<Role>,
    /// A bit for each parameter that must be a constant.
    pub immediates: u32,
    /// A last immediate that the name stands for, as `lt` does in `cmpltps`.
    pub implied: Option<u8>,
    /// The parameter that supplies the lanes which the write mask leaves out. Without one they are zero.
    pub fallback: Option<usize>,
    /// How many bits of a mask count.
    pub mask_lanes: u16,
    pub result: Option<Ty>,
    pub signed_result: bool,
    /// The operation gives a truth value for each lane, and the result has a bit for each.
    pub gives_mask: bool,
    /// The target features that a caller needs. Of those written `a|b`, either will do.
    pub features: Vec<&'static str>,
}

/// What becomes of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Operand,
    /// An immediate that the instruction has no encoding for unless it is one of these.
    OneOf(&'static [u8]),
    Negated,
    /// A mask, which the operation takes as a truth value for each lane.
    Lanes,
    /// Likewise, but only its lowest bit counts.
    LowLane,
    /// Two operands: the upper 32 bits, then the lower.
    Halves,
    /// Where a further result of the intrinsic is stored.
    Output(Ty),
    /// Chooses the lanes of the result that are kept.
    WriteMask,
    /// Chooses whether the lowest lane is kept. The others always are.
    LowWriteMask,
    /// No more than the `fallback`.
    Fallback,
}

const ROUNDING: Role = Role::OneOf(&[4, 8, 9, 10, 11]);
const SUPPRESSION: Role = Role::OneOf(&[4, 8, 12]);
const SCALE: Role = Role::OneOf(&[1, 2, 4, 8]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The intrinsic, whose outputs follow its result.
    Call,
    /// The intrinsic, whose outputs come before its result.
    CallOutputFirst,
    /// The intrinsic, which takes the address, the mask and then the vector.
    CallLoading,
    /// The intrinsic, which takes the vector, the address and then the mask.
    CallStoring,
    /// The intrinsic on the lowest lanes. The others come from the fallback, or else from the first operand.
    CallOnLowLane,
    /// The intrinsic, whose last operand, or else its result, is in memory.
    CallThroughMemory,
    /// A count of zero bits that is defined for zero.
    CountZeros,
    Identity,
    Zero,
    /// Each lane, cut to the result's.
    Truncate,
    /// The lowest lanes, read as half-precision values and widened.
    FromHalf,
    CompareIntegers {
        signed: bool,
    },
    CompareFloats,
    SignBits,
    /// The 64-bit products of the even lanes.
    MultiplyEven {
        signed: bool,
    },
    /// Shifts pairs of lanes laid end to end. With one vector it rotates.
    Funnel {
        left: bool,
    },
    /// Folds the lanes, and any starting value. A comparison keeps the lane for which it holds.
    Reduce(BinaryOp),
    ExtractLane,
    InsertLane,
    StoreNontemporal,
    PrefetchCode,
    Shuffle(Shuffle),
    Mask(MaskOperation),
}

/// A rearrangement of lanes that an immediate describes. A block is 128 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shuffle {
    /// `valignd`: a window on two vectors laid end to end.
    Align,
    /// `palignr`: the same within each block.
    AlignBlocks,
    /// `pslldq`, `psrldq`
    ShiftBlocks {
        left: bool,
    },
    Blend,
    /// `shufps`: within each group of lanes, the lower half picks from the first vector and the upper from the last.
    Pick {
        group: u8,
    },
    /// `pshuflw`, `pshufhw`: picks within half of each block.
    PickWords {
        upper: bool,
    },
    /// `vshuff32x4`: as `Pick`, with blocks for lanes.
    PickBlocks,
    /// `vperm2f128`: each block is any block of two vectors, or zero.
    PickAnyBlocks,
    ExtractPart,
    InsertPart,
}

/// An instruction on mask registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MaskOperation {
    And,
    AndNot,
    Or,
    Xor,
    XorNot,
    Not,
    Shift {
        left: bool,
    },
    /// Whether the union has all bits set, or none.
    TestUnion {
        all: bool,
    },
    /// The lower halves, laid end to end.
    Unpack,
}

const PREFIX: &str = "__builtin_ia32_";

/// Functions that the headers declare and never define, with the builtin that each is.
const DECLARED: &[(&str, &str)] = &[
    ("_mm_clflush", "clflush"),
    ("_mm_getcsr", "stmxcsr"),
    ("_mm_setcsr", "ldmxcsr"),
    ("_mm_lfence", "lfence"),
    ("_mm_mfence", "mfence"),
    ("_mm_sfence", "sfence"),
    ("_mm_pause", "pause"),
    ("__rdtsc", "rdtsc"),
];

/// The predicates of `cmpps` that have builtins of their own, in the order of their encoding.
const PREDICATES: [&str; 8] = ["eq", "lt", "le", "unord", "neq", "nlt", "nle", "ord"];

pub fn find(name: &str, dialect: &Dialect) -> Option<VectorBuiltin> {
    if !dialect.x86_builtins {
        return None;
    }
    let declared = || DECLARED.iter().find(|(known, _)| *known == name).map(|(_, stem)| *stem);
    let stem = name.strip_prefix(PREFIX).or_else(declared)?;
    let builtin = find_stem(stem, dialect).or_else(|| named_comparison(stem, dialect))?;
    Some(VectorBuiltin { name: name.into(), ..builtin })
}

fn find_stem(stem: &str, dialect: &Dialect) -> Option<VectorBuiltin> {
    table::find(stem).or_else(|| direct::adopt((dialect.intrinsic)(&format!("{PREFIX}{stem}"))?))
}

/// `cmpltps(a, b)` is `cmpps(a, b, 1)`.
fn named_comparison(stem: &str, dialect: &Dialect) -> Option<VectorBuiltin> {
    let (predicate, form) =
        stem.strip_prefix("cmp").and_then(|rest| rest.split_at_checked(rest.len().checked_sub(2)?))?;
    let encoding = PREDICATES.iter().position(|known| *known == predicate)?;
    let mut builtin = find_stem(&format!("cmp{form}"), dialect)?;
    builtin.parameters.pop();
    builtin.roles.pop();
    Some(VectorBuiltin { immediates: 0, implied: Some(encoding as u8), ..builtin })
}
