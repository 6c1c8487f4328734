// targets: x86_64 musl
// Intrinsics use the floating environment, though their header comes before the pragma.
#include <emmintrin.h>
#include <fenv.h>

#include "check.h"

#pragma STDC FENV_ACCESS ON

int main(void) {
    static const double nearest = 1.0 / 3;
    fesetround(FE_UPWARD);
    CHECK(_mm_div_pd(_mm_set1_pd(1), _mm_set1_pd(3))[0] > nearest);

    __m128 nan = _mm_set1_ps(OPAQUE(__builtin_nanf("")));
    feclearexcept(FE_ALL_EXCEPT);
    CHECK(!_mm_movemask_ps(_mm_cmpeq_ps(nan, nan)) && !fetestexcept(FE_INVALID));
    CHECK(_mm_movemask_ps(_mm_cmpnlt_ps(nan, nan)) == 15 && fetestexcept(FE_INVALID));
}
