// The type of a conditional expression, and the GNU form without a middle operand.
#include "check.h"

#define IS_CONSTANT(x) HAS_TYPE(1 ? (void *)((x) * 0l) : (int *)0, int *)

struct pair { int a, b; };
static int calls;
static int next(void) { return ++calls; }

int main(void) {
    int n = 1, *p = &n, (*unsized)[] = 0, (*sized)[3] = 0;
    const int *c = p;
    volatile void *v = p;
    CHECK(HAS_TYPE(n ? p : c, const int *) && HAS_TYPE(n ? c : v, const volatile void *));
    CHECK(HAS_TYPE(n ? (void *)0 : p, int *) && HAS_TYPE(n ? (const void *)0 : p, const void *));
    CHECK(IS_CONSTANT(3 + 4) && !IS_CONSTANT(n));
    CHECK(sizeof *(n ? unsized : sized) == 12 && sizeof(n ? "a" : "bc") == POINTER_SIZE);
    CHECK(HAS_TYPE(n ? (char)1 : (char)2, int) && (n ? 1 : 2.0) / 2 == 0.5);
    struct pair x = {1, 2}, y = {3, 4};
    CHECK((n ? x : y).b == 2 && (!n ? x : y).a == 3);
    CHECK((n ? n++, 5 : 6) == 5 && (0 ? 1 : 0 ? 2 : 3) == 3);
    CHECK((next() ?: 9) == 1 && calls == 1 && (0 ?: next()) == 2 && (p ?: 0) == p);
    CHECK((OPAQUE(0.5) ?: 2) == 0.5 && (OPAQUE(-1) ?: 0ul) == ~0ul);
    n ? (void)next() : (void)0;
    CHECK(calls == 3);
    return 0;
}
