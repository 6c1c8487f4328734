// flags: -fms-extensions
#include <stddef.h>

#include "check.h"

struct point { int x, y; };
typedef union { int bits; float real; } word;

// One type lies at different places in several others, and at several depths.
struct first { char tag; struct point; word; };
struct second { long long padding[2]; struct point; };
struct nested { int head; union { struct first; char raw; }; struct inner { int z; }; };

static struct nested fixed = {.y = 4, .bits = 5, .z = 6};
static int *address = &fixed.y;

int main(void) {
    CHECK_CONSTANT(offsetof(struct first, y) == 8 && offsetof(struct second, y) == 20);
    CHECK_CONSTANT(offsetof(struct nested, y) == 12 && sizeof(struct nested) == 24);
    struct first a = {'a', {1, 2}, {3}};
    struct second b = {.x = 7, 8};
    struct point c = {9, 10};
    CHECK(a.x == 1 && a.y == 2 && a.bits == 3 && b.x == 7 && b.y == 8 && c.y == 10);
    CHECK(*address == 4 && fixed.bits == 5 && fixed.z == 6);
}
