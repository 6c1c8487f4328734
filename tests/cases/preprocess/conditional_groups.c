// Skipped groups are only scanned for nesting, and later conditions are not evaluated.
// flags: -std=c23
#define PRESENT
#define box(x) [x]
#define HASH #
#if 0
#  not a directive
#  if 1 +
#    error skipped
#  else
#    include <absent.h>
#  endif
"/*" it's unterminated
/*
#endif
*/
#elifdef ABSENT
wrong;
#elifndef ABSENT
first;
#elif 1 / 0
#else
wrong;
#endif
#
/* comment */ # /* over
two lines */ if true && !false && 1'0 == 10
second;
#endif
box(
#ifdef PRESENT
third
#else
wrong
#endif
);
not_a_directive HASH error;
