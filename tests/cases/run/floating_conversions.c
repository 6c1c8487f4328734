// Conversions to and from floating types, signed zeros and unordered comparisons.
#include "check.h"
#include <float.h>
#include <math.h>

int main(void) {
    CHECK((double)OPAQUE(~0ull) == 0x1p64 && (long double)OPAQUE(~0ull) == 0x1p64L - 1);
    // QEMU 7 rounds twice in PowerPC's instruction for this.
#ifndef __powerpc__
    CHECK((float)OPAQUE(0x8000008000000001ull) == 0x1.000002p63f);
#endif
    CHECK((float)0x8000008000000001ull == 0x1.000002p63f);
    CHECK((unsigned long long)OPAQUE(0x1.8p63) == 0xc000000000000000 && (unsigned)OPAQUE(4e9f) == 4000000000);
    CHECK((int)OPAQUE(-2.99) == -2 && (unsigned)OPAQUE(-0.99) == 0 && (short)OPAQUE(-7.5L) == -7);
#if FLT_EVAL_METHOD == 0
    CHECK(OPAQUE(16777217) == 16777216.0f && OPAQUE(16777217) != 16777216.0);
#endif
    CHECK(HAS_TYPE(1ull + 1.0f, float) && HAS_TYPE(1.0f + 1.0, double));
    double zero = OPAQUE(0.0), nan = zero / zero;
    CHECK(signbit(-zero) && !signbit(0 - zero) && !signbit(-zero + 0) && 1 / -zero == -INFINITY);
    CHECK(nan != nan && !(nan == nan) && !(nan < 1) && !(nan >= 1) && (nan ? 1 : 0));
    CHECK(OPAQUE(1.0L) + LDBL_EPSILON > 1 && OPAQUE(1.0L) + LDBL_EPSILON / 2 == 1);
#if FLT_EVAL_METHOD == 0
    float f = OPAQUE(16777216.0f);
    CHECK(f++ == 16777216.0f && f == 16777216.0f);
#endif
    return 0;
}
