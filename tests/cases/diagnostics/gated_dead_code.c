// flags: -Wunreachable-code-aggressive
#include <stdlib.h>

int dead(int i) {
    switch (i) {
    case 0:
        return 1;
        break; // warning: unreachable_break
    case 1:
        i++;
        break;
    }
    exit(i);
    return 0; // warning: unreachable_return
}
