/* Arm's Advanced SIMD intrinsics (ACLE), for integer, polynomial, float and double lanes.
 *
 * An operation that C's vector operators can express is written with them, so that the optimizer sees through it.
 * Each of the others is one A64 instruction in an asm statement, and 32-bit Arm does without it.
 *
 * A group of operations is a macro, applied to a list of vector types. For uint8x16_t it is given:
 *
 *   N  __NEON_Q  which makes names: N(vshr, _n, S) is vshrq_n_u8
 *   S  _u8       the suffix                  B  8         the bits in a lane
 *   E  uint8_t   a lane's type               L  16        the number of lanes
 *   V  uint8x16  the type, without its _t    M  "u"       how a mnemonic starts
 *   D, Q         uint8x8 and uint8x16, the two types with such lanes
 *
 * No bare word such as `u8` or `q` is passed around, as a program may have made it a macro. */
#ifndef __ARM_NEON_H
#define __ARM_NEON_H

#ifndef __ARM_NEON
#error "<arm_neon.h> needs a target with NEON"
#else

#include <stdint.h>

typedef float float32_t;
#ifdef __aarch64__
#define __NEON_A64(...) __VA_ARGS__
typedef double float64_t;
typedef uint8_t poly8_t;
typedef uint16_t poly16_t;
typedef uint64_t poly64_t;
typedef __uint128_t poly128_t;
#else
#define __NEON_A64(...)
typedef int8_t poly8_t;
typedef int16_t poly16_t;
#endif

/* The lists of types. */

#define __NEON_D(stem, middle, suffix) stem##middle##suffix
#define __NEON_Q(stem, middle, suffix) stem##q##middle##suffix
#define __NEON_BOTH(X, S, E, D, Q, B, LD, LQ, M) \
    X(__NEON_D, S, E, D, B, LD, M, D, Q) X(__NEON_Q, S, E, Q, B, LQ, M, D, Q)

#define __NEON_S8(X) __NEON_BOTH(X, _s8, int8_t, int8x8, int8x16, 8, 8, 16, "s")
#define __NEON_S16(X) __NEON_BOTH(X, _s16, int16_t, int16x4, int16x8, 16, 4, 8, "s")
#define __NEON_S32(X) __NEON_BOTH(X, _s32, int32_t, int32x2, int32x4, 32, 2, 4, "s")
#define __NEON_S64(X) __NEON_BOTH(X, _s64, int64_t, int64x1, int64x2, 64, 1, 2, "s")
#define __NEON_U8(X) __NEON_BOTH(X, _u8, uint8_t, uint8x8, uint8x16, 8, 8, 16, "u")
#define __NEON_U16(X) __NEON_BOTH(X, _u16, uint16_t, uint16x4, uint16x8, 16, 4, 8, "u")
#define __NEON_U32(X) __NEON_BOTH(X, _u32, uint32_t, uint32x2, uint32x4, 32, 2, 4, "u")
#define __NEON_U64(X) __NEON_BOTH(X, _u64, uint64_t, uint64x1, uint64x2, 64, 1, 2, "u")
#define __NEON_P8(X) __NEON_BOTH(X, _p8, poly8_t, poly8x8, poly8x16, 8, 8, 16, "p")
#define __NEON_P16(X) __NEON_BOTH(X, _p16, poly16_t, poly16x4, poly16x8, 16, 4, 8, "p")
#define __NEON_P64(X) __NEON_A64(__NEON_BOTH(X, _p64, poly64_t, poly64x1, poly64x2, 64, 1, 2, "p"))
#define __NEON_F32(X) __NEON_BOTH(X, _f32, float32_t, float32x2, float32x4, 32, 2, 4, "f")
#define __NEON_F64(X) __NEON_A64(__NEON_BOTH(X, _f64, float64_t, float64x1, float64x2, 64, 1, 2, "f"))

#define __NEON_BYTES(X) __NEON_S8(X) __NEON_U8(X) __NEON_P8(X)
#define __NEON_SMALL_SIGNED(X) __NEON_S8(X) __NEON_S16(X) __NEON_S32(X)
#define __NEON_SMALL_INTEGERS(X) __NEON_SMALL_SIGNED(X) __NEON_U8(X) __NEON_U16(X) __NEON_U32(X)
#define __NEON_LARGE_INTEGERS(X) __NEON_S64(X) __NEON_U64(X)
#define __NEON_INTEGERS(X) __NEON_SMALL_INTEGERS(X) __NEON_LARGE_INTEGERS(X)
#define __NEON_FLOATS(X) __NEON_F32(X) __NEON_F64(X)
#define __NEON_SMALL(X) __NEON_SMALL_INTEGERS(X) __NEON_P8(X) __NEON_P16(X) __NEON_F32(X)
#define __NEON_LARGE(X) __NEON_LARGE_INTEGERS(X) __NEON_P64(X) __NEON_F64(X)
#define __NEON_ALL(X) __NEON_SMALL(X) __NEON_LARGE(X)

/* What the groups are made with. */

#define __NEON_FN static __inline__ __attribute__((__always_inline__, __nodebug__))
#define __NEON_1(name, R, A, ...) __NEON_FN R name(A __a) { return (R)(__VA_ARGS__); }
#define __NEON_2(name, R, A, B, ...) __NEON_FN R name(A __a, B __b) { return (R)(__VA_ARGS__); }
#define __NEON_3(name, R, A, B, C, ...) __NEON_FN R name(A __a, B __b, C __c) { return (R)(__VA_ARGS__); }

/* The same, with a last parameter that is a constant from `least` to `most`. */
#define __NEON_1N(name, R, A, least, most, ...) \
    __NEON_FN R name(A __a, int __n) { __neon_require(__n, least, most); return (R)(__VA_ARGS__); }
#define __NEON_2N(name, R, A, B, least, most, ...) \
    __NEON_FN R name(A __a, B __b, int __n) { __neon_require(__n, least, most); return (R)(__VA_ARGS__); }
#define __NEON_3N(name, R, A, B, C, least, most, ...) \
    __NEON_FN R name(A __a, B __b, C __c, int __n) { __neon_require(__n, least, most); return (R)(__VA_ARGS__); }

/* Without the optimizer the constant is not known here, and the program traps instead. */
void __neon_out_of_range(void) __attribute__((__error__("a NEON intrinsic's lane or shift is out of range")));
__NEON_FN void __neon_require(int __n, int __least, int __most) {
    if (__n < __least || __n > __most) {
        if (__builtin_constant_p(__n)) __neon_out_of_range();
        __builtin_trap();
    }
}

#define __NEON_UNSIGNED(B, L) uint##B##x##L##_t
#define __NEON_SIGNED(B, L) int##B##x##L##_t
/* N##_IF_D keeps its text only for the 64-bit types, and N##_IF_Q for the 128-bit types. */
#define __NEON_D_IF_D(...) __VA_ARGS__
#define __NEON_Q_IF_D(...)
#define __NEON_D_IF_Q(...)
#define __NEON_Q_IF_Q(...) __VA_ARGS__

/* F of each lane's number, with commas between. */
#define __NEON_LANES_1(F, x) F(0, x)
#define __NEON_LANES_2(F, x) F(0, x), F(1, x)
#define __NEON_LANES_4(F, x) F(0, x), F(1, x), F(2, x), F(3, x)
#define __NEON_LANES_8(F, x) __NEON_LANES_4(F, x), F(4, x), F(5, x), F(6, x), F(7, x)
#define __NEON_LANES_16(F, x) \
    __NEON_LANES_8(F, x), F(8, x), F(9, x), F(10, x), F(11, x), F(12, x), F(13, x), F(14, x), F(15, x)
#define __NEON_SAME(i, x) x
#define __NEON_FROM(i, first) i + first
#define __NEON_PICK(a, b, L, F, x) __builtin_shufflevector(a, b, __NEON_LANES_##L(F, x))
#define __NEON_JOIN(a, b, L) \
    __builtin_shufflevector(a, b, __NEON_LANES_##L(__NEON_FROM, 0), __NEON_LANES_##L(__NEON_FROM, L))

/* Types. */

#define __NEON_TYPES(N, S, E, V, B, L, ...) \
    typedef E V##_t __attribute__((__vector_size__(B * L / 8))); \
    typedef struct V##x2_t { V##_t val[2]; } V##x2_t; \
    typedef struct V##x3_t { V##_t val[3]; } V##x3_t; \
    typedef struct V##x4_t { V##_t val[4]; } V##x4_t;
__NEON_ALL(__NEON_TYPES)

/* Reinterpretation: each type, to and from all those before it. */

#define __NEON_CAST(N, S, T, other, O) \
    __NEON_1(N(vreinterpret, S, other), T, O, __a) __NEON_1(N(vreinterpret, other, S), O, T, __a)
#define __NEON_CAST_WITH(N, S, V, other, D, Q) __NEON_CAST(N, S, V##_t, other, N##_IF_D(D) N##_IF_Q(Q))
#define __NEON_CASTS_1(N, S, E, V, ...) __NEON_CAST_WITH(N, S, V, _s8, int8x8_t, int8x16_t)
#define __NEON_CASTS_2(N, S, E, V, ...) __NEON_CASTS_1(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _s16, int16x4_t, int16x8_t)
#define __NEON_CASTS_3(N, S, E, V, ...) __NEON_CASTS_2(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _s32, int32x2_t, int32x4_t)
#define __NEON_CASTS_4(N, S, E, V, ...) __NEON_CASTS_3(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _s64, int64x1_t, int64x2_t)
#define __NEON_CASTS_5(N, S, E, V, ...) __NEON_CASTS_4(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _u8, uint8x8_t, uint8x16_t)
#define __NEON_CASTS_6(N, S, E, V, ...) __NEON_CASTS_5(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _u16, uint16x4_t, uint16x8_t)
#define __NEON_CASTS_7(N, S, E, V, ...) __NEON_CASTS_6(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _u32, uint32x2_t, uint32x4_t)
#define __NEON_CASTS_8(N, S, E, V, ...) __NEON_CASTS_7(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _u64, uint64x1_t, uint64x2_t)
#define __NEON_CASTS_9(N, S, E, V, ...) __NEON_CASTS_8(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _p8, poly8x8_t, poly8x16_t)
#define __NEON_CASTS_10(N, S, E, V, ...) __NEON_CASTS_9(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _p16, poly16x4_t, poly16x8_t)
#define __NEON_CASTS_11(N, S, E, V, ...) __NEON_CASTS_10(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _f32, float32x2_t, float32x4_t)
#define __NEON_CASTS_12(N, S, E, V, ...) __NEON_CASTS_11(N, S, E, V,) __NEON_CAST_WITH(N, S, V, _f64, float64x1_t, float64x2_t)
__NEON_S16(__NEON_CASTS_1) __NEON_S32(__NEON_CASTS_2) __NEON_S64(__NEON_CASTS_3) __NEON_U8(__NEON_CASTS_4)
__NEON_U16(__NEON_CASTS_5) __NEON_U32(__NEON_CASTS_6) __NEON_U64(__NEON_CASTS_7) __NEON_P8(__NEON_CASTS_8)
__NEON_P16(__NEON_CASTS_9) __NEON_F32(__NEON_CASTS_10) __NEON_F64(__NEON_CASTS_11) __NEON_P64(__NEON_CASTS_12)

/* Lanes and halves. */

#define __NEON_BOTH_LANE(i, x) __both[i + __n]
#define __NEON_MOVES(N, S, E, V, B, L, M, D, Q) \
    __NEON_1(N(vdup, _n, S), V##_t, E, (V##_t){__NEON_LANES_##L(__NEON_SAME, __a)}) \
    __NEON_1(N(vmov, _n, S), V##_t, E, N(vdup, _n, S)(__a)) \
    __NEON_1N(N(vdup, _lane, S), V##_t, D##_t, 0, 64 / B - 1, N(vdup, _n, S)(__a[__n])) \
    __NEON_A64(__NEON_1N(N(vdup, _laneq, S), V##_t, Q##_t, 0, 128 / B - 1, N(vdup, _n, S)(__a[__n]))) \
    __NEON_1N(N(vget, _lane, S), E, V##_t, 0, L - 1, __a[__n]) \
    __NEON_2N(N(vset, _lane, S), V##_t, E, V##_t, 0, L - 1, __b[__n] = __a, __b) \
    __NEON_FN V##_t N(vext, , S)(V##_t __a, V##_t __b, int __n) { \
        __auto_type __both = __NEON_JOIN(__a, __b, L); \
        __neon_require(__n, 0, L - 1); \
        return (V##_t){__NEON_LANES_##L(__NEON_BOTH_LANE, )}; \
    } \
    __NEON_3(N(vbsl, , S), V##_t, __NEON_UNSIGNED(B, L), V##_t, V##_t, \
             (__a & (__NEON_UNSIGNED(B, L))__b) | (~__a & (__NEON_UNSIGNED(B, L))__c)) \
    N##_IF_D(__NEON_1(vcreate##S, D##_t, uint64_t, __a) \
             __NEON_2(vcombine##S, Q##_t, D##_t, D##_t, __NEON_JOIN(__a, __b, L)) \
             __NEON_1(vget_low##S, D##_t, Q##_t, __NEON_PICK(__a, __a, L, __NEON_FROM, 0)) \
             __NEON_1(vget_high##S, D##_t, Q##_t, __NEON_PICK(__a, __a, L, __NEON_FROM, L)))
__NEON_ALL(__NEON_MOVES)

#define __NEON_COPY(name, V, L, From, lanes) \
    __NEON_FN V name(V __a, int __m, From __b, int __n) { \
        __neon_require(__m, 0, L - 1); \
        __neon_require(__n, 0, lanes - 1); \
        __a[__m] = __b[__n]; \
        return __a; \
    }
#define __NEON_COPIES(N, S, E, V, B, L, M, D, Q) \
    __NEON_COPY(N(vcopy, _lane, S), V##_t, L, D##_t, 64 / B) __NEON_COPY(N(vcopy, _laneq, S), V##_t, L, Q##_t, 128 / B)
__NEON_A64(__NEON_ALL(__NEON_COPIES))

/* Permutations. */

#define __NEON_ZIP1(i, L) i / 2 + i % 2 * L
#define __NEON_ZIP2(i, L) i / 2 + i % 2 * L + L / 2
#define __NEON_UZP1(i, L) 2 * i
#define __NEON_UZP2(i, L) 2 * i + 1
#define __NEON_TRN1(i, L) i + i % 2 * (L - 1)
#define __NEON_TRN2(i, L) i + i % 2 * (L - 1) + 1
#define __NEON_REV(i, group) i ^ (group - 1)

#define __NEON_PERMUTE_PAIR(name, V, L, F) \
    __NEON_FN V##x2_t name(V##_t __a, V##_t __b) { \
        return (V##x2_t){{__NEON_PICK(__a, __b, L, F##1, L), __NEON_PICK(__a, __b, L, F##2, L)}}; \
    }
#define __NEON_REVERSE(N, S, V, B, L, bits) \
    __NEON_1(N(vrev##bits, , S), V##_t, V##_t, __NEON_PICK(__a, __a, L, __NEON_REV, bits / B))
#define __NEON_PERMUTE_PAIRS(N, S, E, V, B, L, ...) \
    __NEON_PERMUTE_PAIR(N(vzip, , S), V, L, __NEON_ZIP) \
    __NEON_PERMUTE_PAIR(N(vuzp, , S), V, L, __NEON_UZP) \
    __NEON_PERMUTE_PAIR(N(vtrn, , S), V, L, __NEON_TRN) \
    __NEON_REVERSE(N, S, V, B, L, 64)
#define __NEON_REVERSE_32(N, S, E, V, B, L, ...) __NEON_REVERSE(N, S, V, B, L, 32)
#define __NEON_REVERSE_16(N, S, E, V, B, L, ...) __NEON_REVERSE(N, S, V, B, L, 16)
__NEON_SMALL(__NEON_PERMUTE_PAIRS)
__NEON_BYTES(__NEON_REVERSE_32) __NEON_S16(__NEON_REVERSE_32) __NEON_U16(__NEON_REVERSE_32) __NEON_P16(__NEON_REVERSE_32)
__NEON_BYTES(__NEON_REVERSE_16)

#define __NEON_PERMUTE(name, V, L, F) __NEON_2(name, V, V, V, __NEON_PICK(__a, __b, L, F, L))
#define __NEON_PERMUTES(N, S, E, V, B, L, ...) \
    __NEON_PERMUTE(N(vzip1, , S), V##_t, L, __NEON_ZIP1) __NEON_PERMUTE(N(vzip2, , S), V##_t, L, __NEON_ZIP2) \
    __NEON_PERMUTE(N(vuzp1, , S), V##_t, L, __NEON_UZP1) __NEON_PERMUTE(N(vuzp2, , S), V##_t, L, __NEON_UZP2) \
    __NEON_PERMUTE(N(vtrn1, , S), V##_t, L, __NEON_TRN1) __NEON_PERMUTE(N(vtrn2, , S), V##_t, L, __NEON_TRN2)
#define __NEON_LARGE_PERMUTES(N, ...) N##_IF_Q(__NEON_PERMUTES(N, __VA_ARGS__))
__NEON_A64(__NEON_SMALL(__NEON_PERMUTES) __NEON_LARGE(__NEON_LARGE_PERMUTES))

/* Loads and stores. Those that interleave go through one wide vector, a form that LLVM turns into ld2, st3 and so on. */

#define __NEON_EVERY_2(i, first) 2 * i + first
#define __NEON_EVERY_3(i, first) 3 * i + first
#define __NEON_EVERY_4(i, first) 4 * i + first
#define __NEON_WEAVE_2(i, L) i, i + L
#define __NEON_WEAVE_3(i, L) i, i + L, i + 2 * L
#define __NEON_WEAVE_4(i, L) i, i + L, i + 2 * L, i + 3 * L
/* F of the number of each vector in a tuple, with commas between. */
#define __NEON_PARTS_2(F, ...) F(0, __VA_ARGS__), F(1, __VA_ARGS__)
#define __NEON_PARTS_3(F, ...) __NEON_PARTS_2(F, __VA_ARGS__), F(2, __VA_ARGS__)
#define __NEON_PARTS_4(F, ...) __NEON_PARTS_3(F, __VA_ARGS__), F(3, __VA_ARGS__)
#define __NEON_UNWEAVE(k, L, K) __NEON_PICK(__all, __all, L, __NEON_EVERY_##K, k)
#define __NEON_LOAD_DUP(k, load) load(__a + k)
#define __NEON_LOAD_LANE(k, load) load(__a + k, __b.val[k], __n)
#define __NEON_STORE_LANE(k, store) store(__a + k, __b.val[k], __n)

#define __NEON_TUPLE_MEMORY(N, S, E, V, T, B, L, K, ...) \
    __NEON_FN T N(vld1, S, _x##K)(const E *__a) { T __r; __builtin_memcpy(&__r, (const void *)__a, sizeof __r); return __r; } \
    __NEON_FN void N(vst1, S, _x##K)(E *__a, T __b) { __builtin_memcpy((void *)__a, &__b, sizeof __b); } \
    __NEON_FN T N(vld##K, , S)(const E *__a) { \
        E __all __attribute__((__vector_size__(B * L / 2))); \
        __builtin_memcpy(&__all, (const void *)__a, sizeof(T)); \
        return (T){{__NEON_PARTS_##K(__NEON_UNWEAVE, L, K)}}; \
    } \
    __NEON_FN void N(vst##K, , S)(E *__a, T __b) { \
        __auto_type __all = __builtin_shufflevector(__VA_ARGS__); \
        __builtin_memcpy((void *)__a, &__all, sizeof(T)); \
    } \
    __NEON_FN T N(vld##K, _dup, S)(const E *__a) { return (T){{__NEON_PARTS_##K(__NEON_LOAD_DUP, N(vld1, _dup, S))}}; }
#define __NEON_TUPLES(N, S, E, V, B, L, ...) \
    __NEON_TUPLE_MEMORY(N, S, E, V, V##x2_t, B, L, 2, __b.val[0], __b.val[1], __NEON_LANES_##L(__NEON_WEAVE_2, L)) \
    __NEON_TUPLE_MEMORY(N, S, E, V, V##x3_t, B, L, 3, __NEON_JOIN(__b.val[0], __b.val[1], L), \
                        __NEON_JOIN(__b.val[2], __b.val[2], L), __NEON_LANES_##L(__NEON_WEAVE_3, L), \
                        __NEON_LANES_##L(__NEON_SAME, 0)) \
    __NEON_TUPLE_MEMORY(N, S, E, V, V##x4_t, B, L, 4, __NEON_JOIN(__b.val[0], __b.val[1], L), \
                        __NEON_JOIN(__b.val[2], __b.val[3], L), __NEON_LANES_##L(__NEON_WEAVE_4, L))
#define __NEON_LARGE_TUPLES(N, ...) N##_IF_D(__NEON_TUPLES(N, __VA_ARGS__)) __NEON_A64(N##_IF_Q(__NEON_TUPLES(N, __VA_ARGS__)))

#define __NEON_TUPLE_LANE(N, S, E, T, L, K) \
    __NEON_FN T N(vld##K, _lane, S)(const E *__a, T __b, int __n) { \
        __neon_require(__n, 0, L - 1); \
        return (T){{__NEON_PARTS_##K(__NEON_LOAD_LANE, N(vld1, _lane, S))}}; \
    } \
    __NEON_FN void N(vst##K, _lane, S)(E *__a, T __b, int __n) { \
        __neon_require(__n, 0, L - 1); \
        __NEON_PARTS_##K(__NEON_STORE_LANE, N(vst1, _lane, S)); \
    }
#define __NEON_TUPLE_LANES(N, S, E, V, B, L, ...) \
    __NEON_TUPLE_LANE(N, S, E, V##x2_t, L, 2) __NEON_TUPLE_LANE(N, S, E, V##x3_t, L, 3) __NEON_TUPLE_LANE(N, S, E, V##x4_t, L, 4)

/* Programs pass any address to these, however it is aligned and whatever is there. Hence memcpy. */
#define __NEON_MEMORY(N, S, E, V, B, L, ...) \
    __NEON_FN V##_t N(vld1, , S)(const E *__a) { V##_t __r; __builtin_memcpy(&__r, (const void *)__a, sizeof __r); return __r; } \
    __NEON_FN void N(vst1, , S)(E *__a, V##_t __b) { __builtin_memcpy((void *)__a, &__b, sizeof __b); } \
    __NEON_FN V##_t N(vld1, _dup, S)(const E *__a) { \
        E __lane; \
        __builtin_memcpy(&__lane, (const void *)__a, sizeof __lane); \
        return N(vdup, _n, S)(__lane); \
    } \
    __NEON_2N(N(vld1, _lane, S), V##_t, const E *, V##_t, 0, L - 1, __b[__n] = N(vld1, _dup, S)(__a)[0], __b) \
    __NEON_FN void N(vst1, _lane, S)(E *__a, V##_t __b, int __n) { \
        E __lane = (__neon_require(__n, 0, L - 1), __b[__n]); \
        __builtin_memcpy((void *)__a, &__lane, sizeof __lane); \
    }
__NEON_ALL(__NEON_MEMORY)
__NEON_SMALL(__NEON_TUPLES)
__NEON_LARGE(__NEON_LARGE_TUPLES)
__NEON_A64(__NEON_ALL(__NEON_TUPLE_LANES))

/* Comparisons. */

#define __NEON_COMPARE(N, S, V, B, L, name, operator) \
    __NEON_2(N(name, , S), __NEON_UNSIGNED(B, L), V, V, __a operator __b)
#define __NEON_COMPARE_ZERO(N, S, V, B, L, name, operator) \
    __NEON_1(N(name, , S), __NEON_UNSIGNED(B, L), V, __a operator (V){0})
#define __NEON_EQUALITY(N, S, E, V, B, L, ...) \
    __NEON_COMPARE(N, S, V##_t, B, L, vceq, ==) __NEON_A64(__NEON_COMPARE_ZERO(N, S, V##_t, B, L, vceqz, ==))
#define __NEON_ORDER(N, S, E, V, B, L, ...) \
    __NEON_EQUALITY(N, S, E, V, B, L,) \
    __NEON_COMPARE(N, S, V##_t, B, L, vclt, <) __NEON_COMPARE(N, S, V##_t, B, L, vcle, <=) \
    __NEON_COMPARE(N, S, V##_t, B, L, vcgt, >) __NEON_COMPARE(N, S, V##_t, B, L, vcge, >=)
#define __NEON_SIGN(N, S, E, V, B, L, ...) \
    __NEON_COMPARE_ZERO(N, S, V##_t, B, L, vcltz, <) __NEON_COMPARE_ZERO(N, S, V##_t, B, L, vclez, <=) \
    __NEON_COMPARE_ZERO(N, S, V##_t, B, L, vcgtz, >) __NEON_COMPARE_ZERO(N, S, V##_t, B, L, vcgez, >=)
#define __NEON_TEST(N, S, E, V, B, L, ...) \
    __NEON_2(N(vtst, , S), __NEON_UNSIGNED(B, L), V##_t, V##_t, (__a & __b) != (V##_t){0})
__NEON_SMALL_INTEGERS(__NEON_ORDER) __NEON_FLOATS(__NEON_ORDER) __NEON_P8(__NEON_EQUALITY) __NEON_P64(__NEON_EQUALITY)
__NEON_SMALL_INTEGERS(__NEON_TEST) __NEON_P8(__NEON_TEST) __NEON_P64(__NEON_TEST)
__NEON_A64(__NEON_LARGE_INTEGERS(__NEON_ORDER) __NEON_LARGE_INTEGERS(__NEON_TEST))
__NEON_A64(__NEON_SMALL_SIGNED(__NEON_SIGN) __NEON_S64(__NEON_SIGN) __NEON_FLOATS(__NEON_SIGN))

/* Integer arithmetic, which wraps, and so is done on unsigned lanes. */

#define __NEON_SAME_2(N, S, V, name, ...) __NEON_2(N(name, , S), V, V, V, __VA_ARGS__)
#define __NEON_WRAP(B, L, a, operator, b) (__NEON_UNSIGNED(B, L))(a) operator (__NEON_UNSIGNED(B, L))(b)

#define __NEON_INSERTS(N, S, E, V, B, L, ...) \
    __NEON_2N(N(vsli, _n, S), V##_t, V##_t, V##_t, 0, B - 1, \
              ((__NEON_UNSIGNED(B, L))__a & ~(~(__NEON_UNSIGNED(B, L)){0} << __n)) | (__NEON_UNSIGNED(B, L))__b << __n) \
    __NEON_2N(N(vsri, _n, S), V##_t, V##_t, V##_t, 1, B, \
              ((__NEON_UNSIGNED(B, L))__a & ~(~(__NEON_UNSIGNED(B, L)){0} >> (__n - 1) >> 1)) \
                  | (__NEON_UNSIGNED(B, L))__b >> (__n - 1) >> 1)
/* A right shift may be by the whole width, which C does not allow in one step. */
#define __NEON_INTEGER(N, S, E, V, B, L, ...) \
    __NEON_SAME_2(N, S, V##_t, vadd, __NEON_WRAP(B, L, __a, +, __b)) \
    __NEON_SAME_2(N, S, V##_t, vsub, __NEON_WRAP(B, L, __a, -, __b)) \
    __NEON_SAME_2(N, S, V##_t, vqadd, __builtin_elementwise_add_sat(__a, __b)) \
    __NEON_SAME_2(N, S, V##_t, vqsub, __builtin_elementwise_sub_sat(__a, __b)) \
    __NEON_SAME_2(N, S, V##_t, vand, __a & __b) \
    __NEON_SAME_2(N, S, V##_t, vorr, __a | __b) \
    __NEON_SAME_2(N, S, V##_t, veor, __a ^ __b) \
    __NEON_SAME_2(N, S, V##_t, vbic, __a & ~__b) \
    __NEON_SAME_2(N, S, V##_t, vorn, __a | ~__b) \
    __NEON_1N(N(vshl, _n, S), V##_t, V##_t, 0, B - 1, (__NEON_UNSIGNED(B, L))__a << __n) \
    __NEON_1N(N(vshr, _n, S), V##_t, V##_t, 1, B, __a >> (__n - 1) >> 1) \
    __NEON_2N(N(vsra, _n, S), V##_t, V##_t, V##_t, 1, B, N(vadd, , S)(__a, N(vshr, _n, S)(__b, __n))) \
    __NEON_INSERTS(N, S, E, V, B, L,)
__NEON_INTEGERS(__NEON_INTEGER)
__NEON_P8(__NEON_INSERTS) __NEON_P16(__NEON_INSERTS) __NEON_P64(__NEON_INSERTS)

#define __NEON_ACCUMULATE(N, S, V, name, combine, operation) \
    __NEON_3(N(name, , S), V, V, V, V, N(combine, , S)(__a, N(operation, , S)(__b, __c)))
#define __NEON_NOT(N, S, E, V, ...) __NEON_1(N(vmvn, , S), V##_t, V##_t, ~__a)
#define __NEON_SMALL_INTEGER(N, S, E, V, B, L, ...) \
    __NEON_NOT(N, S, E, V,) \
    __NEON_SAME_2(N, S, V##_t, vmul, __NEON_WRAP(B, L, __a, *, __b)) \
    __NEON_SAME_2(N, S, V##_t, vmin, __builtin_elementwise_min(__a, __b)) \
    __NEON_SAME_2(N, S, V##_t, vmax, __builtin_elementwise_max(__a, __b)) \
    __NEON_SAME_2(N, S, V##_t, vabd, N(vsub, , S)(N(vmax, , S)(__a, __b), N(vmin, , S)(__a, __b))) \
    __NEON_SAME_2(N, S, V##_t, vhadd, (__a & __b) + ((__a ^ __b) >> 1)) \
    __NEON_SAME_2(N, S, V##_t, vrhadd, (__a | __b) - ((__a ^ __b) >> 1)) \
    __NEON_SAME_2(N, S, V##_t, vhsub, N(vsub, , S)((__a ^ __b) >> 1, ~__a & __b)) \
    __NEON_ACCUMULATE(N, S, V##_t, vmla, vadd, vmul) \
    __NEON_ACCUMULATE(N, S, V##_t, vmls, vsub, vmul) \
    __NEON_ACCUMULATE(N, S, V##_t, vaba, vadd, vabd) \
    __NEON_1(N(vclz, , S), V##_t, V##_t, __builtin_elementwise_clzg(__a, N(vdup, _n, S)(B)))
__NEON_SMALL_INTEGERS(__NEON_SMALL_INTEGER)
__NEON_P8(__NEON_NOT)

#define __NEON_NEGATION(N, S, E, V, B, L, ...) \
    __NEON_1(N(vneg, , S), V##_t, V##_t, -(__NEON_UNSIGNED(B, L))__a) \
    __NEON_1(N(vabs, , S), V##_t, V##_t, __builtin_elementwise_abs(__a)) \
    __NEON_1(N(vqneg, , S), V##_t, V##_t, N(vqsub, , S)((V##_t){0}, __a)) \
    __NEON_1(N(vqabs, , S), V##_t, V##_t, __builtin_elementwise_max(__a, N(vqneg, , S)(__a)))
#define __NEON_SIGN_BITS(N, S, E, V, B, ...) __NEON_1(N(vcls, , S), V##_t, V##_t, N(vclz, , S)(__a ^ __a >> (B - 1)) - 1)
#define __NEON_BIT_COUNTS(N, S, E, V, ...) \
    __NEON_1(N(vcnt, , S), V##_t, V##_t, __builtin_elementwise_popcount(__a)) \
    __NEON_A64(__NEON_1(N(vrbit, , S), V##_t, V##_t, __builtin_elementwise_bitreverse(__a)))
__NEON_SMALL_SIGNED(__NEON_NEGATION) __NEON_A64(__NEON_S64(__NEON_NEGATION))
__NEON_SMALL_SIGNED(__NEON_SIGN_BITS)
__NEON_BYTES(__NEON_BIT_COUNTS)

/* Floating-point arithmetic. Unlike vfma, vmla rounds twice. */

#define __NEON_ELEMENTWISE(N, S, V, name, operation) __NEON_1(N(name, , S), V, V, __builtin_elementwise_##operation(__a))
#define __NEON_COMPARE_SIZE(N, S, V, B, L, name, operator) \
    __NEON_2(N(name, , S), __NEON_UNSIGNED(B, L), V, V, N(vabs, , S)(__a) operator N(vabs, , S)(__b))
#define __NEON_FLOAT(N, S, E, V, B, L, ...) \
    __NEON_SAME_2(N, S, V##_t, vadd, __a + __b) \
    __NEON_SAME_2(N, S, V##_t, vsub, __a - __b) \
    __NEON_SAME_2(N, S, V##_t, vmul, __a * __b) \
    __NEON_SAME_2(N, S, V##_t, vmin, __builtin_elementwise_minimum(__a, __b)) \
    __NEON_SAME_2(N, S, V##_t, vmax, __builtin_elementwise_maximum(__a, __b)) \
    __NEON_SAME_2(N, S, V##_t, vabd, __builtin_elementwise_abs(__a - __b)) \
    __NEON_1(N(vneg, , S), V##_t, V##_t, -__a) \
    __NEON_ELEMENTWISE(N, S, V##_t, vabs, abs) \
    __NEON_ACCUMULATE(N, S, V##_t, vmla, vadd, vmul) \
    __NEON_ACCUMULATE(N, S, V##_t, vmls, vsub, vmul) \
    __NEON_COMPARE_SIZE(N, S, V##_t, B, L, vcalt, <) __NEON_COMPARE_SIZE(N, S, V##_t, B, L, vcale, <=) \
    __NEON_COMPARE_SIZE(N, S, V##_t, B, L, vcagt, >) __NEON_COMPARE_SIZE(N, S, V##_t, B, L, vcage, >=) \
    __NEON_1(N(vcvt, S, _s##B), V##_t, __NEON_SIGNED(B, L), __builtin_convertvector(__a, V##_t)) \
    __NEON_1(N(vcvt, S, _u##B), V##_t, __NEON_UNSIGNED(B, L), __builtin_convertvector(__a, V##_t)) \
    __NEON_1N(N(vcvt, _n##S, _s##B), V##_t, __NEON_SIGNED(B, L), 1, B, N(vcvt, S, _s##B)(__a) / __NEON_POWER(E)) \
    __NEON_1N(N(vcvt, _n##S, _u##B), V##_t, __NEON_UNSIGNED(B, L), 1, B, N(vcvt, S, _u##B)(__a) / __NEON_POWER(E))
#define __NEON_POWER(E) ((E)(1ull << (__n - 1)) * 2)
__NEON_FLOATS(__NEON_FLOAT)

#define __NEON_A64_FLOAT(N, S, E, V, ...) \
    __NEON_SAME_2(N, S, V##_t, vdiv, __a / __b) \
    __NEON_SAME_2(N, S, V##_t, vminnm, __builtin_elementwise_min(__a, __b)) \
    __NEON_SAME_2(N, S, V##_t, vmaxnm, __builtin_elementwise_max(__a, __b)) \
    __NEON_3(N(vfma, , S), V##_t, V##_t, V##_t, V##_t, __builtin_elementwise_fma(__b, __c, __a)) \
    __NEON_3(N(vfms, , S), V##_t, V##_t, V##_t, V##_t, __builtin_elementwise_fma(-__b, __c, __a)) \
    __NEON_ELEMENTWISE(N, S, V##_t, vsqrt, sqrt) __NEON_ELEMENTWISE(N, S, V##_t, vrnd, trunc) \
    __NEON_ELEMENTWISE(N, S, V##_t, vrndm, floor) __NEON_ELEMENTWISE(N, S, V##_t, vrndp, ceil) \
    __NEON_ELEMENTWISE(N, S, V##_t, vrnda, round) __NEON_ELEMENTWISE(N, S, V##_t, vrndn, roundeven) \
    __NEON_ELEMENTWISE(N, S, V##_t, vrndx, rint) __NEON_ELEMENTWISE(N, S, V##_t, vrndi, nearbyint)
__NEON_A64(__NEON_FLOATS(__NEON_A64_FLOAT))

/* Operations whose last operand is made by `fill` from a scalar or from one lane. */

#define __NEON_BY_2(whole, by_scalar, by_lane, by_laneq, R, A, fill, E, B, D, Q) \
    __NEON_2(by_scalar, R, A, E, whole(__a, fill(__b))) \
    __NEON_2N(by_lane, R, A, D, 0, 64 / B - 1, by_scalar(__a, __b[__n])) \
    __NEON_A64(__NEON_2N(by_laneq, R, A, Q, 0, 128 / B - 1, by_scalar(__a, __b[__n])))
#define __NEON_BY_3(whole, by_scalar, by_lane, by_laneq, R, A, fill, E, B, D, Q) \
    __NEON_3(by_scalar, R, R, A, E, whole(__a, __b, fill(__c))) \
    __NEON_3N(by_lane, R, R, A, D, 0, 64 / B - 1, by_scalar(__a, __b, __c[__n])) \
    __NEON_A64(__NEON_3N(by_laneq, R, R, A, Q, 0, 128 / B - 1, by_scalar(__a, __b, __c[__n])))
#define __NEON_BY(arity, name, N, S, E, V, B, L, M, D, Q) \
    __NEON_BY_##arity(N(name, , S), N(name, _n, S), N(name, _lane, S), N(name, _laneq, S), V##_t, V##_t, N(vdup, _n, S), E, \
                      B, D##_t, Q##_t)
#define __NEON_MULTIPLY_BY(...) __NEON_BY(2, vmul, __VA_ARGS__)
#define __NEON_PRODUCTS_BY(...) __NEON_BY(2, vmul, __VA_ARGS__) __NEON_BY(3, vmla, __VA_ARGS__) __NEON_BY(3, vmls, __VA_ARGS__)
#define __NEON_FUSED_BY(...) __NEON_BY(3, vfma, __VA_ARGS__) __NEON_BY(3, vfms, __VA_ARGS__)
__NEON_S16(__NEON_PRODUCTS_BY) __NEON_S32(__NEON_PRODUCTS_BY) __NEON_U16(__NEON_PRODUCTS_BY) __NEON_U32(__NEON_PRODUCTS_BY)
__NEON_F32(__NEON_PRODUCTS_BY) __NEON_F64(__NEON_MULTIPLY_BY)
__NEON_A64(__NEON_FLOATS(__NEON_FUSED_BY))

/* Operations on neighbouring lanes, and on all of them. */

#define __NEON_PAIR(N, S, V, L, name, operation) \
    __NEON_SAME_2(N, S, V, name, \
                  operation(__NEON_PICK(__a, __b, L, __NEON_UZP1, L), __NEON_PICK(__a, __b, L, __NEON_UZP2, L)))
#define __NEON_PAIRS(N, S, E, V, B, L, ...) \
    __NEON_PAIR(N, S, V##_t, L, vpadd, N(vadd, , S)) \
    __NEON_PAIR(N, S, V##_t, L, vpmin, N(vmin, , S)) \
    __NEON_PAIR(N, S, V##_t, L, vpmax, N(vmax, , S))
#define __NEON_HALF_PAIRS(N, ...) N##_IF_D(__NEON_PAIRS(N, __VA_ARGS__))
#ifndef __aarch64__
__NEON_SMALL_INTEGERS(__NEON_HALF_PAIRS) __NEON_F32(__NEON_HALF_PAIRS)
#endif

/* Widening and narrowing. A group is given the suffix S of a 64-bit type D with L lanes, and Q, its 128-bit form; and
 * the suffix WS of the type W that has L lanes of twice the size, and WD, its 64-bit form. */

#define __NEON_S8_S16(X) X(_s8, int8_t, int8x8_t, int8x16_t, 8, 8, _s16, int16_t, int16x8_t, int16x4_t, 4, INT8_MIN, INT8_MAX)
#define __NEON_S16_S32(X) X(_s16, int16_t, int16x4_t, int16x8_t, 16, 4, _s32, int32_t, int32x4_t, int32x2_t, 2, INT16_MIN, INT16_MAX)
#define __NEON_S32_S64(X) X(_s32, int32_t, int32x2_t, int32x4_t, 32, 2, _s64, int64_t, int64x2_t, int64x1_t, 1, INT32_MIN, INT32_MAX)
#define __NEON_U8_U16(X) X(_u8, uint8_t, uint8x8_t, uint8x16_t, 8, 8, _u16, uint16_t, uint16x8_t, uint16x4_t, 4, 0, UINT8_MAX)
#define __NEON_U16_U32(X) X(_u16, uint16_t, uint16x4_t, uint16x8_t, 16, 4, _u32, uint32_t, uint32x4_t, uint32x2_t, 2, 0, UINT16_MAX)
#define __NEON_U32_U64(X) X(_u32, uint32_t, uint32x2_t, uint32x4_t, 32, 2, _u64, uint64_t, uint64x2_t, uint64x1_t, 1, 0, UINT32_MAX)
#define __NEON_SIGNED_WIDTHS(X) __NEON_S8_S16(X) __NEON_S16_S32(X) __NEON_S32_S64(X)
#define __NEON_WIDTHS(X) __NEON_SIGNED_WIDTHS(X) __NEON_U8_U16(X) __NEON_U16_U32(X) __NEON_U32_U64(X)

/* Each of these makes an operation, and its _high form, which reads or writes the upper half of a Q. */
#define __NEON_LONG(name, S, D, Q, W, ...) \
    __NEON_2(name##S, W, D, D, __VA_ARGS__) \
    __NEON_A64(__NEON_2(name##_high##S, W, Q, Q, name##S(vget_high##S(__a), vget_high##S(__b))))
#define __NEON_WIDE(name, S, D, Q, W, ...) \
    __NEON_2(name##S, W, W, D, __VA_ARGS__) \
    __NEON_A64(__NEON_2(name##_high##S, W, W, Q, name##S(__a, vget_high##S(__b))))
#define __NEON_LONG_ACCUMULATE(name, S, D, Q, W, combine, operation) \
    __NEON_3(name##S, W, W, D, D, combine(__a, operation##S(__b, __c))) \
    __NEON_A64(__NEON_3(name##_high##S, W, W, Q, Q, combine(__a, operation##_high##S(__b, __c))))
#define __NEON_NARROW_1(name, S, D, Q, WS, W, ...) \
    __NEON_1(name##WS, D, W, __VA_ARGS__) \
    __NEON_A64(__NEON_2(name##_high##WS, Q, D, W, vcombine##S(__a, name##WS(__b))))
#define __NEON_NARROW_2(name, S, D, Q, WS, W, ...) \
    __NEON_2(name##WS, D, W, W, __VA_ARGS__) \
    __NEON_A64(__NEON_3(name##_high##WS, Q, D, W, W, vcombine##S(__a, name##WS(__b, __c))))
#define __NEON_NARROW_SHIFT(name, S, D, Q, WS, W, B, narrow, shift) \
    __NEON_1N(name##_n##WS, D, W, 1, B, narrow##WS(shift##q_n##WS(__a, __n))) \
    __NEON_A64(__NEON_2N(name##_high_n##WS, Q, D, W, 1, B, vcombine##S(__a, name##_n##WS(__b, __n))))

#define __NEON_CLAMP(WS, least, most) \
    __builtin_elementwise_min(__builtin_elementwise_max(__a, vdupq_n##WS(least)), vdupq_n##WS(most))
#define __NEON_SUM_PAIRS(W, L) \
    __builtin_convertvector(__NEON_PICK(__a, __a, L, __NEON_UZP1, L), W) + \
        __builtin_convertvector(__NEON_PICK(__a, __a, L, __NEON_UZP2, L), W)
#define __NEON_RESIZE(S, E, D, Q, B, L, WS, WE, W, WD, HALF, least, most) \
    __NEON_1(vmovl##S, W, D, __builtin_convertvector(__a, W)) \
    __NEON_1N(vshll_n##S, W, D, 0, 2 * B - 1, vshlq_n##WS(vmovl##S(__a), __n)) \
    __NEON_A64(__NEON_1(vmovl_high##S, W, Q, vmovl##S(vget_high##S(__a))) \
               __NEON_1N(vshll_high_n##S, W, Q, 0, 2 * B - 1, vshll_n##S(vget_high##S(__a), __n))) \
    __NEON_LONG(vaddl, S, D, Q, W, vmovl##S(__a) + vmovl##S(__b)) \
    __NEON_LONG(vsubl, S, D, Q, W, vmovl##S(__a) - vmovl##S(__b)) \
    __NEON_LONG(vmull, S, D, Q, W, vmovl##S(__a) * vmovl##S(__b)) \
    __NEON_LONG(vabdl, S, D, Q, W, vmovl_u##B((__NEON_UNSIGNED(B, L))vabd##S(__a, __b))) \
    __NEON_WIDE(vaddw, S, D, Q, W, vaddq##WS(__a, vmovl##S(__b))) \
    __NEON_WIDE(vsubw, S, D, Q, W, vsubq##WS(__a, vmovl##S(__b))) \
    __NEON_LONG_ACCUMULATE(vmlal, S, D, Q, W, vaddq##WS, vmull) \
    __NEON_LONG_ACCUMULATE(vmlsl, S, D, Q, W, vsubq##WS, vmull) \
    __NEON_LONG_ACCUMULATE(vabal, S, D, Q, W, vaddq##WS, vabdl) \
    __NEON_1(vpaddl##S, WD, D, __NEON_SUM_PAIRS(WD, HALF)) \
    __NEON_1(vpaddlq##S, W, Q, __NEON_SUM_PAIRS(W, L)) \
    __NEON_2(vpadal##S, WD, WD, D, vadd##WS(__a, vpaddl##S(__b))) \
    __NEON_2(vpadalq##S, W, W, Q, vaddq##WS(__a, vpaddlq##S(__b))) \
    __NEON_A64(__NEON_1(vaddlv##S, WE, D, __builtin_reduce_add(vmovl##S(__a))) \
               __NEON_1(vaddlvq##S, WE, Q, __builtin_reduce_add(vpaddlq##S(__a)))) \
    __NEON_NARROW_1(vmovn, S, D, Q, WS, W, __builtin_convertvector(__a, D)) \
    __NEON_NARROW_1(vqmovn, S, D, Q, WS, W, vmovn##WS(__NEON_CLAMP(WS, least, most))) \
    __NEON_NARROW_2(vaddhn, S, D, Q, WS, W, vmovn##WS(vaddq##WS(__a, __b) >> B)) \
    __NEON_NARROW_2(vsubhn, S, D, Q, WS, W, vmovn##WS(vsubq##WS(__a, __b) >> B)) \
    __NEON_NARROW_2(vraddhn, S, D, Q, WS, W, vaddhn##WS(vaddq##WS(__a, __b), vdupq_n##WS(1u << (B - 1)))) \
    __NEON_NARROW_2(vrsubhn, S, D, Q, WS, W, vaddhn##WS(vsubq##WS(__a, __b), vdupq_n##WS(1u << (B - 1)))) \
    __NEON_NARROW_SHIFT(vshrn, S, D, Q, WS, W, B, vmovn, vshr) \
    __NEON_NARROW_SHIFT(vqshrn, S, D, Q, WS, W, B, vqmovn, vshr)
__NEON_U8_U16(__NEON_RESIZE) __NEON_U16_U32(__NEON_RESIZE) __NEON_U32_U64(__NEON_RESIZE)
__NEON_SIGNED_WIDTHS(__NEON_RESIZE)

#define __NEON_TO_UNSIGNED(S, E, D, Q, B, L, WS, WE, W, ...) \
    __NEON_NARROW_1(vqmovun, _u##B, u##D, u##Q, WS, W, vmovn##WS(__NEON_CLAMP(WS, 0, UINT##B##_MAX))) \
    __NEON_NARROW_SHIFT(vqshrun, _u##B, u##D, u##Q, WS, W, B, vqmovun, vshr)
__NEON_SIGNED_WIDTHS(__NEON_TO_UNSIGNED)

#define __NEON_LONG_BY(arity, name, S, E, D, Q, B, W) \
    __NEON_BY_##arity(name##S, name##_n##S, name##_lane##S, name##_laneq##S, W, D, vdup_n##S, E, B, D, Q) \
    __NEON_A64(__NEON_BY_##arity(name##_high##S, name##_high_n##S, name##_high_lane##S, name##_high_laneq##S, W, Q, \
                                 vdupq_n##S, E, B, D, Q))
#define __NEON_LONG_PRODUCTS_BY(S, E, D, Q, B, L, WS, WE, W, ...) \
    __NEON_LONG_BY(2, vmull, S, E, D, Q, B, W) __NEON_LONG_BY(3, vmlal, S, E, D, Q, B, W) __NEON_LONG_BY(3, vmlsl, S, E, D, Q, B, W)
__NEON_S16_S32(__NEON_LONG_PRODUCTS_BY) __NEON_S32_S64(__NEON_LONG_PRODUCTS_BY)
__NEON_U16_U32(__NEON_LONG_PRODUCTS_BY) __NEON_U32_U64(__NEON_LONG_PRODUCTS_BY)

#ifdef __aarch64__

__NEON_1(vcvt_f64_f32, float64x2_t, float32x2_t, __builtin_convertvector(__a, float64x2_t))
__NEON_1(vcvt_f32_f64, float32x2_t, float64x2_t, __builtin_convertvector(__a, float32x2_t))
__NEON_1(vcvt_high_f64_f32, float64x2_t, float32x4_t, vcvt_f64_f32(vget_high_f32(__a)))
__NEON_2(vcvt_high_f32_f64, float32x4_t, float32x2_t, float64x2_t, vcombine_f32(__a, vcvt_f32_f64(__b)))

/* Single instructions. The assembler refuses those of an extension that is not enabled. */

#define __NEON_REGISTER_8_8(n) "%" #n ".8b"
#define __NEON_REGISTER_8_16(n) "%" #n ".16b"
#define __NEON_REGISTER_16_4(n) "%" #n ".4h"
#define __NEON_REGISTER_16_8(n) "%" #n ".8h"
#define __NEON_REGISTER_32_2(n) "%" #n ".2s"
#define __NEON_REGISTER_32_4(n) "%" #n ".4s"
#define __NEON_REGISTER_64_1(n) "%d" #n
#define __NEON_REGISTER_64_2(n) "%" #n ".2d"
#define __NEON_OPERANDS_2(B, L) " " __NEON_REGISTER_##B##_##L(0) ", " __NEON_REGISTER_##B##_##L(1)
#define __NEON_OPERANDS_3(B, L) __NEON_OPERANDS_2(B, L) ", " __NEON_REGISTER_##B##_##L(2)

#define __NEON_ASM_1(name, R, A, text) __NEON_FN R name(A __a) { R __r; __asm__(text : "=w"(__r) : "w"(__a)); return __r; }
#define __NEON_ASM_2(name, R, A, B, text) \
    __NEON_FN R name(A __a, B __b) { R __r; __asm__(text : "=w"(__r) : "w"(__a), "w"(__b)); return __r; }
/* The instruction changes its first operand. */
#define __NEON_UPDATE_2(name, R, B, text) __NEON_FN R name(R __a, B __b) { __asm__(text : "+w"(__a) : "w"(__b)); return __a; }
#define __NEON_UPDATE_3(name, R, B, C, text) \
    __NEON_FN R name(R __a, B __b, C __c) { __asm__(text : "+w"(__a) : "w"(__b), "w"(__c)); return __a; }
#define __NEON_SAME_ASM(N, S, V, B, L, name, mnemonic) __NEON_ASM_2(N(name, , S), V, V, V, mnemonic __NEON_OPERANDS_3(B, L))

#define __NEON_SHIFT(N, S, V, B, L, name, mnemonic) \
    __NEON_ASM_2(N(name, , S), V, V, __NEON_SIGNED(B, L), mnemonic __NEON_OPERANDS_3(B, L))
#define __NEON_SHIFTS(N, S, E, V, B, L, M, ...) \
    __NEON_SHIFT(N, S, V##_t, B, L, vshl, M "shl") __NEON_SHIFT(N, S, V##_t, B, L, vrshl, M "rshl") \
    __NEON_SHIFT(N, S, V##_t, B, L, vqshl, M "qshl") __NEON_SHIFT(N, S, V##_t, B, L, vqrshl, M "qrshl") \
    __NEON_1N(N(vqshl, _n, S), V##_t, V##_t, 0, B - 1, N(vqshl, , S)(__a, N(vdup, _n, _s##B)(__n))) \
    __NEON_1N(N(vrshr, _n, S), V##_t, V##_t, 1, B, N(vrshl, , S)(__a, N(vdup, _n, _s##B)(-__n))) \
    __NEON_2N(N(vrsra, _n, S), V##_t, V##_t, V##_t, 1, B, N(vadd, , S)(__a, N(vrshr, _n, S)(__b, __n)))
#define __NEON_MIXED_SIGNS(N, S, E, V, B, L, ...) \
    __NEON_1N(N(vqshlu, _n, S), u##V##_t, V##_t, 0, B - 1, N(vqshl, _n, _u##B)((u##V##_t)__a & N(vcgtz, , S)(__a), __n)) \
    __NEON_UPDATE_2(N(vuqadd, , S), V##_t, u##V##_t, "suqadd" __NEON_OPERANDS_2(B, L)) \
    __NEON_UPDATE_2(N(vsqadd, , _u##B), u##V##_t, V##_t, "usqadd" __NEON_OPERANDS_2(B, L))
#define __NEON_ROUNDING_NARROW(S, E, D, Q, B, L, WS, WE, W, ...) \
    __NEON_NARROW_SHIFT(vrshrn, S, D, Q, WS, W, B, vmovn, vrshr) __NEON_NARROW_SHIFT(vqrshrn, S, D, Q, WS, W, B, vqmovn, vrshr)
#define __NEON_ROUNDING_TO_UNSIGNED(S, E, D, Q, B, L, WS, WE, W, ...) \
    __NEON_NARROW_SHIFT(vqrshrun, _u##B, u##D, u##Q, WS, W, B, vqmovun, vrshr)
__NEON_INTEGERS(__NEON_SHIFTS)
__NEON_SMALL_SIGNED(__NEON_MIXED_SIGNS) __NEON_S64(__NEON_MIXED_SIGNS)
__NEON_WIDTHS(__NEON_ROUNDING_NARROW) __NEON_SIGNED_WIDTHS(__NEON_ROUNDING_TO_UNSIGNED)

#define __NEON_DOUBLING(N, S, E, V, B, L, ...) \
    __NEON_SAME_ASM(N, S, V##_t, B, L, vqdmulh, "sqdmulh") __NEON_BY(2, vqdmulh, N, S, E, V, B, L, __VA_ARGS__) \
    __NEON_SAME_ASM(N, S, V##_t, B, L, vqrdmulh, "sqrdmulh") __NEON_BY(2, vqrdmulh, N, S, E, V, B, L, __VA_ARGS__)
#define __NEON_LONG_DOUBLING(S, E, D, Q, B, L, WS, WE, W, ...) \
    __NEON_LONG(vqdmull, S, D, Q, W, vqaddq##WS(vmull##S(__a, __b), vmull##S(__a, __b))) \
    __NEON_LONG_ACCUMULATE(vqdmlal, S, D, Q, W, vqaddq##WS, vqdmull) \
    __NEON_LONG_ACCUMULATE(vqdmlsl, S, D, Q, W, vqsubq##WS, vqdmull) \
    __NEON_LONG_BY(2, vqdmull, S, E, D, Q, B, W) \
    __NEON_LONG_BY(3, vqdmlal, S, E, D, Q, B, W) \
    __NEON_LONG_BY(3, vqdmlsl, S, E, D, Q, B, W)
__NEON_S16(__NEON_DOUBLING) __NEON_S32(__NEON_DOUBLING)
__NEON_S16_S32(__NEON_LONG_DOUBLING) __NEON_S32_S64(__NEON_LONG_DOUBLING)

#define __NEON_SUMS(N, S, E, V, B, L, ...) \
    __NEON_SAME_ASM(N, S, V##_t, B, L, vpadd, "addp") __NEON_1(N(vaddv, , S), E, V##_t, __builtin_reduce_add(__a))
#define __NEON_LARGE_SUMS(N, ...) N##_IF_Q(__NEON_SUMS(N, __VA_ARGS__))
#define __NEON_REDUCTIONS(N, S, E, V, B, L, M, ...) \
    __NEON_SUMS(N, S, E, V, B, L,) \
    __NEON_SAME_ASM(N, S, V##_t, B, L, vpmin, M "minp") __NEON_1(N(vminv, , S), E, V##_t, __builtin_reduce_min(__a)) \
    __NEON_SAME_ASM(N, S, V##_t, B, L, vpmax, M "maxp") __NEON_1(N(vmaxv, , S), E, V##_t, __builtin_reduce_max(__a))
__NEON_SMALL_INTEGERS(__NEON_REDUCTIONS) __NEON_LARGE_INTEGERS(__NEON_LARGE_SUMS)

/* Floats are reduced as a tree of pairs, which decides the rounding. */
#define __NEON_FLOAT_REDUCTION(N, S, E, V, B, L, pairs, all, mnemonic) \
    __NEON_SAME_ASM(N, S, V, B, L, pairs, mnemonic) \
    __NEON_1(N(all, , S), E, V, __a = N(pairs, , S)(__a, __a), (L == 2 ? __a : N(pairs, , S)(__a, __a))[0])
#define __NEON_FLOAT_REDUCTIONS(N, S, E, V, B, L, ...) \
    __NEON_FLOAT_REDUCTION(N, S, E, V##_t, B, L, vpadd, vaddv, "faddp") \
    __NEON_FLOAT_REDUCTION(N, S, E, V##_t, B, L, vpmin, vminv, "fminp") \
    __NEON_FLOAT_REDUCTION(N, S, E, V##_t, B, L, vpmax, vmaxv, "fmaxp") \
    __NEON_FLOAT_REDUCTION(N, S, E, V##_t, B, L, vpminnm, vminnmv, "fminnmp") \
    __NEON_FLOAT_REDUCTION(N, S, E, V##_t, B, L, vpmaxnm, vmaxnmv, "fmaxnmp")
#define __NEON_DOUBLE_REDUCTIONS(N, ...) N##_IF_Q(__NEON_FLOAT_REDUCTIONS(N, __VA_ARGS__))
__NEON_F32(__NEON_FLOAT_REDUCTIONS) __NEON_F64(__NEON_DOUBLE_REDUCTIONS)

/* Unlike C's, these conversions saturate. */
#define __NEON_TO_INTEGER(N, S, V, B, L, name, mnemonic) \
    __NEON_ASM_1(N(name, _s##B, S), __NEON_SIGNED(B, L), V, mnemonic "s" __NEON_OPERANDS_2(B, L)) \
    __NEON_ASM_1(N(name, _u##B, S), __NEON_UNSIGNED(B, L), V, mnemonic "u" __NEON_OPERANDS_2(B, L))
#define __NEON_FLOAT_INSTRUCTIONS(N, S, E, V, B, L, ...) \
    __NEON_TO_INTEGER(N, S, V##_t, B, L, vcvt, "fcvtz") __NEON_TO_INTEGER(N, S, V##_t, B, L, vcvtn, "fcvtn") \
    __NEON_TO_INTEGER(N, S, V##_t, B, L, vcvtm, "fcvtm") __NEON_TO_INTEGER(N, S, V##_t, B, L, vcvtp, "fcvtp") \
    __NEON_TO_INTEGER(N, S, V##_t, B, L, vcvta, "fcvta") \
    __NEON_1N(N(vcvt, _n_s##B, S), __NEON_SIGNED(B, L), V##_t, 1, B, N(vcvt, _s##B, S)(__a * __NEON_POWER(E))) \
    __NEON_1N(N(vcvt, _n_u##B, S), __NEON_UNSIGNED(B, L), V##_t, 1, B, N(vcvt, _u##B, S)(__a * __NEON_POWER(E))) \
    __NEON_ASM_1(N(vrecpe, , S), V##_t, V##_t, "frecpe" __NEON_OPERANDS_2(B, L)) \
    __NEON_ASM_1(N(vrsqrte, , S), V##_t, V##_t, "frsqrte" __NEON_OPERANDS_2(B, L)) \
    __NEON_SAME_ASM(N, S, V##_t, B, L, vrecps, "frecps") \
    __NEON_SAME_ASM(N, S, V##_t, B, L, vrsqrts, "frsqrts") \
    __NEON_SAME_ASM(N, S, V##_t, B, L, vmulx, "fmulx")
__NEON_FLOATS(__NEON_FLOAT_INSTRUCTIONS)

__NEON_ASM_1(vrecpe_u32, uint32x2_t, uint32x2_t, "urecpe" __NEON_OPERANDS_2(32, 2))
__NEON_ASM_1(vrecpeq_u32, uint32x4_t, uint32x4_t, "urecpe" __NEON_OPERANDS_2(32, 4))
__NEON_ASM_1(vrsqrte_u32, uint32x2_t, uint32x2_t, "ursqrte" __NEON_OPERANDS_2(32, 2))
__NEON_ASM_1(vrsqrteq_u32, uint32x4_t, uint32x4_t, "ursqrte" __NEON_OPERANDS_2(32, 4))

/* The scalar forms of operations that C lacks. Each works on the first lane of the vector form. */

#define __NEON_SCALAR_1(name, R, S, E, whole) __NEON_1(name, R, E, whole(vdup_n##S(__a))[0])
#define __NEON_SCALAR_2(name, S, E, whole) __NEON_2(name, E, E, E, whole(vdup_n##S(__a), vdup_n##S(__b))[0])
#define __NEON_SCALAR_CONVERSIONS(name) \
    __NEON_SCALAR_1(name##s_s32_f32, int32_t, _f32, float32_t, name##_s32_f32) \
    __NEON_SCALAR_1(name##s_u32_f32, uint32_t, _f32, float32_t, name##_u32_f32) \
    __NEON_SCALAR_1(name##d_s64_f64, int64_t, _f64, float64_t, name##_s64_f64) \
    __NEON_SCALAR_1(name##d_u64_f64, uint64_t, _f64, float64_t, name##_u64_f64)
#define __NEON_SCALAR_ESTIMATES(name) \
    __NEON_SCALAR_1(name##es_f32, float32_t, _f32, float32_t, name##e_f32) \
    __NEON_SCALAR_1(name##ed_f64, float64_t, _f64, float64_t, name##e_f64) \
    __NEON_SCALAR_2(name##ss_f32, _f32, float32_t, name##s_f32) \
    __NEON_SCALAR_2(name##sd_f64, _f64, float64_t, name##s_f64)
#define __NEON_SCALAR_SATURATING(name) \
    __NEON_SCALAR_2(name##b_s8, _s8, int8_t, name##_s8) __NEON_SCALAR_2(name##b_u8, _u8, uint8_t, name##_u8) \
    __NEON_SCALAR_2(name##h_s16, _s16, int16_t, name##_s16) __NEON_SCALAR_2(name##h_u16, _u16, uint16_t, name##_u16) \
    __NEON_SCALAR_2(name##s_s32, _s32, int32_t, name##_s32) __NEON_SCALAR_2(name##s_u32, _u32, uint32_t, name##_u32) \
    __NEON_SCALAR_2(name##d_s64, _s64, int64_t, name##_s64) __NEON_SCALAR_2(name##d_u64, _u64, uint64_t, name##_u64)
__NEON_SCALAR_CONVERSIONS(vcvt) __NEON_SCALAR_CONVERSIONS(vcvtn) __NEON_SCALAR_CONVERSIONS(vcvtm)
__NEON_SCALAR_CONVERSIONS(vcvtp) __NEON_SCALAR_CONVERSIONS(vcvta)
__NEON_SCALAR_ESTIMATES(vrecp) __NEON_SCALAR_ESTIMATES(vrsqrt)
__NEON_SCALAR_SATURATING(vqadd) __NEON_SCALAR_SATURATING(vqsub)
__NEON_SCALAR_1(vrndns_f32, float32_t, _f32, float32_t, vrndn_f32)
__NEON_1(vpadds_f32, float32_t, float32x2_t, vaddv_f32(__a))
__NEON_1(vpaddd_f64, float64_t, float64x2_t, vaddvq_f64(__a))
__NEON_1(vpaddd_s64, int64_t, int64x2_t, vaddvq_s64(__a))
__NEON_1(vpaddd_u64, uint64_t, uint64x2_t, vaddvq_u64(__a))

/* Table lookups. A longer table is searched 16 bytes at a time, since no constraint asks for adjacent registers. */
#define __NEON_LONG_TABLE(N, S, V, T, I, K) \
    __NEON_3(N(vqtbx##K, , S), V, V, T, I, __NEON_PARTS_##K(__NEON_LOOK_UP, N(vqtbx1, , S))) \
    __NEON_2(N(vqtbl##K, , S), V, T, I, N(vqtbx##K, , S)((V){0}, __a, __b))
#define __NEON_LOOK_UP(k, extend) __a = extend(__a, __b.val[k], __c - 16 * k)
#define __NEON_TABLES(N, S, E, V, B, L, M, D, Q) \
    __NEON_ASM_2(N(vqtbl1, , S), V##_t, Q##_t, uint8x##L##_t, \
                 "tbl " __NEON_REGISTER_8_##L(0) ", {%1.16b}, " __NEON_REGISTER_8_##L(2)) \
    __NEON_UPDATE_3(N(vqtbx1, , S), V##_t, Q##_t, uint8x##L##_t, \
                    "tbx " __NEON_REGISTER_8_##L(0) ", {%1.16b}, " __NEON_REGISTER_8_##L(2)) \
    __NEON_LONG_TABLE(N, S, V##_t, Q##x2_t, uint8x##L##_t, 2) \
    __NEON_LONG_TABLE(N, S, V##_t, Q##x3_t, uint8x##L##_t, 3) \
    __NEON_LONG_TABLE(N, S, V##_t, Q##x4_t, uint8x##L##_t, 4)
__NEON_BYTES(__NEON_TABLES)

#define __NEON_HALF_TABLE(S, V, T, I, K, ...) \
    __NEON_2(vtbl##K##S, V, T, I, __VA_ARGS__) \
    __NEON_3(vtbx##K##S, V, V, T, I, vbsl##S(vclt_u8((uint8x8_t)__c, vdup_n_u8(8 * K)), vtbl##K##S(__b, __c), __a))
#define __NEON_HALF_TABLES(S, D, Q, I) \
    __NEON_HALF_TABLE(S, D##_t, D##_t, I, 1, vqtbl1##S(vcombine##S(__a, (D##_t){0}), (uint8x8_t)__b)) \
    __NEON_HALF_TABLE(S, D##_t, D##x2_t, I, 2, vqtbl1##S(vcombine##S(__a.val[0], __a.val[1]), (uint8x8_t)__b)) \
    __NEON_HALF_TABLE(S, D##_t, D##x3_t, I, 3, vqtbl2##S( \
        (Q##x2_t){{vcombine##S(__a.val[0], __a.val[1]), vcombine##S(__a.val[2], (D##_t){0})}}, (uint8x8_t)__b)) \
    __NEON_HALF_TABLE(S, D##_t, D##x4_t, I, 4, vqtbl2##S( \
        (Q##x2_t){{vcombine##S(__a.val[0], __a.val[1]), vcombine##S(__a.val[2], __a.val[3])}}, (uint8x8_t)__b))
__NEON_HALF_TABLES(_s8, int8x8, int8x16, int8x8_t)
__NEON_HALF_TABLES(_u8, uint8x8, uint8x16, uint8x8_t)
__NEON_HALF_TABLES(_p8, poly8x8, poly8x16, uint8x8_t)

/* Polynomials, dot products and cryptography. */

#define __NEON_POLY128(N, S, E, V, ...) N##_IF_Q(__NEON_CAST(N, S, V##_t, _p128, poly128_t))
__NEON_ALL(__NEON_POLY128)
#define __NEON_POLY_SUM(N, S, E, V, ...) __NEON_SAME_2(N, S, V##_t, vadd, __a ^ __b)
__NEON_P8(__NEON_POLY_SUM) __NEON_P16(__NEON_POLY_SUM) __NEON_P64(__NEON_POLY_SUM)
__NEON_1(vldrq_p128, poly128_t, const poly128_t *, vld1q_u8((const uint8_t *)__a))
__NEON_FN void vstrq_p128(poly128_t *__a, poly128_t __b) { vst1q_u8((uint8_t *)__a, (uint8x16_t)__b); }
__NEON_ASM_2(vmul_p8, poly8x8_t, poly8x8_t, poly8x8_t, "pmul" __NEON_OPERANDS_3(8, 8))
__NEON_ASM_2(vmulq_p8, poly8x16_t, poly8x16_t, poly8x16_t, "pmul" __NEON_OPERANDS_3(8, 16))
__NEON_ASM_2(vmull_p8, poly16x8_t, poly8x8_t, poly8x8_t, "pmull %0.8h, %1.8b, %2.8b")
__NEON_ASM_2(vmull_high_p8, poly16x8_t, poly8x16_t, poly8x16_t, "pmull2 %0.8h, %1.16b, %2.16b")
__NEON_ASM_2(__neon_pmull, poly64x2_t, poly64x1_t, poly64x1_t, "pmull %0.1q, %1.1d, %2.1d")
__NEON_ASM_2(__neon_pmull2, poly64x2_t, poly64x2_t, poly64x2_t, "pmull2 %0.1q, %1.2d, %2.2d")
__NEON_2(vmull_p64, poly128_t, poly64_t, poly64_t, __neon_pmull(vdup_n_p64(__a), vdup_n_p64(__b)))
__NEON_2(vmull_high_p64, poly128_t, poly64x2_t, poly64x2_t, __neon_pmull2(__a, __b))

__NEON_UPDATE_3(vdot_s32, int32x2_t, int8x8_t, int8x8_t, "sdot %0.2s, %1.8b, %2.8b")
__NEON_UPDATE_3(vdot_u32, uint32x2_t, uint8x8_t, uint8x8_t, "udot %0.2s, %1.8b, %2.8b")
__NEON_UPDATE_3(vdotq_s32, int32x4_t, int8x16_t, int8x16_t, "sdot %0.4s, %1.16b, %2.16b")
__NEON_UPDATE_3(vdotq_u32, uint32x4_t, uint8x16_t, uint8x16_t, "udot %0.4s, %1.16b, %2.16b")
#define __NEON_DOT_BY(N, S, V, B8, D8, Q8) \
    __NEON_3N(N(vdot, _lane, S), V, V, B8, D8, 0, 1, N(vdot, , S)(__a, __b, (B8)N(vdup, _lane, _u32)((uint32x2_t)__c, __n))) \
    __NEON_3N(N(vdot, _laneq, S), V, V, B8, Q8, 0, 3, N(vdot, , S)(__a, __b, (B8)N(vdup, _laneq, _u32)((uint32x4_t)__c, __n)))
__NEON_DOT_BY(__NEON_D, _s32, int32x2_t, int8x8_t, int8x8_t, int8x16_t)
__NEON_DOT_BY(__NEON_Q, _s32, int32x4_t, int8x16_t, int8x8_t, int8x16_t)
__NEON_DOT_BY(__NEON_D, _u32, uint32x2_t, uint8x8_t, uint8x8_t, uint8x16_t)
__NEON_DOT_BY(__NEON_Q, _u32, uint32x4_t, uint8x16_t, uint8x8_t, uint8x16_t)

#define __NEON_THREE_WAY(N, S, E, V, ...) \
    N##_IF_Q(__NEON_3(veor3q##S, V##_t, V##_t, V##_t, V##_t, __a ^ __b ^ __c) \
             __NEON_3(vbcaxq##S, V##_t, V##_t, V##_t, V##_t, __a ^ (__b & ~__c)))
__NEON_INTEGERS(__NEON_THREE_WAY)
__NEON_2(vrax1q_u64, uint64x2_t, uint64x2_t, uint64x2_t, __a ^ __builtin_elementwise_fshl(__b, __b, vdupq_n_u64(1)))
__NEON_2N(vxarq_u64, uint64x2_t, uint64x2_t, uint64x2_t, 0, 63, __builtin_elementwise_fshr(__a ^ __b, __a ^ __b, vdupq_n_u64(__n)))

__NEON_UPDATE_2(vaeseq_u8, uint8x16_t, uint8x16_t, "aese" __NEON_OPERANDS_2(8, 16))
__NEON_UPDATE_2(vaesdq_u8, uint8x16_t, uint8x16_t, "aesd" __NEON_OPERANDS_2(8, 16))
__NEON_ASM_1(vaesmcq_u8, uint8x16_t, uint8x16_t, "aesmc" __NEON_OPERANDS_2(8, 16))
__NEON_ASM_1(vaesimcq_u8, uint8x16_t, uint8x16_t, "aesimc" __NEON_OPERANDS_2(8, 16))
#define __NEON_SHA1_ROUND(name, mnemonic) \
    __NEON_UPDATE_3(__neon_##name, uint32x4_t, uint32x2_t, uint32x4_t, mnemonic " %q0, %s1, %2.4s") \
    __NEON_3(name, uint32x4_t, uint32x4_t, uint32_t, uint32x4_t, __neon_##name(__a, vdup_n_u32(__b), __c))
__NEON_SHA1_ROUND(vsha1cq_u32, "sha1c") __NEON_SHA1_ROUND(vsha1pq_u32, "sha1p") __NEON_SHA1_ROUND(vsha1mq_u32, "sha1m")
__NEON_1(vsha1h_u32, uint32_t, uint32_t, __builtin_rotateleft32(__a, 30))
__NEON_UPDATE_3(vsha1su0q_u32, uint32x4_t, uint32x4_t, uint32x4_t, "sha1su0" __NEON_OPERANDS_3(32, 4))
__NEON_UPDATE_2(vsha1su1q_u32, uint32x4_t, uint32x4_t, "sha1su1" __NEON_OPERANDS_2(32, 4))
__NEON_UPDATE_3(vsha256hq_u32, uint32x4_t, uint32x4_t, uint32x4_t, "sha256h %q0, %q1, %2.4s")
__NEON_UPDATE_3(vsha256h2q_u32, uint32x4_t, uint32x4_t, uint32x4_t, "sha256h2 %q0, %q1, %2.4s")
__NEON_UPDATE_2(vsha256su0q_u32, uint32x4_t, uint32x4_t, "sha256su0" __NEON_OPERANDS_2(32, 4))
__NEON_UPDATE_3(vsha256su1q_u32, uint32x4_t, uint32x4_t, uint32x4_t, "sha256su1" __NEON_OPERANDS_3(32, 4))
__NEON_UPDATE_3(vsha512hq_u64, uint64x2_t, uint64x2_t, uint64x2_t, "sha512h %q0, %q1, %2.2d")
__NEON_UPDATE_3(vsha512h2q_u64, uint64x2_t, uint64x2_t, uint64x2_t, "sha512h2 %q0, %q1, %2.2d")
__NEON_UPDATE_2(vsha512su0q_u64, uint64x2_t, uint64x2_t, "sha512su0" __NEON_OPERANDS_2(64, 2))
__NEON_UPDATE_3(vsha512su1q_u64, uint64x2_t, uint64x2_t, uint64x2_t, "sha512su1" __NEON_OPERANDS_3(64, 2))

#endif /* __aarch64__ */
#endif /* __ARM_NEON */
#endif
