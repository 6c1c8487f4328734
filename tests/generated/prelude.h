// The start of every file. No header is included, so that a program may define the C library's names as it likes.
typedef __SIZE_TYPE__ size_t;
typedef __UINTPTR_TYPE__ uintptr_t;

// Prints a line. It is in the last file.
void show(const char *feature, long value);

// Always 0, which no optimizer can know.
extern volatile int zero;
#define OPAQUE(number) ((number) + zero)
#define OPAQUE_POINTER(pointer) ((__typeof__(&*(pointer)))((uintptr_t)(pointer) + zero))

#define NOINLINE __attribute__((noinline))
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define USED __attribute__((used))
