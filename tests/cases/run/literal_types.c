// The types and values of integer and floating constants.
#include "check.h"
#include <float.h>

#ifdef __LP64__
#define WIDE long
#else
#define WIDE long long
#endif

int main(void) {
    CHECK(HAS_TYPE(2147483647, int) && HAS_TYPE(2147483648, WIDE) && HAS_TYPE(-2147483648, WIDE));
    CHECK(HAS_TYPE(0x80000000, unsigned) && HAS_TYPE(020000000000, unsigned) && HAS_TYPE(0x100000000, WIDE));
    CHECK(HAS_TYPE(0x8000000000000000, unsigned WIDE) && HAS_TYPE(0x8000000000000000ll, unsigned long long));
    CHECK(HAS_TYPE(4294967296u, unsigned WIDE) && HAS_TYPE(1LLu, unsigned long long) && HAS_TYPE(1lU, unsigned long));
    CHECK(HAS_TYPE(0b10000000000000000000000000000000, unsigned));
    CHECK(HAS_TYPE(1.f, float) && HAS_TYPE(.1L, long double) && HAS_TYPE(0x1p0F, float) && HAS_TYPE(0x1f, int));
    CHECK(0x1.8p1 == 3 && 0x.4p-2 == 0.0625 && 09.5 == 9.5 && 08e1 == 80 && 0x1e1 == 481);
    CHECK(4.9406564584124654e-324 == 0x1p-1074 && 1.7976931348623157e308 == DBL_MAX);
    CHECK(9007199254740993.0 == 0x1p53 && 9007199254740993.000000000000000000001 == 0x1p53 + 2);
    // Rounding through double would land on a tie and give 1.
    CHECK(1.0000000596046447753906250000001f == 1 + FLT_EPSILON);
    CHECK((0.1L != 0.1) == (LDBL_MANT_DIG > DBL_MANT_DIG) && 1e4000L > DBL_MAX);
    return 0;
}
