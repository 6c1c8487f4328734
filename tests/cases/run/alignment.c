// _Alignas and the aligned attribute on objects, members and typedefs.
#include "check.h"
#include <stdalign.h>
#include <stddef.h>

#if defined __arm__ || defined __s390x__
enum { largest = 8, of_long_double = 8, of_scalars = 8 };
#elif defined __i386__
enum { largest = 16, of_long_double = 4, of_scalars = 8 };
#else
enum { largest = 16, of_long_double = 16, of_scalars = 16 };
#endif

#define IS_ALIGNED(object, bytes) ((unsigned long)OPAQUE(&(object)) % (bytes) == 0)

typedef int __attribute__((aligned(1))) loose_int;
typedef char __attribute__((aligned(8))) strict_char;
struct member { char c; alignas(32) char aligned; };
struct lowered { char c; loose_int n; };
struct not_lowered { char c; int n __attribute__((aligned(1))); };
struct __attribute__((aligned)) largest { char c; };
static alignas(4096) char page;
static alignas(0) alignas(long) alignas(2) char strictest;

int main(void) {
    alignas(256) char local;
    char dynamic[OPAQUE(3)] __attribute__((aligned(64)));
    struct member members[2];
    CHECK(IS_ALIGNED(page, 4096) && IS_ALIGNED(local, 256) && IS_ALIGNED(dynamic[0], 64) && IS_ALIGNED(members[1], 32));
    CHECK_CONSTANT(sizeof(struct member) == 64 && sizeof(struct lowered) == 5 && sizeof(struct not_lowered) == 8);
    CHECK_CONSTANT(sizeof(strict_char) == 1 && alignof(strict_char) == 8 && sizeof(struct largest) == largest);
    CHECK_CONSTANT(__alignof__(strictest) == sizeof(long) && __alignof__(members[0].aligned) == 32 && sizeof local == 1);
    CHECK_CONSTANT(alignof(max_align_t) == of_scalars && alignof(long double) == of_long_double && alignof(_Complex float) == 4);
    return 0;
}
