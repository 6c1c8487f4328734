// flags: -ffloat-store
// targets: i686
// No variable keeps the x87's precision.
#include "check.h"

int main(void) {
    double big = OPAQUE(0x1p53), one = OPAQUE(1.0), sum = big + one, fused = big * one + one;
    float narrow = OPAQUE(16777217);
    CHECK(sum - big == 0 && fused - big == 0 && narrow - 0x1p24f == 0);
}
