// Old-style definitions receive promoted arguments and narrow them on entry.
#include "check.h"

struct pair { int first, second; };

static int narrow(c, s, b) unsigned char c; short s; _Bool b; { return c + s + b; }
static double single(f) float f; { return sizeof f == 4 ? f : -1; }
static int reordered(a, b, c) int c, a; register long b; { return a * 100 + b * 10 + c; }
static int adjusted(array, function) int array[5]; int function(); { return function(array[1]) + sizeof array; }
static int increment(n) int n; { return n + 1; }
static int (*choose(unused))() int unused; { return increment; }
static int by_value(p) struct pair p; { return p.first - p.second; }
static int corner(n, grid) int n; int grid[n][n]; { return grid[n - 1][n - 1]; }

static int prototyped(int, double);
static int prototyped(c, f) signed char c; float f; { return c + (int)f; }

int main(void) {
    int grid[2][2] = {{1, 2}, {3, 4}};
    CHECK(narrow(0x101, 0x10002, 1) == 4);
    CHECK(single(0.1) == (double)0.1f && single(1.5f) == 1.5);
    CHECK(reordered(1, 2L, 3) == 123);
    CHECK(adjusted(grid[0], choose(0)) == 3 + POINTER_SIZE);
    CHECK(by_value((struct pair){9, 2}) == 7);
    CHECK(corner(2, grid) == 4);
    CHECK(prototyped(255, 3) == 2);
    return 0;
}
