// Bit-counting, swapping and rotating builtins, folded and at run time.
#include "check.h"

#ifdef __SIZEOF_INT128__
typedef unsigned __int128 widest;
#else
typedef unsigned long long widest;
#endif
enum { bits = 8 * sizeof(long) };

#define SAME(x) (x)
#define CHECK_BITS(check, value) \
    check(__builtin_clz(value(1)) == 31 && __builtin_clzl(value(1)) == bits - 1 && __builtin_ctzll(value(1ull << 40)) == 40); \
    check(__builtin_popcount(value(-1l)) == 32 && __builtin_popcountl(value(-1)) == bits && __builtin_parity(value(7)) == 1); \
    check(__builtin_ffs(value(0)) == 0 && __builtin_ffsll(value(1ll << 35)) == 36); \
    check(__builtin_clrsb(value(0)) == 31 && __builtin_clrsb(value(-1)) == 31 && __builtin_clrsbl(value(-256)) == bits - 9); \
    check(__builtin_bswap16(value(0x1280)) == 0x8012 && __builtin_bswap32(value(0x80)) == 0x80000000); \
    check(__builtin_bswap64(value(0x0102)) == 0x0201000000000000 && __builtin_bitreverse8(value(3)) == 0xc0); \
    check(__builtin_rotateleft32(value(0x80000001), 33) == 3 && __builtin_rotateright8(value(1), 1) == 128); \
    check(__builtin_clzg(value((unsigned char)1)) == 7 && __builtin_ctzg(value(0u), -5) == -5); \
    check(__builtin_popcountg(value(~(widest)0)) == 8 * sizeof(widest))

int main(void) {
    CHECK_BITS(CHECK_CONSTANT, SAME);
    CHECK_BITS(CHECK, OPAQUE);
    return 0;
}
