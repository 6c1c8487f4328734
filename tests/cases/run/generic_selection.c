// Generic selection converts its operand, evaluates one arm and keeps that arm's value category.
#include "check.h"
#include <tgmath.h>

#define KIND(x) _Generic(x, char: 1, signed char: 2, long: 3, long long: 4, char *: 5, const char *: 6, \
                         int (*)(void): 7, int (*)[2]: 8, const int: 9, default: 0)

int main(void) {
    const char c = 0;
    _Atomic long atomic = 0;
    int pair[2] = {0, 0};
    CHECK_CONSTANT(KIND(c) == 1 && KIND((signed char)0) == 2 && KIND(atomic) == 3 && KIND(0ll) == 4);
    CHECK_CONSTANT(KIND("a") == 5 && KIND(&c) == 6 && KIND(main) == 7 && KIND(&pair) == 8);
    CHECK_CONSTANT(KIND('a') == 0 && KIND((const int)0) == 0);
    _Generic(pair[0]++, default: pair[0]++, int: pair[1]) = 5;
    CHECK(pair[0] == 0 && pair[1] == 5 && sizeof _Generic(0, int: pair) == 8);
    CHECK(_Generic(0, int: abs, long: labs)(-3) == 3);
    CHECK(HAS_TYPE(sqrt(4.0f), float) && HAS_TYPE(sqrt(4), double) && HAS_TYPE(pow(2.0f, 2.0L), long double));
    CHECK(HAS_TYPE(pow(2.0f, 2), double) && HAS_TYPE(fabs(I), float) && HAS_TYPE(exp(I), float complex));
    CHECK(sqrt(OPAQUE(-4.0) + 0 * I) == 2 * I && fabs(OPAQUE(-2.5L)) == 2.5 && lround(2.5f) == 3);
    return 0;
}
