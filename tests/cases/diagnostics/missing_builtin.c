// A builtin that kilncc lacks is an error only where the header's function is used.
#include "include/lacking.h"
int f(void) {
    return used(); // error: missing_builtin_in
}
