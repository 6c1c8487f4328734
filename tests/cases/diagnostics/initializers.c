// Initializers that do not fit their object.
int n, function(void) = 0; // error: initializer_for_non_object
int copy = n; // error: initializer_not_constant
int array[2] = 1; // error: array_needs_list
int member[2] = {.x = 1}; // error: designator_misfits
int beyond[2] = {[2] = 1}; // error: out_of_range
int excess[1] = {1, 2}; // warning: excess_initializers
char text[2] = "abc"; // warning: string_too_long
void local(void) {
    extern int outside = 1; // error: initializer_for_local_extern
    int variable[n] = {1}; // error: initializer_for_variable_array
    struct { int n, rest[]; } flexible = {1, {2}}; // error: flexible_member_initialized
}
