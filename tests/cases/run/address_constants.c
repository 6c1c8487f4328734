// Address constants in static initializers.
#include "check.h"
#include <stddef.h>

struct node { struct node *next; int values[3]; };
static struct node second, first = {&second}, second = {&first, {1, 2, 3}};
static int grid[3][4];
static int *element = &grid[1][2], *backwards = *(grid + 2) - 1, *commuted = 2 + second.values;
static int *through_arrow = &(&second)->values[1], *chosen = 1 ? grid[1] : 0;
static char *bytes = (char *)&second + offsetof(struct node, values[2]);
static const char *suffix = "prefix" + 3, *indexed = &"prefix"[5];
static void *self = &self;
static long as_integer = (long)&grid + 4;
static size_t classic_offset = (size_t)&((struct node *)0)->values[1];
static int *literal = (int[]){4, 5, 6} + 1, *absolute = (int *)16 + 1;
static int (*function)(int) = *&abs;
static long distance = &grid[0][3] - &grid[0][1];
static struct __attribute__((packed)) { char tag; int *pointer; } unaligned = {1, grid[2]};

int main(void) {
    static int local, *to_local = &local;
    static const char *name = __func__;
    CHECK(first.next->next == &first && element == grid[1] + 2 && backwards == &grid[1][3]);
    CHECK(*commuted == 3 && *through_arrow == 2 && *(int *)bytes == 3 && chosen == grid[1]);
    CHECK(*suffix == 'f' && *indexed == 'x' && self == &self && as_integer == (long)&grid[0][1]);
    CHECK(classic_offset == POINTER_SIZE + 4 && ++*literal == 6 && (long)absolute == 20 && function(-2) == 2);
    CHECK(distance == 2 && unaligned.pointer == grid[2] && to_local == &local && *name == 'm');
    return 0;
}
