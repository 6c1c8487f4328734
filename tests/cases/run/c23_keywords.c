// C23 keywords, null pointers and function declarators.
// flags: -std=c23
#include "check.h"
#include <stdarg.h>
#include <stddef.h>

static_assert(__STDC_VERSION__ == 202311L);
static thread_local alignas(16) bool flag = true;
static int unnamed(int, int second, char *) { return second; }
static nullptr_t identity(nullptr_t n) { return n; }
static int no_parameters() { return 1; }

static int only_variadic(...) {
    va_list list;
    va_start(list);
    int n = va_arg(list, int);
    n += va_arg(list, void *) == nullptr;
    va_end(list);
    return n;
}

int main() {
    CHECK(HAS_TYPE(true, bool) && sizeof false == 1 && flag + true == 2 && alignof(long) == sizeof(long));
    int *p = nullptr;
    int (*function)() = identity(nullptr);
    bool converted = nullptr;
    CHECK(p == nullptr && !function && !converted && !nullptr && identity(nullptr) == 0 && sizeof nullptr == POINTER_SIZE);
    CHECK(HAS_TYPE(nullptr, nullptr_t) && !HAS_TYPE(nullptr, void *) && HAS_TYPE(flag ? p : nullptr, int *));
    CHECK(unnamed(1, 2, nullptr) == 2 && only_variadic(4, nullptr) == 5 && !HAS_TYPE(no_parameters, int (*)(int)));
    if (!flag) unreachable();
}
