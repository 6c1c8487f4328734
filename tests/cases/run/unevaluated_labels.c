// A label has an address even in an operand that is never evaluated.
#include "check.h"

int main(void) {
    static void *const kept = &&in_size;
    void *volatile labels[] = {&&in_and, &&in_or, &&in_arm, &&in_type, &&in_generic, &&in_choice, &&in_query, kept};
    CHECK(!(0 && ({ in_and: 1; })));
    CHECK(1 || ({ in_or: 0; }));
    CHECK((1 ? 2 : ({ in_arm: 3; })) == 2);
    CHECK(sizeof(({ in_size: 1; })) == sizeof(int));
    __typeof__(({ in_type: 1; })) one = _Generic(0, int: 1, default: ({ in_generic: 2; }));
    CHECK(__builtin_choose_expr(1, one, ({ in_choice: 2; })) == 1);
    CHECK(!__builtin_constant_p(({ in_query: OPAQUE(1); })));
    for (unsigned i = 0; i < sizeof labels / sizeof *labels; i++) CHECK(labels[i] != 0);

    // Statements that are folded away can still be entered.
    int passed = 0;
    if (0) { by_goto: passed++; goto onward; }
    goto by_goto;
onward:
    switch (OPAQUE(1)) {
        if (0) { case 1: passed++; }
        while (0) { case 2: passed += 10; }
    }
    switch (3) {
        for (; 0;) { case 3: passed++; }
    }
    CHECK(passed == 3);
}
