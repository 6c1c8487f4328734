// Declarations, initializers and casts that are valid but suspect.
// flags: -Wall -Wextra -Wcast-align
struct point {
    int x, y;
};
struct line {
    struct point from, to;
};
struct row {
    int cells[2];
};
struct __attribute__((packed)) wire {
    char tag;
    int value;
};

struct line flat = {1, 2, 3, 4}; // warning: missing_braces, missing_braces
struct line zeros = {0};
struct row wrapped = {1, 2};
int grid[2][2] = {1, 2, {3, 4}}; // warning: missing_braces
struct line named = {.from.x = 1, .to = {2, 3}};
struct point short_one = {1}; // warning: member_not_initialized
struct point twice = {.x = 1, .y = 2, .x = 3}; // warning: initializer_overridden
int sparse[4] = {[2] = 1, [1] = 2, 3}; // warning: initializer_overridden
struct point braced = {{1}, 2}; // warning: braced_scalar
char magic[4] = "RIFF"; // warning: unterminated_string
char bytes[4] __attribute__((nonstring)) = "RIFF";
struct {
    char id[2] __attribute__((nonstring)), name[2];
} chunk = {"ab", "c"};
const char *days[] = {"Monday", "Tuesday" "Wednesday", "Thursday"}; // warning: joined_strings
const char *prose[] = {"one " "two", "three " "four", "five"};
extern int defined = 1; // warning: extern_initialized

const int result(void); // warning: qualified_result
char *const pointer_result(void); // warning: qualified_result
const char *text_result(void);
void sized(int values[4]);
void sized(int values[8]); // warning: parameter_bound_differs
void unsized(int values[4]);
void unsized(int *values);
void grown(int *values);
void grown(int values[4]);

int one(int), narrow(char *);
void casts(char *raw, void *any, struct wire *wire) {
    const int never; // warning: constant_without_value
    _Alignas(int) char aligned[8];
    int *p = (int *)raw; // warning: cast_raises_alignment
    p = (int *)any;
    p = (int *)aligned;
    p = &wire->value; // warning: packed_address
    raw = &wire->tag;
    (void)(int (*)(int, int))one; // warning: cast_changes_function
    (void)(double (*)(int))one; // warning: cast_changes_function
    (void)(int (*)(void *))narrow;
    (void)(void (*)(void))one;
    (void)p, (void)raw, (void)&never;
}
