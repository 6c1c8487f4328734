// Operators that do not compute what they seem to.
// flags: -Wall -Wextra
#include <stdlib.h>
int pair(int, int), table[8];
short halves[8];

long operators(int x, int y, int *p, char *text) {
    long n = -1 << 2; // warning: negative_shifted
    n += 1 << 31;
    n += 4 << 30; // warning: shift_overflows
    n += 2 ^ 8; // warning: xor_as_power
    n += 10 ^ 3; // warning: xor_as_power
    n += 0x2 ^ 8;
    n += *("digits" + x); // warning: string_plus_integer
    n += *(text + '0'); // warning: string_plus_character
    n += sizeof halves / sizeof(int); // warning: length_by_other_type
    n += sizeof halves / (sizeof(int));
    n += sizeof p / sizeof(int); // warning: length_of_pointer
    n += sizeof(table + 1); // warning: size_of_decayed_array
    n += sizeof(x++); // warning: effect_in_sizeof
    n += *(int *)0; // warning: null_indirection
    n += *(volatile int *)0;
    n += (long)((int *)0 + x); // warning: null_displaced
    n += text - (char *)0; // warning: null_subtracted
    n += x + (x < y) ? 1 : 2; // warning: arithmetic_before_choice
    n += x & (x < y) ? 1 : 2; // warning: bitwise_before_choice
    n += x & y ? 1 : 2;
    n += !x & 4; // warning: not_in_comparison
    return n;
}

void order(int i, int *p) {
    i = i++; // warning: unsequenced
    table[i] = i++; // warning: unsequenced
    *p++ = *p; // warning: unsequenced
    pair(i++, i++); // warning: unsequenced
    pair(i, i = 2); // warning: unsequenced
    i += pair(i++, 0); // warning: unsequenced
    i = pair(i++, 0);
    i = i + 1;
    *p++ = i++;
    pair(i++ && i, 0);
    pair((i++, i), 0);
    pair(*p ? i++ : i--, 0);
}

// Dead code is told from live code around it.
int reach(int x) {
    if (sizeof(int) == 2) x <<= 40;
    x <<= 41; // warning: shift_too_far
    do {
        if (x) break;
        return x / 0; // warning: division_by_zero
    } while (0);
    x /= 0; // warning: division_by_zero
    for (;;)
        if (pair(x, x)) break;
    x %= 0; // warning: division_by_zero
    switch (sizeof(int)) {
    case 8: x <<= 42; break;
    case 4: x <<= 43; break; // warning: shift_too_far
    }
    if (x && 0) x <<= 44;
    if (x) goto last;
    abort();
    x <<= 45;
last:
    return x << 46; // warning: shift_too_far
}
