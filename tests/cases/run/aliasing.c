// The accesses that type-based alias analysis must allow to overlap.
#include "check.h"
#include <string.h>

#define NOINLINE __attribute__((noinline))

typedef short __attribute__((may_alias)) any_short;
struct __attribute__((may_alias)) any_pair { short low, high; };
struct inner { int n; };
struct outer { long pad; struct inner inner; int array[2]; };
union pun { float f; unsigned u; unsigned short halves[2]; };
enum state { off, on };

NOINLINE int by_char(int *i, signed char *c) { *i = 0; *c = 1; return *i; }
NOINLINE int by_unsigned(int *i, unsigned *u) { *i = 0; *u = 1; return *i; }
NOINLINE int by_enum(unsigned *u, enum state *e) { *u = 0; *e = on; return *u; }
NOINLINE int by_typedef(int *i, any_short *s) { *i = 0; *s = 1; return *i; }
NOINLINE int by_struct(int *i, struct any_pair *p) { *i = 0; p->low = 1; return *i; }
NOINLINE int by_member(struct outer *o, struct inner *i) { o->inner.n = 0; i->n = 1; return o->inner.n; }
NOINLINE int by_element(struct outer *o, int *i) { o->array[1] = 0; *i = 1; return o->array[1]; }
NOINLINE int by_copy(int *i, struct inner *whole) { *i = 0; *whole = (struct inner){1}; return *i; }
NOINLINE int by_union(union pun *p, int i) { p->f = 1; return p->halves[i]; }
NOINLINE int by_part(_Complex float *z, float *part) { *z = 0; *part = 1; return __real__ *z; }
NOINLINE void add(int *restrict to, const int *restrict a, const int *restrict b) { *to = *a + *b; }

int main(void) {
    int i;
    enum state e;
    struct outer o;
    union pun p;
    _Complex float z;
    CHECK(by_char(&i, (void *)&i) && by_unsigned(&i, (void *)&i) && by_enum(&e, &e));
    CHECK(by_typedef(&i, (void *)&i) && by_struct(&i, (void *)&i) && by_part(&z, (float *)&z));
    CHECK(by_member(&o, &o.inner) && by_element(&o, &o.array[1]) && by_copy(&o.inner.n, &o.inner));
    CHECK(by_union(&p, !IS_BIG_ENDIAN) == 0x3f80 && p.u == 0x3f800000);
    add(o.array, &i, &i);
    CHECK(o.array[0] == 2 * i && i != 0);
    return 0;
}
