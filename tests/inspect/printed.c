#pragma weak optional
#pragma weak second_name = old_style
#pragma redefine_extname renamed other_symbol
#pragma STDC FP_CONTRACT OFF

typedef int number, (*callback)(int, ...), matrix[2][3];
extern void optional(void), renamed(void);
extern int labelled __asm__("label" "led") __attribute__((weak));
static _Thread_local const volatile unsigned long long counter = 0x1'0uLL;
_Alignas(16) _Alignas(long) _Atomic(int) atomic;
_Atomic unsigned _BitInt(7) narrow;
_Complex double complex = 1.0e+1i;
constexpr _Bool truth = true && !false;
__extension__ __int128 wide;
_Static_assert(sizeof(matrix) == 6 * sizeof(number), "six");
_Static_assert(_Alignof(char) == 1);
__asm__(".text");
;
int (*(*arrays(int (*)(void), int(number), char *const *restrict, int[static const 3]))[4])[5];
int variadic(...), unspecified(int, int[*]);
int [[gnu::unused]] a [[maybe_unused]], [[maybe_unused]] b, (__attribute__((unused)) *c);
char *__attribute__((unused)) const text = "\x41\101\u00e9é" u8"'" "??/", letter = '\'';
const void *nothing = nullptr, *wide_text = L"w";
struct incomplete;
enum later : unsigned char;

enum __attribute__((packed)) colour : short {
    RED [[deprecated]],
    GREEN = RED + 2
};

#pragma pack(2)
struct outer {
    char tag;
    unsigned low : 3, : 0, high : 2 __attribute__((packed));
#pragma pack(1)
    union {
        long whole;
        char parts[8];
    };
    __extension__ int after;
    _Static_assert(1, "");
    ;
} __attribute__((aligned(4))) outers[] = {
    [0] = {.tag = 1, .parts[2] = 3},
    [1 ... 2] = {},
};

#pragma pack()
struct natural {
    char tag;
    long whole;
} natural;

#pragma GCC visibility push(hidden)
int hidden = sizeof(struct outer) + __builtin_offsetof(struct outer, parts[1]);

#pragma GCC visibility pop
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
int targeted(void)
{
    return hidden;
}

#pragma clang attribute pop
int old_style(int a)
{
    return a;
}

[[noreturn]] static inline _Noreturn void stop(void)
{
    for (;;)
        ;
}

int expressions(int x, int *p, struct outer *o)
{
    __auto_type inferred = x;
    __typeof__(x) same = - -x + + +x - - --x + ~!x;
    __typeof_unqual__(const int) plain = x++ + ++x - x-- / *p % p[1] << 1 >> 2;
    x *= (x < 1) > 2 <= 3 >= 4 == 5 != 6 & 7 ^ 8 | 9 && 10 || 11, x >>= *&x;
    x = x ? 1, 2 : x ?: (char)o->tag + (*o).low + (int[]){1, 2}[x] + sizeof x + sizeof(x);
    x = __real__ complex + __imag__ complex + __extension__ 1 + _Countof(matrix);
    x = _Generic(x, char *: 0, default: 1) + __builtin_types_compatible_p(int, long (*)[2]);
    optional(), renamed();
    return ({
        inferred + same + plain;
    });
}

int statements(int x)
{
    __label__ local, other;
    void *target = &&local;
    if (x)
        if (x > 1)
            x = 2;
        else
            x = 3;
    if (x) {
        if (x > 1)
            x = 4;
    } else if (x < 0)
        x = 5;
    else
        stop();
    switch (x) {
    case 1:
    case 2 ... 3:
        x++;
        [[fallthrough]];
    case 4:
        __attribute__((fallthrough));
    default:
        break;
    }
    while (x)
    again:
        x--;
    do
        continue;
    while (0);
    for (int i = 0, j = 1; i < j; i++) {
        typedef char number;
        x += sizeof(number);
    }
    __asm__("# %eax");
    __asm__("# %%eax" :);
    __asm__ volatile inline("" : [out] "+r"(x) : "r"(1), "r"(2) : "memory", "cc");
    __asm__ goto("" : : : : other);
    goto *target;
local:
    goto other;
    [[maybe_unused]] other:
    return x;
last:
}
