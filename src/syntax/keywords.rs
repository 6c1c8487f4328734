//! Every keyword, its spellings, and the dialects that have them.

use super::ast::*;
use super::terminals::Terminal::{self, Basic as Type, Qualifier as Qualify, Storage as Store};
use crate::dialect::Dialect;

/// A spelling is a keyword in every dialect, unless a prefix says otherwise: `99:` from C99 on, `23:` from C23 on,
/// and `gnu:` with GNU keywords.
const KEYWORDS: &[(&str, Terminal)] = &[
    ("typedef", Store(Storage::Typedef)),
    ("extern", Store(Storage::Extern)),
    ("static", Store(Storage::Static)),
    ("auto", Store(Storage::Auto)),
    ("register", Store(Storage::Register)),
    ("_Thread_local __thread 23:thread_local", Store(Storage::ThreadLocal)),
    ("23:constexpr", Store(Storage::Constexpr)),
    ("const __const __const__", Qualify(Qualifier::Const)),
    ("volatile __volatile __volatile__", Qualify(Qualifier::Volatile)),
    ("99:restrict __restrict __restrict__", Qualify(Qualifier::Restrict)),
    ("_Atomic", Qualify(Qualifier::Atomic)),
    ("_Nonnull", Qualify(Qualifier::Nonnull)),
    ("_Nullable _Null_unspecified", Qualify(Qualifier::Nullability)),
    ("99:inline gnu:inline __inline __inline__", Terminal::FunctionSpecifier(FunctionSpecifier::Inline)),
    ("_Noreturn", Terminal::FunctionSpecifier(FunctionSpecifier::Noreturn)),
    ("void", Type(Basic::Void)),
    ("_Bool 23:bool", Type(Basic::Bool)),
    ("char", Type(Basic::Char)),
    ("short", Type(Basic::Short)),
    ("int", Type(Basic::Int)),
    ("long", Type(Basic::Long)),
    ("__int128", Type(Basic::Int128)),
    ("signed __signed __signed__", Type(Basic::Signed)),
    ("unsigned", Type(Basic::Unsigned)),
    ("float", Type(Basic::Float)),
    ("double", Type(Basic::Double)),
    ("_Float16 __fp16", Type(Basic::Float16)),
    ("__bf16", Type(Basic::BFloat16)),
    ("__float128", Type(Basic::Float128)),
    ("_Complex __complex __complex__", Type(Basic::Complex)),
    ("__auto_type", Type(Basic::AutoType)),
    ("_BitInt _ExtInt", Terminal::BitInt),
    ("struct", Terminal::Record(RecordKind::Struct)),
    ("union", Terminal::Record(RecordKind::Union)),
    ("enum", Terminal::Enum),
    ("23:typeof gnu:typeof __typeof __typeof__", Terminal::Typeof(false)),
    ("23:typeof_unqual __typeof_unqual __typeof_unqual__", Terminal::Typeof(true)),
    ("_Alignas 23:alignas", Terminal::Alignas),
    ("sizeof", Terminal::Measure(Measure::Size)),
    ("_Alignof 23:alignof", Terminal::Measure(Measure::Alignment)),
    ("__alignof __alignof__", Terminal::Measure(Measure::PreferredAlignment)),
    ("_Countof", Terminal::Measure(Measure::Count)),
    ("__real __real__", Terminal::Prefix(UnaryOp::Real)),
    ("__imag __imag__", Terminal::Prefix(UnaryOp::Imaginary)),
    ("23:true", Terminal::Constant(Constant::Bool(true))),
    ("23:false", Terminal::Constant(Constant::Bool(false))),
    ("23:nullptr", Terminal::Constant(Constant::Null)),
    ("if", Terminal::If),
    ("else", Terminal::Else),
    ("switch", Terminal::Switch),
    ("case", Terminal::Case),
    ("default", Terminal::Default),
    ("while", Terminal::While),
    ("do", Terminal::Do),
    ("for", Terminal::For),
    ("goto", Terminal::Goto),
    ("continue", Terminal::Continue),
    ("break", Terminal::Break),
    ("return", Terminal::Return),
    ("gnu:asm __asm __asm__", Terminal::Asm),
    ("_Generic", Terminal::Generic),
    ("_Static_assert 23:static_assert", Terminal::StaticAssert),
    ("__attribute __attribute__", Terminal::Attribute),
    ("__cdecl __stdcall __fastcall __thiscall", Terminal::Ignored),
    ("__extension__", Terminal::Extension),
    ("__label__", Terminal::Label),
    ("__builtin_offsetof", Terminal::Offsetof),
];

pub fn keywords(dialect: &Dialect) -> impl Iterator<Item = (&'static str, Terminal)> {
    let available = |spelling: &'static str| match spelling.split_once(':') {
        Some(("99", word)) => dialect.c99().then_some(word),
        Some(("23", word)) => dialect.c23().then_some(word),
        Some((_, word)) => dialect.has_gnu_keywords().then_some(word),
        None => Some(spelling),
    };
    KEYWORDS.iter().flat_map(move |&(spellings, terminal)| {
        spellings.split(' ').filter_map(available).map(move |word| (word, terminal))
    })
}

pub fn is_keyword(name: &str, dialect: &Dialect) -> bool {
    keywords(dialect).any(|(word, _)| word == name)
}
