//! The scalar and vector types, and random literals of each.

use crate::support::random::Random;

#[derive(Clone, Copy, PartialEq)]
pub struct Integer {
    pub name: &'static str,
    /// The width: 1 for `_Bool`.
    pub bits: u32,
    pub signed: bool,
}

const fn integer(name: &'static str, bits: u32, signed: bool) -> Integer {
    Integer { name, bits, signed }
}

pub const BOOL: Integer = integer("_Bool", 1, false);
pub const INT: Integer = integer("int", 32, true);

/// As on x86-64 Linux. `Model` fits them to a target.
pub const INTEGERS: [Integer; 14] = [
    BOOL,
    integer("char", 8, true),
    integer("signed char", 8, true),
    integer("unsigned char", 8, false),
    integer("short", 16, true),
    integer("unsigned short", 16, false),
    INT,
    integer("unsigned", 32, false),
    integer("long", 64, true),
    integer("unsigned long", 64, false),
    integer("long long", 64, true),
    integer("unsigned long long", 64, false),
    integer("__int128", 128, true),
    integer("unsigned __int128", 128, false),
];

/// The enumerations and typedefs of `runtime.h`.
pub const NAMED_INTEGERS: [Integer; 5] = [
    integer("enum small_enum", 32, false),
    integer("enum signed_enum", 32, true),
    integer("enum packed_enum", 8, false),
    integer("long_aligned_2", 64, true),
    OVER_ALIGNED_INT,
];

pub const BIT_INTEGERS: [Integer; 4] = [
    integer("_BitInt(7)", 7, true),
    integer("unsigned _BitInt(19)", 19, false),
    integer("_BitInt(33)", 33, true),
    integer("unsigned _BitInt(100)", 100, false),
];

/// Its alignment exceeds its size, so there are no arrays of it.
pub const OVER_ALIGNED_INT: Integer = integer("int_aligned_16", 32, true);

impl Integer {
    /// Reduces `value` to this type's range. Negative values are sign-extended to 128 bits.
    pub fn wrap(self, value: u128) -> u128 {
        let unused = 128 - self.bits;
        if self.signed { ((value << unused) as i128 >> unused) as u128 } else { value << unused >> unused }
    }

    /// A C expression of this type for a value in its range.
    pub fn literal(self, value: u128) -> String {
        let (name, high, low) = (self.name, (value >> 64) as u64, value as u64);
        if name.ends_with("__int128") || name.ends_with("(100)") {
            format!("({name})WIDE({high:#x}, {low:#x})")
        } else {
            format!("({name}){low:#x}")
        }
    }
}

/// In order of rank.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Floating {
    Half,
    Float,
    Double,
    /// `long double`, in each of the formats that it may have.
    LongDouble,
    LongX87,
    LongQuad,
    Quad,
}

impl Floating {
    pub fn name(self) -> &'static str {
        ["_Float16", "float", "double", "long double", "long double", "long double", "__float128"][self as usize]
    }

    pub fn suffix(self) -> &'static str {
        ["f16", "f", "", "L", "L", "L", "Q"][self as usize]
    }

    fn random_literal(self, random: &mut Random) -> String {
        let value = (f64::from(random.within(0..=2000)) - 1000.0) / 8.0;
        // Thirds fill the significand, so that losing any byte shows. `_Float16` is left whole
        // because its arithmetic may keep excess precision.
        let divisor = if self == Self::Half { "" } else { " / 3" };
        format!("({})({value:?}{}{divisor})", self.name(), self.suffix())
    }
}

/// A type that has one value, as far as initializers and comparisons go.
#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    Integer(Integer),
    Floating(Floating),
    Complex(Floating),
    Pointer,
}

impl Scalar {
    pub fn name(self) -> String {
        match self {
            Self::Integer(integer) => integer.name.into(),
            Self::Floating(floating) => floating.name().into(),
            Self::Complex(part) => format!("_Complex {}", part.name()),
            Self::Pointer => "void *".into(),
        }
    }

    pub fn random_literal(self, random: &mut Random) -> String {
        match self {
            Self::Integer(integer) => integer.literal(integer.wrap(random.double_word())),
            Self::Floating(floating) => floating.random_literal(random),
            Self::Complex(part) => {
                let [real, imaginary] = [(); 2].map(|()| part.random_literal(random));
                format!("__builtin_complex({real}, {imaginary})")
            }
            Self::Pointer => format!("(void *)(size_t){:#x}", random.word()),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Vector {
    pub name: &'static str,
    pub element: Scalar,
    pub lanes: u32,
}

const fn vector(name: &'static str, element: Scalar, lanes: u32) -> Vector {
    Vector { name, element, lanes }
}

/// The vector typedefs of `runtime.h`.
pub const VECTORS: [Vector; 6] = [
    vector("char_x4", Scalar::Integer(integer("signed char", 8, true)), 4),
    vector("short_x4", Scalar::Integer(integer("short", 16, true)), 4),
    vector("float_x2", Scalar::Floating(Floating::Float), 2),
    vector("int_x4", Scalar::Integer(INT), 4),
    vector("float_x4", Scalar::Floating(Floating::Float), 4),
    vector("double_x2", Scalar::Floating(Floating::Double), 2),
];
