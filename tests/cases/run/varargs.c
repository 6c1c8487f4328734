// Variable arguments of every class, in registers and on the stack.
#include "check.h"
#include <stdarg.h>
#include <string.h>

struct mixed { double d; int i; };
struct floats { float a, b, c; };
struct longs { long a, b; };
struct big { _Alignas(32) long v[3]; };
typedef float float4 __attribute__((vector_size(16)));

#ifdef __SIZEOF_INT128__
#define WIDEST ((__int128)13 << 64)
#else
#define WIDEST (13ll << 32)
#endif

static void check_round(va_list *list) {
    CHECK(va_arg(*list, int) == -1 && va_arg(*list, double) == 1.5);
    struct mixed m = va_arg(*list, struct mixed);
    CHECK(m.d == 2.5 && m.i == 3 && va_arg(*list, struct floats).c == 6);
    CHECK(va_arg(*list, struct longs).b == 8 && va_arg(*list, long double) == 9.5L);
    CHECK(va_arg(*list, long long) == 1ll << 40 && va_arg(*list, struct big).v[2] == 12);
    CHECK(va_arg(*list, __typeof__(WIDEST)) == WIDEST && va_arg(*list, _Complex double) == 1 + 2i);
    CHECK(va_arg(*list, float4)[3] == 17 && *va_arg(*list, char *) == 'z');
}

static void check_rounds(int rounds, ...) {
    va_list list, copy;
    va_start(list, rounds);
    va_copy(copy, list);
    for (int i = 0; i < rounds; i++) check_round(&list);
    check_round(&copy);
    va_end(copy);
    va_end(list);
}

static void format(char *out, double named, struct big on_stack, const char *pattern, ...) {
    va_list list;
    va_start(list, pattern);
    vsprintf(out, pattern, list);
    va_end(list);
}

#define ROUND (signed char)-1, 1.5f, (struct mixed){2.5, 3}, (struct floats){4, 5, 6}, (struct longs){7, 8}, 9.5L, 1ll << 40, \
    (struct big){{10, 11, 12}}, WIDEST, (_Complex double)(1 + 2i), (float4){14, 15, 16, 17}, "z"

int main(void) {
    char text[64];
    check_rounds(3, ROUND, ROUND, ROUND);
    format(text, 1, (struct big){0}, "%d %g %Lg %s %d %d %d", 1, 2.5, 3.5L, "x", 4, 5, 6);
    CHECK(strcmp(text, "1 2.5 3.5 x 4 5 6") == 0);
    return 0;
}
