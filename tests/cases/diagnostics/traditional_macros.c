// flags: -E -traditional-cpp
#define AGAIN 1 + AGAIN
#define PAIR(a, b) a b
#define NONE() 0
#define MANY(a, ...) a // error: unsupported
AGAIN // error: recursive_macro
PAIR(1) // error: macro_argument_count
NONE( ) // error: macro_argument_count
#endif // error: directive_without_if
#define ENDLESS(a) ENDLESS(a) ENDLESS(a)
ENDLESS(1) // error: recursive_macro
