// unlike clang: it hands LLVM the broken call.
int count(long, int) __asm__("llvm.ctpop.i32"); // error: misused_intrinsic
int get(int bits) { return count(bits, 1); }
