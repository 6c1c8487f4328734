// Compound literals are lvalues that are initialized again on each evaluation.
#include "check.h"

struct point { int x, y; };
static struct point *origin = &(struct point){.y = 1};

static int depth(int n, int *outer) {
    int *own = &(int){n};
    CHECK(own != outer);
    return n ? depth(n - 1, own) + *own : 0;
}

int main(void) {
    struct point p = {1, 2};
    p = (struct point){p.y, p.x};
    CHECK(p.x == 2 && p.y == 1);
    p = (struct point){.y = p.x};
    CHECK(p.x == 0 && p.y == 2);
    CHECK(++(int){4} == 5 && ((int){1} = 7) == 7 && ++origin->y == 2 && depth(3, 0) == 6);
    CHECK(sizeof((char[]){"abc"}) == 4 && sizeof((int[]){[9] = 0}) == 40);
    int round = 0, *previous = 0, *current;
again:
    current = (int[3]){round};
    CHECK(current[0] == round && current[2]++ == 0 && (!previous || previous == current));
    previous = current;
    if (++round < 3) goto again;
    return 0;
}
