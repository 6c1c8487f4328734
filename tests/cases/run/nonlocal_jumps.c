// Volatile and unchanged locals survive longjmp.
#include "check.h"
#include <setjmp.h>

static jmp_buf environment;

__attribute__((noinline)) static void dive(int depth, int code) {
    volatile char frame[depth + 1];
    frame[0] = 0;
    if (depth == 0) longjmp(environment, code);
    dive(depth - 1, code);
}

#if !defined __aarch64__ && !defined __riscv
#define HAS_BUILTIN_JUMPS
static void *builtin_environment[5];
__attribute__((noinline)) static void builtin_jump(void) { __builtin_longjmp(builtin_environment, 1); }

static int builtin_round_trip(void) {
    if (__builtin_setjmp(builtin_environment)) return 1;
    builtin_jump();
    return 0;
}
#endif

int main(void) {
    volatile int trail = 0;
    int unchanged = OPAQUE(77);
    switch (setjmp(environment)) {
    case 0: trail = 1; dive(5, 0);
    case 1: trail = trail * 10 + 2; dive(3, 7);
    case 7: trail = trail * 10 + 3;
    }
    CHECK(trail == 123 && unchanged == 77);
#ifdef HAS_BUILTIN_JUMPS
    CHECK(builtin_round_trip());
#endif
    return 0;
}
