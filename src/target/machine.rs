//! The vocabulary that targets are described in: C's integer kinds, floating formats, and the types of machine values.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntKind {
    Char,
    SignedChar,
    UnsignedChar,
    Short,
    UnsignedShort,
    Int,
    UnsignedInt,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
    Int128,
    UnsignedInt128,
}

impl IntKind {
    pub const ALL: [IntKind; 13] = {
        use IntKind::*;
        [
            Char,
            SignedChar,
            UnsignedChar,
            Short,
            UnsignedShort,
            Int,
            UnsignedInt,
            Long,
            UnsignedLong,
            LongLong,
            UnsignedLongLong,
            Int128,
            UnsignedInt128,
        ]
    };

    /// The conversion rank (C23 6.3.1.1), from 0 for the character types.
    pub fn rank(self) -> usize {
        (self as usize).saturating_sub(1) / 2
    }

    pub fn signed(self) -> IntKind {
        IntKind::ALL[self.rank() * 2 + 1]
    }

    pub fn unsigned(self) -> IntKind {
        IntKind::ALL[self.rank() * 2 + 2]
    }

    pub fn name(self) -> &'static str {
        [
            "char",
            "signed char",
            "unsigned char",
            "short",
            "unsigned short",
            "int",
            "unsigned int",
            "long",
            "unsigned long",
            "long long",
            "unsigned long long",
            "__int128",
            "unsigned __int128",
        ][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatFormat {
    BFloat,
    Half,
    Single,
    Double,
    X87,
    Quad,
    /// IBM's sum of two doubles. The larger one is in the low bits.
    DoubleDouble,
}

impl FloatFormat {
    pub fn bits(self) -> u32 {
        match self {
            FloatFormat::BFloat | FloatFormat::Half => 16,
            FloatFormat::Single => 32,
            FloatFormat::Double => 64,
            FloatFormat::X87 => 80,
            FloatFormat::Quad | FloatFormat::DoubleDouble => 128,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Int(u16),
    Float(FloatFormat),
    Pointer,
}

/// The type of a machine value: a scalar, or a vector of them. Aggregates live in memory and have no such type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty {
    pub scalar: Scalar,
    /// Zero for a scalar.
    pub lanes: u16,
}

impl Ty {
    pub const BOOL: Ty = Ty::int(1);
    pub const I8: Ty = Ty::int(8);
    pub const I32: Ty = Ty::int(32);
    pub const I64: Ty = Ty::int(64);
    pub const POINTER: Ty = Ty { scalar: Scalar::Pointer, lanes: 0 };

    pub const fn int(bits: u32) -> Ty {
        Ty { scalar: Scalar::Int(bits as u16), lanes: 0 }
    }

    pub const fn float(format: FloatFormat) -> Ty {
        Ty { scalar: Scalar::Float(format), lanes: 0 }
    }

    pub fn with_lanes(self, lanes: u16) -> Ty {
        Ty { lanes, ..self }
    }

    pub fn element(self) -> Ty {
        self.with_lanes(0)
    }

    pub fn is_vector(self) -> bool {
        self.lanes != 0
    }

    pub fn is_float(self) -> bool {
        matches!(self.scalar, Scalar::Float(_))
    }

    pub fn is_int(self) -> bool {
        matches!(self.scalar, Scalar::Int(_))
    }

    /// The width of one element. That of a pointer is the target's to tell, and is given as zero.
    pub fn element_bits(self) -> u32 {
        match self.scalar {
            Scalar::Int(bits) => bits.into(),
            Scalar::Float(format) => format.bits(),
            Scalar::Pointer => 0,
        }
    }

    pub fn bits(self) -> u32 {
        self.element_bits() * u32::from(self.lanes.max(1))
    }

    /// The integer type, or vector of them, with the same bits.
    pub fn as_int(self) -> Ty {
        Ty::int(self.element_bits()).with_lanes(self.lanes)
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.scalar {
            Scalar::Int(bits) => write!(f, "i{bits}")?,
            Scalar::Float(FloatFormat::BFloat) => write!(f, "bf16")?,
            Scalar::Float(FloatFormat::DoubleDouble) => write!(f, "f64f64")?,
            Scalar::Float(format) => write!(f, "f{}", format.bits())?,
            Scalar::Pointer => write!(f, "ptr")?,
        }
        if self.is_vector() { write!(f, "x{}", self.lanes) } else { Ok(()) }
    }
}

/// A machine operation that the code generator knows by name.
#[derive(Clone, Debug)]
pub struct Intrinsic {
    pub name: String,
    pub parameters: Vec<Ty>,
    /// A bit for each parameter that must be a constant.
    pub immediates: u32,
    pub results: Vec<Ty>,
}
