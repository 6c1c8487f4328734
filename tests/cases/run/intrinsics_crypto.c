// AES, carry-less multiplication and SHA intrinsics.
// targets: x86_64 musl
#include "check.h"
#include <cpuid.h>
#include <immintrin.h>

#define LANE(v, index) (((__v4su)(v))[index])

__attribute__((target("aes,pclmul"))) static void check_aes(void) {
    __m128i zero = _mm_set1_epi32(OPAQUE(0)), v = _mm_set_epi64x(OPAQUE(1ll << 62), 7);
    // The S-box maps 0 to 0x63.
    CHECK(LANE(_mm_aesenclast_si128(zero, v), 0) == 0x63636364 && LANE(_mm_aeskeygenassist_si128(zero, 1), 1) == 0x63636362);
    __m128i back = _mm_aesdeclast_si128(_mm_aesimc_si128(_mm_aesenc_si128(v, zero)), zero);
    CHECK(back[0] == v[0] && back[1] == v[1]);
    CHECK(_mm_clmulepi64_si128(v, v, 0x00)[0] == 21 && _mm_clmulepi64_si128(v, v, 0x11)[1] == 1ll << 60);
}

__attribute__((target("sha"))) static void check_sha(void) {
    __m128i zero = _mm_set1_epi32(OPAQUE(0)), v = _mm_setr_epi32(1, 8, 0, 4);
    CHECK(LANE(_mm_sha1nexte_epu32(v, v), 3) == 5 && LANE(_mm_sha1msg1_epu32(v, zero), 3) == 12);
    // The first round adds its constant to an all-zero state, and three more rotate that into the last word.
    CHECK(LANE(_mm_sha1rnds4_epu32(zero, zero, 1), 0) == (0x6ed9eba1u << 30 | 0x6ed9eba1u >> 2));
    CHECK(LANE(_mm_sha256msg1_epu32(v, zero), 0) == 1 + (8u << 25 ^ 8u << 14 ^ 8u >> 3));
    CHECK(LANE(_mm_sha256rnds2_epu32(zero, zero, v), 2) == 1);
}

int main(void) {
    unsigned a, b, c, d;
    NEEDS(__builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul"), "AES");
    check_aes();
    NEEDS(__get_cpuid_count(7, 0, &a, &b, &c, &d) && b & bit_SHA, "SHA");
    check_sha();
    return 0;
}
