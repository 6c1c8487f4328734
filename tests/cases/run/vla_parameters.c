// Variably modified parameters and arithmetic on pointers to variable-length arrays.
#include "check.h"

static int calls;
static int size(int n) { calls++; return n; }
static int corner(int, int, int[*][*]);

static int corner(int rows, int columns, int grid[rows][columns]) {
    int last = columns - 1;
    columns = 1000;
    return grid[rows - 1][last];
}

static int side_effect(int n, char grid[][size(n++)]) { return sizeof *grid * 10 + n; }
static int outer_bound(int n, char text[n++]) { return n; }
static int depends(int n, int (*a)[n], char (*b)[sizeof *a]) { return sizeof *b; }

int main(void) {
    int n = OPAQUE(4), grid[3][n], (*p)[n] = grid;
    for (int i = 0; i < 12; i++) grid[i / n][i % n] = i;
    CHECK(corner(3, n, grid) == 11 && depends(n, grid, 0) == 16);
    CHECK(side_effect(3, 0) == 34 && calls == 1 && outer_bound(1, "") == 2);
    CHECK(**++p == 4 && **p++ == 4 && p - grid == 2 && grid - p == -2 && p[-1][1] == 5);
    p -= 2;
    CHECK(p == grid && (char *)(&grid + 1) - (char *)grid == 48);
    return 0;
}
