// Operators on GNU vectors act lane by lane, without promotion.
#include "check.h"

typedef int int4 __attribute__((vector_size(16)));
typedef float float4 __attribute__((vector_size(4 * sizeof(float))));
typedef unsigned char byte4 __attribute__((vector_size(4)));
typedef short short4 __attribute__((vector_size(8)));
typedef double double8 __attribute__((vector_size(64)));

static int4 partial = {1, 2};
static byte4 add_bytes(byte4 a, byte4 b) { return a + b; }
static short4 halve(short4 v) { return v >> 1; }
static double8 scale(double8 v, double by) { return v * by; }
static int equals(int4 v, int a, int b, int c, int d) { return v[0] == a && v[1] == b && v[2] == c && v[3] == d; }

int main(void) {
    int4 v = {OPAQUE(1), -2, 3, -4};
    CHECK(equals(v + partial, 2, 0, 3, -4) && equals(10 - v, 9, 12, 7, 14) && equals(v / 2, 0, -1, 1, -2));
    CHECK(equals(v % 3, 1, -2, 0, -1) && equals(~v, -2, 1, -4, 3) && equals(-v, -1, 2, -3, 4));
    CHECK(equals(v > 0, -1, 0, -1, 0) && equals(1 << partial, 2, 4, 1, 1) && equals(v & 1, 1, 0, 1, 0));
    v[OPAQUE(2)] += 4;
    v *= 2;
    CHECK(equals(v, 2, -4, 14, -8));
    float4 f = {1, 2, __builtin_nanf(""), -0.5f};
    CHECK(equals(f != f, 0, 0, -1, 0) && equals(f < 2, -1, 0, 0, -1) && ((int4)f)[0] == 0x3f800000);
    byte4 bytes = OPAQUE(&add_bytes)((byte4){200, 1}, (byte4){100, 2});
    CHECK(bytes[0] == 44 && (int)bytes == (IS_BIG_ENDIAN ? 0x2c030000 : 0x32c));
    CHECK(sizeof(bytes == bytes) == 4 && (bytes < 200)[0] == (char)-1);
    CHECK(OPAQUE(&halve)((short4)OPAQUE(-(1ll << 50)))[IS_BIG_ENDIAN ? 0 : 3] == -2 && OPAQUE(&scale)((double8){0, 1, 2, 3, 4, 5, 6, 7}, 2)[7] == 14);
    return 0;
}
