// packed, mode and transparent_union, and where an attribute applies.
#include "check.h"
#include <stddef.h>

struct inner { char c; int n; };
struct trailing { char c; long long n; struct inner inner; } __attribute__((packed));
struct one_member { char c; int loose __attribute__((packed)), strict; };
struct __attribute__((packed, aligned(4))) both { char c; long long n; };
typedef unsigned byte __attribute__((mode(QI)));
typedef int __attribute__((__mode__(__word__))) word;
typedef float real __attribute__((mode(DF)));
typedef union { int *integer; const char *text; } __attribute__((transparent_union)) argument;
static int __attribute__((aligned(64))) shared_first, shared_second;
static int plain, __attribute__((aligned(32))) own;

static int is_set(argument a) { return a.text != 0; }

int main(void) {
    CHECK_CONSTANT(sizeof(struct trailing) == 17 && offsetof(struct trailing, inner.n) == 13 && sizeof(struct both) == 12);
    CHECK_CONSTANT(offsetof(struct one_member, loose) == 1 && offsetof(struct one_member, strict) == 8);
    CHECK_CONSTANT((byte)-1 == 255 && sizeof(word) == POINTER_SIZE && sizeof(real) == 8);
#ifdef __SIZEOF_INT128__
    typedef int wide __attribute__((mode(TI)));
    CHECK_CONSTANT(sizeof(wide) == 16);
#endif
    CHECK_CONSTANT(__alignof__(shared_second) == 64 && __alignof__(plain) == 4 && __alignof__(own) == 32);
    CHECK(is_set(&plain) && is_set((const char *)"a") && !is_set(0));
    typedef int int4 __attribute__((vector_size(16)));
    _Alignas(16) struct __attribute__((packed)) { char c; int4 v; } misaligned = {1, {2, 3, 4, 5}};
    OPAQUE(&misaligned)->v += 1;
    CHECK(misaligned.v[3] == 6 && misaligned.c == 1);
    return 0;
}
