// flags: -ftrivial-auto-var-init=pattern
// Whatever the program has not stored to holds the pattern, and not what the stack held before.
#include "check.h"

#define APART __attribute__((noinline))

APART static void soil(void) {
    volatile char bytes[2000];
    for (int index = 0; index < 2000; index++) bytes[index] = 0x55;
}

APART static int count(const volatile void *memory, int size, unsigned char byte) {
    int found = 0;
    while (size--) found += ((const volatile unsigned char *)memory)[size] == byte;
    return found;
}

APART static int allocated(int size) { return count(__builtin_alloca(size), size, 0xaa); }
APART static int aligned(int size) { return count(__builtin_alloca_with_align(size, 256), size, 0xaa); }
APART static int variable(int size) { char bytes[size]; return count(bytes, size, 0xaa); }
APART static int own_value(int size) { int found = count(&found, size, 0xaa); return found; }
APART static int padded(int value) { struct { char low; int high; } pair = { value, value }; return count(&pair, 8, 0x55); }
APART static int exempt(int size) { char bytes[256] __attribute__((uninitialized)); return count(bytes, size, 0xaa); }

APART static int before_cases(int size) {
    switch (size) {
        char bytes[64];
    default:
        return count(bytes, size, 0xaa);
    }
}

APART static int jumped_over(int size) {
    if (size) goto past;
    char bytes[64];
past:
    return count(bytes, size, 0xaa);
}

int main(void) {
    CHECK((soil(), allocated(OPAQUE(256))) == 256);
    CHECK((soil(), aligned(OPAQUE(256))) == 256);
    CHECK((soil(), variable(OPAQUE(256))) == 256);
    CHECK((soil(), own_value(OPAQUE(4))) == 4);
    CHECK((soil(), padded(OPAQUE(1))) == 0);
    CHECK((soil(), exempt(OPAQUE(256))) < 256);
    CHECK((soil(), before_cases(OPAQUE(64))) == 64);
    CHECK((soil(), jumped_over(OPAQUE(64))) == 64);
}
