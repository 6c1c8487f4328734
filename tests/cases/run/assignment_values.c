// The value of a structure assignment is fixed when the assignment is made.
#include "check.h"

struct wide { long first, rest[4]; };
static struct wide source = {1}, target, other;

static struct wide *spoil(void) {
    source.first = 2;
    return &other;
}

static long first_of(struct wide value, struct wide *unused) { return value.first; }

int main(void) {
    *spoil() = target = source;
    CHECK(other.first == target.first);
    source.first = 1;
    long passed = first_of(target = source, spoil());
    CHECK(passed == target.first);
    return 0;
}
