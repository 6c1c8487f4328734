// targets: x86_64 i686 aarch64 armv7 riscv64 powerpc64le
// FENV_ROUND gives a direction to the constants, operators and library calls of its scope, and to nothing else.
#define _GNU_SOURCE
#include <fenv.h>
#include <float.h>
#include <math.h>

#include "check.h"

static const double nearest_third = 1.0 / 3, nearest_tenth = 0.1;

#pragma STDC FENV_ROUND FE_UPWARD
static const double upper_third = 1.0 / 3;
static const float upper_odd = 16777217;
#pragma STDC FENV_ROUND FE_DOWNWARD
static const double lower_tenth = 0.1;
#pragma STDC FENV_ROUND FE_DYNAMIC

__attribute__((noinline)) static double plain_quotient(double a, double b) { return a / b; }

static double upper_quotient(double a, double b) {
#pragma STDC FENV_ROUND FE_UPWARD
    CHECK(fegetround() == FE_TONEAREST && OPAQUE(plain_quotient(a, b)) == nearest_third);
    CHECK(rint(OPAQUE(0.25)) == 1 && lrint(0.25) == 1 && (float)OPAQUE(16777217) == 16777218);
    CHECK(strtof("0.7", 0) > 0.7);
#ifndef __LONG_DOUBLE_IBM128__
    CHECK(LDBL_MANT_DIG == DBL_MANT_DIG || OPAQUE(1.0L) + 0x1p-200L > 1);
#endif
    return a / b;
}

static const float largest = FLT_MAX;
static const double least = DBL_TRUE_MIN, epsilon = DBL_EPSILON;

static void limits_are_exact(void) {
    {
#pragma STDC FENV_ROUND FE_UPWARD
        CHECK(FLT_MAX == largest && DBL_EPSILON == epsilon);
    }
#pragma STDC FENV_ROUND FE_DOWNWARD
    CHECK(DBL_TRUE_MIN == least);
}

#ifdef __GLIBC__
static float upper_sum(double a, double b) {
#pragma STDC FENV_ROUND FE_UPWARD
    return fadd(a, b);
}
#endif

int main(void) {
    limits_are_exact();
#ifdef __GLIBC__
    CHECK(upper_sum(1, 0x1p-40) > 1);
#endif
    CHECK(upper_third == nextafter(nearest_third, 1) && upper_odd == 16777218);
    CHECK(lower_tenth == nextafter(nearest_tenth, 0) && 0.1 == nearest_tenth);
    CHECK(upper_quotient(OPAQUE(1.0), 3) == upper_third);
    CHECK(fegetround() == FE_TONEAREST && OPAQUE(OPAQUE(1.0) / 3) == nearest_third);
}
