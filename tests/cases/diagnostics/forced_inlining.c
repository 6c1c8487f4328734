#define FORCED static inline __attribute__((always_inline)) void
#define TEN(call) call, call, call, call, call, call, call, call, call, call
#define LAYER(outer, inner) FORCED outer(void) { TEN(TEN(inner())); }

void work(void);
LAYER(hundred, work)
LAYER(ten_thousand, hundred)
LAYER(million, ten_thousand)

void all(void) { TEN(TEN(million())); } // error: inlining_too_large
