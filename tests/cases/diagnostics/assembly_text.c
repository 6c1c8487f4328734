// What the assembler finds is reported at the statement.
void f(void) {
    __asm__("nonsense"); // error: assembly_error
}
