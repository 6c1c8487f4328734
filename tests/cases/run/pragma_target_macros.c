// targets: x86_64
// The feature macros follow `#pragma GCC target`, and so let the code between them use its intrinsics.
#include <immintrin.h>

#include "check.h"

#pragma GCC push_options
#pragma GCC target("sse4.2")
#pragma GCC push_options
#pragma GCC target "bmi,avx2", "popcnt"
#if __AVX2__ != 1 || !defined __AVX__ || !defined __BMI__ || !defined __POPCNT__
#error the features and those that they imply are on
#endif
#pragma GCC pop_options
#if defined __AVX__ || !defined __SSE4_1__
#error only the outer pragma holds
#endif
static unsigned sum(unsigned byte) { return _mm_crc32_u8(0, byte); }
#pragma GCC target("no-sse2")
#ifdef __SSE2__
#error a feature can be turned off
#endif
#pragma GCC reset_options
#if defined __SSE3__ || __SSE2__ != 1
#error the command line holds again
#endif

int main(void) {
    NEEDS(__builtin_cpu_supports("sse4.2"), "SSE4.2");
    CHECK(sum(OPAQUE(1)) == 0xf26b8303);
}
