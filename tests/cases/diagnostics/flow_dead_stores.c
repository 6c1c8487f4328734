// flags: -Wdead-store
#include <setjmp.h>
#include <stddef.h>

#define VERBOSE 0
#define ADVANCE(p) ((p) += 1)
int ask(void);
void use(int), set(int *);

int overwritten(void) {
    int status = ask(); // warning: dead_store
    status = ask();
    return status;
}

int on_both_paths(int c) {
    int x;
    x = ask(); // warning: dead_store
    if (c) x = 1; else x = 2;
    return x;
}

void at_the_end(int n) {
    use(n);
    n += 2; // warning: dead_store
}

int counted_too_late(int n) {
    return n++; // warning: dead_store
}

int constant_in_vain(void) {
    int x = 5; // warning: dead_store
    x = ask();
    return x;
}

// All that follows is correct, or is done on purpose.

int on_one_path(int c) {
    int x = ask();
    if (c) x = 1;
    return x;
}

void next_time_round(void) {
    for (int last = 0, now; (now = ask()); last = now) use(last);
}

int just_in_case(char *p, int c) {
    int x = 0, y = -1;
    x = ask();
    if (c) y = 1; else y = 2;
    p = NULL;
    c = c;
    return x + y;
}

void seen_by_others(void) {
    volatile int v;
    int x;
    set(&x);
    v = 1, x = 2;
}

void said_to_be_unused(void) {
    int a __attribute__((unused)) = ask(), b = ask(), c = ask();
    (void)b;
    if (VERBOSE) use(c);
}

void last_of_a_series(char *out, int *in, int i) {
    *out++ = 1;
    *out++ = in[i++];
}

void in_a_macro(char *p) { ADVANCE(p); }

void after_a_jump(jmp_buf back) {
    int stage = 0;
    if (setjmp(back)) use(stage);
    stage = 1;
    ask();
}
