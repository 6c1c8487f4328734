// Every way of leaving the scope of a variable-length array gives its stack back.
#include "check.h"

enum { rounds = 4000 };
static volatile int bytes = 1 << 16;
static void touch(volatile char *p) { OPAQUE(p)[bytes - 1] = 1; }

int main(void) {
    int i;
    for (i = 0; i < rounds; i++) { char a[bytes]; touch(a); }
    for (i = 0; i < rounds; i++) { char a[bytes]; touch(a); if (bytes) continue; CHECK(0); }
    for (i = 0; i < rounds; i++)
        for (char a[bytes];;) { char b[bytes]; touch(a); touch(b); break; }
    for (i = 0; i < rounds; i++) {
        { char a[bytes]; { char b[bytes]; touch(a); touch(b); goto out; } }
    out:;
    }
    for (i = 0; i < rounds; i++) CHECK(({ char a[bytes]; touch(a); a[bytes - 1]; }));
    char kept[bytes];
    kept[0] = 42;
    i = 0;
again:
    {
        char renewed[bytes];
        touch(renewed);
        if (++i < rounds) goto again;
    }
    CHECK(OPAQUE(&kept[0])[0] == 42);
    return 0;
}
