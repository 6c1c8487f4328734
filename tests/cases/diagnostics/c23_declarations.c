// What C23 adds to declarations, and takes away.
// flags: -std=c23
static const untyped; // error: type_specifier_required
auto uninferred; // error: cannot_infer
constexpr float inexact = 0.1; // error: invalid_constexpr
enum real : float { A }; // error: invalid_enum_base
enum fixed : int;
enum fixed : long; // error: enum_base_differs
enum small : unsigned char { LAST = 255, BEYOND }; // error: enumerator_out_of_range
int none();
int call(void) { return none(1); } // error: argument_count
static_assert(sizeof(int) == 1, "int is small"); // error: static_assertion_failed
