// Memory from alloca outlives its block, and frames can be inspected.
#include "check.h"
#include <alloca.h>

struct link { struct link *next; int value; };
__attribute__((noinline)) static void *caller(void) { return __builtin_extract_return_addr(__builtin_return_address(0)); }

int main(void) {
    struct link *head = 0;
    for (int i = 1; i <= 10; i++) {
        struct link *link = alloca(sizeof *link);
        *link = (struct link){head, i};
        head = link;
    }
    int sum = 0;
    for (; head; head = head->next) sum += head->value;
    CHECK(sum == 55);
    CHECK((unsigned long)OPAQUE(__builtin_alloca(OPAQUE(3))) % __BIGGEST_ALIGNMENT__ == 0);
    CHECK((unsigned long)OPAQUE(__builtin_alloca_with_align(5, 1024)) % 128 == 0);
    CHECK(caller() != 0 && __builtin_frame_address(0) != 0);
    return 0;
}
