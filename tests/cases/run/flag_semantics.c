// Flags that change what a program means.
// flags: -fwrapv -funsigned-char -fshort-enums -fno-strict-aliasing -DFROM_FLAG=3
#include "check.h"
#include <limits.h>

enum small { one = 1 };
__attribute__((noinline)) int grows(int n) { return n + 1 > n; }
__attribute__((noinline)) int overlaps(int *i, short *s) { *i = 0; *s = 1; return *i; }

int main(void) {
    int n;
    CHECK(!grows(OPAQUE(INT_MAX)) && overlaps(&n, OPAQUE((short *)&n)) == (IS_BIG_ENDIAN ? 0x10000 : 1));
    CHECK((char)OPAQUE(-1) == 255 && '\377' == 255 && CHAR_MIN == 0 && sizeof(enum small) == 1 && FROM_FLAG == 3);
    return 0;
}
