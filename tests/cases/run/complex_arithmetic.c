// Complex arithmetic, conversions and the infinities of Annex G.
#include "check.h"
#include <complex.h>
#include <math.h>

#define RECTANGULAR(real, imaginary) __builtin_complex((double)(real), (double)(imaginary))

static double complex folded = (1 + 2 * I) * (3 - I) / 2;
static float complex halve(float complex z) { return z / 2; }
static long double complex turn(long double complex z) { return z * I; }

int main(void) {
    double complex a = OPAQUE(RECTANGULAR(1, 2)), b = OPAQUE(RECTANGULAR(3, -1));
    CHECK(a + b == 4 + I && a - b == -2 + 3 * I && a * b == 5 + 5 * I && folded == a * b / 2);
    CHECK(cabs(a * b / b - a) < 1e-15 && -a == -1 - 2 * I && 1 - a == -2 * I && conj(a) != a);
    CHECK(halve(a) == 0.5 + I && turn(a) == -2 + I && cabs(3 + 4 * I) == 5);
    CHECK((int)b == 3 && (_Bool)(a - 1) && !(a - a) && (a - 1 ? 1 : 0));
    CHECK(HAS_TYPE(I * 1.0L, long double complex) && HAS_TYPE(I + 1, float complex));
    double real = 2;
    real *= a;
    a *= a;
    CHECK(real == 2 && a == -3 + 4 * I);
    double complex infinite = OPAQUE(RECTANGULAR(INFINITY, 1));
    CHECK(cimag(infinite * 2.0) == 2 && signbit(cimag(OPAQUE(RECTANGULAR(1, -0.0)) + 1.0)));
    CHECK(isinf(creal(OPAQUE(RECTANGULAR(INFINITY, NAN)) * b)) && b / infinite == 0);
    double complex huge = OPAQUE(RECTANGULAR(0x1p1000, 0x1p1000));
    CHECK(huge / huge == 1);
    return 0;
}
