// flags: -Wuninitialized -Wconditional-uninitialized -Wno-unused-value
struct pair { int a, b; };
void show(const int *), set(int *), take(struct pair), use(int);
void stop(void) __attribute__((analyzer_noreturn));
int ask(void), setjmp(long *);

int never_set(void) {
    int x;
    return x; // warning: uninitialized
}

void whole_record(void) {
    struct pair p;
    take(p); // warning: uninitialized
}

int from_itself(void) {
    int x = x + 1; // warning: uninitialized
    return x;
}

int set_too_late(void) {
    int x;
    use(x); // warning: uninitialized
    set(&x);
    return x;
}

void only_shown(void) {
    int x;
    show(&x); // warning: uninitialized_argument
}

int one_branch(int c) {
    int x;
    if (c) // warning: sometimes_uninitialized
        x = 1;
    return x;
}

int one_case(int c) {
    int x;
    switch (c) {
    case 1: x = 1; break;
    default: break; // warning: sometimes_uninitialized
    }
    return x;
}

int jumped_over(int c) {
    if (c) goto out; // warning: sometimes_uninitialized
    int x = 1;
out:
    return x;
}

void first_time_round(void) {
    int x; // warning: sometimes_uninitialized
    do use(x), x = 1; while (ask());
}

int same_condition(int c) {
    int x;
    if (c) x = 1;
    return c ? x : 0; // warning: maybe_uninitialized
}

int said_to_be_fine(int c) {
    int x = x;
    if (c) x = 1;
    return x; // warning: maybe_uninitialized
}

int quiet(int c) {
    int a, b, d, e;
    struct pair p;
    (void)a, (void)sizeof(a);
    set(&b);
    p.a = 1;
    take(p);
    if (c) d = 1; else stop();
    if (c && (e = ask())) return e;
    return b + d;
}
