// Checked arithmetic computes the exact result whatever the three types are.
// flags: -std=c23
#include "check.h"
#include <limits.h>
#include <stdckdint.h>

int main(void) {
    int i;
    unsigned u;
    signed char c;
    long long l;
    unsigned long long ul;
    CHECK(ckd_add(&i, OPAQUE(INT_MAX), 1) && i == INT_MIN && !ckd_add(&u, OPAQUE(INT_MAX), 1) && u == 1u << 31);
    CHECK(ckd_sub(&u, OPAQUE(1u), 2u) && u == UINT_MAX && !ckd_sub(&i, OPAQUE(1u), 2u) && i == -1);
    CHECK(!ckd_mul(&c, OPAQUE(-16), 8ull) && c == -128 && ckd_mul(&c, OPAQUE(16), 8) && c == -128);
    CHECK(ckd_mul(&l, OPAQUE(LLONG_MIN), -1) && !ckd_mul(&ul, OPAQUE(LLONG_MIN), -1) && ul == 1ull << 63);
    CHECK(!ckd_add(&l, OPAQUE(ULLONG_MAX), LLONG_MIN) && l == LLONG_MAX);
#ifdef __SIZEOF_INT128__
    __int128 wide;
    CHECK(!__builtin_mul_overflow(OPAQUE(LLONG_MIN), LLONG_MIN, &wide) && wide == (__int128)1 << 126);
    CHECK(__builtin_mul_overflow(wide, 2, &wide));
#endif
    CHECK(__builtin_sadd_overflow(OPAQUE(INT_MIN), -1, &i));
    unsigned long word;
    CHECK(__builtin_umull_overflow(OPAQUE(ULONG_MAX), 2, &word) && __builtin_addcl(OPAQUE(ULONG_MAX), 0, 1, &word) == 0 && word == 1);
    CHECK(__builtin_umulll_overflow(OPAQUE(1ull << 32), 1ull << 32, &ul) && ul == 0);
    CHECK(__builtin_addcll(OPAQUE(ULLONG_MAX), 0, 1, &ul) == 0 && ul == 1 && __builtin_subc(OPAQUE(0), 0, 1, &u) == UINT_MAX && u == 1);
}
