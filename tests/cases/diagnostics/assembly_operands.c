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
    __asm__("" : "=@ccq"(n)); // error: invalid_asm
    __asm__("" : "+@ccz"(n)); // error: invalid_asm
    __asm__("" : "+r"(n) : "0"(n)); // error: invalid_asm
    __asm__("" : "=r"(n) : "1"(n)); // error: invalid_asm
    void *pointer;
    __asm__("" : "=@ccz"(pointer));
    double real;
    __asm__("" : "=@ccz"(real)); // error: invalid_asm
    __asm__("" : "=f"(real)); // error: invalid_asm
    __asm__("" : "=t"(real) : "0"(n)); // error: invalid_asm
}
