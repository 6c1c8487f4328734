// constexpr objects are usable in constant expressions.
// flags: -std=c23
#include "check.h"

constexpr int count = 3;
constexpr unsigned long mask = (1ul << count) - 1;
constexpr double half = 0.5;
constexpr struct size { int width, height; } size = {.height = count + 1};
constexpr char name[] = "kiln";
constexpr int *none = nullptr;
static double scaled = half * count;
static struct size copy = size;
static int height = size.height;

int main(void) {
    constexpr int local = count * 2;
    static int array[local];
    enum { next = local + 1 };
    struct { unsigned bits : count; } field = {mask};
    static_assert(sizeof array == 24 && next == 7 && mask == 7);
    switch (OPAQUE(6)) { case local: break; default: CHECK(0); }
    CHECK(HAS_TYPE(&count, const int *) && *OPAQUE(&local) == 6 && name[OPAQUE(2)] == 'l' && !none);
    CHECK(scaled == 1.5 && copy.height == 4 && height == 4 && field.bits == 7);
}
