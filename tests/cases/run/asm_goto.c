// asm goto, with outputs that are valid on every edge.
// targets: x86_64 musl i686
#include "check.h"

static int sign(int n) {
    __asm__ goto("testl %0, %0; js %l1; jz %l[zero]" : : "r"(n) : "cc" : negative, zero);
    return 1;
negative:
    return -1;
zero:
    return 0;
}

static int count_down(int n) {
    int steps = 0;
again:
    steps += n;
    __asm__ goto("decl %0; jnz %l[again]" : "+r"(n) : : "cc" : again);
    return steps + n;
}

int main(void) {
    CHECK(sign(OPAQUE(-4)) == -1 && sign(OPAQUE(0)) == 0 && sign(OPAQUE(9)) == 1 && count_down(OPAQUE(4)) == 10);
    return 0;
}
