// Operators and statements that group otherwise than they look.
// flags: -Wall
#define EITHER(a, b, c) (a && b || c)
int f(int a, int b, int c) {
    if (a = b) c++; // warning: assignment_as_condition
    if ((a = b)) c++;
    c += a & b == c; // warning: comparison_in_bitwise
    c += a && b || c; // warning: and_within_or
    c += a || b && "why";
    c += EITHER(a, b, c);
    c += a & b | c; // warning: mixed_bitwise
    c += a << b + 1; // warning: sum_in_shift
    c += !a == b; // warning: not_in_comparison
    if (a) if (b) c++; else c--; // warning: dangling_else
    if (a); // warning: empty_if
    a = a; // warning: self_assignment
    return c;
}
