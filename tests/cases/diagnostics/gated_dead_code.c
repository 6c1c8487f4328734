// flags: -Wunreachable-code-aggressive
#include <stdlib.h>

int dead(int i) {
    switch (i) {
    case 0:
        return 1;
        break; // warning: unreachable_break
    case 1:
        i++;
        break;
    }
    exit(i);
    return 0; // warning: unreachable_return
}

#define REQUIRE(condition) ((condition) ? (void)0 : abort())
#define SAME(x) x

int configured(int i) {
    if (SAME(0)) i++;
    if (__builtin_constant_p(i)) i++;
    return i;
}

int required(int i) {
    switch (i) {
    case 0:
        return 1;
    default:
        REQUIRE(0);
        break;
    }
    return 0;
}

void *pacified(void) {
    abort();
    return NULL;
}
