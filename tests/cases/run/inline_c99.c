// Which C99 inline definitions are external, seen through their assembler names.
#include "check.h"

inline int declared_extern(void) { return 1; }
extern int declared_extern(void);
int declared_plain(void);
inline int declared_plain(void) { return 2; }
extern inline int defined_extern(void) { return 3; }
static inline int counter(void) { static int n; return ++n; }
inline int inline_only(void) { return 4; }
__attribute__((always_inline)) inline int always(void) { return 5; }

// Assembly fails with a duplicate symbol if the inline definition is emitted as well.
#if defined __x86_64__ || defined __i386__
#define RETURN_4 "movl $4, %eax; ret"
#elif defined __aarch64__
#define RETURN_4 "mov w0, 4; ret"
#elif defined __arm__
#define RETURN_4 "mov r0, #4; bx lr"
#elif defined __riscv
#define RETURN_4 "li a0, 4; ret"
#elif defined __powerpc__
#define RETURN_4 "li 3, 4; blr"
#elif defined __s390x__
#define RETURN_4 "lghi %r2, 4; br %r14"
#endif
__asm__(".pushsection .text\n.balign 4\n.globl inline_only\ninline_only: " RETURN_4 "\n.popsection");

int main(void) {
    CHECK(OPAQUE(&declared_extern)() == 1 && OPAQUE(&declared_plain)() == 2 && OPAQUE(&defined_extern)() == 3);
    CHECK(counter() == 1 && OPAQUE(&counter)() == 2);
    CHECK(inline_only() == 4 && OPAQUE(&inline_only)() == 4 && always() == 5);
    return 0;
}
