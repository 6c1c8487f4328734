// A macro call that runs to the end of the file.
#define SAME(x) x
int x = SAME(1; // error: unterminated_macro_call
