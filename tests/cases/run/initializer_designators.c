// Designators move the current object, and later initializers override earlier ones.
#include "check.h"

struct point { int x, y; };
struct path { int id; struct point points[2]; char name[4]; int last; };
union either { struct point point; long whole; char byte; };

#define CHECK_DESIGNATORS(storage) do { \
    storage int sparse[] = {[5] = 1, 2, [1] = 3, 4, [5] = 9}; \
    CHECK(sizeof sparse == 28 && sparse[2] == 4 && sparse[5] == 9 && sparse[6] == 2 && sparse[0] == 0); \
    storage struct path onward = {.points[0].y = 1, 2, 3, "ab", 4}; \
    CHECK(onward.points[1].x == 2 && onward.name[1] == 'b' && onward.last == 4 && onward.id == 0); \
    storage struct path kept = {.points[0] = {1, 2}, .points[0].x = 5}; \
    CHECK(kept.points[0].x == 5 && kept.points[0].y == 2); \
    storage struct path replaced = {.points[0].y = 2, .points[0] = {5}}; \
    CHECK(replaced.points[0].x == 5 && replaced.points[0].y == 0); \
    storage struct path patched = {.name = "abc", .name[1] = 'X'}, shorter = {.name[2] = 'X', .name = "a"}; \
    CHECK(patched.name[0] == 'a' && patched.name[1] == 'X' && patched.name[2] == 'c' && !shorter.name[2]); \
    storage union either switched = {.whole = -1, .point.x = 1}, same = {.point.y = 2, .point.x = 1}; \
    CHECK(switched.point.y == 0 && same.point.y == 2 && same.point.x == 1); \
    storage struct { unsigned a : 3, b : 3; } bits = {7, 7, .a = 2}; \
    CHECK(bits.a == 2 && bits.b == 7); \
} while (0)

int main(void) {
    CHECK_DESIGNATORS(static);
    CHECK_DESIGNATORS(auto);
    return 0;
}
