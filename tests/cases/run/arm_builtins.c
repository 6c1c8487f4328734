// targets: aarch64
// flags: -march=armv8-a+crc
#include <arm_acle.h>
#include <stdlib.h>

int main(void) {
    volatile unsigned zero = 0, one = 1;
    __builtin_arm_dmb(0xb), __builtin_arm_dsb(0xf), __builtin_arm_isb(0xf), __builtin_arm_yield(), __nop();
    // The check values of the two polynomials, for "123456789".
    unsigned plain = __crc32b(__crc32d(~zero, 0x3837363534333231), '9');
    unsigned castagnoli = __crc32cb(__crc32ch(__crc32ch(__crc32cw(~zero, 0x34333231), 0x3635), 0x3837), '9');
    if (~plain != 0xcbf43926 || ~castagnoli != 0xe3069283)
        abort();
    return __clz(zero) != 32 || __clzll(one) != 63 || __rbit(one) != 1u << 31 || __rbitll(one) != 1ull << 63;
}
