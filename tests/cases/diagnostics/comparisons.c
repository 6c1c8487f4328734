// Comparisons and conditions whose outcome is known.
// flags: -Wall -Wextra -Wtype-limits -Wenum-conversion
#include <limits.h>
#include <stddef.h>
enum color { RED, GREEN, BLUE };
typedef enum { ROUND, SQUARE } shape;
enum { LOOSE = 1 };
struct node {
    int key;
    char name[8];
    unsigned kind : 2;
};
int next(void), table[4], other[4];
extern int maybe(void) __attribute__((weak));
void *must(void) __attribute__((returns_nonnull));
#define SAME(a, b) ((a) == (b))
#define PRESENT(p) ((p) != NULL)

int ranges(int plain, unsigned size, unsigned char byte, signed char tiny, long wide, struct node *node) {
    int n = byte == 256; // warning: comparison_out_of_range
    n += byte < 256; // warning: comparison_out_of_range
    n += byte > -1; // warning: comparison_out_of_range
    n += tiny == 0xff; // warning: comparison_out_of_range
    n += tiny == 127;
    n += plain == 5000000000; // warning: comparison_out_of_range
    n += size >= 0; // warning: unsigned_compared_with_zero
    n += size < 0; // warning: unsigned_compared_with_zero
    n += byte <= 255; // warning: compared_with_limit
    n += byte <= UCHAR_MAX;
    n += (plain < 3) == 2; // warning: comparison_out_of_range
    n += (plain < 3) <= 1; // warning: truth_compared_with_limit
    n += node->kind == 1;
    n += plain < size; // warning: sign_comparison
    n += plain == size; // warning: sign_comparison
    n += (plain & 0xff) < size;
    n += byte < size;
    n += plain > 0u; // warning: sign_comparison
    n += tiny < size; // warning: sign_comparison
    n += wide < size;
    n += wide < sizeof(int); // warning: sign_comparison
    n += plain == sizeof(int);
    n += size == -1; // warning: sign_comparison
    n += node->kind < plain;
    if (0) n += plain < size;
    return n;
}

int foregone(int x, struct node *node, const char *text) {
    int n = x == x; // warning: self_comparison
    n += node->key < node->key; // warning: self_comparison
    n += table[x] != table[x]; // warning: self_comparison
    n += SAME(x, x);
    n += table == other; // warning: arrays_compared
    n += node->name == NULL; // warning: address_compared_with_null
    n += &x != NULL; // warning: address_compared_with_null
    n += PRESENT(node->name);
    n += text == "yes"; // warning: string_comparison
    n += text == '\0'; // warning: pointer_compared_with_character
    n += (x & 4) == 3; // warning: masked_comparison
    n += (x | 4) != 3; // warning: masked_comparison
    n += (x & 6) == 2;
    if (x | 4) n++; // warning: or_with_bits
    if (x < 1 && x > 5) n++; // warning: ranges_overlap
    if (x != 1 || x != 2) n++; // warning: ranges_overlap
    if (x > 1 && x < 3) n++;
    if (x == RED && x == GREEN) n++; // warning: ranges_overlap
    if (x || !x) n++; // warning: joined_with_negation
    return n;
}

int truths(int x, int y, struct node *node) {
    int n = !next; // warning: address_always_true
    if (node->name) n++; // warning: address_always_true
    if (maybe) n++;
    if (must()) n++; // warning: result_always_true
    if (x << 2) n++; // warning: shift_as_truth
    if (1u << x) n++;
    if (x ? 2 : 3) n++; // warning: truth_is_constant
    if (x && 4) n++; // warning: constant_in_logic
    if (x && 1) n++;
    if (x || BLUE) n++; // warning: enumerator_as_truth
    if ((x == y)) n++; // warning: equality_in_parentheses
    if (x |= y) n++; // warning: assignment_as_condition
    if (!next() & !next()) n++; // warning: bitwise_on_truths
    if (!x & !y) n++;
    n += ~(x < y); // warning: complement_of_truth
    switch (x < y) { // warning: switch_on_truth
    case 1: n++;
    }
    return n;
}

int enumerations(enum color color, shape form) {
    int n = color == form; // warning: enumerations_compared
    n += color == SQUARE; // warning: enumerations_compared
    n += color == LOOSE;
    n += color | form; // warning: enumerations_combined
    n += RED | ROUND; // warning: enumerations_combined
    switch (color) {
    case RED: n++; break;
    case SQUARE: n++; break;
    case 7: n++; break; // warning: case_outside_enumeration
    default: break;
    }
    return n;
}
