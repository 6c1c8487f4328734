// Library builtins need no declaration, and hints keep their operands' values and effects.
#include "check.h"

static char bound[__builtin_strlen("four")];
static int rintf(int n) { return n + 1; }

int main(void) {
    char text[16];
    CHECK(__builtin_memset(text, 0x100 + 'x', sizeof text) == text && text[15] == 'x');
    CHECK(__builtin_mempcpy(text, "abcdef", 7) == text + 7 && __builtin_memmove(text + 1, text, 4) == text + 1);
    CHECK(__builtin_strcmp(text, "aabcdf") == 0 && __builtin_strchr(text, 'c') == text + 3 && __builtin_strlen("a\0b") == 1);
    CHECK(__builtin_memcmp("\x80", "\x01", 1) > 0 && __builtin_strncmp("ab", "ac", 1) == 0 && sizeof bound == 4);
    CHECK(__builtin_snprintf(text, 3, "%d", 1234) == 4 && text[2] == 0 && __builtin_labs(OPAQUE(-__LONG_MAX__)) == __LONG_MAX__);
#ifdef __GLIBC__
    CHECK(__builtin___memcpy_chk(text, "zz", 3, __builtin_object_size(text, 0)) == text && text[1] == 'z');
#endif
    CHECK(rintf(1) == 2);
    int n = 5;
    CHECK(__builtin_expect(n++, 0) == 5 && HAS_TYPE(__builtin_expect(n, 0), long) && __builtin_expect_with_probability(n, 1, 0.5) == 6);
    char *p = text;
    __builtin_prefetch(p++, 1, 3);
    CHECK(__builtin_assume_aligned(p, 1) == text + 1);
    if (n != 6) __builtin_unreachable();
    if (OPAQUE(0)) __builtin_trap();
    return 0;
}
