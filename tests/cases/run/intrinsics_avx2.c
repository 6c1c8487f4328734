// AVX, AVX2 and FMA intrinsics, and 256-bit arguments.
// targets: x86_64 musl
#include "check.h"
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))
#define LANE _mm256_extract_epi32

AVX2 __attribute__((noinline)) __m256i add(__m256i a, __m256i b) { return _mm256_add_epi32(a, b); }

AVX2 static void check_avx2(void) {
    int table[8] = {OPAQUE(0), 1, 2, 3, 4, 5, 6, 7};
    __m256i v = _mm256_loadu_si256((const __m256i *)table), reversed = _mm256_set_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    CHECK(LANE(add(v, reversed), 6) == 7 && LANE(_mm256_permutevar8x32_epi32(v, reversed), 1) == 6);
    CHECK(LANE(_mm256_permute2x128_si256(v, reversed, 0x21), 4) == 7 && LANE(_mm256_permute4x64_epi64(v, 3), 0) == 6);
    CHECK(LANE(_mm256_shuffle_epi32(v, 3), 4) == 7 && LANE(_mm256_srli_si256(v, 4), 3) == 0);
    CHECK(LANE(_mm256_alignr_epi8(reversed, v, 4), 7) == 3 && LANE(_mm256_blend_epi32(v, reversed, 0x80), 7) == 0);
    CHECK(LANE(_mm256_sllv_epi32(v, v), 5) == 160 && LANE(_mm256_i32gather_epi32(table, reversed, 4), 2) == 5);
    CHECK(_mm256_movemask_epi8(_mm256_cmpgt_epi32(v, reversed)) == (int)0xffff0000);
    __m128i high = _mm256_extracti128_si256(v, 1);
    CHECK(LANE(_mm256_broadcastd_epi32(high), 7) == 4 && LANE(_mm256_inserti128_si256(v, high, 0), 1) == 5);
    __m256 f = _mm256_cvtepi32_ps(v);
    CHECK(_mm256_fmadd_ps(f, f, f)[7] == 56 && _mm256_movemask_ps(_mm256_cmp_ps(f, _mm256_set1_ps(2), _CMP_LE_OQ)) == 7);
    CHECK(_mm256_permute_ps(f, 2)[4] == 6 && _mm256_hadd_ps(f, f)[4] == 9);
    _mm256_maskstore_epi32(table, _mm256_cmpgt_epi32(v, reversed), reversed);
    _mm256_zeroupper();
    CHECK(table[3] == 3 && table[4] == 3 && table[7] == 0);
}

int main(void) {
    NEEDS(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"), "AVX2 or FMA");
    check_avx2();
    return 0;
}
