// targets: x86_64
// An input and an output that share a place may differ in size and in kind.
#include "check.h"

typedef float floats __attribute__((vector_size(16)));
struct pair { short low, high; };
struct large { long words[4]; };

int main(void) {
    char *pointer = OPAQUE((char *)0x700000008);
    int narrow;
    long wide;
    char byte;
    __asm__("shrq $32, %%rcx" : "=c"(narrow) : "0"(pointer));
    CHECK(narrow == 7);
    __asm__("" : "=r"(pointer) : "0"(OPAQUE(5)));
    CHECK(pointer == (char *)5);

    // Each prints as the register of its own size.
    __asm__("shrq $32, %1; addl $1, %0" : "=r"(narrow) : "0"(OPAQUE(0x900000000)));
    CHECK(narrow == 10);
    __asm__("movslq %1, %0" : "=r"(wide) : "0"(OPAQUE(-3)));
    CHECK(wide == -3);
    __asm__("addb $1, %0" : "=q"(byte) : "0"(41));
    CHECK(byte == 42);

    // The bits are kept, not the value.
    float single;
    double real;
    floats lanes;
    __asm__("" : "=r"(narrow) : "0"(OPAQUE(1.0f)));
    CHECK(narrow == 0x3f800000);
    __asm__("shrq $32, %1" : "=r"(narrow) : "0"(OPAQUE(2.0)));
    CHECK(narrow == 0x40000000);
    __asm__("shrq $32, %1" : "=r"(single) : "0"(OPAQUE(0x4000000000000000)));
    CHECK(single == 2);
    __asm__("cvtss2sd %1, %0" : "=x"(real) : "0"(OPAQUE(1.5f)));
    CHECK(real == 1.5);
    __asm__("shufps $0, %1, %0" : "=x"(lanes) : "0"(OPAQUE(2.5f)));
    CHECK(lanes[3] == 2.5);
    __asm__("" : "=x"(single) : "0"(lanes));
    CHECK(single == 2.5);

    struct pair pair = { 1, 2 };
    __asm__("" : "=r"(wide) : "0"(pair));
    CHECK((int)wide == 0x20001);
    __asm__("" : [out] "=r"(pair) : "[out]"(OPAQUE(0x700040003)));
    CHECK(pair.low == 3 && pair.high == 4);

    struct large from = { { 1, 2, 3, 4 } }, to;
    __asm__("incq %0" : "=rm"(to) : "0"(from));
    CHECK(to.words[0] == 2 && to.words[3] == 4 && from.words[0] == 1);
}
