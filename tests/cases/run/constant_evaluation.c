// Constant expressions use the target's arithmetic and skip unevaluated operands.
#include "check.h"
#include <math.h>

static const int folded = 6;
static const struct { int a[2]; } table = {{3, 4}};
static int from_const = folded * 2, from_member = table.a[1], from_string = "abc"[1];
static float single = 16777216.0f + 1.0f + 1.0f;
static long double third = 1.0L / 3;
static double negative_zero = -0.0, infinity = 1.0 / 0.0, subnormal = 0x1p-1022 / 4;
static int unordered = NAN != NAN;
static char folded_bound[folded];

int main(void) {
    CHECK_CONSTANT(-1 > 0u && -1ll < 0u && (unsigned char)-1 == 255 && (signed char)384 == -128);
    CHECK_CONSTANT(-9 / 4 == -2 && -9 % 4 == -1 && 9 % -4 == 1 && -9 >> 1 == -5);
    CHECK_CONSTANT(0xffffffffu + 1 == 0 && ~0ull / 3 == 0x5555555555555555 && 0x80000001u << 1 == 2);
    CHECK_CONSTANT((1 || 1 / 0) && !(0 && 1 / 0) && (1 ? 2 : 1 / 0) == 2 && (1 ? -1 : 0u) > 0);
    CHECK_CONSTANT((int)2.9 == 2 && (_Bool)0.1 == 1 && (_Bool)256 == 1 && sizeof(char) - 2 > 0);
    CHECK_CONSTANT((1 | 2 ^ 3 & 4 == 4) == 3 && 1 << 2 + 1 == 8 && (3 > 2 == 1) == 1 && (0 ?: 4) == 4);
    CHECK(from_const == 12 && from_member == 4 && from_string == 'b' && sizeof folded_bound == 6);
    CHECK(single == 16777216.0f && (third != 1.0 / 3) == (sizeof third > 8));
    // The library that divides IBM's pairs of doubles does not round exactly.
#ifndef __LONG_DOUBLE_IBM128__
    CHECK(third == OPAQUE(1.0L) / 3);
#endif
    CHECK(signbit(negative_zero) && isinf(infinity) && subnormal == 0x1p-1024 && unordered);
    return 0;
}
