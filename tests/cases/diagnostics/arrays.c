// Array declarators.
int n;
int negative[-1]; // error: negative_array_size
char enormous[1ull << 62]; // error: object_too_large
int variable[n]; // error: variable_type
int rows[2][]; // error: incomplete_type
int fraction[1.5]; // error: wrong_type
int qualified[const 2]; // error: misplaced_array_qualifier
void promise(int a[static]); // error: static_without_size
void star(int a[*]) {} // error: star_outside_prototype
typedef int wide __attribute__((aligned(16)));
wide spaced[2]; // error: element_overaligned
int tentative[]; // warning: tentative_array
