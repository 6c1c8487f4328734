// Cleanup functions run in reverse order on every exit, after the result is computed.
#include "check.h"
#include <string.h>

#define GUARD(name, letter) __attribute__((cleanup(record))) char name = letter
#define TRAIL_IS(text) (trail[length] = 0, length = 0, strcmp(trail, text) == 0)

static char trail[32];
static int length;
static void record(char *letter) { trail[length++] = *letter; *letter = 0; }

static int returns(int early) {
    GUARD(a, 'a');
    if (early) return a;
    GUARD(b, 'b');
    return b;
}

int main(void) {
    CHECK(returns(1) == 'a' && TRAIL_IS("a") && returns(0) == 'b' && TRAIL_IS("ba"));
    for (GUARD(i, '0');; i++) {
        GUARD(body, 'x');
        if (i == '0') continue;
        switch (i) { case '1': { GUARD(arm, 's'); break; } }
        if (i == '2') break;
    }
    CHECK(TRAIL_IS("xsxx2"));
    { GUARD(a, 'a'); { GUARD(b, 'b'); goto middle; } middle: trail[length++] = '-'; goto out; }
out:
    CHECK(TRAIL_IS("b-a") && ({ GUARD(v, 'v'); v; }) == 'v' && TRAIL_IS("v"));
    {
    again:;
        GUARD(r, 'r');
        if (length < 2) goto again;
    }
    CHECK(TRAIL_IS("rrr"));
    return 0;
}
