// targets: x86_64 i686
// Operands on the x87's stack. A wrong count of pushes and pops would overflow it within eight rounds.
#include "check.h"

int main(void) {
    for (int round = 0; round < 20; round++) {
        long double x = OPAQUE(8.0L), y = OPAQUE(2.0L), result, sine, cosine;
        double real;
        int whole;
        __asm__("fistpl %0" : "=m"(whole) : "t"(x) : "st");
        CHECK(whole == 8);
        __asm__("fyl2x" : "=t"(result) : "0"(x), "u"(y) : "st(1)");
        CHECK(result == 6);
        __asm__("fsincos" : "=t"(cosine), "=u"(sine) : "0"(OPAQUE(0.0)));
        CHECK(cosine == 1 && sine == 0);
        __asm__("fadd %2, %0" : "=&t"(real) : "0"(x), "f"(y));
        CHECK(real == 10);
        __asm__("fcompp" : : "t"(x), "u"(y) : "st", "st(1)");
        __asm__("fchs" : "+t"(x));
        CHECK(x == -8);
        __asm__("fld%Z1 %1" : "=t"(result) : "m"(real));
        CHECK(result == 10);
    }
}
