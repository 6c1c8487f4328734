// SSE, x87 and condition-flag operands of extended asm.
// targets: x86_64 musl
#include "check.h"

typedef int int4 __attribute__((vector_size(16)));

int main(void) {
    double root;
    long bits;
    __asm__("sqrtsd %1, %0" : "=x"(root) : "xm"(OPAQUE(16.0)));
    __asm__("movq %1, %0" : "=r"(bits) : "r"(root));
    CHECK(root == 4 && bits == 0x4010000000000000);
    int4 v = {1, 2, 3, 4};
    __asm__("pshufd %1, %0, %0" : "+x"(v) : "N"(0x1b) : "xmm0");
    CHECK(v[0] == 4 && v[3] == 1);
    long double x = 3, scaled;
    __asm__("fchs" : "+t"(x));
    __asm__("fscale" : "=t"(scaled) : "0"(x), "u"(2.0L));
    CHECK(scaled == -12);
    _Bool carry;
    int zero;
    unsigned n = OPAQUE(~0u);
    __asm__("addl $1, %0" : "+r"(n), "=@ccc"(carry), "=@ccz"(zero));
    CHECK(carry && zero == 1 && n == 0);
    return 0;
}
