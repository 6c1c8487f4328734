// _Float16 and __float128, where the target has them.
// targets: x86_64 musl aarch64
#include "check.h"

static _Float16 tie = 2049.0f16, largest = 65504;
static _Float16 half_sum(_Float16 a, _Float16 b) { return a + b; }
#ifdef __SIZEOF_FLOAT128__
static __float128 third = 1.0q / 3;
static __float128 quad_product(__float128 a, int b) { return a * b; }
#endif

int main(void) {
    CHECK_CONSTANT(sizeof(_Float16) == 2 && __FLT16_MANT_DIG__ == 11);
    CHECK(tie == 2048 && OPAQUE(&half_sum)(tie, 3) == 2052 && __builtin_isinf(OPAQUE(&half_sum)(largest, largest)));
    CHECK(HAS_TYPE(tie + 1, _Float16) && HAS_TYPE(tie + 1.0f, float) && (float)OPAQUE(0x1p-24f16) == 0x1p-24f);
#ifdef __x86_64__
    // Without half-precision arithmetic, intermediate results are kept in float.
    CHECK((_Float16)(OPAQUE(tie) + OPAQUE(1.0f16) + OPAQUE(1.0f16)) == 2050);
#endif
#ifdef __SIZEOF_FLOAT128__
    CHECK_CONSTANT(sizeof(__float128) == 16);
    CHECK(OPAQUE(&quad_product)(third, 3) == 1 && third == OPAQUE(1.0q) / 3 && third != (__float128)(1.0L / 3));
    CHECK(OPAQUE(1.0q) + 0x1p-112q > 1 && OPAQUE(1.0q) + 0x1p-113q == 1 && (double)OPAQUE(third) == 1.0 / 3);
    CHECK((long)OPAQUE((__float128)0x7fffffffffffffff) == 0x7fffffffffffffff && HAS_TYPE(third + 1.0, __float128));
#endif
    return 0;
}
