// flags: -fexcess-precision=standard
// targets: i686
// Operations have the x87's precision, and casts, assignments and returns take it away.
#include "check.h"

static double sum(double a, double b) { return a + b; }

int main(void) {
    double big = OPAQUE(0x1p53), one = OPAQUE(1.0), stored = big + one;
    CHECK(big + one > big && stored == big && (double)(big + one) == big && sum(big, one) == big);
    float narrow = OPAQUE(16777217);
    CHECK(narrow == 0x1p24 && (narrow += 1) == 0x1p24 && ++narrow == 0x1p24);
}
