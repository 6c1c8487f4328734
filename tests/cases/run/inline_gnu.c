// GNU inline rules: plain inline is external, and extern inline may be defined again.
// flags: -std=gnu89
#include "check.h"

#ifndef __GNUC_GNU_INLINE__
#error GNU inline semantics expected
#endif

inline int plain(void) { return 1; }
extern inline int redefined(void) { return 2; }
int redefined(void) { return 3; }
extern __inline__ __attribute__((gnu_inline, always_inline)) int toupper(int c) { return -c; }

int main(void) {
    CHECK(OPAQUE(&plain)() == 1 && OPAQUE(&redefined)() == 3);
    CHECK(OPAQUE(&toupper)('a') == 'A');
    return 0;
}
