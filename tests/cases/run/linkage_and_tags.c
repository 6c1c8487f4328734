// Tentative definitions, composite types, block-scope externs and the scope of tags.
#include "check.h"

int tentative;
int tentative = 7;
int tentative;
static int internal = 3;
extern int internal;
extern int completed[];
int completed[4];
int completed[] = {1};
int never_completed[];
struct late object;
struct late { long a, b; };
static long convert();
static long convert(long);
static long convert();
long convert(long n) { return n; }
struct node { int outer; };

static int count(void) {
    { static int n = 10; n++; }
    { static int n = 20; return ++n; }
}

int main(void) {
    int tentative = 1;
    { extern int tentative; CHECK(tentative == 7); }
    { extern int defined_below; CHECK(defined_below == 9); }
    {
        struct node;
        struct holder { struct node *node; } holder;
        struct node { char inner[3]; };
        CHECK(sizeof *holder.node == 3);
    }
    { struct wrapper { struct nested { short s; } member; }; CHECK(sizeof(struct nested) == 2); }
    CHECK(sizeof(struct node) == 4 && sizeof completed == 16 && never_completed[0] == 0 && object.b == 0);
    CHECK(convert(-2.5) == -2 && internal == 3);
    CHECK(count() == 21 && count() == 22);
    return 0;
}

int defined_below = 9;
