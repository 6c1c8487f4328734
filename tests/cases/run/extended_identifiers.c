// UTF-8, universal character names and dollar signs in identifiers.
#include "check.h"
#include <string.h>

#define DÉJÀ 3
int café = 1;
struct { int 长度; } shape = {2};
const char *\u03c0(void) { return __func__; }

int main(void) {
    int $cost = 4, a$b = 5;
    CHECK(caf\u00e9 == 1 && &caf\U000000E9 == &café && shape.\u957f\u5ea6 == 2);
    CHECK(D\u00c9J\u00c0 + $cost + a$b == 12 && strcmp(π(), "π") == 0);
    return 0;
}
