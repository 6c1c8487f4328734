// A parameter that is a transparent union is compatible with each of its members, whatever their qualifiers.
#include "check.h"

struct one { int value; };
struct other { int value; };
typedef union { const struct one *restrict one; struct other *const other; } either __attribute__((transparent_union));
union __attribute__((transparent_union)) word { int whole; float real; unsigned bits; };

static int by_union(either argument) { return argument.one->value; }

static int by_member(either);
static int by_member(struct other *argument) { return argument->value; }

static int redeclared(const struct one *);
static int redeclared(either argument) { return argument.one->value; }

static int old_style(either);
static int old_style(argument) struct other *argument; { return argument->value; }

static int is_null(either argument) { return !argument.one; }
static unsigned bits(union word word) { return word.bits; }

int main(void) {
    struct one one = { 1 };
    struct other other = { 2 };
    int (*takes_one)(const struct one *) = by_union;
    int (*takes_other)(struct other *) = by_union;
    int (*takes_either)(either) = takes_other;
    CHECK(takes_one(&one) == 1 && takes_other(&other) == 2 && takes_either(&one) == 1);
    CHECK((OPAQUE(1) ? by_union : takes_one)(&one) == 1 && takes_one == by_union);
    CHECK(HAS_TYPE(&by_union, int (*)(struct other *)) && !HAS_TYPE(&by_union, int (*)(char *)));
    CHECK(by_member(&other) == 2 && redeclared(&one) == 1 && old_style(&other) == 2);
    CHECK(by_union((void *)&one) == 1 && by_union((either){ .other = &other }) == 2);
    CHECK(by_union((const void *)&one) == 1 && is_null(0) && is_null(NULL));
    CHECK(bits(OPAQUE(1.0f)) == 0x3f800000 && bits(OPAQUE(7)) == 7);
}
