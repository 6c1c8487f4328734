// __builtin_constant_p and the object-size builtins, directly and after inlining.
#include "check.h"

struct record { char name[10]; int id; char tail[6]; };
static struct record global;
static int in_initializer = __builtin_constant_p(global.id) ? global.id : -1;
static inline __attribute__((always_inline)) int is_constant(int n) { return __builtin_constant_p(n); }
static inline __attribute__((always_inline)) size_t room(void *p) { return __builtin_object_size(p, 0); }
static volatile int input = 1;
void never_defined(void);

int main(void) {
    int n = input;
    char local[24], *unknown = OPAQUE(&local[0]);
    CHECK_CONSTANT(__builtin_constant_p(3 * 4) && __builtin_constant_p(1.5) && __builtin_constant_p("text"));
    CHECK(!__builtin_constant_p(n++) && n == 1 && !is_constant(input) && in_initializer == -1);
    if (__builtin_constant_p(input)) never_defined();
    CHECK(__builtin_object_size(local + 4, 0) == 20 && __builtin_object_size(&global.name[3], 0) == 21);
    CHECK(__builtin_object_size(&global.name[3], 1) == 7 && __builtin_object_size(&global.id, 3) == 4);
    CHECK(__builtin_object_size(unknown, 0) == (size_t)-1 && __builtin_object_size(unknown, 2) == 0);
    CHECK(__builtin_object_size(unknown++, 0) == (size_t)-1 && unknown == local);
#ifdef __OPTIMIZE__
    CHECK(is_constant(7) && room(local + 8) == 16);
    char *heap = malloc(input + 9);
    CHECK(__builtin_dynamic_object_size(heap, 0) == 10);
    free(heap);
#endif
    return 0;
}
