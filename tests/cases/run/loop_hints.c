// A loop means the same with any hints, however it is entered and left.
#include "check.h"

enum { LANES = 4, COUNT = 37 };
#define TWICE(n) (2 * (n))

__attribute__((noinline)) static void scale(int *items, int distance, int count) {
#pragma GCC ivdep
#pragma GCC unroll TWICE(LANES)
    for (int index = 0; index < count; index++) {
        int pair[2] = {items[index + distance], 3};
        items[index] = pair[index & 1] * pair[~index & 1];
    }
}

int main(void) {
    int items[TWICE(COUNT)], sum = 0, index;
#pragma clang loop vectorize_width(LANES) interleave_count(2) vectorize_predicate(enable)
    for (index = 0; index < OPAQUE(TWICE(COUNT)); index++) items[index] = index;
    scale(items, OPAQUE(COUNT), OPAQUE(COUNT));

    index = 0;
#pragma unroll 3
    while (index < OPAQUE(COUNT)) {
        if (items[index++] % 2) continue;
#pragma nounroll
        do sum++;
        while (0);
    }
    CHECK(sum == COUNT / 2 && items[0] == 3 * COUNT && items[COUNT - 1] == 3 * (TWICE(COUNT) - 1));

    goto inside;
#pragma clang loop unroll(full) distribute(enable)
    __attribute__((code_align(64))) for (;;) {
        if (++sum == COUNT) break;
    inside:;
    }
    CHECK(sum == COUNT);
}
