// Values that do not fit, unless the code that has them is dead.
// flags: -Wall -Wextra
void fill(char *) __attribute__((nonnull));
int table[4];
int *f(int n, unsigned u, char c, char *text, int array[4]) {
    unsigned char narrow = 256; // warning: constant_changed
    n += n < u; // warning: sign_comparison
    n += narrow < u && (n & 1) < u;
    n += text == "text"; // warning: string_comparison
    n /= 0; // warning: division_by_zero
    n <<= -1; // warning: negative_shift
    n <<= 32; // warning: shift_too_far
    n += sizeof n > 4 ? n >> 32 : 0;
    n += 2147483647 + 1; // warning: constant_overflow
    n += table[4]; // warning: index_out_of_bounds
    n += &table[4] - table;
    n += table[c]; // warning: char_subscript
    n += sizeof array; // warning: size_of_array_parameter
    n += (int)text; // warning: pointer_to_narrow_int
    text = (char *)n; // warning: narrow_int_to_pointer
    fill(0); // warning: null_argument
    return &n; // warning: returns_local_address
}
