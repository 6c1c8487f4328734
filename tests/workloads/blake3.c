// Hashes sample data. On x86 it does so with each instruction set that the processor has, and
// requires each to agree with BLAKE3's portable code.
#include "blake3.h"
#include "workload.h"

#ifdef __x86_64__
// BLAKE3_TESTING exports these from blake3_dispatch.c, which keeps the bits' names to itself.
extern _Atomic int g_cpu_features;
unsigned get_cpu_features(void);
#else
// Elsewhere the instruction set is chosen when BLAKE3 is compiled.
static int g_cpu_features;
#define get_cpu_features() 1
#endif

static const struct {
    const char *name;
    unsigned features;
} instruction_sets[] = {{"sse2", 0x01}, {"sse4.1", 0x07}, {"avx2", 0x1f}, {"avx512", 0x7f}};

enum mode { PLAIN, KEYED, DERIVED, MODE_COUNT };

// Long enough for the extended output to fill the widest vectors, with an uneven tail.
enum { OUTPUT_LENGTH = 31 * BLAKE3_BLOCK_LEN + 5 };

static void hash(enum mode mode, const uint8_t *input, size_t length, uint8_t *output) {
    blake3_hasher hasher;
    if (mode == PLAIN)
        blake3_hasher_init(&hasher);
    else if (mode == KEYED)
        blake3_hasher_init_keyed(&hasher, input + 1);
    else
        blake3_hasher_init_derive_key(&hasher, "kilncc workload");
    size_t head = mode == PLAIN ? 0 : random_below(length + 1);
    blake3_hasher_update(&hasher, input, head);
    blake3_hasher_update(&hasher, input + head, length - head);
    // The block counter carries into its upper half during the output.
    uint64_t position = mode == KEYED ? (UINT64_C(1) << 38) - 200 : 0;
    blake3_hasher_finalize_seek(&hasher, position, output, OUTPUT_LENGTH);
}

static void compare_paths(unsigned available, const uint8_t *input, size_t length) {
    printf("%zu:", length);
    for (enum mode mode = PLAIN; mode < MODE_COUNT; mode++) {
        uint8_t portable[OUTPUT_LENGTH], vector[OUTPUT_LENGTH];
        g_cpu_features = 0;
        hash(mode, input, length, portable);
        printf(" %08x", digest(portable, sizeof portable));
        for (size_t i = 0; i < COUNT_OF(instruction_sets); i++) {
            g_cpu_features = instruction_sets[i].features & available;
            memset(vector, 0, sizeof vector);
            hash(mode, input, length, vector);
            if (memcmp(portable, vector, sizeof vector) != 0)
                fail(__FILE__, __LINE__, instruction_sets[i].name);
        }
    }
    putchar('\n');
}

int main(int argc, char **argv) {
    size_t limit = (size_t)size_argument(argc, argv) * 100000;
    uint8_t *input = sample_data(limit);
    unsigned available = get_cpu_features();
    REQUIRE(available & instruction_sets[0].features);

    for (size_t length = 0; length < limit; length += 1 + length / 2)
        compare_paths(available, input, length);
    for (size_t chunks = 1; chunks <= 32; chunks *= 2)
        for (size_t extra = 0; extra <= 2; extra++)
            compare_paths(available, input, chunks * BLAKE3_CHUNK_LEN + extra - 1);
    free(input);
    return 0;
}
