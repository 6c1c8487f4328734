// What only the assembler or the code generator can find still has a place.
__asm__("nop\n nop");
__asm__("nop\n bogus"); // error: assembly_error

void modifiers(int x) {
    __asm__("%z0 %H0" : : "r"(x)); // error: assembly_error
}

void x87_order(double x) { // error: code_generation_error
    __asm__("" : "=t"(x) : "u"(x));
}
