// The formats of printf and scanf, against their arguments.
#include <stdio.h>
void report(int level, const char *format, ...) __attribute__((format(printf, 2, 3)));
void f(int n, long wide, float real, char *text) {
    printf("%*d %lu %zu %.2f %s %p %hhx 100%% %m\n", n, n, wide, sizeof n, real, text, &n, n);
    scanf("%d %*s %f %9[^]%] %ld", &n, &real, text, &wide);
    printf("%2$s %1$d", n, text);
    printf("%d", wide); // warning: format_mismatch
    report(1, "%s", n); // warning: format_mismatch
    scanf("%lf", &real); // warning: format_mismatch
    printf("%d %d", n); // warning: format_lacks_argument
    printf("%d", n, n); // warning: format_extra_argument
    printf("%y", n); // warning: format_unknown
    printf("100%"); // warning: format_incomplete
    printf(text); // warning: format_not_literal
}
