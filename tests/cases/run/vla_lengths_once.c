// flags: -std=gnu23
// Each length in a variably modified type is evaluated exactly once.
#include <stdarg.h>

#include "check.h"

static int evaluations;
static int three(void) { return evaluations++, 3; }

#define ONCE(...) do { evaluations = 0; __VA_ARGS__; CHECK(evaluations == 1); } while (0)
#define NEVER(...) do { evaluations = 0; __VA_ARGS__; CHECK(evaluations == 0); } while (0)
#define IS_ROW(pointer) CHECK(sizeof *pointer == 3 * sizeof(int))

static int row[3] = {1, 2, 3};

static void outer(int a[three()]) {}
static void inner(int (*a)[three()]) { IS_ROW(a); }
static void listed(int count, ...) {
    va_list list;
    va_start(list, count);
    auto p = va_arg(list, int (*)[three()]);
    IS_ROW(p);
    va_end(list);
}

int main(void) {
    ONCE(auto p = (int (*)[three()]){0}; IS_ROW(p));
    ONCE(auto p = (int (*)[three()]){&row}; IS_ROW(p));
    ONCE(auto p = (static int (*)[three()]){&row}; IS_ROW(p));
    ONCE(auto p = &(static int (*)[three()]){&row}; IS_ROW(*p));
    ONCE(auto p = (int (*)[three()])0; IS_ROW(p));
    ONCE(if ((int (*)[three()]){0}) CHECK(0));
    ONCE((void)(int (*)[three()]){0});
    ONCE(CHECK((*(int (*)[three()])row)[1] == 2));
    ONCE(CHECK(**(int (*)[three()])&row == 1));
    ONCE(CHECK(*(int *)(int (*)[three()])&row == 1));
    ONCE(void *many[] = {0, 0, 0, 0, 0, 0, 0, (int (*)[three()]){0}});
    ONCE(typeof(int[three()]) a, b; CHECK(sizeof a == sizeof b));
    ONCE(typedef int T[three()]; T a, b; (void)sizeof(T));
    ONCE(typeof((int (*)[three()])0) p; IS_ROW(p));
    ONCE(typeof(*(int (*)[three()])row) a; CHECK(sizeof a == sizeof row));
    ONCE(static int (*p)[three()]; IS_ROW(p));
    ONCE(int (*(*f)(void))[three()]);
    ONCE(_Atomic(int (*)[three()]) p);
    ONCE((void)sizeof(int[three()]));
    ONCE((void)sizeof *(int (*)[three()])row);
    ONCE((void)sizeof *(int (*)[three()]){&row});
    ONCE(for (int a[three()], i = 0; i < 2; i++) {});
    ONCE(auto p = __builtin_bit_cast(int (*)[three()], (void *)0); IS_ROW(p));
    ONCE(outer(row));
    ONCE(inner(&row));
    ONCE(listed(1, &row));
    NEVER((void)alignof(int[three()]));
    NEVER(void prototype(int a[three()]));
    NEVER((void)_Generic((int (*)[three()])0, default: 0));
    NEVER((void)(0 && (int (*)[three()]){0}));
}
