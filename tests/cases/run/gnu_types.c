// Arithmetic on void and function pointers, alternate keywords and the type-query builtins.
#include "check.h"
#include <string.h>

#define SAME __builtin_types_compatible_p

__extension__ typedef __signed__ long long wide;;
enum first { a };
enum second { b };
static void nothing(void) {}
static void forwards(void) { return nothing(); }

int main(void) {
    char bytes[8];
    void *__restrict__ p = bytes;
    __const __volatile__ wide n = 2;
    CHECK(p + 3 == bytes + 3 && ++p == bytes + 1 && (p + n) - p == 2 && sizeof(void) == 1 && sizeof forwards == 1);
    CHECK((char *)(forwards + 1) - (char *)forwards == 1);
    CHECK_CONSTANT(SAME(const int, int) && SAME(int[], int[3]) && !SAME(int[2], int[3]) && !SAME(char, signed char));
    CHECK_CONSTANT(!SAME(const int *, int *) && !SAME(enum first, enum second) && SAME(enum first, unsigned));
    CHECK_CONSTANT(SAME(int(const int, char[]), int(int, char *)) && SAME(int(), int(int)) && !SAME(int(), int(char)));
    CHECK_CONSTANT(sizeof __builtin_choose_expr(1, bytes, 1.0) == 8 && __builtin_choose_expr(0, n, 4) == 4);
    __builtin_choose_expr(1, bytes[0], nothing()) = 3;
    CHECK(bytes[0] == 3 && __builtin_classify_type(1) == 1 && __builtin_classify_type(p) == 5 && __builtin_classify_type(1.0) == 8);
    CHECK(!strcmp(__FUNCTION__, "main") && !strcmp(__builtin_FUNCTION(), "main") && __builtin_LINE() == __LINE__);
    CHECK(strstr(__PRETTY_FUNCTION__, "main"));
    return 0;
}
