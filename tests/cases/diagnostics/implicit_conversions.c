// Conversions that may change a value, and those that the form of the expression shows to be safe.
// flags: -Wconversion -Wdouble-promotion
#include <arpa/inet.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
enum color { RED, GREEN };
enum shape { ROUND, SQUARE };
struct flags {
    int on : 1;
    unsigned level : 3;
    int offset : 4;
    enum color color : 2;
};
void take_int(int), take_byte(uint8_t), take_float(float), paint(enum color);
#define LOW(x) take_byte(x)

int integers(long wide, unsigned positive, int plain, uint8_t byte, short half, const char *text) {
    int length = strlen(text); // warning: long_narrowed
    positive = plain; // warning: sign_changed
    plain = positive; // warning: sign_changed
    half = plain; // warning: integer_narrowed
    half = -plain; // warning: negation_narrowed
    take_byte(plain); // warning: integer_narrowed
    LOW(plain); // warning: integer_narrowed
    take_byte(plain & 0xff);
    take_byte(positive >> 24);
    take_byte(positive >> 23); // warning: integer_narrowed
    take_byte(positive % 256); // warning: integer_narrowed
    take_byte(byte + 1);
    take_byte(byte << 1); // warning: integer_narrowed
    take_byte(~byte); // warning: integer_narrowed
    take_byte(plain > 0);
    take_byte(plain ? 1 : 200);
    take_byte(plain ? byte : half); // warning: integer_narrowed
    take_byte((uint8_t)plain);
    positive = 1 << plain;
    positive = -1; // warning: sign_changed
    positive += plain; // warning: sign_changed
    positive &= ~7; // warning: sign_changed
    byte += plain;
    byte <<= plain;
    wide = positive;
    wide = plain ? positive : plain;
    wide = (long)(plain ? positive : plain); // warning: sign_changed
    wide = text[plain] + (long)(sizeof(int) * plain); // warning: sign_changed
    half = (short)htons(plain); // warning: integer_narrowed
    if (sizeof(long) == 4) plain = wide;
    (void)sizeof(plain = wide); // warning: effect_in_sizeof
    return wide + length; // warning: long_narrowed
}

void floats(double real, float single, int plain, long wide, short half) {
    single = real; // warning: float_narrowed
    single = 0.5;
    single = 0.1; // warning: float_narrowed
    single *= 2.0; // warning: float_narrowed
    real = single; // warning: float_promoted
    printf("%f", single); // warning: float_promoted
    plain = real; // warning: float_truncated
    plain += real; // warning: float_truncated
    plain = 2.0;
    plain = 2.5; // warning: fraction_lost
    plain = -2.5; // warning: fraction_lost
    plain = 1e30; // warning: fraction_lost
    single = plain; // warning: integer_rounded
    single = half;
    real = plain;
    real = wide; // warning: integer_rounded
    single = 16777217; // warning: constant_rounded
    take_float(INT_MAX); // warning: constant_rounded
    if (real) take_int(single > 0.5); // warning: float_truncated, float_promoted
}

void constants(struct flags *flags, enum shape shape) {
    char small = 300; // warning: constant_changed
    signed char flipped = 200, pattern = (signed char)0xc8; // warning: constant_changed
    unsigned char all = -1; // warning: sign_changed
    short limit = INT_MAX; // warning: constant_changed
    signed char bytes[] = {200, 0xff};
    flags->on = 1; // warning: one_in_signed_bit
    flags->on = true;
    flags->level = 8; // warning: constant_changed_by_field
    flags->level = -1; // warning: sign_changed
    flags->level = ~0u;
    flags->offset = 7;
    flags->offset = 8; // warning: constant_changed_by_field
    flags->color = SQUARE; // warning: enumeration_converted
    struct flags first = {0, 9, 0, RED}; // warning: constant_changed_by_field
    paint(shape); // warning: enumeration_converted
    paint(SQUARE); // warning: enumeration_converted
    paint(GREEN);
    char *end = '\0'; // warning: character_as_null
    take_int(small + flipped + pattern + all + limit + bytes[0] + first.on + *end);
}
