// Specifiers that do not go together, or not there.
static extern int both; // error: conflicting_storage
short long size; // error: conflicting_type_specifiers
void parameter(static int x); // error: specifier_not_allowed
inline int variable; // error: specifier_only_for
auto int automatic; // error: automatic_at_file_scope
void local(void) { static void inner(void); } // error: function_storage
restrict int not_a_pointer; // error: invalid_qualifier
_Atomic(int[2]) atomic_array; // error: invalid_qualifier
_Alignas(3) int odd; // error: invalid_alignment
_Alignas(1) int weak; // error: alignment_too_weak
static untyped; // error: implicit_int
static static int twice; // warning: duplicate_specifier
int; // warning: declares_nothing
