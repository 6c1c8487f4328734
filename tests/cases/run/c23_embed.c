// #embed and its parameters, reading this very file.
// flags: -std=c23
#include "check.h"
#include <string.h>

static const char whole[] = {
#embed "c23_embed.c" suffix(, 0)
};
static const int framed[] = {
#embed "c23_embed.c" prefix(-1,) limit(1 + 2) __suffix__(, -2) if_empty(99)
};
static int sum(int a, int b) { return a + b; }

#if __has_embed("c23_embed.c") != __STDC_EMBED_FOUND__ || __has_embed("c23_embed.c" limit(0)) != __STDC_EMBED_EMPTY__
#error this file is not found
#elif __has_embed("absent.bin") != __STDC_EMBED_NOT_FOUND__
#error an absent file is found
#endif

int main(void) {
    int empty =
#embed "c23_embed.c" limit(0) prefix(1 +) if_empty(42)
    ;
    int arguments = sum(
#embed "c23_embed.c" limit(2)
    );
    struct { char a; long b; double c; } mixed = {
#embed "c23_embed.c" limit(3)
    };
    CHECK(!strncmp(whole, "// #embed", 9) && strlen(whole) == sizeof whole - 1);
    CHECK(sizeof framed == 20 && framed[1] == '/' && framed[3] == ' ' && framed[4] == -2);
    CHECK(empty == 42 && arguments == 2 * '/' && mixed.b == '/' && mixed.c == ' ');
}
