// GNU complex: integer parts, imaginary constants, part lvalues and conjugation.
#include "check.h"

static _Complex int multiply(_Complex int a, _Complex int b) { return a * b; }
static _Complex double braced = {1.5, 2.5};

int main(void) {
    _Complex int z = 3 + 4i;
    CHECK(multiply(z, ~z) == 25 && multiply(z, 2 + 1i) / z == 2 + 1i && sizeof(_Complex char) == 2);
    __real__ z = 7;
    __imag__ z += 1;
    int *part = &__imag__ z;
    CHECK(*part == 5 && (_Complex double)z == 7.0 + 5.0j);
    CHECK(__real__ 2.5 == 2.5 && __imag__ 2.5 == 0 && HAS_TYPE(1.0fi, _Complex float));
    braced++;
    CHECK(braced == __builtin_complex(2.5, 2.5));
    return 0;
}
