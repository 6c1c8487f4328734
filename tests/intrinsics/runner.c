// Makes each generated call on several sets of inputs, and prints a hash of its results and of the memory after it.

#include "inputs.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define ROUNDS 12

_Alignas(64) unsigned char integers[ROWS][64], memory[512];
_Alignas(64) float floats[ROWS][16];
_Alignas(64) double doubles[ROWS][8];
_Alignas(64) int indices32[ROWS][16];
_Alignas(64) long long indices64[ROWS][8];

static unsigned long long state, hash;
static char text[4096];

static unsigned next(void) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return state >> 32;
}

void keep(const void *result, unsigned long size) {
    for (const unsigned char *byte = result; size--; byte++) hash = (hash ^ *byte) * 0x100000001b3u;
}

// Random bytes; small numbers of each width, which make useful shift counts; and extremes, which are often equal.
static unsigned char integer_byte(int round, int index) {
    static const unsigned char extremes[] = {0, 0, 0x7f, 0x80, 0xff, 0xff};
    switch (round % 6) {
    case 1: return index % 2 ? 0 : next() % 20;
    case 2: return index % 4 ? 0 : next() % 36;
    case 3: return index % 8 ? 0 : next() % 18;
    case 4: return extremes[next() % sizeof extremes];
    default: return next();
    }
}

// Which NaN an operation gives is unspecified, so only those that compare or classify are given any.
static double number(int round, int with_nans) {
    if (with_nans && next() % 5 == 0) return __builtin_nan("");
    return round % 2 ? (int)(next() % 7) * 0.5 - 1.5 : (int)next() / 3333333.0;
}

static void fill(int round, int with_nans) {
    state = round;
    for (int row = 0; row < ROWS; row++) {
        for (int i = 0; i < 64; i++) integers[row][i] = integer_byte(round, i), memory[row * 64 + i] = next();
        for (int i = 0; i < 16; i++) floats[row][i] = number(round, with_nans), indices32[row][i] = next() % 32 - 16;
        for (int i = 0; i < 8; i++) doubles[row][i] = number(round, with_nans), indices64[row][i] = next() % 32 - 16LL;
    }
}

static void report_crash(int number) {
    write(STDERR_FILENO, text, strlen(text));
    _exit(number);
}

// The argument names a file with the text of each call on a line.
int main(int argc, char **argv) {
    FILE *texts = argc == 2 ? fopen(argv[1], "r") : NULL;
    signal(SIGSEGV, report_crash), signal(SIGILL, report_crash);
    for (int call = 0; calls[call]; call++) {
        if (!texts || !fgets(text, sizeof text, texts)) return 1;
        hash = 0;
        for (int round = 0; round < ROUNDS; round++) {
            fill(round, strstr(text, "cmp") || strstr(text, "comi") || strstr(text, "fpclass"));
            calls[call]();
            keep(memory, sizeof memory);
        }
        printf("%016llx %s", hash, text);
    }
}
