// Compound assignment computes in the common type and evaluates its left side once.
#include "check.h"

static int calls, cells[2];
static int *cell(void) { calls++; return cells; }

int main(void) {
    int i = 7;
    unsigned char byte = 200;
    signed char small = -100;
    CHECK((i *= 0.5) == 3 && (i += -0.5) == 2);
    CHECK((byte += 100) == 44 && (byte /= -2) == 234 && (byte %= 300) == 234 && (byte >>= 9) == 0);
    CHECK((small /= 3u) == (signed char)(-100u / 3));
    i = -8;
    CHECK((i >>= 1u) == -4 && (i /= 0x100000001) == 0);
    small = 127;
    CHECK(++small == -128 && small-- == -128 && small == 127);
    CHECK((i = byte = 511) == 255);
    float f = 1;
    CHECK((f += 0x1.000001p-24) > 1);
    *cell() += 5;
    ++*cell();
    cell()[1]--;
    CHECK(calls == 3 && cells[0] == 6 && cells[1] == -1);
    int *p = cells + 1;
    p -= 1u;
    CHECK(*p++ == 6 && *(p += -1) == 6);
    return 0;
}
