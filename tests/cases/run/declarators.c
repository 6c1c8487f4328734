// Nested and abstract declarators, and specifiers in any order.
#include "check.h"

typedef int unary(int);
static unary negate, square;
static int negate(int n) { return -n; }
static int square(int n) { return n * n; }
static int (*table[2])(int) = {negate, &square};
static int (*(*whole_table(void))[2])(int) { return &table; }
long typedef unsigned int long wide;
int const static (((parenthesized))) = 4;
typedef int row[3];

int main(void) {
    const row fixed = {1, 2, 3};
    CHECK((*whole_table())[1](5) == 25 && (****table[0])(5) == -5);
    CHECK_CONSTANT(sizeof(int *[3]) == 3 * POINTER_SIZE && sizeof(int (*)[3]) == POINTER_SIZE);
    CHECK_CONSTANT(sizeof(char (*[2][3])(void)) == 6 * POINTER_SIZE);
    CHECK_CONSTANT(sizeof(int([3])) == 12 && sizeof(row[2]) == 24);
    CHECK(HAS_TYPE((wide)0, unsigned long long) && HAS_TYPE(fixed, const int *));
    CHECK(2[fixed] == 3 && sizeof(fixed)[0] == 4 && sizeof(int){1} == 4 && sizeof(int) - 1 == 3);
    CHECK(parenthesized == 4);
    return 0;
}
