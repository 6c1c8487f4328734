// flags: -fstrict-flex-arrays=1
#include "check.h"

#define LEVEL(n) __attribute__((strict_flex_array(n)))
#define UNKNOWN ((unsigned long)(__SIZE_TYPE__)-1)
#define SIZE(...) __builtin_object_size(((struct { int n; __VA_ARGS__; } *)hidden)->last, 1)

struct ends_in_two { int n; char two[2]; };
struct ends_in_one { int n; char one[1]; };
struct fixed_tail { int n; struct ends_in_two tail; };
struct open_tail { int n; struct ends_in_one tail; };

void *volatile somewhere;

int main(void) {
    void *hidden = somewhere;
    CHECK(SIZE(char last[4]) == 4);
    CHECK(SIZE(char last[1]) == UNKNOWN);
    CHECK(SIZE(char last[0]) == UNKNOWN);
    CHECK(SIZE(char last[]) == UNKNOWN);

    CHECK(SIZE(char last[4] LEVEL(0)) == UNKNOWN);
    CHECK(SIZE(char last[1] LEVEL(2)) == 1);
    CHECK(SIZE(char last[0] LEVEL(2)) == UNKNOWN);
    CHECK(SIZE(char last[0] LEVEL(3)) == 0);
    CHECK(SIZE(char last[] LEVEL(3)) == UNKNOWN);

    CHECK(__builtin_object_size(&((struct fixed_tail *)hidden)->tail, 1) == sizeof(struct ends_in_two));
    CHECK(__builtin_object_size(&((struct open_tail *)hidden)->tail, 1) == UNKNOWN);
    CHECK(__builtin_dynamic_object_size(&((struct ends_in_two *)hidden)->two[1], 1) == 1);
    CHECK(__has_attribute(strict_flex_array));
}
