// Lanes of lanes are lvalues of the whole vector.
#include "check.h"

typedef int int8 __attribute__((ext_vector_type(8)));
typedef int int2 __attribute__((ext_vector_type(2)));

int main(void) {
    int8 v = {0, 1, 2, 3, 4, 5, 6, 7};
    v.hi.x = 40;
    v.lo.y += 10;
    v.odd.hi.y++;
    CHECK(v.s4 == 40 && v.s1 == 11 && v.s7 == 8);
    v.even.wx = (int2){60, 100};
    CHECK(v.s6 == 60 && v.s0 == 100);
    v.hi.yx[OPAQUE(0)] = 50;
    CHECK(v.s5 == 50 && v.s4 == 40);
    CHECK(v.s7531[OPAQUE(2)] == 3 && v.hi.lo.yx.x == 50 && (v + v).hi.y == 100);
}
