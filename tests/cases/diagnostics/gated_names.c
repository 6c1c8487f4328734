// flags: -Wreserved-identifier -Wunneeded-internal-declaration -Wc++-compat
#define _GNU_SOURCE
#define _Mine 1 // warning: reserved_macro
#define _lower 1
#include <stdlib.h>

int _global; // warning: reserved_identifier
struct _tag { // warning: reserved_identifier
    int _member;
    int __member; // warning: reserved_identifier
};
enum { _Constant }; // warning: reserved_identifier
int within__name(int _parameter) { return _parameter; }

static int measured[3]; // warning: unneeded_declaration
static int recursive(int n) { return n ? recursive(n - 1) : 0; } // warning: unneeded_declaration
static int needed[3];
static void clean(int *variable) { *variable = sizeof &clean; }
__attribute__((unused)) static int excused;

int lengths(void) {
    __attribute__((cleanup(clean))) int cleaned = 0;
    return sizeof measured + sizeof needed + sizeof excused + needed[cleaned];
}

int twice;
int twice; // warning: defined_again
extern int once;
int once;
int template; // warning: cplusplus_keyword

enum state { OFF, ON };

enum state converted(int number, char **place) {
    *place = NULL;
    *place = (char *)malloc(1);
    *place = malloc(1); // warning: void_pointer_needs_cast
    if (number == 1) return number ? ON : OFF;
    return number; // warning: integer_needs_cast
}
