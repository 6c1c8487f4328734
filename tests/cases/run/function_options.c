// flags: -ffast-math
// The `optimize` attribute and pragma give a function its own rules.
#include <limits.h>
#include "check.h"

__attribute__((optimize("wrapv"))) static int grows(int value) { return value + 1 > value; }

__attribute__((noinline, optimize(2, "-fno-strict-aliasing"))) static int punned(int *whole, float *real) {
    *whole = 1;
    *real = 0;
    return *whole;
}

#pragma GCC push_options
#pragma GCC optimize("no-fast-math")
#pragma GCC optimize "no-strict-overflow"
__attribute__((noinline)) static float lost(float small, float large) { return (small + large) - large; }
static int halves(int value) { return value * 2 / 2; }
#pragma GCC pop_options

#pragma ms_struct on
struct microsoft { char low : 1; int high : 1; };
#pragma ms_struct off
struct usual { char low : 1; int high : 1; };

struct tight { char low; int high; } __attribute__((packed));
struct alike { char low; int high; } __attribute__((copy((struct tight *)0)));
static int original __attribute__((aligned(256)));
static char spacer = 1, copy __attribute__((copy(original))) = 1;

int main(void) {
    int whole;
    CHECK(!grows(OPAQUE(INT_MAX)));
    CHECK(punned(OPAQUE(&whole), OPAQUE((float *)&whole)) == 0);
    CHECK(halves(OPAQUE(INT_MAX)) == -1);
#ifndef __i386__
    CHECK(lost(OPAQUE(1.0f), OPAQUE(1e30f)) == 0);
#endif
    CHECK(sizeof(struct microsoft) == 8 && sizeof(struct alike) == 5);
#ifndef _WIN32
    CHECK(sizeof(struct usual) == 4);
#endif
    CHECK(OPAQUE((size_t)&copy) % 256 == 0 && OPAQUE(&spacer));
}
