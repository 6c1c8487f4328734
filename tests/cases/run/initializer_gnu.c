// GNU initializers: ranges, obsolete designators, casts to union and static flexible members.
#include "check.h"

struct point { int x, y; };
union number { int i; double d; };
static int grid[][3] = {[0 ... 2][1 ... 2] = 7, [1][1] = 8};
static struct point points[4] = {[0 ... 3] = {1, 2}, [2].y = 5};
static struct point obsolete = {y: 2, x: 1}, from_literal = (struct point){3, 4};
static int no_equals[] = {[2] 5};
static struct { int count; short items[]; } list = {3, {4, 5, 6}};
static struct { char tag; char text[]; } message = {1, "hello"};
static union number cast = (union number)2.5;
static char parenthesized[] = ("abc");

int main(void) {
    CHECK(sizeof grid == 36 && grid[2][2] == 7 && grid[1][1] == 8 && grid[1][2] == 7 && grid[2][0] == 0);
    CHECK(points[2].x == 1 && points[2].y == 5 && points[3].y == 2);
    CHECK(obsolete.x == 1 && from_literal.y == 4 && no_equals[2] == 5 && sizeof parenthesized == 4);
    CHECK(sizeof list == 4 && list.items[2] == 6 && message.text[4] == 'o' && cast.d == 2.5);
    int n = OPAQUE(6), local[] = {[1 ... 3] = n, 9};
    CHECK(sizeof local == 20 && local[0] == 0 && local[3] == 6 && local[4] == 9);
    CHECK(((union number)n).i == 6);
    return 0;
}
