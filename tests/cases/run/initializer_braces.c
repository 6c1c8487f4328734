// Brace elision, string initializers and the zeroing of omitted members.
#include "check.h"
#include <string.h>

struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; union { short s; long l; } tag; double weight; };

#define CHECK_INITIALIZERS(storage) do { \
    storage struct shape flat[] = {"ab", 1, 2, 3, 4, 5, 6.5, 'c', 'd'}; \
    CHECK(sizeof flat / sizeof *flat == 2 && flat[0].corners[1].x == 3 && flat[0].tag.s == 5); \
    CHECK(flat[0].weight == 6.5 && !strcmp(flat[1].name, "cd") && flat[1].weight == 0); \
    storage int mixed[][2][2] = {1, 2, {3}, {4, 5, 6}, 7}; \
    CHECK(sizeof mixed == 48 && mixed[0][1][1] == 0 && mixed[1][1][0] == 6 && mixed[2][0][0] == 7); \
    storage char exact[3] = "abc", braced[] = {"xy"}, padded[8] = "a\0b", rows[][3] = {"a", {"bc"}, 'd'}; \
    CHECK(exact[2] == 'c' && sizeof braced == 3 && padded[2] == 'b' && padded[7] == 0 && sizeof rows == 9); \
    storage const char *pointers[] = {"xy"}; \
    storage int scalar = {3,}, large[1000] = {1, 2}; \
    CHECK(sizeof pointers == POINTER_SIZE && scalar == 3 && large[1] == 2 && large[999] == 0); \
    storage struct { int a : 4, : 4, b : 4, : 0, c; } gaps = {1, 2, 3}; \
    CHECK(gaps.a == 1 && gaps.b == 2 && gaps.c == 3); \
} while (0)

int main(void) {
    CHECK_INITIALIZERS(static);
    CHECK_INITIALIZERS(auto);
    struct point p = {8, 9};
    struct shape from_value = {"", p, 1, 2, 3};
    CHECK(from_value.corners[0].y == 9 && from_value.corners[1].y == 2 && from_value.tag.s == 3);
    for (int i = 0; i < 2; i++) {
        int fresh[20] = {i};
        CHECK(fresh[19]++ == 0);
    }
    return 0;
}
