// Checked arithmetic computes the exact result whatever the three types are.
// flags: -std=c23
#include "check.h"
#include <limits.h>
#include <stdckdint.h>

int main(void) {
    int i;
    unsigned u;
    signed char c;
    long l;
    unsigned long ul;
    __int128 wide;
    CHECK(ckd_add(&i, OPAQUE(INT_MAX), 1) && i == INT_MIN && !ckd_add(&u, OPAQUE(INT_MAX), 1) && u == 1u << 31);
    CHECK(ckd_sub(&u, OPAQUE(1u), 2u) && u == UINT_MAX && !ckd_sub(&i, OPAQUE(1u), 2u) && i == -1);
    CHECK(!ckd_mul(&c, OPAQUE(-16), 8ul) && c == -128 && ckd_mul(&c, OPAQUE(16), 8) && c == -128);
    CHECK(ckd_mul(&l, OPAQUE(LONG_MIN), -1) && !ckd_mul(&ul, OPAQUE(LONG_MIN), -1) && ul == 1ul << 63);
    CHECK(!ckd_add(&l, OPAQUE(ULONG_MAX), LONG_MIN) && l == LONG_MAX);
    CHECK(!__builtin_mul_overflow(OPAQUE(LONG_MIN), LONG_MIN, &wide) && wide == (__int128)1 << 126);
    CHECK(__builtin_mul_overflow(wide, 2, &wide) && __builtin_sadd_overflow(OPAQUE(INT_MIN), -1, &i));
    CHECK(__builtin_umull_overflow(OPAQUE(1ul << 32), 1ul << 32, &ul) && ul == 0);
    CHECK(__builtin_addcl(OPAQUE(ULONG_MAX), 0, 1, &ul) == 0 && ul == 1 && __builtin_subc(OPAQUE(0), 0, 1, &u) == UINT_MAX && u == 1);
}
