// flags: -ffast-math
// targets: x86_64 aarch64 armv7 riscv64 powerpc64le s390x
// Pragmas take back the liberties of -ffast-math within their scope, wherever that code is inlined.
#include <complex.h>

#include "check.h"

static double sum_error(double big, double small) {
#pragma clang fp reassociate(off)
    double sum = big + small;
    return small - (sum - big);
}

static double fifth(double x) {
#pragma clang fp reciprocal(off) reassociate(off)
    return x / 5;
}

static double product_error(double x) {
#pragma STDC FP_CONTRACT OFF
#pragma clang fp reassociate(off)
    return x * x - 1;
}

#pragma float_control(precise, on, push)
static int is_nan(double x) { return x != x; }
static double plus_zero(double x) { return x + 0; }
static int is_negative(double x) { return 1 / x < 0; }

static int is_huge(double complex a, double complex b) {
#pragma STDC CX_LIMITED_RANGE OFF
    return creal(a / b) == 1;
}

static int overflows(double complex a, double complex b) {
#pragma STDC CX_LIMITED_RANGE ON
    return is_nan(creal(a / b));
}

static void evaluation(float big, float one) {
    {
#pragma clang fp eval_method(double)
        static const float folded = 0x1p24f + 1.0f + 1.0f;
        float sum = big + one + one, updated = one;
        double wide = -(big + one);
        updated += big + one;
        CHECK(sum == 0x1p24f + 2 && folded == sum && updated == sum && wide == -0x1.000001p24);
        CHECK(big + one > big && (float)(big + one) == big && sizeof(big + one) == sizeof(float));
    }
    CHECK(big + one + one == big);
    CHECK(({ _Pragma("clang fp eval_method(double)") big + one + one; }) + one + one == 0x1p24f + 4);
}
#pragma float_control(pop)

int main(void) {
    CHECK(sum_error(OPAQUE(1e30), OPAQUE(1.0)) == 1);
    CHECK(fifth(OPAQUE(3.0)) == 0.6);
    CHECK(product_error(OPAQUE(1 + 0x1p-30)) == 0x1p-29);
    union { unsigned long long bits; double value; } volatile nan = {-1}, negative_zero = {1ull << 63};
    CHECK(is_nan(nan.value) && !is_negative(plus_zero(negative_zero.value)));
    double complex huge = OPAQUE(__builtin_complex(1e300, 1e300));
    CHECK(is_huge(huge, huge) && overflows(huge, huge));
    evaluation(OPAQUE(0x1p24f), OPAQUE(1.0f));
}
