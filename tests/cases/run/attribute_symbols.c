// alias, weak, weakref, ifunc, section, used and visibility.
#include "check.h"

static int original(int n) { return n + 1; }
int other_name(int) __attribute__((alias("original")));
int weak_name(int) __attribute__((weak, alias("original")));
int storage = 4;
extern int same_storage __attribute__((alias("storage")));
extern int absent_object __attribute__((weak));
void absent_function(void) __attribute__((weak));
static int reference(void) __attribute__((weakref("absent_target")));
__attribute__((weak)) int weak_definition = 5;
__attribute__((visibility("hidden"))) int hidden = 6;
__attribute__((visibility("protected"))) int protected_function(void) { return 7; }

#ifdef __GLIBC__
static int (*resolve(void))(int) { return original; }
int dispatched(int) __attribute__((ifunc("resolve")));
#endif

static const int first_entry __attribute__((used, section("registry"))) = 10;
static const int second_entry __attribute__((used, section("registry"))) = 20;
extern const int __start_registry[], __stop_registry[];

int main(void) {
    CHECK(other_name(1) == 2 && weak_name(2) == 3 && OPAQUE(&same_storage) == &storage);
#ifdef __GLIBC__
    CHECK(dispatched(3) == 4);
#endif
    CHECK(!&absent_object && !absent_function && !reference);
    CHECK(weak_definition + hidden + protected_function() == 18);
    CHECK(__stop_registry - __start_registry == 2 && __start_registry[0] + __start_registry[1] == 30);
    return 0;
}
