// Integer promotions and the usual arithmetic conversions.
#include "check.h"

int main(void) {
    volatile unsigned char byte = 255;
    volatile signed char minus_one = -1;
    volatile unsigned short half = 65535;
    volatile unsigned word = 1;
    CHECK(~byte == -256 && -byte == -255 && byte << 8 == 65280 && half + 1 == 65536);
    enum { long_is_wider = sizeof(long) > sizeof(int) };
    CHECK(minus_one > word && ((long)minus_one < word) == long_is_wider);
    CHECK(((long long)minus_one > (unsigned long)word) == long_is_wider);
    CHECK((unsigned long)minus_one == ~0ul && (long long)(unsigned)minus_one == 4294967295);
    CHECK(HAS_TYPE(+byte, int) && HAS_TYPE(byte << 1ul, int) && HAS_TYPE(byte++, unsigned char));
    CHECK(HAS_TYPE(1ll + 1ul, unsigned long long) == long_is_wider && HAS_TYPE(1l + 1u, long) == long_is_wider);
    CHECK(HAS_TYPE(1l < 2l, int));
    CHECK(minus_one >> word == -1 && -word >> 31 == 1);
    CHECK(minus_one / (word + 1) == 2147483647 && minus_one % 2 == -1);
    CHECK((long long)(word ? minus_one : word) == 4294967295);
    CHECK((short)half == -1 && (signed char)byte == -1 && (unsigned short)minus_one == 65535);
    int values[3] = {1, 2, 3}, *end = values + 2;
    CHECK(end[minus_one] == 2 && *(end - word) == 2 && values - end == -2);
    return 0;
}
