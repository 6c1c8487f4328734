// An integer in a union keeps its bits even if, read as the floating member, they would be a signaling NaN.
#include "check.h"

#define APART __attribute__((noinline))

struct wide { union { long long integer; double real; }; int is_integer; };
struct narrow { union { int integer; float real; }; int is_integer; };

#define OPERATIONS(name) \
    APART void add_##name(struct name *to, const struct name *from, int n) { \
        if (from->is_integer == 1) to->integer = from->integer + n, to->is_integer = 1; \
        else if (from->is_integer == 0) to->real = from->real + n, to->is_integer = 0; \
    } \
    APART void round_##name(struct name *to, const struct name *from) { \
        if (from->is_integer) to->integer = from->integer; \
        else to->real = from->real * 2; \
    } \
    APART void set_##name(struct name *to, const struct name *from, __typeof__(to->integer) bits) { \
        if (!from->is_integer) to->real = from->real / 3; \
        else to->integer = ~bits; \
    }
OPERATIONS(wide)
OPERATIONS(narrow)

#define CHECK_OPERATIONS(name, bits) do { \
    struct name from = {{bits}, 1}, to; \
    add_##name(&to, &from, OPAQUE(2)); \
    CHECK(to.integer == bits + 2); \
    round_##name(&to, &from); \
    CHECK(to.integer == bits); \
    set_##name(&to, &from, OPAQUE(~bits)); \
    CHECK(to.integer == bits); \
    from = (struct name){.real = 1.5}; \
    add_##name(&to, &from, OPAQUE(2)); \
    CHECK(to.real == 3.5); \
} while (0)

int main(void) {
    CHECK_OPERATIONS(wide, 0x7ff0000000000001);
    CHECK_OPERATIONS(narrow, 0x7f800001);
    return 0;
}
