// Function declarators and definitions.
int array(void)[2]; // error: invalid_result_type
int dots(...); // error: ellipsis_alone
int voids(void, int); // error: void_parameter
int names(a, b); // error: parameter_without_type
typedef int F(void);
F through_typedef { return 0; } // error: body_for_non_function
void outer(void) { void inner(void) {} } // error: nested_function
int old(a) int a, b; { return a; } // error: invalid_old_parameter // warning: old_style_definition
int main(long count) { return 0; } // error: invalid_main
void hidden(struct inside *p); // warning: tag_in_prototype
static void promised(void); // warning: undefined_internal
void caller(void) { promised(); }
