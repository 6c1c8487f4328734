// flags: -Wimplicit-fallthrough -Winfinite-recursion -Wunreachable-code
#define VERBOSE 0
#define FAIL() return -1
enum side { LEFT, RIGHT };
int ask(void);
_Noreturn void die(void);
void stop(void) __attribute__((analyzer_noreturn));

int some_path(int c) {
    if (c) return 1;
} // warning: missing_return_on_some_path

static int never_called(void) {
} // warning: missing_return

inline int only_inline(int c) {
    if (c) return 1;
} // warning: missing_return_on_some_path

static int called_by_one_that_returns(int c) {
    while (c) return 1;
} // warning: missing_return_on_some_path
int caller(void) { return called_by_one_that_returns(1); }

int every_case(enum side side) {
    switch (side) {
    case LEFT: return 1;
    case RIGHT: return 2;
    default: break;
    }
}

int for_ever(void) { while (ask(), 1) {} }
int dies(void) { die(); }
int stops(void) { stop(); }
int assumes(void) { __builtin_assume(0); }

int recursive(int n) { // warning: infinite_recursion
    return n > 0 ? recursive(n - 1) : recursive(n + 1);
}

void recursive_until_it_dies(int n) {
    if (n) die();
    recursive_until_it_dies(n);
}

void cases(int c) {
    switch (c) {
    case 0:
    case 1: ask();
    case 2: // warning: implicit_fallthrough
        if (ask()) break;
    case 3: // warning: implicit_fallthrough
        ask();
        __attribute__((fallthrough));
    case 4:
        if (ask()) return; else die();
    case 5 ... 500: {
        ask();
        break;
    }
    default: ask();
    }
}

#define CHECK(e) do { switch (0) { case 0: case (e):; } } while (0)
void constant_switches(void) {
    CHECK(1 == 1);
    CHECK(2 == 2);
}

int after_return(void) {
    return 1;
    ask(); // warning: unreachable_code
    ask();
}

void after_a_loop(void) {
    for (;;) ask();
    ask(); // warning: unreachable_code
}

void never_true(void) {
    if (0)
        ask(); // warning: unreachable_code
}

void once_at_most(int n) {
    for (int i = 0; i < n;
         i++) // warning: unreachable_loop_step
        break;
}

int meant(int c) {
    if (VERBOSE) ask();
    if ((0)) ask();
    if (sizeof(long) == 2) ask();
    switch (sizeof(int)) {
    case 2: ask(); break;
    case 4: die(); break;
    }
    do { return 1; } while (0);
    return 0;
}
