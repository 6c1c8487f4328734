// Aggregates of every System V class survive calls, with and without free registers.
#include "check.h"

#define CHECK_PASSING(name, members, first, last) \
    typedef members name; \
    static name name##_early(name value) { value.last += 1; return value; } \
    static name name##_late(long a, long b, long c, long d, long e, double f, double g, double h, double i, \
                            double j, double k, double l, name value, int m, float n) { \
        value.last += e + l + m + n; \
        return value; \
    } \
    static void check_##name(void) { \
        name value = {0}; \
        value.first = 3, value.last = 5; \
        name early = OPAQUE(&name##_early)(value); \
        name late = OPAQUE(&name##_late)(0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 2, value, 3, 4); \
        CHECK(early.first == 3 && early.last == 6 && late.first == 3 && late.last == 15 && value.last == 5); \
    }

CHECK_PASSING(three_bytes, struct { char v[3]; }, v[0], v[2])
CHECK_PASSING(eleven_bytes, struct { char v[11]; }, v[0], v[10])
CHECK_PASSING(seventeen_bytes, struct { char v[17]; }, v[0], v[16])
CHECK_PASSING(three_floats, struct { float v[3]; }, v[1], v[2])
CHECK_PASSING(float_int, struct { float a; int b; }, a, b)
CHECK_PASSING(float_double, struct { float a; double b; }, a, b)
CHECK_PASSING(double_char, struct { double a; char b; }, a, b)
CHECK_PASSING(overlaid, union { double d[2]; struct { int a; int : 32; float b; }; }, a, b)
CHECK_PASSING(bits, struct { long long a : 40; long long b : 40; }, a, b)
CHECK_PASSING(misaligned, struct __attribute__((packed)) { char a; long b; }, a, b)
CHECK_PASSING(padded, struct { _Alignas(16) char a; char b; }, a, b)
CHECK_PASSING(extended, struct { long double a; long double b; }, a, b)

int main(void) {
    check_three_bytes(), check_eleven_bytes(), check_seventeen_bytes(), check_three_floats();
    check_float_int(), check_float_double(), check_double_char(), check_overlaid();
    check_bits(), check_misaligned(), check_padded(), check_extended();
    return 0;
}
