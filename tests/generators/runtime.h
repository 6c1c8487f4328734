// The start of every generated program.
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum small_enum { SMALL_ENUM = 1 };
enum signed_enum { SIGNED_ENUM = -1 };
enum __attribute__((packed)) packed_enum { PACKED_ENUM = 200 };
typedef int int_aligned_16 __attribute__((aligned(16)));
typedef long long_aligned_2 __attribute__((aligned(2)));
typedef char char_x4 __attribute__((vector_size(4)));
typedef short short_x4 __attribute__((vector_size(8)));
typedef float float_x2 __attribute__((vector_size(8)));
typedef int int_x4 __attribute__((vector_size(16)));
typedef float float_x4 __attribute__((vector_size(16)));
typedef double double_x2 __attribute__((vector_size(16)));

#define WIDE(high, low) ((unsigned __int128)(high) << 64 | (low))
#define CHECK(condition) ((condition) ? 0 : printf("FAILED: %s\n", #condition))
#define SHOW_SIZE(size) printf("%s = %zu\n", #size, size)
#define SHOW_BYTES(object) show_bytes(#object, &(object), sizeof(object))

// The last six bytes of a long double are padding.
#define SHOW_VALUE(object) \
    show_bytes(#object, &(object), _Generic(object, long double: 10, default: sizeof(object)))

#define SHOW_TYPE(expression)                                                                 \
    puts(_Generic(expression, _Bool: "_Bool", char: "char", signed char: "signed char",       \
                  unsigned char: "unsigned char", short: "short",                             \
                  unsigned short: "unsigned short", int: "int", unsigned: "unsigned",         \
                  long: "long", unsigned long: "unsigned long", long long: "long long",       \
                  unsigned long long: "unsigned long long", __int128: "__int128",             \
                  unsigned __int128: "unsigned __int128", _Float16: "_Float16",               \
                  float: "float", double: "double", long double: "long double",               \
                  __float128: "__float128"))

__attribute__((noinline)) static void show_bytes(const char *name, const void *object, size_t size) {
    printf("%s =", name);
    for (size_t i = 0; i < size; i++)
        printf(" %02x", ((const unsigned char *)object)[i]);
    putchar('\n');
}

// A process for each case keeps one crash from hiding the others' results.
__attribute__((noinline)) static void run_case(void (*body)(void)) {
    puts("== case");
    fflush(stdout);
    if (fork() == 0) {
        alarm(10);
        body();
        fflush(stdout);
        _exit(0);
    }
    int status = -1;
    wait(&status);
    if (status != 0)
        printf("FAILED: wait status %d\n", status);
}
