#include <immintrin.h>
#include <stdio.h>

int main(int argc, char **argv) {
    __m128i sum = _mm_add_epi32(_mm_set1_epi32(argc), _mm_set1_epi32(41));
    printf("%d\n", _mm_cvtsi128_si32(sum));
}
