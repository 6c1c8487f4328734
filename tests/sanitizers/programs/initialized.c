// With no argument this uses no uninitialized value, though it copies many. Each letter plants one use.
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define APART __attribute__((noinline))

struct padded { char letter; long number; };
struct odd { char bytes[3]; };
struct mixed { float real; int whole; double unused; };
struct large { char letter; long numbers[4]; };
struct bits { unsigned low : 3; int middle : 9; unsigned high : 7; _Bool flag : 1; };
union either { char letter; long number; };

void *volatile kept;
volatile int sink;

// Memory of which the optimizer knows nothing.
APART void *fresh(size_t size) { return kept = malloc(size), kept; }
APART void expect(int holds) { if (!holds) abort(); }
APART void ignore(int value) { sink = value; }

APART struct padded make_padded(void) { struct padded it; it.letter = 1, it.number = 2; return it; }
APART struct odd make_odd(void) { struct odd it; it.bytes[1] = 3; return it; }
APART struct mixed make_mixed(void) { struct mixed *it = fresh(sizeof *it); it->whole = 4; return *it; }
APART struct large make_large(void) { struct large *it = fresh(sizeof *it); it->numbers[3] = 5; return *it; }
APART union either make_either(void) { union either it; it.letter = 6; return it; }
APART int first_of(int *numbers) { return *numbers; }
APART int falls_off(int count) { if (count > 9) return 1; }

APART long total(struct padded a, struct odd b, struct mixed c, struct large d, union either e) {
    return a.letter + a.number + b.bytes[1] + c.whole + d.numbers[3] + e.letter;
}

APART long variadic(int count, ...) {
    va_list list, copy;
    va_start(list, count);
    va_copy(copy, list);
    long sum = va_arg(list, struct padded).number + va_arg(list, struct large).numbers[3];
    sum += va_arg(list, struct mixed).whole;
    sum += va_arg(list, long double);
    while (count--) {
        sum += va_arg(list, int);
        sum += va_arg(list, double);
    }
    sum += va_arg(copy, struct padded).letter;
    va_end(copy), va_end(list);
    return sum;
}

APART _Complex double doubled(_Complex double z, __int128 wide) { return z * 2 + (int)wide; }
static int compare(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static int twice(int value) { return 2 * value; }
static void *resolve(void) { return twice; }
int resolved(int) __attribute__((ifunc("resolve")));

static void correct(int count) {
    long (*volatile indirect)(struct padded, struct odd, struct mixed, struct large, union either) = total;
    expect(total(make_padded(), make_odd(), make_mixed(), make_large(), make_either()) == 21);
    expect(indirect(make_padded(), make_odd(), make_mixed(), make_large(), make_either()) == 21);
    expect(variadic(9, make_padded(), make_large(), make_mixed(), 1.0L, 1, 1., 1, 1., 1, 1., 1, 1., 1, 1., 1, 1., 1, 1.,
                    1, 1., 1, 1.) == 31);
    expect(doubled(1, 1) == 3 && resolved(2) == 4);

    struct bits *bits = fresh(sizeof *bits);
    bits->middle = -3, bits->flag = 1;
    bits->middle += 1;
    expect(bits->middle == -2 && bits->flag);
    struct bits copy = *bits;
    expect(copy.middle < 0);

    struct large partly = { .numbers[1] = count };
    expect(!partly.letter && !partly.numbers[2]);
    int numbers[] = { 3, count, 2 }, read;
    qsort(numbers, 3, sizeof *numbers, compare);
    char text[count + 15];
    snprintf(text, sizeof text, "%d %.1f", numbers[0], 0.5);
    expect(sscanf(text, "%d", &read) == 1 && read == 1 && strlen(text) == 5);

    FILE *file = tmpfile();
    fputs("ab", file), rewind(file);
    expect(getc_unlocked(file) == 'a' && getc_unlocked(file) == 'b');

    _Atomic struct odd *shared = fresh(sizeof *shared);
    *shared = (struct odd){ { 1, 2, 3 } };
    struct odd seen = *shared;
    atomic_int counter = 0;
    expect(seen.bytes[2] == 3 && ++counter == 1);
    falls_off(count);
#ifdef __x86_64__
    int in_register, in_memory;
    __asm__("movl $1, %0; movl $2, %1" : "=r"(in_register), "=m"(in_memory));
    expect(in_register + in_memory == 3);
#endif
}

int main(int count, char **words) {
    correct(1);
    int *heap = fresh(8), unset;
    void (*volatile indirect)(int) = ignore;
    struct bits *bits = fresh(sizeof *bits);
    bits->low = 1;
    switch (count > 1 ? *words[1] : 0) {
    case 'h': if (*heap) puts("set"); break;
    case 's': kept = &unset; if (*(int *)kept) puts("set"); break;
    case 'b': if (bits->high) puts("set"); break;
    case 'm': if (make_mixed().unused > 0) puts("set"); break;
    case 'l': if (make_large().letter) puts("set"); break;
    case 'a': ignore(*heap); break;
    case 'i': indirect(*heap); break;
    case 'r': sink = first_of(heap); break;
    case 'v': printf("%d\n", *heap); break;
    case 'o':
        for (int round = 0; round < 2; round++) {
            volatile int once;
            if (round == 0) once = 0;
            if (once) puts("set");
        }
    }
}
