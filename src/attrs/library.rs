//! The C library functions that kilncc knows. Each can be called as `__builtin_NAME` with no declaration, and an
//! implicit declaration gives it its true type.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::builtins::FLOATS;
use super::properties::Flags;
use super::types::Type;

const NONE: Flags = Flags::empty();

/// Names, their signature as in `builtins`, what is known of them, and the header that declares them.
#[rustfmt::skip]
const FUNCTIONS: &[(&str, &str, Flags, &str)] = &[
    ("abort", "void", Flags::NORETURN, "stdlib.h"),
    ("exit _Exit", "void int", Flags::NORETURN, "stdlib.h"),
    ("_exit", "void int", Flags::NORETURN, "unistd.h"),
    ("malloc", "ptr size", NONE, "stdlib.h"),
    ("alloca", "ptr size", NONE, "alloca.h"),
    ("calloc aligned_alloc", "ptr size size", NONE, "stdlib.h"),
    ("realloc", "ptr ptr size", NONE, "stdlib.h"),
    ("free", "void ptr", NONE, "stdlib.h"),
    ("abs", "int int", Flags::CONST, "stdlib.h"),
    ("labs", "long long", Flags::CONST, "stdlib.h"),
    ("llabs", "llong llong", Flags::CONST, "stdlib.h"),
    ("strtod", "double cstr str*", NONE, "stdlib.h"),
    ("strtol", "long cstr str* int", NONE, "stdlib.h"),
    ("strtoul", "ulong cstr str* int", NONE, "stdlib.h"),
    ("memcpy memmove mempcpy", "ptr ptr cptr size", NONE, "string.h"),
    ("memccpy", "ptr ptr cptr int size", NONE, "string.h"),
    ("memset", "ptr ptr int size", NONE, "string.h"),
    ("memcmp", "int cptr cptr size", NONE, "string.h"),
    ("memchr", "ptr cptr int size", NONE, "string.h"),
    ("strlen", "size cstr", NONE, "string.h"),
    ("strnlen", "size cstr size", NONE, "string.h"),
    ("strcpy strcat stpcpy strtok", "str str cstr", NONE, "string.h"),
    ("strncpy strncat stpncpy", "str str cstr size", NONE, "string.h"),
    ("strcmp", "int cstr cstr", NONE, "string.h"),
    ("strncmp", "int cstr cstr size", NONE, "string.h"),
    ("strchr strrchr", "str cstr int", NONE, "string.h"),
    ("strstr strpbrk", "str cstr cstr", NONE, "string.h"),
    ("strspn strcspn", "size cstr cstr", NONE, "string.h"),
    ("strdup", "str cstr", NONE, "string.h"),
    ("strndup", "str cstr size", NONE, "string.h"),
    ("strerror", "str int", NONE, "string.h"),
    ("bcmp", "int cptr cptr size", NONE, "strings.h"),
    ("bcopy", "void cptr ptr size", NONE, "strings.h"),
    ("bzero", "void ptr size", NONE, "strings.h"),
    ("index rindex", "str cstr int", NONE, "strings.h"),
    ("strcasecmp", "int cstr cstr", NONE, "strings.h"),
    ("strncasecmp", "int cstr cstr size", NONE, "strings.h"),
    ("wcslen", "size cwstr", NONE, "wchar.h"),
    ("printf scanf", "int cstr ...", NONE, "stdio.h"),
    ("fprintf fscanf", "int ptr cstr ...", NONE, "stdio.h"),
    ("sprintf", "int str cstr ...", NONE, "stdio.h"),
    ("sscanf", "int cstr cstr ...", NONE, "stdio.h"),
    ("snprintf", "int str size cstr ...", NONE, "stdio.h"),
    ("vprintf", "int cstr va", NONE, "stdio.h"),
    ("vfprintf", "int ptr cstr va", NONE, "stdio.h"),
    ("vsprintf", "int str cstr va", NONE, "stdio.h"),
    ("vsnprintf", "int str size cstr va", NONE, "stdio.h"),
    ("puts", "int cstr", NONE, "stdio.h"),
    ("putchar", "int int", NONE, "stdio.h"),
    ("fputs", "int cstr ptr", NONE, "stdio.h"),
    ("fputc", "int int ptr", NONE, "stdio.h"),
    ("fwrite", "size cptr size size ptr", NONE, "stdio.h"),
    ("isalnum isalpha isblank iscntrl isdigit isgraph islower isprint", "int int", NONE, "ctype.h"),
    ("ispunct isspace isupper isxdigit tolower toupper", "int int", NONE, "ctype.h"),
    ("__clear_cache", "void ptr ptr", NONE, ""),
    ("__memcpy_chk __memmove_chk __mempcpy_chk", "ptr ptr cptr size size", NONE, ""),
    ("__memset_chk", "ptr ptr int size size", NONE, ""),
    ("__strcpy_chk __stpcpy_chk __strcat_chk", "str str cstr size", NONE, ""),
    ("__strncpy_chk __stpncpy_chk __strncat_chk", "str str cstr size size", NONE, ""),
    ("__printf_chk", "int int cstr ...", NONE, ""),
    ("__fprintf_chk", "int ptr int cstr ...", NONE, ""),
    ("__sprintf_chk", "int str int size cstr ...", NONE, ""),
    ("__snprintf_chk", "int str size int size cstr ...", NONE, ""),
    ("__vprintf_chk", "int int cstr va", NONE, ""),
    ("__vfprintf_chk", "int ptr int cstr va", NONE, ""),
    ("__vsprintf_chk", "int str int size cstr va", NONE, ""),
    ("__vsnprintf_chk", "int str size int size cstr va", NONE, ""),
    // From here on each name is a family, with the suffixes of the floating types.
    ("fabs ceil floor trunc round roundeven rint nearbyint", "T T", Flags::CONST, "math.h"),
    ("copysign fmin fmax", "T T T", Flags::CONST, "math.h"),
    ("sqrt cbrt exp exp2 exp10 expm1 log log2 log10 log1p logb sin cos tan", "T T", NONE, "math.h"),
    ("asin acos atan sinh cosh tanh asinh acosh atanh erf erfc tgamma", "T T", NONE, "math.h"),
    ("lgamma", "T T", NONE, "math.h"),
    ("pow fmod remainder atan2 hypot fdim nextafter", "T T T", NONE, "math.h"),
    ("fma", "T T T T", NONE, "math.h"),
    ("ldexp scalbn", "T T int", NONE, "math.h"),
    ("scalbln", "T T long", NONE, "math.h"),
    ("frexp", "T T int*", NONE, "math.h"),
    ("modf", "T T T*", NONE, "math.h"),
    ("remquo", "T T T int*", NONE, "math.h"),
    ("sincos", "void T T* T*", NONE, "math.h"),
    ("ilogb", "int T", NONE, "math.h"),
    ("lround lrint", "long T", NONE, "math.h"),
    ("llround llrint", "llong T", NONE, "math.h"),
    ("creal cimag", "T complex", Flags::CONST, "complex.h"),
    ("cabs carg", "T complex", NONE, "complex.h"),
    ("conj cproj", "complex complex", Flags::CONST, "complex.h"),
    ("csqrt cexp clog csin ccos ctan casin cacos catan csinh ccosh ctanh", "complex complex", NONE, "complex.h"),
    ("casinh cacosh catanh", "complex complex", NONE, "complex.h"),
    ("cpow", "complex complex complex", NONE, "complex.h"),
];

#[derive(Clone, Copy)]
pub struct Function {
    /// The name without its family's suffix.
    pub stem: &'static str,
    pub signature: &'static str,
    pub member: Type,
    pub flags: Flags,
    pub header: &'static str,
}

impl Function {
    /// Whether setting `errno` is all that it may do besides giving a result.
    pub fn only_sets_errno(&self) -> bool {
        self.member != Type::VOID && !self.signature.contains('*') && self.stem != "lgamma"
    }
}

pub fn find(name: &str) -> Option<Function> {
    static BY_STEM: LazyLock<FxHashMap<&str, Function>> = LazyLock::new(|| {
        let rows = FUNCTIONS.iter().flat_map(|&(stems, signature, flags, header)| {
            stems.split(' ').map(move |stem| (stem, Function { stem, signature, member: Type::VOID, flags, header }))
        });
        rows.collect()
    });
    FLOATS.iter().find_map(|&(suffix, member)| {
        let function = *BY_STEM.get(name.strip_suffix(suffix)?)?;
        let is_family = matches!(function.header, "math.h" | "complex.h");
        if is_family { Some(Function { member, ..function }) } else { suffix.is_empty().then_some(function) }
    })
}

/// Whether a function of this name returns twice, however it is declared.
pub fn returns_twice(name: &[u8]) -> bool {
    matches!(name, b"setjmp" | b"_setjmp" | b"sigsetjmp" | b"__sigsetjmp" | b"savectx" | b"vfork" | b"getcontext")
}
