// Inputs for the NEON intrinsics, and a digest of their results.
#include <arm_neon.h>
#include <stdio.h>
#include <string.h>

#define FILL(object, bits, floating) fill(&(object), sizeof(object), bits, floating)
#define KEEP(object, bits, floating) keep(&(object), sizeof(object), bits, floating)
#define IS(object, type) _Static_assert(__builtin_types_compatible_p(__typeof__(object), type), #type)
#define RUN(name) run(#name, test_##name)
#define APART static __attribute__((noinline))

static uint64_t state, digest, memory[10];

static uint64_t next(void) {
    uint64_t mixed = state += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return mixed ^ mixed >> 31;
}

// Small values serve as shift counts and table indices, and those near a limit make results saturate.
static uint64_t integer(int bits) {
    uint64_t sign = (uint64_t)1 << (bits - 1), kind = next() % 8, value = next();
    if (kind == 0) return value % 3 - 1;
    if (kind == 1) return sign + value % 3 - 1;
    if (kind == 2) return value % 70;
    if (kind == 3) return -(value % 70);
    return kind == 4 ? value >> (63 - next() % bits) : value;
}

static double real(void) {
    static const double special[] = {0.0, -0.0, __builtin_inf(), -__builtin_inf(), __builtin_nan(""), 3e9, -3e9, 1e19, -1e19};
    uint64_t kind = next() % 4, value = next();
    if (kind == 0) return special[value % (sizeof special / sizeof *special)];
    return kind == 1 ? ((int)(value % 21) - 10) / 2.0 : (int64_t)value / 1e16;
}

APART void fill(void *object, size_t size, int bits, int floating) {
    bits = bits > 64 ? 64 : bits;
    for (size_t at = 0; at < size; at += bits / 8) {
        union { uint64_t integer; float single; double wide; } lane;
        if (!floating) lane.integer = integer(bits);
        else if (bits == 32) lane.single = real();
        else lane.wide = real();
        memcpy((char *)object + at, &lane, bits / 8);
    }
}

// Which NaN an operation gives depends on the order of its operands, which a compiler may choose.
APART void keep(const void *object, size_t size, int bits, int floating) {
    bits = bits > 64 ? 64 : bits;
    for (size_t at = 0; at < size; at += bits / 8) {
        union { uint64_t integer; float single; double wide; } lane = {0};
        memcpy(&lane, (const char *)object + at, bits / 8);
        int is_nan = floating && (bits == 32 ? lane.single != lane.single : lane.wide != lane.wide);
        digest = (digest ^ (is_nan ? 12345 : lane.integer)) * 0x100000001b3;
        digest ^= digest >> 32;
    }
}

APART void run(const char *name, void (*test)(void)) {
    state = digest = 1;
    for (int round = 0; round < 200; round++) test();
    printf("%s %016llx\n", name, (unsigned long long)digest);
}
