// The intrinsics whose results vary or that act on the processor's state. Exits with 0 when all behave.

#include <assert.h>
#include "../cases/run/check.h"
#include <cpuid.h>
#include <x86intrin.h>

static void control_register(void) {
    volatile float half = 2.5f;
    unsigned saved = _mm_getcsr();
    _MM_SET_ROUNDING_MODE(_MM_ROUND_UP);
    assert(_mm_getcsr() == (saved | _MM_ROUND_UP));
    assert(_mm_cvtss_si32(_mm_set_ss(half)) == 3);
    _mm_setcsr(saved);
    assert(_mm_getcsr() == saved);
}

static void ordering(void) {
    unsigned processor;
    unsigned long long before = __rdtsc();
    _mm_lfence(), _mm_sfence(), _mm_mfence(), _mm_pause();
    _mm_prefetch(&before, _MM_HINT_T0), _mm_clflush(&before);
    assert(before != 0 && __rdtscp(&processor) != before);
}

__attribute__((target("rdrnd"))) static void random_numbers(void) {
    unsigned long long first, second;
    while (!_rdrand64_step(&first) || !_rdrand64_step(&second)) {}
    assert(first != second);
}

__attribute__((target("xsave"))) static void saved_state(void) {
    static _Alignas(64) unsigned area[1024];
    assert((_xgetbv(0) & 3) == 3);
    _xsave(area, 2);
    assert(area[6] == _mm_getcsr());
}

int main(void) {
    unsigned a, b, c, d;
    __cpuid(1, a, b, c, d);
    control_register();
    ordering();
    NEEDS(c & bit_OSXSAVE, "XSAVE");
    saved_state();
    NEEDS(c & bit_RDRND, "RDRAND");
    random_numbers();
}
