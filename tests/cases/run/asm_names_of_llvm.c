// A label that looks like one of LLVM's own names is a symbol like any other, unless it declares an intrinsic.
#include "check.h"

int value __asm__("llvm.used") = 3;
int twice(int) __asm__("llvm.twice");
int twice(int number) { return 2 * number; }
int ones(int) __asm__("llvm.ctpop.i32");

int main(void) {
    CHECK(OPAQUE(&twice)(*OPAQUE(&value)) == 6);
    CHECK(ones(OPAQUE(7)) == 3);
}
