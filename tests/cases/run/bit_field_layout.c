// Where the System V ABI puts bit-fields, packed or not.
#include "check.h"
#include <stddef.h>
#include <string.h>

struct shares { char c; int bits : 8; char d; };
struct straddles { short a : 9, b : 9, c : 9; };
struct zero_width { char a; int : 0; char b; };
struct unnamed { char a; long long : 4; };
struct __attribute__((packed)) nine_bytes { unsigned char low : 4; unsigned long long middle : 64; unsigned char high : 4; };
struct realigned { char a; int b : 3 __attribute__((aligned(8))); };
union overlay { int bits : 3; char c; };
struct __attribute__((ms_struct)) microsoft { char a : 2; int b : 2; char c : 2; };
static struct nine_bytes constant = {1, 0xfedcba9876543210, 2};

int main(void) {
    CHECK_CONSTANT(sizeof(struct shares) == 4 && offsetof(struct shares, d) == 2 && sizeof(struct straddles) == 6);
#if defined __arm__ || defined __aarch64__
    // On Arm, the type of an unnamed bit-field aligns the structure too.
    CHECK_CONSTANT(sizeof(struct zero_width) == 8 && sizeof(struct unnamed) == 8 && sizeof(union overlay) == 4);
#else
    CHECK_CONSTANT(sizeof(struct zero_width) == 5 && sizeof(struct unnamed) == 2 && sizeof(union overlay) == 4);
#endif
    CHECK_CONSTANT(sizeof(struct nine_bytes) == 9 && sizeof(struct realigned) == 16 && sizeof(struct microsoft) == 12);
    const char *bytes = IS_BIG_ENDIAN ? "\x1f\xed\xcb\xa9\x87\x65\x43\x21\x02" : "\x01\x21\x43\x65\x87\xa9\xcb\xed\x2f";
    CHECK(memcmp(&constant, bytes, 9) == 0);
    struct nine_bytes *p = OPAQUE(&constant);
    p->middle = ~p->middle;
    CHECK(p->low == 1 && p->middle == 0x0123456789abcdef && p->high == 2);
    struct shares s = {1, 2, 3};
    OPAQUE(&s)->bits = -1;
    CHECK(s.c == 1 && s.bits == -1 && s.d == 3);
    return 0;
}
