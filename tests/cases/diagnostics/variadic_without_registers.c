// flags: -mgeneral-regs-only
// unlike clang: it says nothing.
#include <stdarg.h>

struct pair { float x, y; };

void take(long *number, double *real, struct pair *pair, ...) {
    va_list list;
    va_start(list, pair);
    *number = va_arg(list, long);
    *real = va_arg(list, double); // warning: argument_out_of_reach
    *pair = va_arg(list, struct pair); // warning: argument_out_of_reach
    va_end(list);
}
