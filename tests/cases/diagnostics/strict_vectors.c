// flags: -fno-lax-vector-conversions
#include <emmintrin.h>

typedef int ints __attribute__((vector_size(16)));
typedef int same __attribute__((vector_size(16)));
typedef unsigned naturals __attribute__((vector_size(16)));
typedef short shorts __attribute__((vector_size(16)));
typedef float floats __attribute__((vector_size(16)));

void convert(ints i, same s, naturals n, shorts h, floats f, __m128i m) {
    i = s;
    i = (ints)h;
    n = i < s;
    n = n + i;
    m = _mm_shuffle_epi32(_mm_add_epi32(m, m), 1);
    i = h; // error: incompatible_types
    f = i; // error: incompatible_types
    n = i; // error: incompatible_types
    i = i + h; // error: invalid_operands
}
