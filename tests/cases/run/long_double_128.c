// flags: -mlong-double-128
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
    CHECK_CONSTANT(sizeof(long double) == 16 && LDBL_MANT_DIG == 113);
    CHECK(OPAQUE(1.0L) + 0x1p-100L > 1);
    CHECK(second(2, 1.0L, 2.5L) == 2.5);
    _Complex long double i = OPAQUE(1.0iL);
    CHECK(i * i == -1);
}
