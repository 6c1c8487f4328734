// Malformed definitions and calls of macros.
#define 1 // error: macro_name_expected
#define defined // error: reserved_macro_name
#define A(a b) // error: malformed_macro_parameters
#define B(a, a) // error: duplicate_macro_parameter
#define C(a) #b // error: hash_without_parameter
#define D(a) a## // error: paste_at_edge
#define E(...) __VA_OPT__ // error: malformed_va_opt
#define JOIN(a, b) a##b
int few = JOIN(1); // error: macro_argument_count
int sign = JOIN(+, -) 1; // error: invalid_paste
#define JOIN(a, b) b##a // warning: macro_redefined
#define __LINE__ 1 // warning: builtin_macro_redefined
