// Slips that clang treats as errors, or reports under names of its own. In the header: // warning: header_guard_differs
// flags: -std=c17 -pedantic
#include "include/misspelled_guard.h"
struct empty {}; // warning: gnu_extension
int inside(int low, int n, int high) { return low < n < high; } // warning: chained_comparison
const int length = 2;
int folded[length]; // warning: folded_array_size
void main(void) {} // warning: main_result
} // error: brace_without_block
int default = 1; // error: keyword_as_name
