// What the drivers share: arguments, checks, a digest and reproducible sample data.
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define REQUIRE(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))

static inline void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    exit(1);
}

static inline int size_argument(int argc, char **argv) {
    REQUIRE(argc > 1 && atoi(argv[1]) > 0);
    return atoi(argv[1]);
}

static inline void *allocate(size_t size) {
    void *memory = malloc(size);
    REQUIRE(memory);
    return memory;
}

// The text of the script that the second argument names.
static inline char *script_argument(int argc, char **argv) {
    REQUIRE(argc > 2);
    FILE *file = fopen(argv[2], "rb");
    REQUIRE(file && fseek(file, 0, SEEK_END) == 0);
    size_t length = ftell(file);
    rewind(file);
    char *text = allocate(length + 1);
    REQUIRE(fread(text, 1, length, file) == length);
    text[length] = '\0';
    fclose(file);
    return text;
}

static inline size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

// FNV-1a.
static inline unsigned digest(const void *data, size_t length) {
    const unsigned char *bytes = data;
    uint32_t hash = 2166136261u;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ bytes[i]) * 16777619u;
    return hash;
}

static inline uint32_t random_below(uint32_t bound) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(state >> 33) % bound;
}

static inline void fill_with_prose(unsigned char *bytes, size_t length) {
    static const char *const syllables[] = {"ka", "to", "ri", "the ", "men", "sul", "o", "an ",
                                            "ing ", "ver", "qu", "es ", "lo", "ed, ", "is", ".\n"};
    for (size_t at = 0; at < length;) {
        uint32_t word = random_below(1 + random_below(4096));
        for (word += 16; word > 1; word /= 16)
            for (const char *c = syllables[word % 16]; *c && at < length; c++)
                bytes[at++] = *c;
    }
}

// Stretches of prose, tables, noise, runs and distant repeats: each takes a compressor down
// different paths.
static inline unsigned char *sample_data(size_t length) {
    unsigned char *data = allocate(length);
    for (size_t at = 0, stretch; at < length; at += stretch) {
        stretch = smaller(64 + random_below(4000), length - at);
        unsigned char *out = data + at;
        switch (random_below(10)) {
        case 0:
            for (size_t i = 0; i < stretch; i++)
                out[i] = random_below(256);
            break;
        case 1:
            memset(out, random_below(256), stretch);
            break;
        case 2:
        case 3:
            for (size_t i = 0; i < stretch; i++)
                out[i] = i % 12 < 4 ? (at + i) / 12 >> (i % 12 * 8) : random_below(1 + i % 3);
            break;
        case 4:
            if (at > stretch) {
                memcpy(out, data + random_below(at - stretch), stretch);
                break;
            }
            // fall through
        default:
            fill_with_prose(out, stretch);
        }
    }
    return data;
}

#endif
