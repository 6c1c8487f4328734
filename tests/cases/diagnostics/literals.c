// Malformed constants and string literals.
// flags: -std=c23
int octal = 09; // error: invalid_digit
int suffix = 1uu; // error: invalid_suffix
int separator = 0x'1; // error: misplaced_digit_separator
int large = 18446744073709551616; // error: integer_too_large
double exponent = 1e+; // error: malformed_float
int empty = ''; // error: empty_character
int wide = u'\U00010000'; // error: character_too_wide
int digits = '\x'; // error: escape_without_digits
int range = '\x100'; // error: escape_out_of_range
char *surrogate = "\ud800"; // error: invalid_universal_character
void *mixed = u"a" U"b"; // error: mixed_string_prefixes
int label __asm__(L"wide"); // error: narrow_string_expected
char *escape = "\q"; // warning: unknown_escape
int several = 'ab'; // warning: multicharacter_constant
unsigned long top = 18446744073709551615; // warning: implicitly_unsigned
float huge = 1e100f; // warning: float_out_of_range
char *open = "abc; // error: unterminated_literal
;
