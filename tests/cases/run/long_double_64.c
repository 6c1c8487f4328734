// flags: -mlong-double-64
// targets: x86_64
#include <float.h>
#include <stdarg.h>

#include "check.h"

static long double second(int count, ...) {
    va_list list;
    va_start(list, count);
    va_arg(list, long double);
    long double value = va_arg(list, long double);
    va_end(list);
    return value;
}

int main(void) {
    CHECK_CONSTANT(sizeof(long double) == 8 && LDBL_MANT_DIG == 53);
    CHECK(OPAQUE(1.0L) + DBL_EPSILON / 4 == 1);
    CHECK(second(2, 1.0L, 2.5L) == 2.5);
    _Complex long double i = OPAQUE(1.0iL);
    CHECK(i * i == -1);
}
