// flags: -mgeneral-regs-only
double same(double x) { return x; } // warning: departs_from_abi
long double wide(long double x) { return x; } // error: needs_registers
