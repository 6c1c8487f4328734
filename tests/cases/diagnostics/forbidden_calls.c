// Calls that attributes forbid.
void never(void) __attribute__((error("too large")));
void seldom(void) __attribute__((warning("slow")));
void f(void) {
    seldom(); // warning: call_is_warning
    never(); // error: call_is_error
}
