// flags: -fno-strict-overflow
// Where pointers wrap, a member's address may be null though its structure's is not.
#include <stddef.h>

#include "check.h"

struct link { struct link *next; };
struct item { long value; struct link link; struct link more[2]; };

__attribute__((noinline)) static int is_end(struct item *item) { return &item->link == NULL; }
__attribute__((noinline)) static int has_no_more(struct item *item) { return item->more == NULL; }
__attribute__((noinline)) static int wraps(char *start, size_t length) { return start + length < start; }

int main(void) {
    char *null = OPAQUE((char *)NULL);
    CHECK(is_end((struct item *)(null - offsetof(struct item, link))));
    CHECK(has_no_more((struct item *)(null - offsetof(struct item, more))));
    CHECK(wraps(null - 4, OPAQUE(8)));
}
