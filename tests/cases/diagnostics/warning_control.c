// Options and pragmas decide which warnings are reported, and which are errors.
// flags: -Wno-multichar -Werror=pointer-sign -Wno-error=int-conversion
int quiet = 'ab';
unsigned *sign = (int *)0 + 1; // error: pointer_sign
int *integer = 1; // warning: int_conversion
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wint-conversion"
#pragma clang diagnostic warning "-Wmultichar"
int *ignored = 1;
int loud = 'ab'; // warning: multicharacter_constant
#pragma GCC diagnostic pop
int *restored = 1; // warning: int_conversion
