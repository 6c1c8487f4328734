// flags: -masm=intel
// targets: x86_64
#include <cpuid.h>
#include <immintrin.h>

#include "check.h"

__asm__(".text\n.globl twice\ntwice: lea eax, [rdi + rdi]\nret");
int twice(int);

static int counter = 5;

int main(void) {
    CHECK(twice(21) == 42);

    int a = OPAQUE(7), b = OPAQUE(2);
    __asm__("sub %0, %1" : "+r"(a) : "r"(b));
    CHECK(a == 5);
    __asm__("add{l $10, %0| %0, %1}" : "+r"(a) : "i"(10));
    CHECK(a == 15);
    __asm__("add%z0 %0, %1" : "+r"(a) : "r"(b));
    CHECK(a == 17);

    // An operand in memory brings its size, unless the template gives one.
    unsigned char bytes[2] = {255, 0};
    __asm__("inc %0" : "+m"(bytes[0]));
    CHECK(bytes[0] == 0 && bytes[1] == 0);
    __asm__("add %0, 3" : "+m"(counter));
    __asm__("add DWORD PTR %0, 1" : "+m"(counter));
    CHECK(counter == 9);
    long double x = OPAQUE(1.5L);
    __asm__("fld %0; fchs; fstp %0" : "+m"(x) : : "st");
    CHECK(x == -1.5L);

    __asm__ volatile("jmp 2f; ud2; 2:" :);
    __asm__ goto("cmp %0, 17; je %l1" : : "r"(a) : "cc" : equal);
    CHECK(0);
equal:;
    unsigned highest, ebx, ecx, edx;
    __cpuid(0, highest, ebx, ecx, edx);
    CHECK(highest >= 1);
}
