// targets: i686
// The conventions that pass arguments in registers or have the callee remove them, against hand-written callees.
#include <stdlib.h>

int __attribute__((regparm(3))) in_three(int, int, int, int);
int __attribute__((fastcall)) in_two(int, int, int);
int __attribute__((thiscall)) in_one(int, int);
int __attribute__((stdcall)) in_none(int, int);
__asm__(".text\n"
        "in_three: sub %edx, %eax; imul %ecx, %eax; add 4(%esp), %eax; ret\n"
        "in_two: mov %ecx, %eax; sub %edx, %eax; imul 4(%esp), %eax; ret $4\n"
        "in_one: mov %ecx, %eax; sub 4(%esp), %eax; ret $4\n"
        "in_none: mov 4(%esp), %eax; sub 8(%esp), %eax; ret $8\n");

int main(void) {
    int (__attribute__((stdcall)) *volatile through)(int, int) = in_none;
    for (int round = 0; round < 1000000; round++)
        if (in_three(9, 2, 3, 1) != 22 || in_two(9, 2, 3) != 21 || in_one(9, 2) != 7 || through(9, 1) != 8)
            abort();
}
