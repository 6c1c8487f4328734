// Statements out of place, and jumps that cannot be made.
void labels(int n) {
    break; // error: misplaced_statement
    case 1:; // error: misplaced_statement
    goto nowhere; // error: undeclared_label
    goto inside; // error: jump_past_guard
    int variable[n];
inside:
inside: // error: redefinition
    return 1; // error: return_with_value
}
int cases(int n) {
    switch (n) {
    case 1 ... 3:
    case 2: // error: duplicate_case
    case 9 ... 8: // warning: empty_case_range
    default:
    default: // error: duplicate_default
        return; // error: return_without_value
    }
    __attribute__((musttail)) return n; // error: invalid_musttail
}
