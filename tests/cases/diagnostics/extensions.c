// Each extension under the name that clang gives it.
// flags: -std=gnu99 -pedantic
#define BLOCK(x) ({ x; })
#define NAMED(rest...) rest // warning: named_variadic_macro
union either {
    int whole;
    float part;
};
typedef int twice;
typedef int twice; // warning: typedef_redefined
int spread[4] = {[0 ... 3] = 1}; // warning: designator_range
int none[2] = {}; // warning: c23_extension
void nothing(void) { return nothing(); } // warning: not_standard

int uses(int n) {
    static void *const places[] = {&&first}; // warning: label_as_value
    __auto_type copy = n; // warning: auto_type
    n += ({ n; }); // warning: statement_expression
    n += BLOCK(n); // warning: statement_expression_in_macro
    n += ((union either)n).whole; // warning: cast_to_union
    n += sizeof(void); // warning: size_extension
    n += _Alignof(copy); // warning: c11_extension, alignment_of_expression
    n += __alignof__(copy);
    n += __extension__({ n; });
    switch (n) {
    case 1 ... 3: goto *places[0]; // warning: case_range, label_as_value
    }
first:
    return n;
}
