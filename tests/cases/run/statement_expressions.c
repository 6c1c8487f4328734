// Statement expressions: their values, local labels and jumps out of them.
#include "check.h"

#define INDEX_OF(array, wanted) ({ \
    __label__ found; \
    int index; \
    for (index = 0; index < sizeof(array) / sizeof *(array); index++) \
        if ((array)[index] == (wanted)) goto found; \
    index = -1; \
found: \
    index; \
})

struct triple { long v[3]; };
static int add(int a, int b) { return a + b; }
static int leaves_call(int n) { return add(1, ({ if (n) return -1; 2; })); }

int main(void) {
    int values[] = {4, 5, 6}, sum = 0;
    CHECK(INDEX_OF(values, 6) == 2 && INDEX_OF(values, 7) == -1);
    CHECK(leaves_call(1) == -1 && leaves_call(0) == 3);
    for (int i = 0; i < 10; i++) sum += i > 0 && ({ if (i == 2) continue; if (i == 5) break; i; });
    CHECK(sum == 3);
    CHECK(({ struct triple t = {{1, 2, 3}}; t; }).v[2] + ({ struct triple t = {{4}}; t; }).v[0] == 7);
    CHECK(sizeof(({ values; })) == POINTER_SIZE && sizeof(({ sum++; (char)1; })) == 1 && sum == 3);
    ({});
    ({ int unused; });
    sum = ({ goto out; 0; });
out:
    CHECK(sum == 3);
    return 0;
}
