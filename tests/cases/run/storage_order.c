// `scalar_storage_order` fixes the byte order of a structure's numbers, whatever the machine's is.
#include <string.h>
#include "check.h"

#define BYTES(object, bytes) (sizeof(object) == sizeof(bytes) - 1 && !memcmp((void *)&(object), bytes, sizeof(object)))

struct __attribute__((packed, scalar_storage_order("big-endian"))) header {
    unsigned char version : 4, length : 4;
    unsigned short flags : 3, offset : 13;
    int address;
    short ports[2];
    float weight;
};

#pragma scalar_storage_order little-endian
struct little { unsigned low : 12, high : 20; short values[2]; };
struct __attribute__((scalar_storage_order("big-endian"))) big { _Complex float point; };
#pragma scalar_storage_order default

struct native { int value; };
struct outer { struct native inner; int value; } __attribute__((scalar_storage_order("big-endian")));

#define HEADER { 4, 5, 2, 0x123, 0x01020304, { 0x0506, 0x0708 }, 1.0f }
#define HEADER_BYTES "\x45\x41\x23\1\2\3\4\5\6\7\10\x3f\x80\0\0"

static struct header fixed = HEADER;
static const struct little constant = { 0x123, 0x45678, { 1, 2 } };

int main(void) {
    struct header local = HEADER, changed = { OPAQUE(4) };
    CHECK(BYTES(fixed, HEADER_BYTES) && BYTES(local, HEADER_BYTES));
    CHECK(fixed.version == 4 && fixed.offset == 0x123 && fixed.address == 0x01020304);
    CHECK(fixed.ports[OPAQUE(1)] == 0x0708 && fixed.weight == 1);

    changed.length = 5;
    changed.flags += 2;
    CHECK((changed.offset = 0x2123) == 0x123);
    changed.address = 0x01020303;
    changed.address++;
    for (int index = 0; index < 2; index++) changed.ports[index] = 0x0506 + index * 0x0202;
    changed.weight += 1;
    CHECK(BYTES(changed, HEADER_BYTES));

    CHECK(BYTES(constant, "\x23\x81\x67\x45\1\0\2\0") && constant.high == 0x45678 && constant.values[1] == 2);
    struct big big = { OPAQUE(1.0f) };
    __imag__ big.point = 2;
    CHECK(BYTES(big, "\x3f\x80\0\0\x40\0\0\0") && __real__ (big.point * 2) == 2);

    struct outer outer = { { 1 }, OPAQUE(1) };
    int bits[2];
    memcpy(bits, (void *)&outer, sizeof bits);
    CHECK(bits[0] == 1 && bits[1] == (IS_BIG_ENDIAN ? 1 : 1 << 24));
}
