/* Strict C89: later keywords are identifiers, there are no line comments, and statements are not scopes. */
/* flags: -std=c89 */
#include "check.h"

#if defined __STDC_VERSION__ || !defined __STRICT_ANSI__ || defined linux
#error wrong predefined macros
#endif

enum { outer = 1 };

static int declared_in_condition(void) {
    if (sizeof(enum { outer = 5 }) == 0) return 0;
    return outer;
}

int main(void) {
    int inline = 1, restrict = 2, typeof = 3, asm = 4, bool = 5;
    int quotient = 8 //* a division, not a line comment */ 2
        ;
    CHECK(inline + restrict + typeof + asm + bool == 15);
    CHECK(quotient == 4);
    CHECK(declared_in_condition() == 5);
    CHECK(sizeof "??=" == 2 && "??("[0] == '[');
#ifdef __LP64__
    CHECK(HAS_TYPE(9223372036854775808, unsigned long));
#else
    CHECK(HAS_TYPE(2147483648, unsigned long));
#endif
    return 0;
}
