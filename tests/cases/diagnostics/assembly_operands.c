// Operands and templates of 'asm' statements.
void f(int n) {
    __asm__("" : "r"(n)); // error: invalid_asm
    __asm__("" : "=r"(1)); // error: invalid_asm
    __asm__("%1" : "=r"(n)); // error: invalid_asm
    __asm__("" ::: "nonsense"); // error: invalid_asm
    __asm__("" :: "a"(n) : "eax"); // error: invalid_asm
    __asm__("" : "=S"(n) :: "rsi"); // error: invalid_asm
    register int pinned __asm__("r12") = n;
    __asm__("" :: "r"(pinned) : "r12"); // error: invalid_asm
    __asm__("" :: "ab"(n), "r"(n) : "eax", "r12");
}
