// The AVX-512 operations that hash functions use, and mask registers.
// targets: x86_64 musl
#include "check.h"
#include <immintrin.h>

#define LANE(v, index) (((__v16si)(v))[index])

__attribute__((target("avx512f,avx512vl"))) static void check_avx512(void) {
    __m512i v = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, OPAQUE(0)), four = _mm512_set1_epi32(4);
    CHECK(LANE(_mm512_ror_epi32(v, 1), 3) == (int)0x80000001 && LANE(_mm512_ternarylogic_epi32(v, four, v, 0x96), 9) == 4);
    CHECK(LANE(_mm512_shuffle_i32x4(v, four, 3), 0) == 12 && LANE(_mm512_unpackhi_epi32(v, four), 4) == 6);
    __mmask16 small = _mm512_cmplt_epu32_mask(v, four);
    __m512i sum = _mm512_mask_add_epi32(v, small, v, four);
    CHECK(small == 15 && LANE(sum, 3) == 7 && LANE(sum, 4) == 4 && _mm512_reduce_add_epi32(sum) == 136);
    int out[8] = {0};
    _mm256_mask_storeu_epi32(out, 0x82, _mm512_castsi512_si256(v));
    CHECK(out[1] == 1 && out[2] == 0 && out[7] == 7);
}

int main(void) {
    NEEDS(__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl"), "AVX-512");
    check_avx512();
    return 0;
}
