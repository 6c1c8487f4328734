// `alloc_size` on a typedef tells the size of what any call through that type returns.
#include "check.h"

typedef __attribute__((alloc_size(1))) void *(*allocator)(size_t);
typedef __attribute__((alloc_size(1, 2))) void *array_allocator(size_t, size_t);

static allocator volatile allocators[] = {malloc};
static array_allocator *volatile zeroing = calloc;

array_allocator own;
__attribute__((noipa)) void *own(size_t size, size_t count) { return zeroing(size, count); }

int main(void) {
    void *plain = allocators[0](5), *zeroed = (*zeroing)(2, 3), *direct = own(4, 2);
    CHECK(plain && zeroed && direct);
#ifdef __OPTIMIZE__
    CHECK(__builtin_object_size(plain, 0) == 5);
    CHECK(__builtin_object_size(zeroed, 0) == 6);
    CHECK(__builtin_object_size(direct, 0) == 8);
#endif
}
