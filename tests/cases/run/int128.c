// 128-bit arithmetic, conversions and arguments.
// targets: x86_64 musl aarch64 riscv64 powerpc64le s390x
#include "check.h"

typedef unsigned __int128 u128;
static u128 square = (u128)~0ul * ~0ul;
static __int128_t after_five(int a, int b, int c, int d, int e, __int128 wide, int f) { return wide + f; }

int main(void) {
    u128 max = OPAQUE(~0ul);
    __int128 negative = -((__int128)OPAQUE(1) << 100) - 7;
    CHECK(max * max == square && square >> 64 == ~0ul - 1 && square / max == max && (square + 5) % max == 5);
    CHECK(negative >> 100 == -2 && negative / ((__int128)1 << 100) == -1 && negative % 16 == -7);
    CHECK(negative < 0ul && negative > max && (__uint128_t)OPAQUE(-1) >> 127 == 1);
    CHECK((double)negative == -0x1p100 && (u128)OPAQUE(0x1p127) == (u128)1 << 127 && (long double)max == 0x1p64L - 1);
    CHECK(OPAQUE(&after_five)(0, 0, 0, 0, 0, negative, 7) == -((__int128)1 << 100));
    struct { char c; __int128 bits : 100; } field = {1, -2};
    CHECK(OPAQUE(&field)->bits == -2 && sizeof field == 16);
#ifndef __s390x__
    CHECK_CONSTANT(_Alignof(u128) == 16);
#endif
    return 0;
}
