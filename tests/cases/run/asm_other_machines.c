// targets: aarch64 armv7 riscv64 powerpc64le s390x
// Each machine's own constraints, register names and clobbers.
#include <stdlib.h>
#define CHECK(condition) ((condition) ? (void)0 : abort())

int main(void) {
    long number = 40, cell = 7, loaded;
    double real = 1.5;
#if defined __aarch64__
    register long first __asm__("x0") = 5, call __asm__("w8") = 172;
    int is_equal;
    __asm__("add %0, %0, %1" : "+r"(number) : "I"(2));
    __asm__("ldr %0, %1" : "=r"(loaded) : "Q"(cell) : "x30", "v8", "cc");
    __asm__("fadd %d0, %d0, %d0" : "+w"(real));
    __asm__("cmp %w1, %w2" : "=@cceq"(is_equal) : "r"(3), "rZ"(3));
    __asm__("add x0, x0, x8" : "+r"(first) : "r"(call));
    __asm__("ld1 {v0.8b}, [%0]" : : "r"(&cell) : "v0", "memory");
    CHECK(is_equal && first == 177);
#elif defined __arm__
    register long first __asm__("a1") = 5, call __asm__("ip") = 172;
    __asm__("add %0, %0, %1" : "+l"(number) : "I"(2));
    __asm__("ldr %0, %1" : "=r"(loaded) : "Q"(cell) : "lr", "d8", "cc");
    __asm__("vadd.f64 %P0, %P0, %P0" : "+w"(real));
    __asm__("push {r4}; add r0, r0, r12; pop {r4}" : "+r"(first) : "r"(call));
    CHECK(first == 177);
#elif defined __riscv
    register long first __asm__("a0") = 5, call __asm__("x17") = 172;
    __asm__("addi %0, %0, %1" : "+r"(number) : "I"(2));
    __asm__("lr.d %0, %1" : "=r"(loaded) : "A"(cell) : "ra", "fs0", "t6");
    __asm__("fadd.d %0, %0, %0" : "+f"(real));
    __asm__("add a0, a0, a7" : "+r"(first) : "r"(call));
    CHECK(first == 177);
#elif defined __powerpc64__
    register long first __asm__("r3") = 5, call __asm__("0") = 172;
    __asm__("addi %0, %0, %1" : "+b"(number) : "I"(2));
    __asm__("ldx %0, %y1" : "=r"(loaded) : "Z"(cell) : "ctr", "cr2", "fr14", "xer");
    __asm__("fadd %0, %0, %0" : "+d"(real));
    __asm__("add 3, 3, 0" : "+r"(first) : "r"(call));
    CHECK(first == 177);
#elif defined __s390x__
    register long first __asm__("2") = 5, call __asm__("r1") = 172;
    __asm__("aghi %0, %1" : "+d"(number) : "K"(2) : "cc");
    __asm__("lg %0, %1" : "=a"(loaded) : "Q"(cell) : "r14", "f8");
    __asm__("adbr %0, %0" : "+f"(real) : : "cc");
    __asm__("agr %%r2, %%r1" : "+d"(first) : "d"(call) : "cc");
    CHECK(first == 177);
#endif
    CHECK(number == 42 && loaded == 7 && real == 3);
}
