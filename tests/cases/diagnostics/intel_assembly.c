// flags: -masm=intel
void f(int n) {
    __asm__("add {$1, %0|%0, 1}" : "+r"(n));
    __asm__("jmp $-4"); // error: unsupported
}
