// Builtins work on the types that a code generator has no instruction for.
#include "check.h"

__attribute__((noinline)) static void stream(_Bool *flags, short *numbers, long double *wide) {
    __builtin_nontemporal_store(__builtin_nontemporal_load(flags + 1), flags);
    __builtin_nontemporal_store(__builtin_nontemporal_load(numbers + 1) & 6, numbers);
    *wide += __builtin_nontemporal_load(wide + 1);
}

static void nontemporal_accesses(void) {
    _Bool flags[] = {0, OPAQUE(1)};
    short numbers[] = {0, OPAQUE(13)};
    long double wide[] = {1, OPAQUE(2)};
    stream(flags, numbers, wide);
    CHECK(flags[0] && numbers[0] == 4 && wide[0] == 3);
}

static void extremes(void) {
    long double one = OPAQUE(1.0L), zero = OPAQUE(0.0L), nan = OPAQUE(__builtin_nanl(""));
    CHECK(__builtin_elementwise_minimum(one, zero) == 0 && __builtin_elementwise_minimum(-one, zero) == -1);
    CHECK(__builtin_elementwise_maximum(one, zero) == 1 && __builtin_elementwise_maximum(-one, zero) == 0);
    CHECK(__builtin_isnan(__builtin_elementwise_minimum(one, nan)));
    CHECK(__builtin_isnan(__builtin_elementwise_maximum(nan, one)));
    CHECK(__builtin_signbit(__builtin_elementwise_minimum(zero, -zero)));
    CHECK(__builtin_signbit(__builtin_elementwise_minimum(-zero, zero)));
    CHECK(!__builtin_signbit(__builtin_elementwise_maximum(zero, -zero)));
    CHECK(!__builtin_signbit(__builtin_elementwise_maximum(-zero, zero)));
}

/* These targets need no library for it. On PowerPC it is only compiled, since qemu 7 never ends the exchange. */
#if defined __powerpc64__ || defined __aarch64__
void wide_atomic_extremes(void) {
    static __int128 number = 5;
    __int128 large = (__int128)OPAQUE(1) << 100;
    CHECK(__atomic_fetch_max(&number, large, __ATOMIC_SEQ_CST) == 5 && number == large);
    CHECK(__atomic_min_fetch(&number, -large, __ATOMIC_RELAXED) == -large && number == -large);
}
#endif

int main(void) {
    nontemporal_accesses();
    extremes();
#ifdef __aarch64__
    wide_atomic_extremes();
#endif
    return 0;
}
