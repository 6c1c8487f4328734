// The operand of #include may come from macros, but a header name is never expanded.
// flags: -Iinclude
#define quote(x) #x
#define header(name) quote(include/name.h)
#define QUOTED "include/level.h"
#define ANGLED(name) <name.h>
#include QUOTED
#include header(level)
#include ANGLED(level)
#define level wrong
#include <level.h>
#include "include/nested.h"
