// Constructors and destructors run in priority order around main.
#include "check.h"

static int trail;
static void step(int n) { trail = trail * 10 + n; }

__attribute__((constructor)) static void without_priority(void) { step(3); }
static void second(void) __attribute__((constructor(200)));
static void second(void) { step(2); }
static void __attribute__((__constructor__(101))) first(void) { step(1); }
__attribute__((destructor(101))) static void last(void) { _Exit(trail != 12345); }
__attribute__((destructor)) static void before_last(void) { step(5); }

int main(void) {
    step(4);
    // Only the last destructor can turn this into success.
    return 1;
}
