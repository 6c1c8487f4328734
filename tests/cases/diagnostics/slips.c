// Common slips with comparisons, sizes and lists.
// flags: -Wall -Wextra -Wcast-qual -Wfloat-equal
#include <string.h>
struct pair { int first, second, third; };
struct pair partial = {1, 2}; // warning: member_not_initialized
struct pair zeroed = {0}, designated = {.first = 1, .second = 2};
int ready(void);
int f(int n, unsigned char byte, double x, double y, struct pair *p, const char *text) {
    int whole = 2.5; // warning: fraction_lost
    n += n == n; // warning: self_comparison
    n += byte == -1; // warning: comparison_out_of_range
    n += x == y; // warning: float_equality
    n += x != x;
    n += sizeof p / sizeof *p; // warning: length_of_pointer
    memset(p, 0, sizeof p); // warning: size_of_pointer
    *(char *)text = 0; // warning: cast_drops_qualifier
    if (ready) n++; // warning: address_always_true
    return n + whole;
}
