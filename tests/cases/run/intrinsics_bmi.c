// BMI, BMI2 and the scalar carry and rotate intrinsics.
// targets: x86_64 musl
#include "check.h"
#include <x86intrin.h>

__attribute__((target("bmi,bmi2,lzcnt"))) static void check_bmi(void) {
    unsigned n = OPAQUE(0xabcd00u), zero = OPAQUE(0);
    unsigned long long high;
    CHECK(_tzcnt_u32(n) == 8 && _tzcnt_u64(zero) == 64 && _lzcnt_u32(zero) == 32 && _lzcnt_u64(n) == 40);
    CHECK(_blsr_u32(n) == 0xabcc00 && _blsi_u32(n) == 0x100 && _bextr_u32(n, 12, 8) == 0xbc && _bzhi_u64(n, 16) == 0xcd00);
    CHECK(_pext_u32(n, 0xf00f00) == 0xad && _pdep_u64(n >> 8, 0xff000000ffull) == 0xab000000cd);
    CHECK(_mulx_u64(n, 1ull << 48, &high) == 0xcd00ull << 48 && high == 0xab);
}

int main(void) {
    unsigned long long sum;
    CHECK(_addcarry_u64(1, OPAQUE(~0ull), 0, &sum) == 1 && sum == 0 && _subborrow_u64(1, sum, 0, &sum) == 1 && sum == ~0ull);
    CHECK(_rotl(OPAQUE(0x80000001), 1) == 3 && _bit_scan_reverse(OPAQUE(40)) == 5);
    NEEDS(__builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2"), "BMI2");
    check_bmi();
    return 0;
}
