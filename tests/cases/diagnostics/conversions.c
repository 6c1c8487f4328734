// Conversions as if by assignment. As in clang, the gravest warnings are errors.
struct s { int a; } s;
void f(int n, int *p, long *wider, unsigned *other_sign, const int *constant, void (*function)(void)) {
    n = s; // error: incompatible_types
    p = n; // error: int_conversion
    p = wider; // error: incompatible_pointers
    function = f; // error: incompatible_function_pointers
    undeclared(); // error: implicit_declaration
    p = other_sign; // warning: pointer_sign
    p = constant; // warning: discards_qualifiers
    n = p == wider; // warning: distinct_pointers_compared
    n = p == n; // warning: pointer_compared_with_integer
    p = n ? p : wider; // warning: arms_point_to_different_types
    p = n ? p : n; // warning: arms_are_pointer_and_integer
}
