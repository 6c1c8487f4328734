// The ordinary operators on _Atomic objects.
#include "check.h"

struct three { char bytes[3]; };
static _Atomic(struct three) padded;
static _Atomic double real = 1.5;

int main(void) {
    _Atomic int i = 6;
    CHECK((i += 2) == 8 && i++ == 8 && --i == 8 && (i *= 3) == 24 && (i /= 5) == 4 && (i <<= 2) == 16);
    CHECK((i %= 9) == 7 && (i &= 5) == 5 && (i |= 8) == 13 && (i ^= 1) == 12 && (i = 3) == 3);
    _Atomic unsigned char byte = 255;
    CHECK(++byte == 0 && (byte -= 1) == 255 && (byte >>= 4) == 15);
    CHECK((real += 1) == 2.5 && real++ == 2.5 && (real *= 2) == 7);
    long values[4] = {1, 2, 3, 4};
    long *_Atomic p = values;
    CHECK(*++p == 2 && *p-- == 2 && *p == 1);
    _Atomic _Bool flag = 0;
    flag = 4;
    CHECK(flag == 1);
    padded = (struct three){{1, 2, 3}};
    struct three copy = padded;
    CHECK(copy.bytes[2] == 3 && sizeof padded == 4 && _Alignof(_Atomic struct three) == 4);
    return 0;
}
