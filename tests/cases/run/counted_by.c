// `counted_by` gives the size of a flexible array member, or of what a member points to.
#include "check.h"

#define COUNTED_BY(member) __attribute__((counted_by(member)))
#define ROOM(pointer) __builtin_dynamic_object_size(pointer, 1)

struct plain { char tag; short count; int items[] COUNTED_BY(count); };
struct nested { struct { unsigned flag : 1, count : 7; }; struct { long first; short items[] COUNTED_BY(count); }; };
struct indirect { short *items COUNTED_BY(count); int count; };

int main(void) {
    struct plain *plain = OPAQUE(malloc(256));
    int one = OPAQUE(1);
    plain->count = 4;
    CHECK(ROOM(plain->items) == 16 && __builtin_dynamic_object_size((char *)plain->items, 0) == 16);
    CHECK(ROOM(&plain->items[one]) == 12 && ROOM(plain->items + 3) == 4);
    CHECK(ROOM(&plain->items[one + 4]) == 0 && ROOM(&plain->items[-one]) == 0);
    plain->count = -1;
    CHECK(ROOM(plain->items) == 0);

    struct plain *unmoved = plain;
    CHECK(ROOM(plain++->items) == (size_t)-1 && plain == unmoved);

    struct nested *nested = OPAQUE(malloc(256));
    nested->flag = 1;
    nested->count = 100;
    CHECK(ROOM(nested->items) == 200);

    struct indirect indirect = { OPAQUE(malloc(64)), 3 };
    CHECK(ROOM(indirect.items) == 6 && ROOM(&indirect.items[2]) == 2);
}
