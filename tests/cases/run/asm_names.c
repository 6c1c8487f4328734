// Assembler labels, register variables and file-scope asm.
// targets: x86_64 musl
#include "check.h"

int renamed __asm__("assembler_name") = 7;
int magnitude(int) __asm__("" "abs");
extern const int from_assembly;
register unsigned long stack_pointer __asm__("rsp");
__asm__(".pushsection .rodata\n.balign 4\nfrom_assembly: .long 99\n.popsection");

__attribute__((naked)) static int naked_identity(int n) { __asm__("movl %edi, %eax; ret"); }

int main(void) {
    int loaded;
    __asm__("movl assembler_name(%%rip), %0" : "=r"(loaded) : "m"(renamed));
    CHECK(loaded == 7 && magnitude(OPAQUE(-3)) == 3 && from_assembly == 99 && naked_identity(6) == 6);
    register long in __asm__("r10") = 20;
    register long out __asm__("r8");
    __asm__("leaq 1(%%r10), %%r8" : "=r"(out) : "r"(in));
    long result = out;
    CHECK(result == 21 && stack_pointer != 0 && stack_pointer % 8 == 0);
    return 0;
}
