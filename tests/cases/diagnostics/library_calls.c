// Calls whose sizes, pointers or types cannot be right.
// flags: -Wall -Wextra
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct point {
    int x, y;
};
void list(const char *first, ...) __attribute__((sentinel));
int old();

void sizes(struct point *point, const char *text, size_t length) {
    char buffer[8];
    struct point local;
    memset(point, 0, sizeof point); // warning: size_of_pointer
    memset(point, 0, sizeof(struct point *)); // warning: size_of_pointer
    memset(point, 0, sizeof *point);
    memset(point, sizeof *point, 0); // warning: fill_arguments_swapped
    memset(buffer, 0, 16); // warning: buffer_overflow
    memcpy(&local, point, 2 * sizeof local); // warning: buffer_overflow
    memcpy(&local.y, point, sizeof local); // warning: buffer_overflow
    memcpy(buffer, text, length);
    memcpy(buffer, NULL, length); // warning: null_argument
    strncpy(buffer, text, sizeof text); // warning: size_of_pointer
    strncpy(buffer, text, 9); // warning: buffer_overflow
    strcpy(buffer, "seven..");
    strcpy(buffer, "eight..."); // warning: buffer_overflow
    strncat(buffer, text, sizeof buffer); // warning: append_size
    strncat(buffer, text, sizeof buffer - strlen(buffer) - 1);
    snprintf(buffer, 16, "%s", text); // warning: buffer_overflow
    snprintf(buffer, sizeof buffer, "count: %d", local.x); // warning: output_truncated
    sprintf(buffer, "%8d", local.x); // warning: output_overflows
    sprintf(buffer, "%7d", local.x);
    sscanf(text, "%8s", buffer); // warning: buffer_overflow
    sscanf(text, "%7s", buffer);
    if (memcmp(point, &local, sizeof local != 0)) free(&local); // warning: size_is_comparison, frees_variable
    if (sizeof buffer > 16) memset(buffer, 0, 16);
    free(buffer); // warning: frees_variable
}

double magnitudes(long wide, unsigned size, double real, int plain) {
    double sum = abs(wide); // warning: wrong_absolute_value
    sum += abs(size); // warning: wrong_absolute_value
    sum += abs(real); // warning: wrong_absolute_value
    sum += fabs(plain); // warning: wrong_absolute_value
    sum += fabsf(real); // warning: wrong_absolute_value
    return sum + labs(plain) + fabs(real);
}

__attribute__((returns_nonnull)) void *others(void) {
    list("a", "b", NULL);
    list("a", "b", (char *)0);
    list("a", "b", 0); // warning: missing_sentinel
    list("a", "b"); // warning: missing_sentinel
    old(1); // warning: arguments_without_prototype
    return NULL; // warning: null_result
}
