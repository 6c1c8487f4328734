// What the assembler warns of is reported at the statement.
void f(void) {
    __asm__(".warning \"mind this\""); // warning: assembly_warning
}
