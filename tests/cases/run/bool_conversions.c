// Conversion to _Bool compares with zero instead of truncating.
#include "check.h"

static _Bool from_long(long long n) { return n; }
static int target;
static _Bool from_address = &target, from_fraction = 0.25, from_wide = 1ull << 40;

int main(void) {
    CHECK(from_long(OPAQUE(1ll << 32)) == 1 && from_address + from_fraction + from_wide == 3);
    CHECK((_Bool)OPAQUE(0.1) && !(_Bool)OPAQUE(-0.0) && (_Bool)OPAQUE(__builtin_nan("")));
    CHECK(!OPAQUE(__builtin_nan("")) == 0);
#ifdef __SIZEOF_INT128__
    CHECK((_Bool)OPAQUE((__int128)1 << 100));
#endif
    _Bool b = 0;
    CHECK(b-- == 0 && b == 1 && --b == 0);
    CHECK(++b == 1 && b++ == 1 && b == 1);
    CHECK((b += 1) == 1 && (b <<= 8) == 1 && (b *= 0.5) == 1 && (b &= 2) == 0);
    struct { _Bool flag : 1; } s = {2};
    CHECK(s.flag == 1 && ~s.flag == -2 && (s.flag = 4) == 1 && ++s.flag == 1 && (double)s.flag == 1);
    return 0;
}
