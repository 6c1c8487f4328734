// flags: -Wcomma -Wbad-function-cast -Wcast-qual -Walloca -Wframe-address -Wshift-sign-overflow -Wstring-conversion -Wfour-char-constants -Warray-bounds-pointer-arithmetic
#include <alloca.h>
#include <assert.h>

int number(void);
double real(void);
void *pointer(void);
void act(void);
enum colour { RED } colour(void);

#define BOTH(a, b) (a, b)
#define SAME(x) x

int commas(int i, int j) {
    i++, j++; // warning: comma_drops_value
    (void)i++, j++;
    act(), j++;
    act(), i++, j++; // warning: comma_drops_value
    for (i = 0, j = 0; i < 9; i++, j++) act();
    for (; i++, j;) act(); // warning: comma_drops_value
    while (i++, j) act(); // warning: comma_drops_value
    for (;;) {
        i++, j++; // warning: comma_drops_value
        break;
    }
    BOTH(i++, j++);
    SAME((i++, j++));
    return number(), j; // warning: comma_drops_value
}

long casts(void) {
    long sum = (long)number() + (char)number() + (long)(real());
    sum += (int)real(); // warning: call_cast_to_other_kind
    sum += (long)pointer(); // warning: call_cast_to_other_kind
    sum += (_Bool)number(); // warning: call_cast_to_other_kind
    sum += (int)colour(); // warning: call_cast_to_other_kind
    sum += (float)real() + *(int *)pointer();
    (void)number();
    return sum;
}

void *stack(int size) {
    void *room = alloca(size); // warning: alloca_used
    room = __builtin_alloca(size); // warning: alloca_used
    room = __builtin_return_address(0);
    return room ? __builtin_frame_address(1) : 0; // warning: outer_frame
}

unsigned constants(void) {
    unsigned mask = 1 << 31; // warning: shift_sets_sign
    mask += (1u << 31) + (1 << 30);
    return mask + 'abcd'; // warning: four_character_constant
}

_Bool strings(int i) {
    assert(i && "reason");
    if (!"text") act(); // warning: string_as_truth
    if (i || "text") act(); // warning: string_as_truth
    return "text"; // warning: string_as_truth
}

int pointers(int *known) {
    static int table[4];
    known = table + 4;
    known = table + 5; // warning: pointer_out_of_bounds
    if ((enum colour)known) return 1; // warning: pointer_to_narrow_enum
    return (enum colour)(void *)known; // warning: void_pointer_to_narrow_enum
}

void qualifiers(const char **constant, char **variable) {
    (void)(char **)constant; // warning: cast_drops_qualifier
    (void)(const char **)variable; // warning: cast_adds_inner_qualifier
    (void)(const char *const *)variable;
    (void)(void *)constant;
}
