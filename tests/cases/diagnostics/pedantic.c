// -pedantic reports extensions, except within __extension__. // warning: line_comment
// flags: -std=c89 -pedantic
long long wide; // warning: long_long
_Static_assert(1, "holds"); // warning: c11_extension
int none[0]; // warning: zero_length_array
int unprototyped(); // warning: no_prototype
int f(int n, void *p) {
    int variable[n]; // warning: vla_extension
    int designated[2] = {[1] = 1}; // warning: designator
    p = p + 1; // warning: pointer_arithmetic_extension
    n = __extension__({ 1; });
    return n ?: 1; // warning: omitted_operand
}
