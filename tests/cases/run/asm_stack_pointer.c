// targets: x86_64 i686 aarch64 armv7 riscv64 powerpc64le s390x
// A register variable may name the stack pointer, and be an operand of 'asm'.
#include "check.h"

#if defined __x86_64__
#define NAME "rsp"
#define COPY "mov %1, %0"
#elif defined __i386__
#define NAME "%esp"
#define COPY "mov %1, %0"
#elif defined __powerpc64__
#define NAME "r1"
#define COPY "mr %0, %1"
#elif defined __s390x__
#define NAME "r15"
#define COPY "lgr %0, %1"
#elif defined __riscv
#define NAME "x2"
#define COPY "mv %0, %1"
#else
#define NAME "sp"
#define COPY "mov %0, %1"
#endif

register unsigned long stack __asm__(NAME);

static int is_near(unsigned long top, const void *local) { return (unsigned long)local - top < 4096; }

int main(void) {
    register char *own __asm__(NAME);
    unsigned long copy;
    __asm__ volatile(COPY : "=r"(copy), "+r"(stack) : : "memory");
    CHECK(is_near(copy, &copy));
    __asm__ volatile(COPY : "=r"(copy), "+r"(own));
    CHECK(is_near(copy, &copy) && is_near((unsigned long)own, &copy));
    __asm__ volatile(COPY : "=r"(copy) : "r"(stack));
    CHECK(is_near(copy, &copy));

    // The array makes the function reach its variables through the frame pointer.
    volatile char array[OPAQUE(16)];
    array[0] = 0;
    unsigned long before = stack;
    stack -= 64;
    unsigned long during = stack;
    stack = before;
    CHECK(before - during == 64 && stack == before);
}
