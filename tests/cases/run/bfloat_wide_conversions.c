// `__bf16` converts to and from the types beyond 64 bits, and rounds once.
#include "check.h"

#ifdef __x86_64__
// Before GCC 13, libgcc lacks this routine.
__bf16 __truncsfbf2(float real) {
    union { float real; unsigned bits; } wide = {real};
    union { unsigned short bits; __bf16 real; } narrow = {(wide.bits + 0x7fff + (wide.bits >> 16 & 1)) >> 16};
    return narrow.real;
}
#endif

int main(void) {
#if defined __x86_64__ || defined __aarch64__
    __bf16 real = OPAQUE(-1.5f);
    CHECK((long double)OPAQUE(real) == -1.5L);
    CHECK((__int128)OPAQUE(real) == -1);
    CHECK((_BitInt(120))OPAQUE(real) == -1);

    unsigned __int128 power = (unsigned __int128)1 << 100, half_way = power + (power >> 8);
    CHECK((float)(__bf16)OPAQUE(half_way) == 0x1p100f);
    CHECK((float)(__bf16)OPAQUE(half_way + 1) == 0x1.02p100f);
    CHECK((float)(__bf16)OPAQUE(-(__int128)half_way - 1) == -0x1.02p100f);
    CHECK((float)(__bf16)OPAQUE(-(_BitInt(120))half_way - 1) == -0x1.02p100f);
    CHECK((float)(__bf16)OPAQUE((__int128)0) == 0);
    CHECK((float)(__bf16)OPAQUE((__int128)-3) == -3);
    CHECK((float)(__bf16)OPAQUE(~(unsigned __int128)0) == __builtin_inff());
#endif
    return 0;
}
