// Thread-local objects are per thread, and atomic updates are not lost.
// flags: -pthread
#include "check.h"
#include <threads.h>

enum { workers = 4, rounds = 20000 };
_Thread_local int own = 5;
static __thread _Alignas(64) char buffer[100];
static __thread long fast __attribute__((tls_model("initial-exec"))) = 3;
static _Atomic long total;
static _Atomic double real_total;

static int work(void *main_own) {
    static thread_local int calls;
    extern _Thread_local int own;
    CHECK(&own != main_own && own == 5 && calls++ == 0 && fast++ == 3);
    CHECK(buffer[99]++ == 0 && (unsigned long)OPAQUE(&buffer) % 64 == 0);
    for (int i = 0; i < rounds; i++) own++, total++, real_total += 0.5;
    return own;
}

int main(void) {
    thrd_t threads[workers];
    own = -1;
    for (int i = 0; i < workers; i++) CHECK(thrd_create(&threads[i], work, &own) == thrd_success);
    for (int i = 0, result; i < workers; i++) CHECK(thrd_join(threads[i], &result) == thrd_success && result == rounds + 5);
    CHECK(own == -1 && total == workers * rounds && real_total == workers * rounds / 2);
    return 0;
}
