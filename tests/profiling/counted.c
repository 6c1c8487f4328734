/* A line's comment gives its count, and then how often each of its conditions is true and false. A dash means that
   the line is not code. */
#include <stdlib.h>

#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#define GIVE_UP_IF(test) do { if (test) return -1; } while (0)
#define EACH(i, n) for (int i = 0; i < (n); i++)
#define TWO_STEPS(n) sink++; sink += n
#define GETTER(name, value) static int name(void) { return value; }

static int sink;

static int never_called(int x) {                   // 0
    return x ? 1 : 2;                              // 0
}

static int choices(int n) {                        // 10
    if (n < 3)                                     // 10 3/7
        sink++;                                    // 3
    else if (n == 5) {                             // 7 1/6
        return 0;                                  // 1
    } else
        sink--;                                    // 6
                                                   // -
    /* Only a comment. */                          // -
#if 0
    sink = 100;                                    // -
#else
    sink += n > 6 && n % 2;                        // 9 3/6 2/1
#endif
    sink += n == 0 || !(n & 1 && n > 2);           // 9 1/8 4/4 3/1
    sink += n ?: 4;                                // 9 8/1
    return n > 7 ?                                 // 9 2/7
        sink++                                     // 2
        : LARGER(n, 2);
}

static int loops(int n) {                          // 2
    int i = 0;                                     // 2
    while (i < n) {                                // 11 9/2
        if (++i % 2)                               // 9 5/4
            continue;                              // 5
        sink++;                                    // 4
    }
    do {                                           // 7
        if (i == 1)                                // 7 1/6
            break;                                 // 1
    } while (--i > 2 || n == 3);                   // 7 3/3 2/1
    for (;;)                                       // 2
        if (i++ > 3) break;                        // 7 2/5
    EACH(j, n)                                     // 2
        sink += j;                                 // 9
    return i;                                      // 2
}

static int cases(int n) {                          // 6
    switch (n) {                                   // 6 5/1
    case 0:                                        // 1 1/5
        sink++;                                    // 1
    case 1:                                        // 2 1/5
    case 2 ... 3:                                  // 4 2/4
        sink++;                                    // 4
        break;                                     // 4
    case 4:                                        // 1 1/5
        return 1;                                  // 1
    }
    switch (n & 1) {                               // 5
    default:                                       // 2 2/3
        if (n == 2) break;                         // 2 1/1
    case 1:                                        // 4 3/2
        sink++;                                    // 4
    }
    if (n == 1) TWO_STEPS(n);                      // 5 1/4
    return 0;                                      // 5
}

static int jumps(int n) {                          // 4
    static void *const targets[] = {&&even, &&odd};
    GIVE_UP_IF(n == 0);                            // 4
again:                                             // 6
    if (--n > 0)                                   // 6 3/3
        goto again;                                // 3
    goto *targets[sink = 1];                       // 3
even:                                              // 0
    sink++;                                        // 0
odd:                                               // 3
    sink += ({                                     // 3
        static int turn;
        if (turn++ == 1)                           // 3 1/2
            return 2;                              // 1
        turn;                                      // 2
    });
    return 0;                                      // 2
}

GETTER(seven, 7)

static void finish(int n) {                        // 3
    if (n == 2)                                    // 3 1/2
        exit(0);                                   // 1
    sink++;                                        // 2
}

int main(void) {                                   // 1
    EACH(i, 10) choices(i);
    loops(3), loops(6);                            // 1
    EACH(i, 6) cases(i);
    EACH(i, 4) jumps(i);
    if (seven() != 7) abort();                     // 1 0/1
    for (int i = 0;; i++) finish(i);
}
