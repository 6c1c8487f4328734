// Register, memory, immediate and matching constraints, with operand modifiers.
// targets: x86_64 musl
#include "check.h"

static int global = 40;

int main(void) {
    int n = OPAQUE(5), out;
    __asm__("addl %[step], %[n]" : [n] "+r"(n) : [step] "i"(2 * 3) : "cc");
    __asm__("subl %2, %0" : "=r"(out) : "0"(n), "g"(global));
    CHECK(n == 11 && out == -29);
    __asm__("movl $1, %0; addl %1, %0" : "=&r"(out) : "rm"(n));
    __asm__("incl %0" : "+m"(global));
    CHECK(out == 12 && global == 41);
    unsigned long low, high;
    __asm__("mulq %3" : "=a"(low), "=d"(high) : "%0"(1ul << 63), "r"(6ul));
    CHECK(low == 0 && high == 3);
    __asm__("shll %b1, %0; shll %2, %0" : "+r"(n) : "c"(2), "I"(1));
    CHECK(n == 88);
    low = 0x1234;
    __asm__("xchgb %b0, %h0; movzwl %w0, %k0" : "+Q"(low));
    __asm__("leaq %c2(%q1), %0; addq $%n2, %0; incq %0" : "=r"(high) : "b"(low), "n"(16));
    CHECK(low == 0x3412 && high == 0x3413);
    char from[4] = "abc", to[4], *source = from, *target = to;
    unsigned long count = 4;
    __asm__ volatile("rep movsb" : "+S"(source), "+D"(target), "+c"(count) : : "memory");
    CHECK(to[2] == 'c' && count == 0 && target == to + 4);
    struct { unsigned char byte; int bits : 4; } s = {0, -3};
    __asm__("movb %1, %0" : "=q"(s.byte) : "m"(from[1]));
    __asm__("mov{l %1, %0| %0, %1}" : "=r,m"(out) : "r,r"(+s.bits));
    CHECK(s.byte == 'b' && out == -3);
    __asm__ inline("xorl %%ebx, %%ebx; jmp .Lskip%=; ud2; .Lskip%=: movl %1, %0" : "=r"(out) : "r"(n) : "rbx");
    CHECK(out == 88);
    return 0;
}
