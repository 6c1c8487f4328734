// The start of every generated program.
#include <stdarg.h>
#include <stddef.h>

// Some targets have no C library here, and so no headers of one.
int printf(const char *, ...), puts(const char *), fflush(void *), atoi(const char *);

// Debian's helper routines for WebAssembly refer to these, which its C library lacks.
#ifdef __wasm__
__attribute__((weak)) void *__stack_chk_guard;
__attribute__((weak)) void __stack_chk_fail(void) { __builtin_trap(); }
#endif

enum small_enum { SMALL_ENUM = 1 };
enum signed_enum { SIGNED_ENUM = -1 };
enum __attribute__((packed)) packed_enum { PACKED_ENUM = 200 };
typedef int int_aligned_16 __attribute__((aligned(16)));
typedef long long long_aligned_2 __attribute__((aligned(2)));
typedef signed char char_x4 __attribute__((vector_size(4)));
typedef short short_x4 __attribute__((vector_size(8)));
typedef float float_x2 __attribute__((vector_size(8)));
typedef int int_x4 __attribute__((vector_size(16)));
typedef float float_x4 __attribute__((vector_size(16)));
typedef double double_x2 __attribute__((vector_size(16)));

#ifndef CONVENTION
#define CONVENTION
#endif
#define WIDE(high, low) ((unsigned _BitInt(128))(high) << 64 | (low))
#define CHECK(condition) ((condition) ? 0 : printf("FAILED: %s\n", #condition))
#define SHOW_SIZE(size) printf("%s = %u\n", #size, (unsigned)(size))
#define SHOW_BYTES(object) show_bytes(#object, &(object), sizeof(object))

// What follows the ten bytes of x87's format is padding.
#define LONG_DOUBLE_BYTES (__LDBL_MANT_DIG__ == 64 ? 10 : sizeof(long double))
// The second of a pair of doubles adds nothing to the value if it is a zero, of either sign.
#define SIGNIFICANT_BYTES(object) \
    (__LDBL_MANT_DIG__ == 106 && (double)(object) == (object) ? sizeof(double) : LONG_DOUBLE_BYTES)
#define SHOW_VALUE(object) \
    show_bytes(#object, &(object), _Generic(object, long double: SIGNIFICANT_BYTES(object), default: sizeof(object)))

#define NAMED(type) type: #type,
#ifdef __SIZEOF_INT128__
#define WIDEST_INTEGERS NAMED(__int128) NAMED(unsigned __int128)
#else
#define WIDEST_INTEGERS
#endif
#ifdef __FLT16_MAX__
#define NARROWEST_FLOATING NAMED(_Float16)
#else
#define NARROWEST_FLOATING
#endif
#define SHOW_TYPE(expression)                                                                       \
    puts(_Generic(expression, NAMED(_Bool) NAMED(char) NAMED(signed char) NAMED(unsigned char)      \
                  NAMED(short) NAMED(unsigned short) NAMED(int) NAMED(unsigned) NAMED(long)         \
                  NAMED(unsigned long) NAMED(long long) NAMED(unsigned long long) WIDEST_INTEGERS   \
                  NARROWEST_FLOATING NAMED(float) NAMED(double) NAMED(long double) default: "__float128"))

__attribute__((noinline)) static void show_bytes(const char *name, const void *object, size_t size) {
    printf("%s =", name);
    for (size_t i = 0; i < size; i++)
        printf(" %02x", ((const unsigned char *)object)[i]);
    puts("");
}
