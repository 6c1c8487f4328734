// musttail runs in constant stack, and optimization attributes keep the meaning of calls.
#include "check.h"

// PowerPC cannot jump to a function that may have another table of contents.
#ifndef __powerpc__
static long odd_step(long n, long total);
__attribute__((noinline)) static long even_step(long n, long total) {
    if (n == 0) return total;
    __attribute__((musttail)) return odd_step(n - 1, total + 1);
}
__attribute__((noinline)) static long odd_step(long n, long total) {
    __attribute__((musttail)) return OPAQUE(&even_step)(n - 1, total + 2);
}
#endif

static int state;
__attribute__((pure, noinline)) static int read_state(void) { return state; }
__attribute__((const, hot, nothrow, leaf)) int square(int n) { return n * n; }
__attribute__((always_inline)) static inline void bump(void) { state++; }
__attribute__((flatten, cold)) static void bump_twice(void) { bump(), bump(); }
__attribute__((malloc, alloc_size(1), returns_nonnull, warn_unused_result)) static void *allocate(size_t n) { return malloc(n); }
__attribute__((nonnull(1), aligned(256))) static int either(int *required, int *optional) { return optional ? *optional : *required; }
__attribute__((noreturn)) static void finish(void) { exit(0); }

int main(void) {
#ifndef __powerpc__
    CHECK(even_step(OPAQUE(4000000), 0) == 6000000);
#endif
    int before = read_state();
    bump_twice();
    CHECK(read_state() - before == 2 && square(3) == 9);
    CHECK(either(&state, OPAQUE((int *)0)) == 2 && (unsigned long)OPAQUE(&either) % 256 == 0);
    free(allocate(8));
    finish();
}
