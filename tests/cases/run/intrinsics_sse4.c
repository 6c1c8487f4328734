// SSE3 to SSE4.2 intrinsics behind a target attribute.
// targets: x86_64 musl
#include "check.h"
#include <nmmintrin.h>

__attribute__((target("sse4.2,popcnt"))) static void check_sse4(void) {
    __m128i v = _mm_setr_epi32(OPAQUE(1), -2, 3, 0x01020304), zero = _mm_setzero_si128();
    __m128 f = _mm_setr_ps(OPAQUE(1.5f), -1.5f, 2, 3);
    CHECK(_mm_hadd_ps(f, f)[1] == 5 && _mm_floor_ps(f)[1] == -2 && _mm_dp_ps(f, f, 0xc1)[0] == 13);
    CHECK(_mm_extract_epi32(_mm_abs_epi32(v), 1) == 2 && _mm_extract_epi8(v, 4) == 0xfe);
    CHECK(_mm_cvtsi128_si32(_mm_shuffle_epi8(v, _mm_set1_epi32(0x0c0d800f))) == 0x04030001);
    CHECK(_mm_cvtsi128_si32(_mm_alignr_epi8(v, zero, 24)) == 3 && _mm_extract_epi64(_mm_cvtepi32_epi64(v), 1) == -2);
    CHECK(_mm_extract_epi32(_mm_blend_epi16(zero, v, 0x04), 1) == 0xfffe && _mm_blendv_ps(f, -f, f)[1] == 1.5f);
    CHECK(_mm_extract_epi32(_mm_mullo_epi32(v, v), 1) == 4 && _mm_extract_epi32(_mm_max_epu32(v, zero), 1) == -2);
    CHECK(_mm_testz_si128(v, zero) && !_mm_testz_si128(v, v) && _mm_extract_epi32(_mm_insert_epi32(v, 9, 2), 2) == 9);
    __m128i text = _mm_loadu_si128((const __m128i *)"find the, comma"), set = _mm_cvtsi32_si128(',');
    CHECK(_mm_cmpistri(set, text, _SIDD_CMP_EQUAL_ANY) == 8);
    CHECK(_mm_crc32_u8(0, OPAQUE(0x80)) == 0x82f63b78 && _mm_popcnt_u64(OPAQUE(-2l)) == 63);
}

int main(void) {
    __builtin_cpu_init();
    CHECK(__builtin_cpu_supports("sse2"));
    NEEDS(__builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt"), "SSE4.2");
    check_sse4();
    return 0;
}
