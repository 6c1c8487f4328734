// The generic functions of <stdatomic.h>.
#include "check.h"
#include <stdatomic.h>

int main(void) {
    atomic_int n;
    atomic_init(&n, 5);
    CHECK(atomic_fetch_add(&n, 3) == 5 && atomic_fetch_sub_explicit(&n, 1, memory_order_relaxed) == 8);
    CHECK(atomic_fetch_or(&n, 8) == 7 && atomic_fetch_and(&n, 12) == 15 && atomic_fetch_xor(&n, 5) == 12);
    int expected = 0;
    CHECK(!atomic_compare_exchange_strong(&n, &expected, 1) && expected == 9);
    while (!atomic_compare_exchange_weak_explicit(&n, &expected, 2, memory_order_acq_rel, memory_order_acquire)) {}
    CHECK(atomic_exchange(&n, 4) == 2 && atomic_load_explicit(&n, OPAQUE(memory_order_acquire)) == 4);
    long values[4];
    _Atomic(long *) p = values;
    CHECK(atomic_fetch_add(&p, 3) == values && atomic_load(&p) == values + 3);
    _Atomic float f = 1;
    atomic_store(&f, 2);
    CHECK(atomic_exchange(&f, 0.5) == 2 && f == 0.5);
    struct pair { int a, b; } old = {1, 2}, new = {3, 4};
    _Atomic struct pair pair;
    atomic_store(&pair, old);
    CHECK(atomic_compare_exchange_strong(&pair, &old, new) && atomic_load(&pair).b == 4);
    atomic_flag flag = ATOMIC_FLAG_INIT;
    CHECK(!atomic_flag_test_and_set(&flag) && atomic_flag_test_and_set(&flag));
    atomic_flag_clear(&flag);
    atomic_thread_fence(memory_order_seq_cst);
    atomic_signal_fence(memory_order_relaxed);
    CHECK(!atomic_flag_test_and_set(&flag) && atomic_is_lock_free(&n) && ATOMIC_LONG_LOCK_FREE == 2);
    return 0;
}
