// Warnings that no common group turns on, and some rare ones that are on by default.
// flags: -std=c17 -Wmissing-variable-declarations -Wswitch-default -Wcovered-switch-default -Wstatic-in-inline
#include <stdarg.h>
/* A comment that /* seems to hold another. */ // warning: comment_in_comment
enum state { OFF, ON };
extern int announced;
int announced, unannounced; // warning: missing_variable_declaration
static int hidden;
enum { HUGE = 0xffffffffffffffff, NEGATIVE = -1 }; // warning: enum_too_large
static int nested = {{1}}; // warning: scalar_in_many_braces
_Noreturn void stop(void) { return; } // warning: noreturn_returns

inline int shared(void) {
    static int count; // warning: static_in_inline
    return count + hidden; // warning: internal_in_inline
}

int rare(enum state state, void *address, int first, int last, ...) {
    va_list rest;
    va_start(rest, first); // warning: va_start_not_last
    va_end(rest);
    switch (state) {
    case OFF: break;
    case ON: break;
    default: break; // warning: default_never_needed
    }
    switch (first) { // warning: switch_without_default
    case 1: address = (void *)last; // warning: narrow_int_to_void_pointer
    }
    return (int)address + nested; // warning: void_pointer_to_narrow_int
}
