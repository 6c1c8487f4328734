// The compatible type of an enumeration and the types of its constants.
#include "check.h"

enum positive { first, second = first + 5, third };
enum negative { below = -2, above };
enum high_bit { high = 0x80000000 };
enum wide { narrow = 1, huge = 1ll << 40 };
enum mixed { minus = -1, top = 0xffffffff };
enum __attribute__((packed)) tiny { tiny_max = 255 };
enum __attribute__((packed)) signed_tiny { low = -1, limit = 128 };

int main(void) {
    CHECK_CONSTANT(third == 6 && above == -1 && HAS_TYPE(third, int) && HAS_TYPE(tiny_max, int));
    CHECK_CONSTANT(HAS_TYPE((enum positive)0, unsigned) && HAS_TYPE((enum negative)0, int));
    CHECK_CONSTANT(sizeof(enum high_bit) == 4 && high > 0 && sizeof(enum wide) == 8 && huge >> 40 == 1);
    CHECK_CONSTANT(sizeof(enum mixed) == 8 && sizeof(enum tiny) == 1 && sizeof(enum signed_tiny) == 2);
    enum positive p = OPAQUE(first);
    enum tiny t = OPAQUE(0);
    CHECK(p - 1 > 0 && first - 1 < 0 && t - 1 < 0 && --t == tiny_max);
    p = 1000;
    CHECK(++p == 1001);
    return 0;
}
