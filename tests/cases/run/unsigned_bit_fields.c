// flags: -funsigned-bitfields
#include "check.h"

typedef int plain;
typedef signed int explicit;
typedef explicit still_explicit;
enum sign { MINUS = -1 };

struct fields {
    int a : 3;
    signed b : 3;
    plain c : 3;
    still_explicit d : 3;
    long long e : 40;
    char f : 3;
    signed char g : 3;
    enum sign h : 3;
    int whole;
};

int main(void) {
    int n = OPAQUE(-1);
    struct fields s = {n, n, n, n, n, n, n, n, n};
    CHECK(s.a == 7 && s.c == 7 && s.e == (1LL << 40) - 1 && s.f == 7);
    CHECK(s.b == -1 && s.d == -1 && s.g == -1 && s.h == MINUS && s.whole < 0);
}
