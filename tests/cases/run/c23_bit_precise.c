// _BitInt is not promoted, wraps at its own width and can be wider than a register pair.
// flags: -std=c23
#include "check.h"

// On some targets 128 bits are the most.
enum { width = __BITINT_MAXWIDTH__ < 200 ? 120 : 200 };
typedef unsigned _BitInt(width) wide;
static wide five = 5;
static wide multiply(wide a, wide b) { return a * b; }
static _BitInt(65) negate(_BitInt(65) n) { return -n; }

int main(void) {
    wide constant = (wide)1 << (width - 1) | five;
    unsigned _BitInt(3) small = OPAQUE(7);
    _BitInt(5) sign = OPAQUE(17);
    CHECK(small + small == 6 && small + 1 == 8 && ~small == 0 && ++small == 0 && sign == -15 && sign >> 1 == -8);
    CHECK(HAS_TYPE(small + sign, _BitInt(5)) && HAS_TYPE(-small, unsigned _BitInt(3)) && HAS_TYPE((_BitInt(32))1 + 1, int));
    CHECK(HAS_TYPE(3wb, _BitInt(3)) && HAS_TYPE(3uwb, unsigned _BitInt(2)) && HAS_TYPE(0wb, _BitInt(2)));
#ifdef __x86_64__
    CHECK_CONSTANT(sizeof(_BitInt(9)) == 2 && sizeof(_BitInt(65)) == 16 && sizeof(wide) == 32 && alignof(wide) == 8);
#endif
    CHECK(OPAQUE(&multiply)(constant, 2) == 10 && OPAQUE(constant) % 8 == 5 && OPAQUE(constant) / ((wide)1 << (width - 3)) == 4);
    CHECK(OPAQUE(&negate)(0xffffffffffffffffwb) == -18446744073709551615wb);
#ifdef __SIZEOF_INT128__
    CHECK((double)OPAQUE(constant) == (width == 200 ? 0x1p199 : 0x1p119));
#endif
    CHECK((wide)OPAQUE(-1) >> (width - 1) == 1 && 0x80000000000000000000000000000000uwb >> 127 == 1);
    struct { _BitInt(7) a : 4; unsigned _BitInt(70) b : 66; } fields = {-3, -1};
    CHECK(fields.a == -3 && fields.b >> 64 == 3);
}
