// Each line with a comment must get one report, with that text, from the check that the comment names. No other may.
#include <limits.h>
#include <stddef.h>
#include <stdlib.h>

volatile int zero, one = 1, most = INT_MAX, least = INT_MIN;
volatile unsigned big = UINT_MAX;
volatile long long sink;
volatile double real = 1e10;
void *volatile null, *volatile kept;

static void arithmetic(int optional) {
    sink = most + one;                          // signed-integer-overflow: 2147483647 + 1 cannot be
    sink = least - one;                         // signed-integer-overflow: -2147483648 - 1 cannot be
    sink = most * 2;                            // signed-integer-overflow: 2147483647 * 2 cannot be
    sink = -least;                              // signed-integer-overflow: negation of -2147483648
    sink = abs(least);                          // signed-integer-overflow: negation of -2147483648
    sink = (int)(short)(INT_MAX + 1);           // signed-integer-overflow: 2147483647 + 1 cannot be
    sink = one << (one + 39);                   // shift-exponent: shift exponent 40 is too large
    sink = one >> -one;                         // shift-exponent: shift exponent -1 is negative
    sink = -one << one;                         // shift-base: left shift of negative value -1
    sink = one << 31;                           // shift-base: left shift of 1 by 31 places
    sink = 1 << 31;                             // shift-base: left shift of 1 by 31 places
    sink = big + 1;                             // unsigned-integer-overflow: 4294967295 + 1 cannot be
    sink = -big;                                // unsigned-integer-overflow: negation of 4294967295
    sink = big << 1;                            // unsigned-shift-base: left shift of 4294967295 by 1
    sink = (unsigned)one << 31;
    sink = (int)real;                           // float-cast-overflow: 1e+10 is outside the range
    sink = (unsigned char)(real / -1e10);       // float-cast-overflow: -1 is outside the range
    sink = (unsigned char)(real / -2e10);
    sink = (long long)(__int128)(real * 1e30);  // float-cast-overflow: 1e+40 is outside the range
    sink = (long long)(__int128)(real * 1e28);
    real / zero > 0 ? sink++ : sink--;          // float-divide-by-zero: division by zero
    sink = __builtin_clz((unsigned)zero);       // builtin: passing zero to __builtin_clz()
    __builtin_assume(optional == 1);            // builtin: assumption is violated
    _BitInt(7) narrow = -64;
    narrow = narrow - (_BitInt(7))one;          // signed-integer-overflow: -64 - 1 cannot be
}

struct fields {
    unsigned three : 3;
    int four : 4;
    _Bool flag : 1;
};

static void take(unsigned char byte) { sink = byte; }

static void conversions(void) {
    unsigned char byte = big;                   // implicit-unsigned-integer-truncation: to type 'unsigned char'
    signed char small = most;                   // implicit-signed-integer-truncation: changed the value to -1
    unsigned natural = -one;                    // implicit-integer-sign-change: changed the value to 4294967295
    natural = -1;                               // implicit-integer-sign-change: changed the value to 4294967295
    take(300);                                  // implicit-signed-integer-truncation: changed the value to 44
    byte++;                                     // implicit-signed-integer-truncation: of value 256
    small += 200;                               // implicit-signed-integer-truncation: of value 199
    sink = natural == -one;                     // implicit-integer-sign-change: of value -1
    byte = (unsigned char)most;
    natural = one ? 1u : -1;
    _Bool truth = most;
    sink = truth + byte + small;

    struct fields fields = { 7, 7, 1 };
    fields.three = 7 + one;                     // implicit-bitfield-conversion: to 0 (3-bit bitfield, unsigned)
    fields.four++;                              // implicit-bitfield-conversion: to -8 (4-bit bitfield, signed)
    fields.four = 8;                            // implicit-bitfield-conversion: changed the value to -8
    fields.four = -8, fields.three = 7, fields.flag = most;
    char text[] = "ab", *end = text + 1;
    sink = end[(size_t)-one] + *(end + (size_t)-one);
}

struct ending {
    int inner[2];
    int last[1];
};
typedef int lanes __attribute__((vector_size(16)));

static void pointers(void) {
    struct ending *roomy = calloc(1, 64);
    kept = roomy;
    roomy = kept;
    sink = roomy->inner[one + 1];               // array-bounds: index 2 out of bounds
    kept = roomy->inner + (one + 2);            // array-bounds: index 3 out of bounds
    kept = &roomy->inner[one + 1], kept = roomy->inner + 2;
    sink = roomy->last[one];                    // bounds-strict: index 1 out of bounds
    lanes vector = { 1, 2, 3, 4 };
    sink = vector[one + 3];                     // array-bounds: index 4 out of bounds
    sink = *(int *)((char *)roomy + one);       // alignment: load of misaligned address
    kept = __builtin_assume_aligned((char *)roomy + one, 8); // alignment: assumption of 8 byte alignment
    kept = __builtin_assume_aligned((char *)roomy + one, 8, 1);
    kept = &((struct ending *)null)->inner;     // null: member access within null pointer
    sink = (long long)&((struct ending *)0)->last;
    kept = (char *)null + one;                  // pointer-overflow: applying non-zero offset 1 to null
    *(char *)roomy = 2, kept = roomy;
    sink = *(_Bool *)kept;                      // bool: load of value 2
    char length[zero];                          // vla-bound: non-positive value 0
    kept = length;
    free(roomy);

    struct ending *cramped = calloc(1, 4);
    kept = cramped;
    sink = cramped->inner[0];                   // object-size: insufficient space for an object of type 'struct ending'
    free(cramped);
}

enum color { RED };
typedef const char *string;
static int by_text(const char *text) { return text != 0; }
static int by_color(const enum color color, int (*row)[3], int (*then)()) { return color == RED && !row && !then; }
static int old_style(letter) char letter; { return letter; }
__attribute__((nonnull)) static void needs(void *pointer) { kept = pointer; }
static void wants(void *_Nullable first, void *_Nonnull second) { kept = first ? first : second; }
static void *_Nonnull gives(void) {
    return null;                                // nullability-return: null pointer returned
}

static void calls(void) {
    void (*volatile any)(void) = (void (*)(void))by_text;
    sink = ((int (*)(void *))any)(0);           // function: incorrect function type 'int (*)(void *)'
    sink = ((int (*)(const string))any)(0);
    any = (void (*)(void))by_color;
    sink = ((int (*)(unsigned, int (*)[], int (*)(int)))any)(0, 0, 0);
    any = (void (*)(void))old_style;
    sink = ((int (*)(int))any)(0);
    any = (void (*)(void))labs;
    sink = ((long (*)(long))any)(0);

    wants(0, null);                             // nullability-arg: null pointer passed as argument 2
    void *_Nonnull sure = null;                 // nullability-assign: _Nonnull binding to null pointer
    sure = 0;                                   // nullability-assign: _Nonnull binding to null pointer
    if (sure || gives())
        abort();
    needs(null);                                // nonnull-attribute: null pointer passed as argument 1
}

int main(void) {
    arithmetic(zero);
    conversions();
    pointers();
    calls();
}
