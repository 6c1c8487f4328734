// flags: -Wformat-signedness -Wformat-pedantic -Wformat-non-iso -Wmissing-format-attribute
#include <stdarg.h>
#include <stdio.h>

void signs(int i, unsigned u, unsigned char byte, short half, size_t size) {
    printf("%d %u %x %zu %*d", i, u, u, size, u, i);
    printf("%x %d %u %hhu %hd", byte, byte, half, i, u);
    printf("%u", i); // warning: format_sign_differs
    printf("%x", i); // warning: format_sign_differs
    printf("%d", u); // warning: format_sign_differs
    printf("%zd", size); // warning: format_sign_differs
    printf("%x", byte + 1); // warning: format_sign_differs
    scanf("%d %u %hhu %c", &i, &u, &byte, &byte);
    scanf("%d", &u); // warning: format_sign_differs
    scanf("%hu", &half); // warning: format_sign_differs
}

void portability(int *numbers, void *anything, long long big) {
    printf("%p %lld", anything, big);
    printf("%p", numbers); // warning: format_needs_void
    printf("%qd", big); // warning: format_not_standard
    printf("%1$p", anything); // warning: format_not_standard
}

void variadic(const char *format, ...) {
    va_list list;
    va_start(list, format);
    vprintf(format, list); // warning: missing_format_attribute
    vprintf(format, list);
    va_end(list);
}

void listed(FILE *file, const char *format, va_list list) {
    vfscanf(file, format, list); // warning: missing_format_attribute
}

void fixed(const char *format, int one, int two) {
    printf(format, one, two); // warning: missing_format_attribute
}

void reordered(const char *format, int one, int two) { printf(format, two, one); }

__attribute__((format(printf, 1, 0))) void marked(const char *format, va_list list) { vprintf(format, list); }
__attribute__((format(syslog, 1, 0))) void logged(const char *format, va_list list) { vprintf(format, list); }
