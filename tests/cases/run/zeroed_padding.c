// flags: -fzero-init-padding-bits=all
#include "check.h"

struct padded { char c; long long wide; short tail; };
union uneven { char c; long long wide[2]; };
struct bits { unsigned few : 3; };

__attribute__((noinline)) static int count_set(const void *object, unsigned size) {
    int set = 0;
    while (size--) set += ((const volatile char *)object)[size] != 0;
    return set;
}

__attribute__((noinline)) static void soil_stack(void) {
    volatile char dirt[256];
    for (unsigned at = 0; at < sizeof dirt; at++) dirt[at] = -1;
}

__attribute__((noinline)) static void initialize(char one) {
    struct padded padded = {one, one, one};
    union uneven uneven = {one};
    struct bits bits = {one};
    CHECK(count_set(&padded, sizeof padded) == 3);
    CHECK(count_set(&uneven, sizeof uneven) == 1);
    CHECK(count_set(&bits, sizeof bits) == 1);
    CHECK(count_set(&(union uneven){.c = one}, sizeof uneven) == 1);
}

int main(void) {
    soil_stack();
    initialize(1);
}
