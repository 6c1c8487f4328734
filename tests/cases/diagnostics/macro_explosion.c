// A macro whose expansion would not fit in memory.
#define TEN(x) x x x x x x x x x x
#define MILLION(x) TEN(TEN(TEN(TEN(TEN(TEN(x))))))
MILLION(MILLION(;)) // error: expansion_too_large
