//! The predefined macros that describe a target's data model.

use std::fmt::{Display, Write};

use super::{Arch, FloatFormat, IntKind, ObjectFormat, Os, Target};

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

    pub fn flags_if(&mut self, holds: bool, names: &str) {
        if holds {
            self.flags(names);
        }
    }

    /// Defines the names of each row whose feature the target has.
    pub(super) fn features(&mut self, target: &Target, rows: &[(&str, &str)]) {
        rows.iter().for_each(|(feature, names)| self.flags_if(target.has_feature(feature), names));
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
        FloatFormat::DoubleDouble => (
            [106, 31, 33, 1024, 308],
            [-968, -291],
            [
                "1.79769313486231580793728971405301e+308",
                "2.00416836000897277799610805135016e-292",
                "4.94065645841246544176568792868221e-324",
                "4.94065645841246544176568792868221e-324",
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
        for (name, suffix, format) in floats.into_iter().skip(usize::from(!self.has_float16)) {
            predefine_float(macros, name, suffix, format);
        }
        macros.define("__FLT_RADIX__", 2);
        let is_extended = self.arch == Arch::X86 && !self.has_feature("sse");
        macros.define("__FLT_EVAL_METHOD__", if is_extended { 2 } else { 0 });
        macros.define("__DECIMAL_DIG__", "__LDBL_DECIMAL_DIG__");
        let size = |kind| self.int_size(kind);
        let sizes = [
            ("SHORT", 2),
            ("INT", 4),
            ("LONG", self.long_size),
            ("LONG_LONG", 8),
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
        if self.has_int128() {
            macros.define("__SIZEOF_INT128__", 16);
        }
        macros.flags_if(self.long_size == 8, "_LP64 __LP64__");
        macros.flags_if(self.pointer_size == 4, "_ILP32 __ILP32__");
        for (name, value) in [("LITTLE", 1234), ("BIG", 4321), ("PDP", 3412)] {
            macros.define(format_args!("__ORDER_{name}_ENDIAN__"), value);
        }
        let order = if self.big_endian { "BIG" } else { "LITTLE" };
        macros.define("__BYTE_ORDER__", format_args!("__ORDER_{order}_ENDIAN__"));
        macros.define(format_args!("__{order}_ENDIAN__"), 1);
        macros.define("__BIGGEST_ALIGNMENT__", self.biggest_align);
        macros.define("__USER_LABEL_PREFIX__", if self.object_format == ObjectFormat::MachO { "_" } else { "" });
        let cache_lines = match self.arch {
            Arch::Aarch64 => [64, 256],
            Arch::Powerpc64le => [128; 2],
            Arch::S390x => [256; 2],
            _ => [64; 2],
        };
        macros.define("__GCC_CONSTRUCTIVE_SIZE", cache_lines[0]);
        macros.define("__GCC_DESTRUCTIVE_SIZE", cache_lines[1]);
        self.predefine_atomics(macros);
        self.predefine_system(macros, gnu);
        macros.flags_if(gnu && self.arch == Arch::X86, "i386");
        (self.define_macros)(self, macros);
    }

    fn predefine_system(&self, macros: &mut Macros, gnu: bool) {
        macros.flags_if(self.object_format == ObjectFormat::Elf, "__ELF__");
        match self.os {
            Os::Linux => {
                macros.flags("__gnu_linux__ __linux __linux__ __unix __unix__");
                macros.flags_if(gnu, "linux unix");
            }
            Os::Wasi => macros.flags("__wasi__ __wasip1__"),
            Os::Windows => predefine_mingw(macros, gnu),
            Os::MacOs => self.predefine_macos(macros),
            Os::None => {}
        }
    }

    fn predefine_macos(&self, macros: &mut Macros) {
        macros.flags("__APPLE__ __MACH__ __DYNAMIC__ __STDC_NO_THREADS__ TARGET_OS_MAC TARGET_OS_OSX");
        macros.define("__APPLE_CC__", 6000);
        let version = match self.os_version().expect("a triple for macOS has a version") {
            [10, minor @ ..10, patch] => 1000 + minor * 10 + patch.min(9),
            [major, minor, patch] => major * 10000 + minor * 100 + patch,
        };
        macros.define("__ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__", version);
        macros.define("__ENVIRONMENT_OS_VERSION_MIN_REQUIRED__", version);
        let others = "DRIVERKIT EMBEDDED IOS IPHONE LINUX MACCATALYST NANO SIMULATOR TV UEFI UIKITFORMAC UNIX VISION \
                      WATCH WIN32 WINDOWS";
        others.split(' ').for_each(|system| macros.define(format_args!("TARGET_OS_{system}"), 0));
        macros.define("TARGET_IPHONE_SIMULATOR", 0);
        macros.define("__nonnull", "_Nonnull");
        macros.define("__nullable", "_Nullable");
        macros.define("__null_unspecified", "_Null_unspecified");
    }

    fn predefine_atomics(&self, macros: &mut Macros) {
        let sizes = [
            ("BOOL", 1),
            ("CHAR", 1),
            ("CHAR16_T", 2),
            ("CHAR32_T", 4),
            ("WCHAR_T", self.int_size(self.wchar_type)),
            ("SHORT", 2),
            ("INT", 4),
            ("LONG", self.long_size),
            ("LLONG", 8),
            ("POINTER", self.pointer_size),
        ];
        for (name, size) in sizes {
            let how_often = if size <= self.max_atomic_size { 2 } else { 1 };
            macros.define(format_args!("__GCC_ATOMIC_{name}_LOCK_FREE"), how_often);
            macros.define(format_args!("__CLANG_ATOMIC_{name}_LOCK_FREE"), how_often);
        }
        macros.flags("__GCC_ATOMIC_TEST_AND_SET_TRUEVAL");
        let widest_swap = match self.arch {
            Arch::Powerpc64le | Arch::S390x => 8,
            Arch::Arm if self.max_atomic_size > 0 => 8,
            _ => self.max_atomic_size,
        };
        for size in [1, 2, 4, 8, 16].into_iter().filter(|&size| size <= widest_swap) {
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
            ("SIG_ATOMIC", if self.arch == Arch::Wasm32 { Long } else { Int }),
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
        macros.define("__BITINT_MAXWIDTH__", self.max_bit_int_width());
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
            ("INTMAX", self.intmax_type()),
            ("UINTMAX", self.intmax_type().unsigned()),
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

fn predefine_mingw(macros: &mut Macros, gnu: bool) {
    macros.flags("_WIN32 _WIN64 __WIN32 __WIN32__ __WIN64 __WIN64__ __WINNT __WINNT__");
    macros.flags("__MINGW32__ __MINGW64__ __MSVCRT__ __SEH__");
    macros.flags_if(gnu, "WIN32 WIN64 WINNT");
    macros.define("__declspec(a)", "__attribute__((a))");
    for convention in ["cdecl", "stdcall", "fastcall", "thiscall", "pascal"] {
        for prefix in ["_", "__"] {
            macros.define(format_args!("{prefix}{convention}"), format_args!("__attribute__((__{convention}__))"));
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
    // The largest pair of doubles has fewer digits than the format's precision.
    let is_pair = format == FloatFormat::DoubleDouble;
    let normal_max = if is_pair { "8.98846567431157953864652595394501e+307" } else { limits.values[0] };
    for (what, value) in ["MAX", "MIN", "EPSILON", "DENORM_MIN", "NORM_MAX"]
        .into_iter()
        .zip(limits.values.into_iter().chain([normal_max]))
    {
        macros.define(format_args!("__{name}_{what}__"), format_args!("{value}{suffix}"));
    }
    for what in ["DENORM", "INFINITY", "QUIET_NAN"] {
        macros.define(format_args!("__{name}_HAS_{what}__"), 1);
    }
}
