// Jumps into loops and into code that looks dead, and the dangling else.
#include "check.h"

static int into_dead_branch(int jump) {
    int n = 0;
    if (jump) goto inside;
    if (0) {
    inside:
        n += 1;
    } else {
        n += 10;
    }
    return n;
}

static int two_entries(int n) {
    int steps = 0;
    if (n & 1) goto odd;
    while (n > 0) {
        n--, steps += 10;
    odd:
        n--, steps++;
    }
    return steps;
}

static int dangling(int a, int b) {
    if (a)
        while (1)
            if (b) return 1;
            else return 2;
    return 3;
}

int main(void) {
    CHECK(into_dead_branch(1) == 1 && into_dead_branch(0) == 10);
    CHECK(two_entries(3) == 12 && two_entries(4) == 22);
    CHECK(dangling(1, 1) == 1 && dangling(1, 0) == 2 && dangling(0, 0) == 3);
    int n = 0;
    do { n++; continue; } while (0);
    CHECK(!(n++ && 0) && (n++ || 1) && !(0 && n++) && n == 3);
    int *saved = 0;
again:
    if (saved) {
        CHECK(*saved == 42);
        return 0;
    }
    int outlives_backward_jump = 42;
    saved = &outlives_backward_jump;
    goto again;
}
