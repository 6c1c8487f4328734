// flags: -Wwrite-strings
#include <stddef.h>

void take(char *);

char copy[] = "text";
const char *constant = "text";
char *variable = "text"; // warning: discards_qualifiers
wchar_t *wide = L"text"; // warning: discards_qualifiers
struct named { char name[8], *label; } named = { "text", (char *)"text" };

char *strings(int i) {
    take("text"); // warning: discards_qualifiers
    return i ? copy : "text"; // warning: discards_qualifiers
}
