// A typedef name is hidden and revealed at exactly the right token.
#include "check.h"

typedef char T;
struct members { T T; T other; };
struct bits { unsigned T : 3; const T : 2; };
struct T { long value; };

static int hidden_by_parameter(long T) { return sizeof(T); }
static int prototype_only(int T);
static T after_prototype;
static int takes_function(int(T));
static int takes_function(int (*f)(T)) { return f(2); }
static int widen(T c) { return c; }
static int (*returns_function(int n))(int T) { T local = n; CHECK(sizeof local == 1); return 0; }

int main(void) {
    int x = 3;
    { T T = 2; CHECK((T) * x == 6); }
    { long T = sizeof(T); CHECK(T == sizeof(long)); }
    { int before = sizeof(T), T, after = sizeof(T); CHECK(before == 1 && after == 4); }
    { enum { T = sizeof(T) + 1, U = T * 2 }; CHECK(U == 4); }
    { short T[sizeof(T) + 2]; CHECK(sizeof T == 6); }
    { typedef T *T; CHECK(sizeof(T) == POINTER_SIZE); }
    { T(x); x = 1; CHECK(sizeof x == 1); }
    for (int T = 0; T < 1; T++)
        if (T) x = 0;
    T after_loop = (T) + 257;
    if (sizeof(enum { T = 7 }) == 0) x = 0; else x = T;
    T after_if = x;
    goto T;
T:
    CHECK(after_loop == 1 && after_if == 7 && sizeof after_prototype == 1);
    CHECK(hidden_by_parameter(0) == sizeof(long) && takes_function(widen) == 2 && !returns_function(1));
    CHECK(sizeof(struct members) == 2 && sizeof(struct T) == sizeof(long) && (struct bits){.T = 5}.T == 5);
    return 0;
}
