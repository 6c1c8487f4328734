// targets: x86_64 i686
// Constraints that leave a choice, and what a template can print.
#include "check.h"

typedef float floats __attribute__((vector_size(16)));
struct odd { char bytes[5]; };

#define KEEP(type, value, same) do { \
    type kept = value; \
    __asm__ volatile("" : "+r,m"(kept) : : "memory"); \
    __asm__ volatile("" : "+m,r"(kept)); \
    __asm__ volatile("" : "+g"(kept)); \
    __asm__ volatile("" : "+X"(kept)); \
    __asm__ volatile("" : : "r,m"(kept), "g,X"(kept)); \
    CHECK(same); \
} while (0)

static int table[4] = { 1, 2, 3, 4 };

static inline __attribute__((always_inline)) int nonzero(int value) {
    __asm__("testl %1, %1; jz skip%=; movl $1, %0; skip%=:" : "=r"(value) : "0"(value) : "cc");
    return value;
}

int main(void) {
    KEEP(char, 1, kept == 1);
    KEEP(_Bool, 1, kept);
    KEEP(long long, 1LL << 40, kept == 1LL << 40);
    KEEP(double, 1.5, kept == 1.5);
    KEEP(long double, 2.5, kept == 2.5);
    KEEP(_Complex double, 3, kept == 3);
    KEEP(floats, ((floats){ 1, 2, 3, 4 }), kept[2] == 3);
    KEEP(struct odd, ((struct odd){ "abcd" }), kept.bytes[3] == 'd');

    // All operands take the same alternative: x86 has no move from memory to memory.
    int from = OPAQUE(6), to;
    __asm__("movl %1, %0" : "=m,r"(to) : "r,m"(from));
    CHECK(to == 6);
    __asm__("movl %1, %0" : "=r,m"(to) : "i,r"(from + 1));
    CHECK(to == 7);
    __asm__("addl %2, %0" : "=r,r"(to) : "0,r"(from), "r,0"(4));
    CHECK(to == 10);
    __asm__("movl %1, %0" : "=r,r"(to) : "I,N"(200));
    CHECK(to == 200);
    __asm__("movl %1, %0" : "=r"(to) : "mi"(3));
    CHECK(to == 3);
    __asm__("movl $8, %0; movl $0, %%eax" : "=ad"(to) : : "eax");
    CHECK(to == 8);

    struct { int low : 4, high : 4; } fields = { 1, 2 };
    floats lanes = { 1, 2, 3, 4 };
    __asm__("incl %0" : "+rm"(fields.high));
    __asm__("movl $0, %0" : "=m"(lanes[2]));
    CHECK(fields.low == 1 && fields.high == 3 && lanes[0] == 1 && lanes[2] == 0);

    short half = 1;
    __asm__("add%z0 $1, %0; inc%L1 %1" : "+m"(half), "+m"(to));
    CHECK(half == 2 && to == 9);
    __asm__("{movl $%c1, %0|mov %0, %1}" : "=r"(to) : "n"(sizeof table / sizeof *table + 1));
    CHECK(to == 5);
    __asm__("movl $%n1, %0" : "=r"(to) : "i"(-11));
    CHECK(to == 11);
    __asm__("movl %a1, %0" : "=r"(to) : "p"(&table[2]), "m"(table));
    CHECK(to == 3);
    CHECK(nonzero(from) + nonzero(to) + nonzero(OPAQUE(0)) == 2);

    // One that is not volatile still sees what is stored in its operands.
    int before, after;
    __asm__("movl %1, %0" : "=r"(before) : "m"(table[0]));
    table[0] = 9;
    __asm__("movl %1, %0" : "=r"(after) : "m"(table[0]));
    CHECK(before == 1 && after == 9);
}
