// What is known of an lvalue, its alignment and its leave to alias, holds through `&`, `*`, casts and selections.
#include "check.h"

#define NOINLINE __attribute__((noinline))

union value {
    float f;
    int i;
    struct halves { short low, high; } s;
    int pair[1];
};

#define PUNS(name, write) \
    NOINLINE static int name(union value *a, union value *b) { \
        *&a->f = 1; \
        write; \
        return *&a->f == 0; \
    }

PUNS(through_address, *&b->i = 0)
PUNS(through_arrow, ((&b->s)->high = 0, (&b->s)->low = 0))
PUNS(through_subscript, (&b->i)[0] = 0)
PUNS(through_sum, *(b->pair + 0) = 0)
PUNS(through_comma, *(OPAQUE(0), 0 + b->pair) = 0)
PUNS(through_cast, *(unsigned *)(void *)&b->i = 0)
PUNS(through_generic, *_Generic(0, int: &b->i) = 0)
PUNS(through_choice, *__builtin_choose_expr(1, (&(b->i)), 0) = 0)
PUNS(through_builtin, __builtin_add_overflow(0, 0, &b->i))

enum __attribute__((may_alias)) word { ZERO };
typedef enum { NONE } __attribute__((may_alias)) trailing_word;
typedef int __attribute__((may_alias)) any_int;
typedef int any_ints[1] __attribute__((may_alias));
typedef int __attribute__((may_alias)) *any_pointer;
struct __attribute__((may_alias)) any_record { int i; };

#define ALIASES(name, type, write) \
    NOINLINE static int name(float *a, type b) { \
        *a = 1; \
        write; \
        return *a == 0; \
    }

ALIASES(by_enumeration, enum word *, *b = ZERO)
ALIASES(by_trailing_attribute, trailing_word *, *b = NONE)
ALIASES(by_array, volatile any_ints *, (*b)[0] = 0)
ALIASES(by_pointer_typedef, any_pointer, *b = 0)
ALIASES(by_cast_away, any_int *, *(int *)b = 0)
ALIASES(by_member_address, struct any_record *, *&b->i = 0)

typedef float float4 __attribute__((vector_size(16)));
struct __attribute__((packed)) skewed { char first; float4 vector; };
struct bytes { char first, rest[16]; };

NOINLINE static float4 twice_member(struct skewed *p) { return *&p->vector + (&p->vector)[0]; }
NOINLINE static float4 twice_bytes(struct bytes *p) { return *(float4 *)p->rest + *(float4 *)(void *)&p->rest[0]; }

struct table { long count; int entries[8]; };
NOINLINE static int is_at(long index, unsigned long offset) {
    return (unsigned long)&((struct table *)0)->entries[index] == offset && (&((char *)0)[index] == 0) == (index == 0);
}

int main(void) {
    union value v;
    CHECK(through_address(&v, &v) && through_arrow(&v, &v) && through_subscript(&v, &v) && through_sum(&v, &v));
    CHECK(through_cast(&v, &v) && through_generic(&v, &v) && through_choice(&v, &v) && through_builtin(&v, &v));
    CHECK(through_comma(&v, &v));

    float f;
    void *same = &f;
    CHECK(by_enumeration(same, same) && by_trailing_attribute(same, same) && by_array(same, same));
    CHECK(by_pointer_typedef(same, same) && by_cast_away(same, same) && by_member_address(same, same));

    _Alignas(16) union { struct skewed skewed; struct bytes bytes; } both = {{0, {1, 2, 3, 4}}};
    CHECK(twice_member(OPAQUE(&both.skewed))[3] == 8);
    CHECK(twice_bytes(OPAQUE(&both.bytes))[2] == 6);

    CHECK(is_at(OPAQUE(2), sizeof(long) + 2 * sizeof(int)));
}
