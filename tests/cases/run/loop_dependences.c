// `ivdep` leaves a loop the dependences that do not prevent vectors.
#include "check.h"

enum { COUNT = 500 };

int total, first[2 * COUNT], second[COUNT];

__attribute__((noinline)) void double_and_sum(int *from, int *to, int count) {
#pragma GCC ivdep
    for (int index = 0; index < count; index++) {
        to[index] = from[index] * 2;
        total += from[index];
    }
}

__attribute__((noinline)) void pass_on(int *pairs, int *items, int count) {
#pragma GCC ivdep
    for (int index = 1; index < count; index++) {
        pairs[2 * index] = items[index];
        items[index] = pairs[2 * index - 2] + 1;
        pairs[2 * index + 1] = index;
    }
}

int main(void) {
    for (int index = 0; index < COUNT; index++) first[index] = index;
    double_and_sum(first, second, OPAQUE(COUNT));
    CHECK(total == COUNT * (COUNT - 1) / 2);

    pass_on(first, second, OPAQUE(COUNT));
    for (int index = 1; index < COUNT; index++) CHECK(second[index] == 2 * (index - 1) + 1);
}
