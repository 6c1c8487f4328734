// In a type name, gcc's `aligned` attribute is for the type that is named.
#include "check.h"

struct spaced { char first; __typeof__(int __attribute__((aligned(16)))) second; };

int main(void) {
    CHECK_CONSTANT(_Alignof(int __attribute__((aligned(16)))) == 16);
    CHECK_CONSTANT(_Alignof(int __attribute__((aligned(1)))) == 1);
    CHECK_CONSTANT(sizeof(struct spaced) == 32);
    CHECK(OPAQUE((size_t)&(int __attribute__((aligned(64)))){ 0 }) % 64 == 0);
}
