//! The functions whose calls LLVM makes up, replaces or removes once it knows their arguments.

const MEMORY_AND_STRINGS: &str = "bcmp bcopy bzero memccpy memchr memcmp memcpy memmove mempcpy memrchr memset stpcpy \
    stpncpy strcat strchr strcmp strcpy strcspn strdup strlcat strlcpy strlen strncat strncmp strncpy strndup strnlen \
    strpbrk strrchr strspn strstr wcslen";
const NUMBERS: &str = "atoi atol atoll strtol strtoll strtoul strtoull";
const OUTPUT: &str = "fprintf fputc fputs fwrite printf putchar puts snprintf sprintf vsnprintf vsprintf";
const ALLOCATION: &str = "calloc free malloc realloc";
/// Each also with the suffixes `f` and `l`.
const MATHEMATICS: &str = "ceil cos exp exp10 exp2 fabs floor fmax fmin fmod ldexp log log10 log2 nearbyint pow rint \
    round sin sincos sqrt tan trunc";
/// What code needs according to its shape: a stack protector, thread-local storage, a table of addresses.
const RUNTIME: &str = "__stack_chk_fail __stack_chk_fail_local __stack_chk_guard __tls_get_addr ___tls_get_addr \
    __tls_get_offset _GLOBAL_OFFSET_TABLE_ .TOC.";
/// The helpers for arithmetic are named after the modes of their operands, as `__udivti3` is.
const HELPER_ENDINGS: &str = "si2 si3 di2 di3 ti2 ti3 sf2 sf3 df2 df3 tf2 tf3 sc3 dc3 xc3 tc3";

pub fn is_known_to_llvm(name: &str) -> bool {
    let lists = |list: &str, name: &str| list.split(' ').any(|word| word == name);
    let name = unchecked(name).unwrap_or(name);
    let is_helper = name.starts_with("__") && HELPER_ENDINGS.split(' ').any(|ending| name.ends_with(ending));
    [MEMORY_AND_STRINGS, NUMBERS, OUTPUT, ALLOCATION, MATHEMATICS, RUNTIME].iter().any(|list| lists(list, name))
        || name.strip_suffix(['f', 'l']).is_some_and(|stem| lists(MATHEMATICS, stem))
        || name.starts_with("__aeabi_")
        || is_helper
}

/// The function that a fortified one guards: `strcpy` for `__strcpy_chk`.
pub fn unchecked(name: &str) -> Option<&str> {
    name.strip_prefix("__")?.strip_suffix("_chk")
}
