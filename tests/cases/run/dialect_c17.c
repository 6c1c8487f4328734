// C17: the keywords of C23 are identifiers, and an empty parameter list is not a prototype.
// flags: -std=c17
#include "check.h"

typedef int repeated;
typedef int repeated;
typedef char bool;
static int add(int a, int b) { return a + b; }
static _Noreturn void finish(void) { exit(0); }

int main(void) {
    int true = 2, false = 3, nullptr = 4, constexpr = 5, alignas = 6, thread_local = 7, typeof_unqual = 8;
    bool small = 9;
    int (*unprototyped)() = add;
    _Static_assert(__STDC_VERSION__ == 201710L, "C17");
    CHECK(true + false + nullptr + constexpr + alignas + thread_local + typeof_unqual + small == 44);
    CHECK(unprototyped((char)1, (short)2) == 3);
    CHECK(HAS_TYPE(u8"a", char *));
    finish();
}
