// flags: -Wextra-semi-stmt -Wjump-misses-init -Wmissing-noreturn
#include <stdlib.h>

#define NOTHING
#define TRACE(x)
#define BLOCK(x) { x; }
#define STATEMENT(x) do { x; } while (0)

int semicolons(int i) {
    i++;; // warning: empty_statement
    if (i) { i++; }; // warning: empty_statement
    BLOCK(i++); // warning: empty_statement
    STATEMENT(i++);
    TRACE(i);
    NOTHING;
    while (i--)
        ;
    switch (i) { case 0:; }
    return i;
}

int jumps(int i) {
    int early = 1;
again:
    if (i == 1) goto late; // warning: jump_misses_initializer
    if (i == 2) goto again;
    int skipped = 2;
    if (i == 3) goto late;
    { int inner = 3; i += inner; }
    int plain;
    static int lasting = 4;
late:
    switch (i) {
    case 0: { int own = 5; return own; }
    case 1:;
        int shared = 6;
        return shared;
    default: // warning: jump_misses_initializer
        plain = lasting;
    }
    return early + skipped + plain;
}

void exits(int i) { // warning: never_returns
    if (i) exit(1);
    abort();
}

void spins(void) { // warning: never_returns
    for (;;) semicolons(0);
}

void may_return(int i) { if (i) exit(1); }
void leaves_loop(int i) { for (;;) if (semicolons(i)) return; }
int has_result(void) { exit(1); }
_Noreturn void declared(void) { exit(1); }
