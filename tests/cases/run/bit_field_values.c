// Reading, writing and promoting bit-fields.
#include "check.h"

enum color { red, green, blue, white };
struct fields {
    int sign : 1;
    unsigned small : 3;
    int plain : 5;
    enum color color : 2;
    unsigned almost : 31, full : 32;
    unsigned long long narrow_long : 20, wide : 40;
    long long signed_wide : 33;
};
static struct fields constant = {-1, 9, -16, white, .wide = 0xabcdef0123, -2};

int main(void) {
    struct fields f = constant;
    CHECK(f.sign == -1 && f.small == 1 && f.plain == -16 && f.color == white && f.signed_wide == -2);
    CHECK((f.small = 15) == 7 && (f.plain = 17) == -15);
    CHECK(f.small++ == 7 && f.small == 0 && --f.small == 7 && (f.small += 3) == 2);
    CHECK(f.small - 3 < 0 && f.almost - 1 < 0 && f.full - 1 > 0 && f.narrow_long - 1 < 0);
    CHECK((f.small /= -1) == 6 && (f.small *= 0.5) == 3 && (f.plain >>= 1) == -8);
    CHECK((f.small = 1) - 2 < 0 && (1 ? f.small : f.small) - 2 < 0);
    CHECK(f.wide == 0xabcdef0123 && f.wide << 8 == 0xabcdef012300 && sizeof(f.wide + 0) == 8);
    f.almost = -1;
    CHECK(f.almost == 0x7fffffff && f.full == 0 && f.color == white && f.sign == -1);
    volatile struct fields v = f;
    v.plain ^= 1;
    CHECK(v.plain == -7 && v.small == 1);
    return 0;
}
