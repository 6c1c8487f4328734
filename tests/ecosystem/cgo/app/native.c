#include "_cgo_export.h"
#ifdef _WIN32
#include <windows.h>
#else
#include <pthread.h>
#endif

int total = 40;
const int table[COUNT] = {2, 3, 5};

int fail_with(int code) { return errno = code, -1; }
void fail_silently(void) { errno = ENOENT; }
struct point moved(struct point from, char by, double scale) { return (struct point){from.x + by, from.y * scale}; }
union number as_real(double real) { return (union number){.real = real}; }
struct flags some_flags(void) { return (struct flags){1, 17, 8}; }
int high_of(struct flags flags) { return flags.high; }
struct opaque *handle(void) { return (struct opaque *)&total; }
double complex squared(double complex z) { return z * z; }
static int add(int a, int b) { return a + b; }
operation addition(void) { return add; }
int apply(operation function, int a, int b) { return function(a, b); }
int old_style() { return 4; }

int call_back(int value) {
    struct divide_return parts = divide(value, 4);
    return twice(parts.r0) + parts.r1;
}

#ifdef _WIN32
static DWORD WINAPI work(void *value) { return *(int *)value = call_back(*(int *)value); }

int call_back_on_thread(int value) {
    WaitForSingleObject(CreateThread(0, 0, work, &value, 0, 0), INFINITE);
    return value;
}
#else
static void *work(void *value) { return *(int *)value = call_back(*(int *)value), value; }

int call_back_on_thread(int value) {
    pthread_t thread;
    pthread_create(&thread, 0, work, &value);
    pthread_join(thread, 0);
    return value;
}
#endif
