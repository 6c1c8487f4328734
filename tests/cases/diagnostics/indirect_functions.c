// The resolver of an indirect function is a function.
int variable;
void chosen(void) __attribute__((ifunc("variable"))); // error: resolver_is_no_function
