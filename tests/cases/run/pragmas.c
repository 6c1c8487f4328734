// Pragmas for symbols, loops, diagnostics and the floating-point environment.
#include "check.h"
#include <fenv.h>

#pragma weak absent
void absent(void);
int target(void) { return 3; }
#pragma weak second_name = target
int second_name(void);
#pragma redefine_extname magnitude abs
int magnitude(int);
#pragma GCC visibility push(hidden)
int hidden = 4;
#pragma GCC visibility pop
#pragma not known to any compiler

static int honours_rounding_mode(void) {
#pragma STDC FENV_ACCESS ON
    double one = 1, tiny = 0x1p-60;
    fesetround(FE_UPWARD);
    double sum = one + tiny;
    fesetround(FE_TONEAREST);
    return sum > 1;
}

int main(void) {
#pragma STDC FP_CONTRACT OFF
    int sum = 0;
#pragma GCC unroll 4
    for (int i = 0; i < 10; i++) sum += i;
    if (sum == 0)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-value"
        sum = -1;
#pragma GCC diagnostic pop
    CHECK(sum == 45 && !absent && second_name() == 3 && magnitude(-2) == 2 && hidden == 4 && honours_rounding_mode());
    return 0;
}
