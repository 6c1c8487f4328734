// Structures as values: copies, temporaries, and results that overlap arguments.
#include "check.h"

struct big { long v[5]; };
static struct big global = {{1, 2, 3, 4, 5}};

static struct big reversed(const struct big *from) {
    struct big to;
    for (int i = 0; i < 5; i++) to.v[i] = from->v[4 - i];
    return to;
}

static long keeps_copy(struct big copy) {
    global.v[0] = 99;
    return copy.v[0]++;
}

int main(void) {
    struct big a = global, b, c;
    a = reversed(&a);
    CHECK(a.v[0] == 5 && a.v[4] == 1);
    global = reversed(&global);
    CHECK(global.v[4] == 1 && keeps_copy(global) == 5 && global.v[0] == 99);
    c = b = a;
    CHECK(keeps_copy(c) == 5 && c.v[0] == 5 && b.v[1] == 4);
    CHECK(reversed(&a).v[1] + reversed(&global).v[4] == 101);
    CHECK((b = global).v[0] == 99 && ((void)0, a).v[2] == 3 && sizeof reversed(&a).v == 5 * sizeof(long));
    *OPAQUE(&a) = a;
    CHECK(a.v[3] == 2);
    return 0;
}
