// What C89 lacks. // warning: line_comment
// flags: -std=c89 -pedantic -Wall
#define LIST(...) __VA_ARGS__ // warning: variadic_macro
enum trailing { FIRST, LAST, }; // warning: c99_extension
enum plain { ONLY };
int call(void) { return undeclared(); } // warning: implicit_declaration_in_c89
