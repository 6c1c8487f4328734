// Malformed directives.
// flags: -Wundef -Wunknown-pragmas
#inclde <stddef.h> // error: unknown_directive
#include stddef.h // error: header_name_expected
#error stop // error: error_directive
#warning careful // warning: warning_directive
#line ten // error: malformed_line_directive
#embed __FILE__ limit(-1) // error: malformed_embed
#endif // error: directive_without_if
#if 1 + // error: malformed_condition
#else
#else // error: directive_after_else
#endif 1 // warning: extra_tokens
#if 1 / 0 // error: condition_divides_by_zero
#elif VERSION(1) // error: undefined_function_like_macro
#elif __has_include // error: operand_expected
#elif UNDEFINED // warning: undefined_in_condition
#endif
#pragma message "note" // warning: pragma_message
#pragma nonsense // warning: unknown_pragma
#pragma pack(3) // warning: malformed_pragma
#pragma GCC diagnostic ignored "-Wnonsense" // warning: unknown_warning
#pragma GCC poison banned
int banned; // error: poisoned_identifier
