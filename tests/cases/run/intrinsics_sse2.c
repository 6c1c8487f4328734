// SSE and SSE2 intrinsics, which need no target attribute.
// targets: x86_64 musl
#include "check.h"
#include <emmintrin.h>

#define LOW(v) _mm_cvtsi128_si32(v)

int main(void) {
    __m128 f = _mm_setr_ps(OPAQUE(1.0f), 4, 9, -2.5f);
    CHECK(_mm_sqrt_ps(f)[2] == 3 && _mm_add_ss(f, f)[1] == 4 && _mm_min_ps(f, _mm_setzero_ps())[3] == -2.5f);
    CHECK(_mm_shuffle_ps(f, f, _MM_SHUFFLE(0, 1, 2, 3))[1] == 9 && _mm_movemask_ps(_mm_cmplt_ps(f, _mm_set1_ps(2))) == 9);
    CHECK(_mm_cvtss_si32(_mm_set_ss(OPAQUE(2.5f))) == 2 && _mm_comigt_ss(f, _mm_setzero_ps()) && _mm_cvtps_pd(f)[1] == 4);
    __m128d d = _mm_set_pd(OPAQUE(-7.9), 16);
    CHECK(_mm_sqrt_sd(d, d)[0] == 4 && _mm_shuffle_pd(d, d, 1)[0] == -7.9 && ((__v4si)_mm_cvttpd_epi32(d))[1] == -7);
    unsigned char bytes[17];
    for (int i = 0; i < 17; i++) bytes[i] = OPAQUE(i);
    __m128i v = _mm_loadu_si128((const __m128i *)(bytes + 1));
    CHECK(_mm_movemask_epi8(_mm_cmpgt_epi8(v, _mm_set1_epi8(12))) == 0xf000 && LOW(_mm_sad_epu8(v, _mm_setzero_si128())) == 36);
    CHECK(LOW(_mm_srli_si128(v, 13)) == 0x100f0e && LOW(_mm_slli_si128(v, 1)) == 0x03020100 && LOW(_mm_slli_epi32(v, 32)) == 0);
    CHECK(LOW(_mm_shuffle_epi32(v, 1)) == 0x08070605 && LOW(_mm_shufflelo_epi16(v, 3)) == 0x02010807);
    CHECK(_mm_extract_epi16(_mm_insert_epi16(v, -1, 5), 5) == 0xffff && LOW(_mm_unpackhi_epi8(v, v)) == 0x0a0a0909);
    CHECK(LOW(_mm_subs_epu8(v, _mm_set1_epi8(3))) == 0x01000000 && LOW(_mm_packus_epi16(v, v)) == -1);
    CHECK(LOW(_mm_madd_epi16(v, _mm_set1_epi16(1))) == 0x604 && _mm_mul_epu32(v, _mm_set1_epi32(256))[0] == 0x403020100);
    __m128i streamed;
    _mm_prefetch((const char *)bytes, _MM_HINT_T0);
    _mm_stream_si128(&streamed, v);
    _mm_sfence();
    _mm_pause();
    CHECK(LOW(streamed) == 0x04030201 && _MM_GET_ROUNDING_MODE() == _MM_ROUND_NEAREST);
    return 0;
}
