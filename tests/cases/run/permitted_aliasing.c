// Accesses that may alias despite their types, which the optimizer must not reorder.
#include "check.h"

#define APART __attribute__((noinline)) static

typedef unsigned __attribute__((may_alias)) any_word;
union both { float real; int whole[1]; };
struct inner { int x, y; };
struct outer { long head; struct inner one, two[2]; };
enum state { IDLE };

APART int through_attribute(float *real, any_word *word) { *real = 1; *word = 0; return *real == 0; }
APART int through_union(union both *a, union both *b) { a->real = 1; b->whole[0] = 0; return a->real == 0; }
APART int through_member(struct outer *outer, struct inner *inner) { outer->one.y = 1; inner->y = 2; return outer->one.y; }
APART int through_element(struct outer *outer, int *x) { outer->two[1].x = 1; *x = 5; return outer->two[1].x; }
APART int through_pointers(void **any, char **text) { *any = 0; *text = "a"; return *any != 0; }
APART int through_enumeration(enum state *state, unsigned *word) { *state = IDLE; *word = 3; return *state; }

int main(void) {
    float real;
    union both both;
    struct outer outer;
    char *text;
    enum state state;
    CHECK(through_attribute(&real, (any_word *)&real));
    CHECK(through_union(&both, &both));
    CHECK(through_member(&outer, &outer.one) == 2);
    CHECK(through_element(&outer, &outer.two[1].x) == 5);
    CHECK(through_pointers((void **)&text, &text));
    CHECK(through_enumeration(&state, (unsigned *)&state) == 3);
    return 0;
}
