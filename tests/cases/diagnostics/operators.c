// Operands of the wrong kind.
// flags: -Wno-unused-value
struct s { int a, bits : 2; } s, *p;
const int fixed = 1;
int braces = ({ 1; }); // error: outside_function
void f(int n, double d, register int r) {
    (missing + 1) * missing; // error: undeclared_identifier
    ~d; // error: invalid_operand
    *n; // error: invalid_operand
    d % 2; // error: invalid_operands
    p + p; // error: invalid_operands
    n ? s : n; // error: invalid_operands
    &r; // error: address_not_available
    &s.bits; // error: address_not_available
    fixed = 2; // error: not_assignable
    n + 1 = 2; // error: not_assignable
    sizeof s.bits; // error: bit_field_operand
    s.b; // error: no_such_member
    p.a; // error: wrong_type
    n(); // error: wrong_type
    (int)s; // error: invalid_cast
    (double)p; // error: invalid_cast
    f(1); // error: argument_count
    _Generic(n, int: 1, int: 2); // error: duplicate_association
    _Generic(n, long: 1); // error: no_association
    enum { VARYING = n }; // error: not_constant
}
