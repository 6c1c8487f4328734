// Enumerations with a fixed type, wide enumerators and compatible tag redefinitions.
// flags: -std=c23
#include "check.h"

enum small : unsigned char;
static enum small before_definition;
enum small : unsigned char { low, high = 255 };
enum wide : long long { big = 1ll << 40, bigger };
enum truth : bool { no, yes };
enum inferred { one = 1, huge = 1ll << 40 };
struct point { int x, y; };
struct point { int x, y; };
static int sum(struct point p) { return p.x + p.y; }

int main(void) {
    CHECK_CONSTANT(sizeof(enum small) == 1 && sizeof high == 1 && HAS_TYPE(low, unsigned char) && HAS_TYPE(+low, int));
    CHECK_CONSTANT(bigger == (1ll << 40) + 1 && HAS_TYPE(big, long long) && sizeof one == 8);
    CHECK(--before_definition == high && (enum truth)OPAQUE(1) == yes && sizeof yes == 1);
    struct { enum small field : 3; } bits = {7};
    struct point { int x, y; } inner = {1, 2};
    CHECK(bits.field == 7 && sum(inner) == 3);
}
