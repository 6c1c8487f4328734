// C23 literals, empty initializers, free-standing labels and attributes.
// flags: -std=c23
#include "check.h"

struct [[gnu::packed]] packed { char c; [[maybe_unused]] int n; };
enum [[deprecated("old")]] legacy { value [[deprecated]] = 2 };
[[nodiscard("result"), gnu::noinline]] static int twice([[maybe_unused]] int n) { return 2 * n; }
[[noreturn]] static void finish(void) { exit(0); }
[[__maybe_unused__, vendor::unknown(1, [2], {3})]] [[]] static char aligned [[gnu::aligned(64)]];

static int labels(int n) {
    switch (n) {
    case 0:
        int declared = 5;
        n += declared;
        [[fallthrough]];
    case 1:
        n++;
        goto end;
    default:
    }
    { n = -1; [[maybe_unused]] end: }
    return n;
}

int main(void) {
    CHECK(1'000'000 == 1000000 && 0b1010'0101 == 0xa'5 && 0'17 == 15 && 1'0.2'5e0'1 == 102.5);
    CHECK(HAS_TYPE(u8'a', unsigned char) && HAS_TYPE(u8"a", unsigned char *) && sizeof "??=" == 4);
    for (int i = 0; i < 2; i++) {
        int scalar = {}, dynamic[OPAQUE(50)] = {};
        struct packed record = {};
        CHECK(scalar++ == 0 && dynamic[49]++ == 0 && record.n++ == 0 && (double){} == 0);
    }
    CHECK(labels(0) == 6 && labels(1) == 2 && labels(2) == -1 && twice(2) == 4);
    CHECK(sizeof(struct packed) == 5 && __alignof__(aligned) == 64);
    finish();
}
