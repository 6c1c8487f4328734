// Variables with one assignment keep their values along every kind of path.
#include "check.h"
#include <setjmp.h>

static int same(int x) { return x; }

// The jump passes the only assignment, whose value from the turn before must still be there.
static int skipped_on_later_turns(int turns) {
    int kept, sum = 0;
    for (int turn = 0; turn < turns; turn++) {
        int fresh = same(turn + 7);
        if (turn > 0) goto use;
        kept = fresh;
    use:
        sum += kept;
    }
    return sum;
}

static int read_before_the_assignment(int turns) {
    int previous, sum = 0;
    for (int turn = 0; turn < turns; turn++) {
        if (turn > 0) sum = sum * 10 + previous;
        previous = same(turn + 1);
    }
    return sum;
}

static int entered_from_behind(int start) {
    int kept, turn = start;
again:;
    int fresh = same(turn + 3);
    if (turn > start) goto behind;
    kept = fresh;
use:
    if (turn++ > start) return kept;
    goto again;
behind:
    same(0);
    goto use;
}

static jmp_buf back;

static int unchanged_across_longjmp(int x) {
    int doubled = same(2 * x);
    if (setjmp(back)) return doubled + x;
    int other = same(100);
    longjmp(back, other);
}

int main(void) {
    CHECK(skipped_on_later_turns(3) == 21);
    CHECK(read_before_the_assignment(4) == 123);
    CHECK(entered_from_behind(5) == 8);
    CHECK(unchanged_across_longjmp(4) == 12);
}
