// When the size expressions of variably modified types are evaluated.
#include "check.h"

static int calls;
static int size(int n) { calls++; return n; }

int main(void) {
    int n = 3;
    typedef int row[n++];
    row a, b[2];
    n = 100;
    CHECK(sizeof a == 12 && sizeof b == 24 && sizeof(row) == 12);
    char cube[size(2)][3][size(4)];
    CHECK(calls == 2 && sizeof cube == 24 && sizeof cube[0] == 12 && sizeof cube[0][0] == 4);
    CHECK(sizeof(int[size(5)]) == 20 && calls == 3);
    CHECK(sizeof cube[size(0)] == 12 && calls == 4);
    CHECK(sizeof cube[0][0][size(0)] == 1 && _Alignof(int[size(1)]) == 4 && calls == 4);
    char (*pointer)[size(6)] = (void *)cube;
    CHECK(calls == 5 && (char *)(pointer + 2) - (char *)cube == 12);
    CHECK(sizeof *(char (*)[size(7)])cube == 7 && calls == 6);
    __typeof__(char[size(2)]) one, two;
    CHECK(sizeof one + sizeof two == 4 && calls == 7);
    __typeof__(*(calls++, pointer)) copy;
    CHECK(sizeof copy == 6 && calls == 8);
    for (int i = 1; i < 4; i++) {
        static char (*persistent)[i];
        CHECK(sizeof *persistent == i);
    }
    return 0;
}
