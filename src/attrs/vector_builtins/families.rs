//! The parts of a builtin's name that vary within one row of `table`.

use crate::target::{FloatFormat, Ty};

/// The spelling in the builtin's name, the spelling in the intrinsic's, and the type of a lane.
pub type Elements = &'static [(&'static str, &'static str, Ty)];

const I8: Ty = Ty::I8;
const I16: Ty = Ty::int(16);
const I32: Ty = Ty::I32;
const I64: Ty = Ty::I64;
const BF16: Ty = Ty::float(FloatFormat::BFloat);
pub const F16: Ty = Ty::float(FloatFormat::Half);
const F32: Ty = Ty::float(FloatFormat::Single);
const F64: Ty = Ty::float(FloatFormat::Double);

pub const B: Elements = &[("", "", I8)];
pub const W: Elements = &[("", "", I16)];
pub const D: Elements = &[("", "", I32)];
pub const Q: Elements = &[("", "", I64)];
pub const PS: Elements = &[("", "", F32)];
pub const PD: Elements = &[("", "", F64)];
pub const BF: Elements = &[("", "", BF16)];
pub const WD: Elements = &[("w", "w", I16), ("d", "d", I32)];
pub const DQ: Elements = &[("d", "d", I32), ("q", "q", I64)];
pub const WDQ: Elements = &[("w", "w", I16), ("d", "d", I32), ("q", "q", I64)];
pub const INTEGERS: Elements = &[("b", "b", I8), ("w", "w", I16), ("d", "d", I32), ("q", "q", I64)];
pub const CONVERTED: Elements = &[("w", "w", I16), ("dq", "dq", I32), ("qq", "qq", I64)];
pub const PACKED: Elements = &[("ps", "ps", F32), ("pd", "pd", F64)];
pub const FLOATS: Elements = &[("ph", "ph", F16), ("ps", "ps", F32), ("pd", "pd", F64)];
pub const AVX: Elements = &[("ps", "ps", F32), ("pd", "pd", F64), ("si", "si", I32)];
pub const EVERY: Elements = &[
    ("b", "b", I8),
    ("w", "w", I16),
    ("d", "d", I32),
    ("q", "q", I64),
    ("pbf", "pbf", BF16),
    ("ph", "ph", F16),
    ("ps", "ps", F32),
    ("pd", "pd", F64),
];
pub const SCALARS: Elements = &[("sh", "sh", F16), ("ss", "ss", F32), ("sd", "sd", F64)];
pub const FUSED: Elements = &[("sh", "f16", F16), ("ss", "f32", F32), ("sd", "f64", F64)];
pub const LOW: Elements = &[("sbf", "sbf", BF16), ("sh", "sh", F16), ("ss", "ss", F32), ("sd", "sd", F64)];
pub const LOW_IN_MEMORY: Elements =
    &[("sbf16", "sbf16", BF16), ("sh", "sh", F16), ("ss", "ss", F32), ("sd", "sd", F64)];
pub const MASKS: Elements = &[("qi", "b", I8), ("hi", "w", I16), ("si", "d", I32), ("di", "q", I64)];
pub const MODES_SMALL: Elements = &[("qi", "qi", I8), ("hi", "hi", I16)];
pub const MODES_LARGE: Elements = &[("si", "si", I32), ("di", "di", I64), ("sf", "sf", F32), ("df", "df", F64)];
pub const MODES_32: Elements = &[("si", "si", I32), ("sf", "sf", F32)];
pub const MODES_64: Elements = &[("di", "di", I64), ("df", "df", F64)];
pub const GATHERED: Elements = &[("16si", "pi", I32), ("8di", "pq", I64), ("16sf", "ps", F32), ("8df", "pd", F64)];
pub const LANES_64: Elements = &[("4hi", "4hi", I16), ("2si", "2si", I32)];
pub const LANES_128: Elements =
    &[("16qi", "16qi", I8), ("8hi", "8hi", I16), ("4si", "4si", I32), ("2di", "2di", I64), ("4sf", "4sf", F32)];
pub const LANES_256: Elements =
    &[("32qi", "32qi", I8), ("16hi", "16hi", I16), ("8si", "8si", I32), ("4di", "4di", I64)];
pub const BLOCKS: Elements =
    &[("i32x4", "i32x4", I32), ("f32x4", "f32x4", F32), ("i64x2", "i64x2", I64), ("f64x2", "f64x2", F64)];
pub const BLOCKS_32: Elements = &[("i32x4", "i32x4", I32), ("f32x4", "f32x4", F32)];
pub const BLOCKS_64: Elements = &[("i64x2", "i64x2", I64), ("f64x2", "f64x2", F64)];
pub const HALVES_32: Elements = &[("i32x8", "i32x8", I32), ("f32x8", "f32x8", F32)];
pub const HALVES_64: Elements = &[("i64x4", "i64x4", I64), ("f64x4", "f64x4", F64)];
pub const WORDS: Elements = &[("32", "32", I32), ("64", "64", I64)];
pub const REGISTERS: Elements = &[("16", "16", I16), ("32", "32", I32), ("64", "64", I64)];
pub const STATE: Elements = &[("", "", I32), ("64", "64", I64)];

/// The spelling, and the width of a vector in bits.
pub type Widths = &'static [(&'static str, u32)];

pub const SCALAR: Widths = &[("", 0)];
pub const MMX: Widths = &[("", 64)];
pub const XMM: Widths = &[("", 128)];
pub const YMM: Widths = &[("", 256)];
pub const ZMM: Widths = &[("", 512)];
pub const ALL: Widths = &[("128", 128), ("256", 256), ("512", 512)];
pub const NARROW: Widths = &[("128", 128), ("256", 256)];
pub const WIDE: Widths = &[("256", 256), ("512", 512)];
pub const UNMARKED: Widths = &[("", 128), ("256", 256), ("512", 512)];
pub const UNMARKED_AVX: Widths = &[("", 128), ("256", 256)];
pub const UNMARKED_ZMM: Widths = &[("_256", 256), ("", 512)];
pub const COUNT_32: Widths = &[("4", 128), ("8", 256)];
pub const COUNT_64: Widths = &[("2", 128), ("4", 256)];
