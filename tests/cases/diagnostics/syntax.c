// The parser reports each mistake once and goes on.
typedef int T;
struct last { int a }; // warning: unterminated_member
int semicolon(void) {
    int x = 1 // error: expected_semicolon
    return x;
}
int operand(int x) {
    x = x + ; // error: expected_before
    x = (x * 2; // error: expected_before
    x = T + 1; // error: unexpected_type_name
    return x;
}
int list[] = {1, 2 3}; // error: expected_before
int still_checked(void) { return list[0] + missing; } // error: undeclared_identifier
