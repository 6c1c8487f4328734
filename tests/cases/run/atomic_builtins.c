// The __atomic and __sync builtins on plain objects.
#include "check.h"

enum { order = __ATOMIC_SEQ_CST };

int main(void) {
    unsigned char byte = 250;
    CHECK(__atomic_add_fetch(&byte, 10, order) == 4 && __atomic_nand_fetch(&byte, 6, order) == 251);
    CHECK(__atomic_fetch_nand(&byte, 0, order) == 251 && __atomic_exchange_n(&byte, 1, order) == 255);
    CHECK(__atomic_fetch_max(&byte, 200, order) == 1 && __atomic_min_fetch(&byte, 7, order) == 7);
    int values[4], *p = values;
    // Unlike atomic_fetch_add, this counts in bytes.
    CHECK(__atomic_add_fetch(&p, 8, order) == values + 2);
    double d = 1, in = 2, out;
    __atomic_exchange(&d, &in, &out, order);
    CHECK(out == 1 && !__atomic_compare_exchange(&d, &out, &in, 0, order, order) && out == 2);
    in = 3;
    __atomic_store(&d, &in, __ATOMIC_RELEASE);
    __atomic_load(&d, &out, __ATOMIC_CONSUME);
    CHECK(out == 3);
    long long n = 1, expected = 1;
    CHECK(__atomic_compare_exchange_n(&n, &expected, 1ll << 40, 0, order, __ATOMIC_RELAXED));
    CHECK(__sync_val_compare_and_swap(&n, 1ll << 40, 6) == 1ll << 40 && !__sync_bool_compare_and_swap(&n, 5, 0));
    CHECK(__sync_fetch_and_add(&n, -2) == 6 && __sync_or_and_fetch(&n, 3) == 7 && __sync_nand_and_fetch(&n, 1) == -2);
    CHECK(__sync_lock_test_and_set(&n, 1) == -2);
    __sync_lock_release(&n);
    __sync_synchronize();
    __atomic_clear(&byte, order);
    CHECK(__atomic_load_n(&n, order) == 0 && !__atomic_test_and_set(&byte, order) && byte);
    CHECK_CONSTANT(__atomic_always_lock_free(8, 0) && !__atomic_always_lock_free(32, 0));
    return 0;
}
