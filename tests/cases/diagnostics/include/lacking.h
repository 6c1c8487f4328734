#pragma GCC system_header
static inline int used(void) { return __builtin_ia32_lacking(); }
static inline int unused(void) { return __builtin_ia32_lacking(); }
