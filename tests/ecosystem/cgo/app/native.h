#include <complex.h>
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT 3
#define MASK (1u << 31 | COUNT)
#define HUGE_COUNT 0xffffffffffffffffull
#define BELOW (-COUNT * 2)
#define RATIO (5.0 / 2)
#define WHOLE 2.0
#define LETTER 'k'
#define GREETING "hel" "lo"
#define POINT_SIZE sizeof(struct point)
#define NOTHING ((void *)0)
#define ALIAS total
#define WORD unsigned short

enum color { RED, GREEN = 5, BLUE = -1 };
typedef enum { SMALL = 1, LARGE = 0x80000000u } size_class;
struct point { int x, y; };
union number { int32_t whole; double real; };
struct flags { unsigned low : 3, high : 5; int after; };
struct __attribute__((packed)) tight { char tag; int misaligned; };
struct opaque;
typedef struct node {
    struct node *next;
    struct point corners[2];
    struct { short a, b; } inner;
    union { char byte; long long wide; };
    const char *const *names;
    int type;
    bool is_set;
    char rest[];
} node;
typedef int (*operation)(int, int);

extern int total;
extern const int table[COUNT];
static const int LIMIT = 9;

int fail_with(int code);
void fail_silently(void);
struct point moved(struct point from, char by, double scale);
union number as_real(double real);
struct flags some_flags(void);
int high_of(struct flags flags);
struct opaque *handle(void);
double complex squared(double complex z);
operation addition(void);
int apply(operation function, int a, int b);
int call_back(int value);
int call_back_on_thread(int value);
int old_style();
static inline size_t length_of(const char *text) { return strlen(text); }
