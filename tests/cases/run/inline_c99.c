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
__asm__(".pushsection .text\n.globl inline_only\ninline_only: movl $4, %eax\nret\n.popsection");

int main(void) {
    CHECK(OPAQUE(&declared_extern)() == 1 && OPAQUE(&declared_plain)() == 2 && OPAQUE(&defined_extern)() == 3);
    CHECK(counter() == 1 && OPAQUE(&counter)() == 2);
    CHECK(inline_only() == 4 && OPAQUE(&inline_only)() == 4 && always() == 5);
    return 0;
}
