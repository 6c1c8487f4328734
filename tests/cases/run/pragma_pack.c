// #pragma pack caps member alignment and keeps a stack.
#include "check.h"
#include <stddef.h>

#define PACKED(declaration) _Pragma("pack(push, 1)") declaration; _Pragma("pack(pop)")

#pragma pack(2)
struct two { char c; long long n; };
struct capped { char c; int n __attribute__((aligned(16))); };
struct bits { char c; int a : 30, b : 30; };
#pragma pack(push, outer, 4)
struct four { char c; long long n; };
#pragma pack(push)
#pragma pack(1)
struct one { char c; long long n; };
#pragma pack(pop, outer)
struct restored { char c; long long n; };
#pragma pack()
PACKED(struct from_macro { char c; int n; })
struct natural { char c; long long n; };

int main(void) {
    CHECK_CONSTANT(sizeof(struct two) == 10 && _Alignof(struct two) == 2 && offsetof(struct capped, n) == 2);
    CHECK_CONSTANT(sizeof(struct bits) == 10 && sizeof(struct four) == 12 && sizeof(struct one) == 9);
    CHECK_CONSTANT(sizeof(struct restored) == 10 && sizeof(struct from_macro) == 5 && sizeof(struct natural) == LONG_LONG_ALIGN + 8);
#pragma pack(push, 1)
    struct local { char c; short s; } local[2] = {{1, 2}, {3, 4}};
#pragma pack(pop)
    CHECK(sizeof local == 6 && local[1].s == 4);
    return 0;
}
