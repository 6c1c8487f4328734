// The alignment of `#pragma pack` is any integer constant, and may come before the label.
#include "check.h"

#pragma pack(0x2)
struct hexadecimal { char low; int high; };
#pragma pack(push, 1u)
struct suffixed { char low; int high; };
#pragma pack(push, 4, outer)
struct labeled { char low; int high; };
#pragma pack(pop, outer)
struct restored { char low; int high; };
#pragma pack()

int main(void) {
    CHECK(sizeof(struct hexadecimal) == 6 && sizeof(struct suffixed) == 5);
    CHECK(sizeof(struct labeled) == 8 && sizeof(struct restored) == 5);
}
