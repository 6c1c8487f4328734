// Anonymous members, flexible and zero-length arrays, and empty structures.
#include "check.h"
#include <stddef.h>

struct tagged { char tag; union { struct { short low, high; }; int both; }; int after; };
struct flexible { long long id; char kind; short items[]; };
struct zero_length { char c; int none[0]; };
struct empty {};

int main(void) {
    struct tagged t = {.low = 1, 2, 3}, u = {1, {{4, 5}}, 6};
    CHECK(t.both == (IS_BIG_ENDIAN ? 0x10002 : 0x20001) && t.after == 3 && u.high == 5 && offsetof(struct tagged, high) == 6);
    CHECK_CONSTANT(sizeof(struct flexible) == 8 + LONG_LONG_ALIGN && offsetof(struct flexible, items[2]) == 14);
    CHECK_CONSTANT(sizeof(struct zero_length) == 4 && sizeof(struct empty) == 0 && sizeof(struct empty[9]) == 0);
    struct flexible *f = malloc(sizeof *f + 20 * sizeof(short));
    for (int i = 0; i < 20; i++) f->items[i] = i;
    int index = OPAQUE(19);
    CHECK(f->items[index] == 19 && offsetof(struct flexible, items[index]) == 48);
    free(f);
    struct { int a; struct empty e; int b; } around = {1, {}, 2};
    around.e = (struct empty){};
    CHECK(around.b == 2 && sizeof around == 8);
    return 0;
}
