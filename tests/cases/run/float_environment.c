// targets: x86_64 i686 aarch64 armv7 riscv64 powerpc64le s390x
// Under FENV_ACCESS, each operation rounds as the environment says and raises what it should, constant or not.
#include <complex.h>
#include <fenv.h>
#include <math.h>

#include "check.h"

#pragma STDC FENV_ACCESS ON

#define RAISES(flags, ...) \
    do { \
        feclearexcept(FE_ALL_EXCEPT); \
        (void)(__VA_ARGS__); \
        CHECK(fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW) == (flags)); \
    } while (0)

static double quotient(double a, double b) { return a / b; }

static void rounding(void) {
    static const double at_translation = 1.0 / 3;
    fesetround(FE_UPWARD);
    double third = OPAQUE(1.0) / 3;
    CHECK(third > at_translation);

    const double named = 1.0 / 3;
    double small[1] = {1.0 / 3}, large[8] = {1.0 / 3, 1, 2, 3, 4, 5, 6, 7};
    const struct { double x; } record = {1.0 / 3};
    CHECK(named == third && small[0] == third && large[0] == third && record.x == third);
    CHECK((double){1.0 / 3} == third && quotient(1, 3) == third && (1 ? 1.0 / 3 : 0) == third);

    float narrowed = 0.7, converted = 16777217;
    CHECK(narrowed == (float)OPAQUE(0.7) && narrowed > 0.7 && converted == 16777218);
    CHECK(1.0 + 0x1p-60 > 1.0 && (int)((0x1p60 + 1) - 0x1p60) == 256);
    CHECK(isgreater(1.0 + 0x1p-60, 1.0) && fabs(1.0 / 3) == third);
    CHECK(creal((1.0 + 1.0 * I) / 3) == third && creal((1 + 0.0 * I) / (3 + 0.0 * I)) == third);
    CHECK(rint(0.25) == 1 && nearbyint(0.25) == 1 && lrint(0.25) == 1 && fma(1, 1, 0x1p-60) > 1);
    double root = sqrt(2);

    fesetround(FE_DOWNWARD);
    double one = 1;
    CHECK(quotient(1, 3) < third && sqrt(2) < root && rint(0.25) == 0 && lrint(0.25) == 0);
    CHECK(signbit(1.0 - 1.0) && signbit(one - one) && signbit(0.0 + -0.0));
    fesetround(FE_TONEAREST);
}

static void exceptions(void) {
    double nan = OPAQUE(NAN);
    RAISES(FE_INVALID, OPAQUE(nan < 1));
    RAISES(FE_INVALID, OPAQUE(1 >= nan));
    RAISES(FE_INVALID, OPAQUE(NAN > 1));
    RAISES(0, nan == 1 || nan != 1);
    RAISES(0, isless(nan, 1) || islessgreater(nan, 1) || isinf(nan) || !nan);
    RAISES(FE_DIVBYZERO, 1.0 / 0.0);
    RAISES(FE_DIVBYZERO, quotient(1, 0));
    RAISES(FE_INVALID, INFINITY - INFINITY);
    RAISES(FE_OVERFLOW, (float)1e300);
    RAISES(FE_INVALID, sqrt(-1));
    RAISES(FE_DIVBYZERO, log(0));
    RAISES(0, OPAQUE(0) ? 1.0 / 0.0 > 0 : 1);
    RAISES(0, OPAQUE(0) ? OPAQUE(1.0) / 0 : 1);
    RAISES(0, (unsigned long long)OPAQUE(1e19));
}

int undefined_function(void);

int main(void) {
    rounding();
    exceptions();
    // What is exact is still constant.
    if (2.0 * 0.5 > 1) undefined_function();
    CHECK(__builtin_constant_p(1.0 / 4) && __builtin_classify_type(1.0 / 3) == 8);
}
