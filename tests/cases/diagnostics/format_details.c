// Flags, lengths and numbered arguments of formats, and formats that are not written in the call.
// flags: -Wall -Wformat=2
#include <inttypes.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <wchar.h>
const char *translate(const char *) __attribute__((format_arg(1)));
static const char pattern[] = "%d items";
enum color { RED };
#define SAY(...) fprintf(stderr, __VA_ARGS__)

void lengths(char c, short h, int i, long l, long long ll, size_t z, ptrdiff_t t, uint64_t u, long double ld, bool b) {
    printf("%hhd %hd %d %ld %lld %zu %td %jd %Lf %c %d", c, h, i, l, ll, z, t, (intmax_t)l, ld, c, b);
    printf("%hhx %hu %u %" PRIu64 " %zd %d", i, i, c, u, z, RED);
    printf("%d", z); // warning: format_mismatch
    printf("%lld", l); // warning: format_mismatch
    printf("%zu", i); // warning: format_mismatch
    printf("%" PRIu32, u); // warning: format_mismatch
    printf("%f", ld); // warning: format_mismatch
    printf("%Lf", 1.0); // warning: format_mismatch
    printf("%c", l); // warning: format_mismatch
    printf("%hhd", h); // warning: format_mismatch
    printf("%hs", "text"); // warning: format_fault
    printf("%zf", 1.0); // warning: format_fault
    printf("%ls %lc", L"wide", L'w');
    printf("%ls", "narrow"); // warning: format_mismatch
    printf("%s", L"wide"); // warning: format_mismatch
    printf("%p", i); // warning: format_mismatch
    printf("%d", NULL); // warning: format_mismatch
    printf("%n", &l); // warning: format_mismatch
    SAY("%s\n", i); // warning: format_mismatch
}

void flags(int i, size_t z, const char *text) {
    printf("%-+8d %#x %08.3f %'d % d %.*s %m %%", i, i, 1.0, i, i, i, text);
    printf("%#d", i); // warning: format_fault
    printf("%+u", i); // warning: format_fault
    printf("%05s", text); // warning: format_fault
    printf("%-05d", i); // warning: format_fault
    printf("%+ d", i); // warning: format_fault
    printf("%.3c", i); // warning: format_fault
    printf("%.*s", z, text); // warning: format_mismatch
    printf("%*d", i); // warning: format_lacks_argument
    printf("%2$s %1$d", i, text);
    printf("%2$d %1$d", i, text); // warning: format_mismatch
    printf("%1$d %s", i, text); // warning: format_fault
    printf("%3$d", i); // warning: format_fault
    printf("%0$d", i); // warning: format_fault
    printf("100%"); // warning: format_incomplete
    printf("%T", i); // warning: format_unknown
    printf("");
    printf("", i); // warning: format_empty
    printf("a\0b"); // warning: format_holds_null
}

void reading(int i, float f, double d, char *text, const int *fixed, void *pointer, short h) {
    scanf("%d %f %lf %9s %p %hd %*d %[^]x] %ms", &i, &f, &d, text, &pointer, &h, text, &text);
    scanf("%d", i); // warning: format_mismatch
    scanf("%f", &d); // warning: format_mismatch
    scanf("%lf", &f); // warning: format_mismatch
    scanf("%d", &h); // warning: format_mismatch
    scanf("%d", fixed); // warning: format_mismatch
    scanf("%s", &text); // warning: format_mismatch
    scanf("%0d", &i); // warning: format_fault
    scanf("%[abc", text); // warning: format_incomplete
}

void indirect(int i, const char *text, char **lines) {
    printf(pattern, text); // warning: format_mismatch
    printf(translate("%s"), i); // warning: format_mismatch
    printf(i == 1 ? "one" : "%d", i);
    printf(i ? "%d" : "%s", i); // warning: format_mismatch
    printf(lines[0]); // warning: format_not_literal
    printf(lines[0], i); // warning: format_unchecked
    printf(translate(text)); // warning: format_not_literal
}

__attribute__((format(printf, 1, 2))) void forward(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    vprintf("%y", arguments); // warning: format_unknown
    va_end(arguments);
}
