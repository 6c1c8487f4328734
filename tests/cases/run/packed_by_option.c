// flags: -fpack-struct=2
#include <stdarg.h>
#include <stddef.h>

#include "check.h"

struct by_option { char c; long long n; };
#pragma pack(push, 4)
struct by_pragma { char c; long long n; };
#pragma pack(pop)
#pragma pack(1)
#pragma pack()
struct by_option_again { char c; int n; };

static int first(int count, ...) {
    va_list list;
    va_start(list, count);
    int value = va_arg(list, int);
    va_end(list);
    return value;
}

int main(void) {
    CHECK_CONSTANT(offsetof(struct by_option, n) == 2 && _Alignof(struct by_option) == 2);
    CHECK_CONSTANT(offsetof(struct by_pragma, n) == 4);
    CHECK_CONSTANT(sizeof(struct by_option_again) == 6);
    CHECK(first(1, 9) == 9);
}
