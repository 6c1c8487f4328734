#ifndef CHECK_H
#define CHECK_H
#include <stdlib.h>
#define CHECK(holds) ((holds) ? (void)0 : abort())
#define CHECK_CONSTANT(holds) ((void)sizeof(struct { int bit : (holds) ? 1 : -1; }))
#define HAS_TYPE(value, type) _Generic((value), type: 1, default: 0)
#define OPAQUE(value) ({ volatile __typeof__(value) copy = (value); copy; })
#define POINTER_SIZE __SIZEOF_POINTER__
#define IS_BIG_ENDIAN 0
#define LONG_LONG_ALIGN 8
#endif
