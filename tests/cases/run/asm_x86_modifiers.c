// targets: x86_64
// The modifiers of the GCC manual that LLVM has other letters for, and inputs that may but need not share an output.
#include "check.h"

__attribute__((target("avx"))) static double root_with_avx(double x) {
    __asm__("vsqrtsd %1, %d0" : "=x"(x) : "x"(x));
    return x;
}

int main(void) {
    long number;
    __asm__("mov $%p1, %0" : "=r"(number) : "i"(42));
    CHECK(number == 42);
    __asm__("mov %E1, %0" : "=r"(number) : "r"((long[]){7}) : "memory");
    CHECK(number == 7);
    __asm__("lea (%1,%2), %0" : "=r"(number) : "r0"(OPAQUE(1L)), "r0"(OPAQUE(8L)));
    CHECK(number == 9);

    long double wide = 4;
    __asm__("fadd %y0, %0" : "+t"(wide));
    CHECK(wide == 8);
    double root;
    __asm__("sqrtsd %1, %d0" : "=x"(root) : "x"(9.0));
    CHECK(root == 3);
    NEEDS(__builtin_cpu_supports("avx"), "AVX");
    CHECK(root_with_avx(16) == 4);
}
