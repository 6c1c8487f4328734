// With no argument the threads share nothing unguarded. Each letter plants one race.
#include <pthread.h>
#include <stdatomic.h>

struct neighbours { unsigned bits : 9; char letter; unsigned apart : 3, : 0, other : 3; } neighbours;
struct block { long numbers[8]; } block, source;
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
atomic_int counter, has_run;
int guarded, plain, exempt;
_Thread_local int own;
char fault;

__attribute__((no_sanitize_thread, noinline)) static void unchecked(void) { exempt++; }

static void share(void) {
    atomic_fetch_add_explicit(&counter, 1, memory_order_relaxed), own++;
    unchecked();
    if (fault == 'p') plain++;
    if (fault == 'c') block = source;
}

static void *other(void *unused) {
    pthread_mutex_lock(&lock), guarded++, pthread_mutex_unlock(&lock);
    neighbours.letter++, neighbours.other++;
    share();
    // This orders the threads in time, but not for the memory model.
    atomic_store_explicit(&has_run, 1, memory_order_relaxed);
    return unused;
}

int main(int count, char **words) {
    fault = count > 1 ? *words[1] : 0;
    pthread_t thread;
    pthread_create(&thread, 0, other, 0);
    while (!atomic_load_explicit(&has_run, memory_order_relaxed))
        ;
    neighbours.bits++, neighbours.apart++;
    share();
    pthread_mutex_lock(&lock), guarded++, pthread_mutex_unlock(&lock);
    pthread_join(thread, 0);
    return guarded != 2 || counter != 2;
}
