// flags: -Wunused-macros -Wdate-time -Wnewline-eof -DGIVEN
#define UNUSED 1 // warning: unused_macro
#define NEVER_CALLED(x) x // warning: unused_macro
#define REPLACED 1 // warning: unused_macro
#undef REPLACED
#define REPLACED 2
#define EMPTY
#define TESTED
#define ASKED
#define INNER 1
#define OUTER INNER
#include <stddef.h>

#ifdef TESTED
EMPTY int NEVER_CALLED = OUTER + REPLACED;
#endif

#define HAS_ASKED defined(ASKED)
#if HAS_ASKED // warning: defined_in_macro
const char built[] = __DATE__; // warning: time_in_output
#endif
int last; // warning: no_last_newline