//! The predefined macros that describe a target's data model.

use std::fmt::{Display, Write};

use super::{FloatFormat, IntKind, Target};

/// The text of a run of `#define` lines.
#[derive(Default)]
pub struct Macros(pub String);

impl Macros {
    pub fn define(&mut self, name: impl Display, value: impl Display) {
        writeln!(self.0, "#define {name} {value}").expect("writing to a string cannot fail");
    }

    /// Defines each of the space-separated names as 1.
    pub fn flags(&mut self, names: &str) {
        names.split(' ').for_each(|name| self.define(name, 1));
    }
}

/// The characteristics of a floating format (C23 5.2.5.3.3).
struct FloatLimits {
    /// `MANT_DIG`, `DIG`, `DECIMAL_DIG`, `MAX_EXP`, `MAX_10_EXP`.
    counts: [i32; 5],
    /// `MIN_EXP`, `MIN_10_EXP`.
    negative: [i32; 2],
    /// `MAX`, `MIN`, `EPSILON`, `DENORM_MIN`.
    values: [&'static str; 4],
}

fn float_limits(format: FloatFormat) -> FloatLimits {
    let (counts, negative, values) = match format {
        FloatFormat::Half | FloatFormat::BFloat => {
            ([11, 3, 5, 16, 4], [-13, -4], ["6.5504e+4", "6.103515625e-5", "9.765625e-4", "5.9604644775390625e-8"])
        }
        FloatFormat::Single => {
            ([24, 6, 9, 128, 38], [-125, -37], ["3.40282347e+38", "1.17549435e-38", "1.19209290e-7", "1.40129846e-45"])
        }
        FloatFormat::Double => (
            [53, 15, 17, 1024, 308],
            [-1021, -307],
            ["1.7976931348623157e+308", "2.2250738585072014e-308", "2.2204460492503131e-16", "4.9406564584124654e-324"],
        ),
        FloatFormat::X87 => (
            [64, 18, 21, 16384, 4932],
            [-16381, -4931],
            [
                "1.18973149535723176502e+4932",
                "3.36210314311209350626e-4932",
                "1.08420217248550443401e-19",
                "3.64519953188247460253e-4951",
            ],
        ),
        FloatFormat::Quad => (
            [113, 33, 36, 16384, 4932],
            [-16381, -4931],
            [
                "1.18973149535723176508575932662800702e+4932",
                "3.36210314311209350626267781732175260e-4932",
                "1.92592994438723585305597794258492732e-34",
                "6.47517511943802511092443895822764655e-4966",
            ],
        ),
    };
    FloatLimits { counts, negative, values }
}

impl Target {
    pub fn predefine(&self, macros: &mut Macros, gnu: bool) {
        self.predefine_integers(macros);
        let floats = [
            ("FLT16", "F16", FloatFormat::Half),
            ("FLT", "F", FloatFormat::Single),
            ("DBL", "", FloatFormat::Double),
            ("LDBL", "L", self.long_double),
        ];
        floats.into_iter().for_each(|(name, suffix, format)| predefine_float(macros, name, suffix, format));
        macros.define("__FLT_RADIX__", 2);
        macros.define("__FLT_EVAL_METHOD__", 0);
        macros.define("__DECIMAL_DIG__", "__LDBL_DECIMAL_DIG__");
        let size = |kind| self.int_size(kind);
        let sizes = [
            ("SHORT", 2),
            ("INT", 4),
            ("LONG", self.long_size),
            ("LONG_LONG", 8),
            ("INT128", 16),
            ("FLOAT", 4),
            ("DOUBLE", 8),
            ("LONG_DOUBLE", self.long_double_size),
            ("POINTER", self.pointer_size),
            ("SIZE_T", self.pointer_size),
            ("PTRDIFF_T", self.pointer_size),
            ("WCHAR_T", size(self.wchar_type)),
            ("WINT_T", size(self.wint_type)),
        ];
        sizes.into_iter().for_each(|(name, size)| macros.define(format_args!("__SIZEOF_{name}__"), size));
        if self.pointer_size == 8 && self.long_size == 8 {
            macros.flags("_LP64 __LP64__");
        }
        for (name, value) in [("LITTLE", 1234), ("BIG", 4321), ("PDP", 3412)] {
            macros.define(format_args!("__ORDER_{name}_ENDIAN__"), value);
        }
        let order = if self.big_endian { "BIG" } else { "LITTLE" };
        macros.define("__BYTE_ORDER__", format_args!("__ORDER_{order}_ENDIAN__"));
        macros.define(format_args!("__{order}_ENDIAN__"), 1);
        macros.define("__BIGGEST_ALIGNMENT__", self.biggest_align);
        macros.define("__USER_LABEL_PREFIX__", "");
        macros.define("__REGISTER_PREFIX__", "");
        self.predefine_atomics(macros);
        macros.flags("__ELF__ __gnu_linux__ __linux __linux__ __unix __unix__");
        if gnu {
            macros.flags("linux unix");
        }
        (self.define_macros)(self, macros);
    }

    fn predefine_atomics(&self, macros: &mut Macros) {
        for name in ["BOOL", "CHAR", "CHAR16_T", "CHAR32_T", "WCHAR_T", "SHORT", "INT", "LONG", "LLONG", "POINTER"] {
            macros.define(format_args!("__GCC_ATOMIC_{name}_LOCK_FREE"), 2);
            macros.define(format_args!("__CLANG_ATOMIC_{name}_LOCK_FREE"), 2);
        }
        macros.flags("__GCC_ATOMIC_TEST_AND_SET_TRUEVAL");
        for size in [1, 2, 4, 8, 16].into_iter().filter(|&size| size <= self.max_atomic_size()) {
            macros.define(format_args!("__GCC_HAVE_SYNC_COMPARE_AND_SWAP_{size}"), 1);
        }
    }

    fn predefine_integers(&self, macros: &mut Macros) {
        use IntKind::*;
        for (name, kind) in [
            ("SCHAR", SignedChar),
            ("SHRT", Short),
            ("INT", Int),
            ("LONG", Long),
            ("LONG_LONG", LongLong),
            ("SIG_ATOMIC", Int),
        ] {
            self.predefine_max(macros, name, kind);
        }
        let widths = [
            ("BOOL", 1),
            ("SHRT", 16),
            ("INT", 32),
            ("LONG", self.long_size * 8),
            ("LLONG", 64),
            ("SIG_ATOMIC", 32),
            ("POINTER", self.pointer_size * 8),
        ];
        widths.into_iter().for_each(|(name, width)| macros.define(format_args!("__{name}_WIDTH__"), width));
        macros.define("__CHAR_BIT__", 8);
        macros.define("__BITINT_MAXWIDTH__", super::MAX_BIT_INT_WIDTH);
        macros.define("__CHAR16_TYPE__", "unsigned short");
        macros.define("__CHAR32_TYPE__", "unsigned int");
        for (name, kind) in [("CHAR", Char), ("WCHAR", self.wchar_type), ("WINT", self.wint_type)] {
            if !self.is_signed(kind) {
                macros.define(format_args!("__{name}_UNSIGNED__"), 1);
            }
        }
        let signed_size = self.size_type.signed();
        let typedefs = [
            ("SIZE", self.size_type),
            ("PTRDIFF", signed_size),
            ("INTPTR", signed_size),
            ("UINTPTR", self.size_type),
            ("INTMAX", self.int64_type),
            ("UINTMAX", self.int64_type.unsigned()),
            ("WCHAR", self.wchar_type),
            ("WINT", self.wint_type),
        ];
        for (name, kind) in typedefs {
            self.predefine_typedef(macros, name, kind);
            macros.define(format_args!("__{name}_WIDTH__"), self.int_size(kind) * 8);
        }
        for (bits, kind) in [(8, SignedChar), (16, Short), (32, Int), (64, self.int64_type)] {
            for family in ["", "_LEAST", "_FAST"] {
                self.predefine_typedef(macros, &format!("INT{family}{bits}"), kind);
                self.predefine_typedef(macros, &format!("UINT{family}{bits}"), kind.unsigned());
            }
            macros.define(format_args!("__INT_LEAST{bits}_WIDTH__"), bits);
            macros.define(format_args!("__INT_FAST{bits}_WIDTH__"), bits);
        }
    }

    fn predefine_max(&self, macros: &mut Macros, name: &str, kind: IntKind) {
        let max = u64::MAX >> (64 - self.int_size(kind) * 8 + u64::from(self.is_signed(kind)));
        macros.define(format_args!("__{name}_MAX__"), format_args!("{max}{}", literal_suffix(kind)));
    }

    fn predefine_typedef(&self, macros: &mut Macros, name: &str, kind: IntKind) {
        let spelling = match kind {
            IntKind::Long => "long int",
            IntKind::UnsignedLong => "long unsigned int",
            IntKind::LongLong => "long long int",
            IntKind::UnsignedLongLong => "long long unsigned int",
            _ => kind.name(),
        };
        macros.define(format_args!("__{name}_TYPE__"), spelling);
        self.predefine_max(macros, name, kind);
        if name.starts_with('W') {
            return;
        }
        let length = ["hh", "h", "", "l", "ll"][kind.rank()];
        for conversion in if self.is_signed(kind) { "di" } else { "ouxX" }.chars() {
            macros.define(format_args!("__{name}_FMT{conversion}__"), format_args!("\"{length}{conversion}\""));
        }
        if name.ends_with("MAX") || (name.ends_with(|last: char| last.is_ascii_digit()) && !name.contains('_')) {
            let suffix = literal_suffix(kind);
            macros.define(format_args!("__{name}_C_SUFFIX__"), suffix);
            macros.define(
                format_args!("__{name}_C(c)"),
                format_args!("c{}{suffix}", if suffix.is_empty() { "" } else { "##" }),
            );
        }
    }
}

fn literal_suffix(kind: IntKind) -> &'static str {
    match kind {
        IntKind::UnsignedInt => "U",
        IntKind::Long => "L",
        IntKind::UnsignedLong => "UL",
        IntKind::LongLong => "LL",
        IntKind::UnsignedLongLong => "ULL",
        _ => "",
    }
}

fn predefine_float(macros: &mut Macros, name: &str, suffix: &str, format: FloatFormat) {
    let limits = float_limits(format);
    for (what, count) in ["MANT_DIG", "DIG", "DECIMAL_DIG", "MAX_EXP", "MAX_10_EXP"].into_iter().zip(limits.counts) {
        macros.define(format_args!("__{name}_{what}__"), count);
    }
    for (what, count) in ["MIN_EXP", "MIN_10_EXP"].into_iter().zip(limits.negative) {
        macros.define(format_args!("__{name}_{what}__"), format_args!("({count})"));
    }
    for (what, value) in
        ["MAX", "MIN", "EPSILON", "DENORM_MIN", "NORM_MAX"].into_iter().zip(limits.values.into_iter().cycle())
    {
        macros.define(format_args!("__{name}_{what}__"), format_args!("{value}{suffix}"));
    }
    for what in ["DENORM", "INFINITY", "QUIET_NAN"] {
        macros.define(format_args!("__{name}_HAS_{what}__"), 1);
    }
}
