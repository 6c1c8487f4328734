// Label addresses in static tables, as differences and in variables.
#include "check.h"

static int interpret(const unsigned char *code) {
    static void *const handlers[] = {&&halt, &&increment, &&twice};
    int value = 0;
    goto *handlers[*code++];
increment:
    value++;
    goto *handlers[*code++];
twice:
    value *= 2;
    goto *handlers[*code++];
halt:
    return value;
}

static int relative(int index) {
    static const int offsets[] = {&&first - &&first, &&second - &&first};
    goto *(&&first + offsets[index]);
first:
    return 10;
second:
    return 20;
}

int main(void) {
    static const unsigned char program[] = {1, 2, 1, 2, 2, 0};
    CHECK(interpret(OPAQUE(&program[0])) == 12);
    CHECK(relative(OPAQUE(0)) == 10 && relative(OPAQUE(1)) == 20);
    int live = OPAQUE(3);
    void *target = live && &&wrong ? &&right : &&wrong;
    goto *target;
wrong:
    live = 0;
right:
    CHECK(live == 3);
    return 0;
}
