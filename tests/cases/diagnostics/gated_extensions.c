// flags: -std=gnu89 -pedantic -Wno-comment -Wno-variadic-macros -Wcast-function-type
#define restrict __restrict
#define const
#define register auto // warning: keyword_hidden
#define SAME(x) x
#define HAS(x) defined(SAME)

#if HAS(1) // warning: defined_in_function_macro
int chosen = SAME(
#ifdef OTHER // warning: directive_in_arguments
    1
#endif
    +2);
#endif

struct twice { int member;; }; // warning: extra_semicolon
int function(char *text) { return *text; }; // warning: extra_semicolon

typeof(1) plain; // warning: extension_keyword
__typeof__(1) underscored;
__extension__ typeof(1) marked;

int (*same)(char *) = (int (*)(char *))function;
int (*other)(void *) = (int (*)(void *))function; // warning: cast_to_other_function

#define TEN "0123456789"
#define HUNDRED TEN TEN TEN TEN TEN TEN TEN TEN TEN TEN
char fits[] = HUNDRED HUNDRED HUNDRED HUNDRED HUNDRED "012345678";
char too_long[] = HUNDRED HUNDRED HUNDRED HUNDRED HUNDRED TEN; // warning: overlong_string
