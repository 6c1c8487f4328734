// Operands and templates of 'asm' statements.
void f(int n) {
    __asm__("" : "r"(n)); // error: invalid_asm
    __asm__("" : "=r"(1)); // error: invalid_asm
    __asm__("%1" : "=r"(n)); // error: invalid_asm
    __asm__("" ::: "nonsense"); // error: invalid_asm
}
