// Names and values that nothing uses.
// flags: -Wall -Wextra
#define IGNORE(x) (x)
static int variable; // warning: unused_variable
static const int constant = 1; // warning: unused_constant
static void function(void) {} // warning: unused_function
static int marked __attribute__((unused));
int important(void) __attribute__((warn_unused_result));
void f(int ignored, int overwritten, int n) { // warning: unused_parameter, parameter_only_set
    typedef int T; // warning: unused_typedef
    int local; // warning: unused_variable
    int counted = 0; // warning: variable_only_set
    int passed_on;
    counted++;
    overwritten = passed_on = n;
    n + 1; // warning: unused_value
    n == 1; // warning: unused_comparison
    important(); // warning: unused_result
    (void)important();
    IGNORE(n); // warning: unused_value
end:; // warning: unused_label
}
