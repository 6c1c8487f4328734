// Floating-point classification, quiet comparisons and mathematical builtins.
#include "check.h"
#include <float.h>
#include <math.h>

#define CHECK_CLASSES(type, smallest) do { \
    volatile type zero = -0.0, tiny = smallest / 2, one = 1, infinite = -INFINITY, nan = NAN; \
    CHECK(fpclassify(zero) == FP_ZERO && fpclassify(tiny) == FP_SUBNORMAL && fpclassify(one) == FP_NORMAL); \
    CHECK(fpclassify(infinite) == FP_INFINITE && fpclassify(nan) == FP_NAN && __builtin_isinf_sign(infinite) == -1); \
    CHECK(isnan(nan) && !isinf(nan) && !isfinite(nan) && isfinite(tiny) && !isnormal(tiny) && signbit(zero)); \
    CHECK(isunordered(one, nan) && !islessgreater(one, nan) && isless(infinite, 0) && isgreaterequal(zero, 0.0)); \
} while (0)

static union { double d; unsigned long long bits; } payload = {__builtin_nan("0x12")}, signaling = {__builtin_nans("1")};
static double folded = __builtin_copysign(__builtin_fabs(-2.0), -1.0), huge = __builtin_huge_val();

int main(void) {
    CHECK_CLASSES(float, FLT_MIN);
    CHECK_CLASSES(double, DBL_MIN);
    // IBM's pairs of doubles stop being normal well before they are subnormal.
#ifndef __LONG_DOUBLE_IBM128__
    CHECK_CLASSES(long double, LDBL_MIN);
#endif
    CHECK(payload.bits == 0x7ff8000000000012 && signaling.bits == 0x7ff0000000000001 && folded == -2 && huge > DBL_MAX);
    double x = OPAQUE(-2.5);
    CHECK(__builtin_floor(x) == -3 && __builtin_ceilf(x) == -2 && __builtin_round(x) == -3 && __builtin_rint(x) == -2);
    CHECK(__builtin_fmax(x, NAN) == x && __builtin_fmod(x, 2) == -0.5 && __builtin_sqrtl(x * x) == 2.5);
    CHECK(__builtin_powi(x, 2) == 6.25 && __builtin_ldexp(x, 2) == -10 && __builtin_fma(x, 2, 1) == -4);
    return 0;
}
