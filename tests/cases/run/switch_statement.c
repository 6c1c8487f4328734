// Case labels in nested statements, case conversion, and GNU case ranges.
#include "check.h"

static int nested(int n) {
    int total = 0;
    switch (n) {
        int skipped;
        total = 1000;
    default:
        total += 100;
    case 0:
        for (skipped = 0; total < 3; total++) {
            if (0) { case 1: total += 20; break; }
        }
        break;
    case 2:
        switch (n) case 2: total = 7;
        __attribute__((fallthrough));
    case 3:
        total++;
    }
    return total;
}

static int ranges(long long n) {
    switch (n) {
    case -5 ... 5: return 1;
    case 'a' ... 'z': return 2;
    case 1ll << 32 ... 1ll << 62: return 3;
    case 9 ... 8: return 4;
    }
    return 0;
}

int main(void) {
    CHECK(nested(0) == 3 && nested(1) == 20 && nested(2) == 8 && nested(3) == 1 && nested(9) == 100);
    CHECK(ranges(-5) == 1 && ranges(6) == 0 && ranges('z') == 2 && ranges(1ll << 40) == 3 && ranges(9) == 0);
    switch (OPAQUE((unsigned char)255)) { case -1: CHECK(0); case 255: break; default: CHECK(0); }
    switch (OPAQUE(~0u)) { case -1: break; default: CHECK(0); }
    switch (OPAQUE(0x80000000u)) { case 1 ... 0xfffffffe: break; default: CHECK(0); }
#ifdef __SIZEOF_INT128__
    switch (OPAQUE((__int128)1 << 64)) { case 0: CHECK(0); case (__int128)1 << 64: break; default: CHECK(0); }
#endif
    int visits = 0;
    for (int i = 0; i < 4; i++) {
        switch (i) { case 1: continue; case 2: break; }
        visits++;
    }
    switch (visits++) {}
    CHECK(visits == 4);
    return 0;
}
