// Shuffles, conversions, element-wise builtins and reductions on vectors.
#include "check.h"

typedef int int4 __attribute__((vector_size(16)));
typedef int int2 __attribute__((vector_size(8)));
typedef float float4 __attribute__((vector_size(16)));
typedef unsigned char byte4 __attribute__((vector_size(4)));
typedef int4 unaligned_int4 __attribute__((aligned(4)));
typedef float named4 __attribute__((ext_vector_type(4)));

int main(void) {
    int4 a = {OPAQUE(1), -2, 3, 300}, b = {5, 6, 7, 8};
    int4 mixed = __builtin_shufflevector(a, b, 7, 0, -1, 4);
    int2 high = __builtin_shufflevector(a, a, 2, 3);
    CHECK(mixed[0] == 8 && mixed[1] == 1 && mixed[3] == 5 && high[1] == 300);
    float4 real = __builtin_convertvector(a, float4);
    byte4 bytes = __builtin_convertvector(a, byte4);
    CHECK(real[1] == -2 && bytes[3] == 44 && __builtin_convertvector(bytes, int4)[1] == 254);
    CHECK(__builtin_elementwise_abs(a)[1] == 2 && __builtin_elementwise_max(a, b)[0] == 5);
    CHECK(__builtin_elementwise_add_sat(bytes, bytes)[1] == 255 && __builtin_elementwise_popcount(b)[2] == 3);
    CHECK(__builtin_reduce_add(a) == 302 && __builtin_reduce_min(a) == -2 && __builtin_reduce_or(b) == 15);
    _Alignas(16) int memory[5] = {0};
    *(unaligned_int4 *)OPAQUE(memory + 1) = b;
    CHECK(memory[4] == 8);
    named4 n = {1, 2, 3, 4};
    n.xy = n.wz;
    CHECK(n.x == 4 && n.y == 3 && n.hi.y == 4);
    return 0;
}
