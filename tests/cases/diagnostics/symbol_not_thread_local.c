// unlike clang: it leaves this to the linker.
int shared = 1;
extern _Thread_local int own __attribute__((alias("shared"))); // error: symbol_not_thread_local
extern _Thread_local int labeled __asm__("shared"); // error: symbol_not_thread_local
int get(void) { return own + labeled; }
