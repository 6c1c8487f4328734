/* GNU C89: implicit int, implicit declarations, and the keywords that GNU adds. */
/* flags: -std=gnu89 */
#include "check.h"

static counter = 3;
const limit = 9;
untyped_global;
typedef number;
static *address() { return &counter; }
static inline twice(n) { return 2 * n; }
no_value() { counter++; }

main() {
    register i = 2;
    auto j = 3.75;
    typeof(i) k = 4; // a line comment
    CHECK(HAS_TYPE(j, int) && i + j + k == 9);
    CHECK(sizeof(number) == sizeof(int) && sizeof(const) == sizeof(int));
    CHECK(defined_later(20, (char)1) == 21);
    CHECK(strlen("four") == 4);
    no_value();
    CHECK(twice(*address()) == 8 && limit == 9 && untyped_global == 0);
    CHECK(linux == 1 && unix == 1 && sizeof "??=" == 4);
    asm("");
    return 0;
}

defined_later(a, b) { return a + b; }
