// flags: -mllvm -fast-isel-report-on-fallback
// What only LLVM finds is reported at its function.
long double same(long double x) { return x; } // warning: code_generation_warning
