// C99: statements are scopes, declarations mix with code, and main returns 0 by itself.
// flags: -std=c99 -pedantic-errors
#include "check.h"
#include <string.h>

enum { outer = 1, };

static int last(const int values[static const restrict 3]) { return values[2]; }
static const char *own_name(void) { return __func__; }

int main(void) {
    CHECK(__STDC_VERSION__ == 199901L);
    if (sizeof(enum { outer = 5 })) CHECK(outer == 5);
    CHECK(outer == 1);
    int i = 40, sum = 0;
    for (int i = 0, step = 2; i < 6; i += step) {
        int i = 10;
        sum += i;
    }
    CHECK(i == 40 && sum == 30);
    int typeof = 1, asm = 2, u8 = 3;
    CHECK(last((int[]){typeof, asm, u8}) == 3);
    CHECK(strcmp(own_name(), "own_name") == 0 && sizeof __func__ == 5);
    CHECK(-7 / 2 == -3 && -7 % 2 == -1);
}
