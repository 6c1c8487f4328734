// Raw strings, the conventions of 32-bit Windows, thread-local aliases and clang's rarer builtins.
#include <string.h>
#include "check.h"

static int __cdecl twice(int x) { return 2 * x; }
static int __stdcall again(int x) { return twice(x); }
static int (__stdcall *pointer)(int) = again;

__thread int counter = 3;
extern __thread int same_counter __attribute__((alias("counter")));

int main(void) {
    const char *raw = R"x(a"\n)"
b)x";
    CHECK(strcmp(raw, "a\"\\n)\"\nb") == 0);
    CHECK(sizeof LR"(é)" == 8 && __LINE__ == 16);
    CHECK(pointer(4) == 8);
    counter++;
    CHECK(same_counter == 4);

    char from[8] = "abc", to[8];
    __builtin_memcpy_inline(to, from, sizeof from);
    __builtin_memset_inline(from, 'z', 2);
    CHECK(strcmp(to, "abc") == 0 && strcmp(from, "zzc") == 0);
    CHECK(strcmp(__builtin_FILE_NAME(), "rare_extensions.c") == 0);
    unsigned column = __builtin_COLUMN();
    CHECK(column == 23);
    CHECK(__builtin_bswapg((short)1) == 256);
    return 0;
}
