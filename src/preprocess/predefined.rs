//! The predefined macros that describe the compiler and the language.

use crate::dialect::Dialect;
use crate::target::{Macros, Target};

pub fn predefined_macros(dialect: &Dialect, target: &Target) -> Macros {
    let mut macros = Macros(String::with_capacity(16 << 10));
    macros.flags("__kilncc__ __clang__ __llvm__ __STDC__ __STDC_UTF_16__ __STDC_UTF_32__ __PRAGMA_REDEFINE_EXTNAME");
    let version = env!("CARGO_PKG_VERSION");
    macros.define("__VERSION__", format_args!("\"kilncc {version}, compatible with Clang 22.1.0\""));
    macros.define("__clang_version__", format_args!("\"22.1.0 (kilncc {version})\""));
    let numbers = [
        ("__clang_major__", 22),
        ("__clang_minor__", 1),
        ("__clang_patchlevel__", 0),
        ("__GNUC__", 4),
        ("__GNUC_MINOR__", 2),
        ("__GNUC_PATCHLEVEL__", 1),
        ("__GXX_ABI_VERSION", 1002),
        ("__STDC_HOSTED__", dialect.hosted.into()),
        ("__STDC_EMBED_NOT_FOUND__", 0),
        ("__STDC_EMBED_FOUND__", 1),
        ("__STDC_EMBED_EMPTY__", 2),
    ];
    numbers.into_iter().for_each(|(name, value)| macros.define(name, value));
    for (value, order) in ["RELAXED", "CONSUME", "ACQUIRE", "RELEASE", "ACQ_REL", "SEQ_CST"].into_iter().enumerate() {
        macros.define(format_args!("__ATOMIC_{order}"), value);
    }
    let classes = [
        "SNAN",
        "QNAN",
        "NEGINF",
        "NEGNORMAL",
        "NEGSUBNORMAL",
        "NEGZERO",
        "POSZERO",
        "POSSUBNORMAL",
        "POSNORMAL",
        "POSINF",
    ];
    for (bit, class) in classes.into_iter().enumerate() {
        macros.define(format_args!("__FPCLASS_{class}"), format_args!("{:#06x}", 1 << bit));
    }
    macros.define("__clang_literal_encoding__", "\"UTF-8\"");
    macros
        .define("__clang_wide_literal_encoding__", format_args!("\"UTF-{}\"", target.int_size(target.wchar_type) * 8));
    macros.flags(if dialect.has_gnu89_inline() { "__GNUC_GNU_INLINE__" } else { "__GNUC_STDC_INLINE__" });
    if dialect.assembly {
        macros.flags("__ASSEMBLER__");
    } else if let Some(version) = dialect.version() {
        macros.define("__STDC_VERSION__", format_args!("{version}L"));
    }
    if !dialect.gnu {
        macros.flags("__STRICT_ANSI__");
    }
    if dialect.c23() {
        macros.define("__CHAR8_TYPE__", "unsigned char");
    }
    if !dialect.math_errno {
        macros.flags("__NO_MATH_ERRNO__");
    }
    if dialect.exceptions {
        macros.flags("__EXCEPTIONS");
    }
    target.predefine(&mut macros, dialect.gnu);
    macros
}
