// Round-trips sample data through zstd with every match finder, as streams and with a dictionary.
#define ZSTD_STATIC_LINKING_ONLY
#include "workload.h"
#include "zdict.h"
#include "zstd.h"

#define CHECKED(call) checked(call, __LINE__)

static unsigned char *input, *packed, *unpacked;
static size_t length, capacity;
static ZSTD_CCtx *compressor;
static ZSTD_DCtx *decompressor;

static size_t checked(size_t result, int line) {
    if (ZSTD_isError(result))
        fail(__FILE__, line, ZSTD_getErrorName(result));
    return result;
}

static void set(ZSTD_cParameter parameter, int value) {
    CHECKED(ZSTD_CCtx_setParameter(compressor, parameter, value));
}

static void start(int level) {
    CHECKED(ZSTD_CCtx_reset(compressor, ZSTD_reset_session_and_parameters));
    set(ZSTD_c_compressionLevel, level);
    set(ZSTD_c_checksumFlag, 1);
}

// Gives the packed length.
static size_t round_trip(const unsigned char *data, size_t size) {
    size_t packed_length = CHECKED(ZSTD_compress2(compressor, packed, capacity, data, size));
    memset(unpacked, 0, size);
    REQUIRE(CHECKED(ZSTD_decompressDCtx(decompressor, unpacked, size, packed, packed_length)) == size);
    REQUIRE(memcmp(data, unpacked, size) == 0);
    return packed_length;
}

static void report(const char *name, int variant, size_t packed_length) {
    printf("%s %d: %zu %08x\n", name, variant, packed_length, digest(packed, packed_length));
}

static void levels(void) {
    static const int chosen[] = {-5, 1, 2, 3, 4, 5, 7, 9, 12, 13, 16, 18, 19};
    for (size_t i = 0; i < COUNT_OF(chosen); i++) {
        start(chosen[i]);
        report("level", chosen[i], round_trip(input, chosen[i] > 12 ? length / 6 : length));
    }
}

// The row-based finder is the one that compares tags with SSE2.
static void match_finders(void) {
    for (int variant = 0; variant < 18; variant++) {
        start(5);
        set(ZSTD_c_strategy, ZSTD_greedy + variant % 3);
        set(ZSTD_c_searchLog, 4 + variant / 3 % 3);
        set(ZSTD_c_minMatch, 4 + (variant + variant / 3) % 3);
        set(ZSTD_c_useRowMatchFinder, variant < 9 ? ZSTD_ps_enable : ZSTD_ps_disable);
        report("finder", variant, round_trip(input, length / 6));
    }
    start(3);
    set(ZSTD_c_enableLongDistanceMatching, ZSTD_ps_enable);
    set(ZSTD_c_targetCBlockSize, 2000);
    report("long distance", 0, round_trip(input, length));
}

static void streamed(int level) {
    start(level);
    set(ZSTD_c_windowLog, 16);
    ZSTD_inBuffer in = {input, 0, 0};
    ZSTD_outBuffer out = {packed, capacity, 0};
    while (in.pos < length) {
        in.size = smaller(in.pos + 1 + random_below(30000), length);
        ZSTD_EndDirective directive = random_below(8) ? ZSTD_e_continue : ZSTD_e_flush;
        CHECKED(ZSTD_compressStream2(compressor, &out, &in, directive));
    }
    REQUIRE(CHECKED(ZSTD_endStream(compressor, &out)) == 0);
    size_t packed_length = out.pos;

    memset(unpacked, 0, length);
    in = (ZSTD_inBuffer){packed, 0, 0};
    out = (ZSTD_outBuffer){unpacked, 0, 0};
    do {
        in.size = smaller(in.pos + 1 + random_below(3000), packed_length);
        out.size = smaller(out.pos + 1 + random_below(9000), length);
    } while (CHECKED(ZSTD_decompressStream(decompressor, &out, &in)) != 0);
    REQUIRE(out.pos == length && memcmp(input, unpacked, length) == 0);
    report("stream", level, packed_length);
}

static void damaged(void) {
    start(3);
    size_t packed_length = round_trip(input, 30000);
    for (size_t at = 0; at < packed_length; at += 1 + at) {
        packed[at] ^= 0x24;
        size_t result = ZSTD_decompress(unpacked, length, packed, packed_length);
        printf("damage at %zu: %s\n", at, ZSTD_getErrorName(result));
        packed[at] ^= 0x24;
    }
}

static void with_dictionary(void) {
    enum { SAMPLES = 150, SAMPLE_SIZE = 600 };
    static unsigned char dictionary[8000];
    size_t sizes[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
        sizes[i] = SAMPLE_SIZE;
    size_t size = CHECKED(ZDICT_trainFromBuffer(dictionary, sizeof dictionary, input, sizes, SAMPLES));
    printf("dictionary: %zu %08x\n", size, digest(dictionary, size));

    CHECKED(ZSTD_DCtx_loadDictionary(decompressor, dictionary, size));
    for (int level = 1; level <= 13; level += 3) {
        start(level);
        CHECKED(ZSTD_CCtx_loadDictionary(compressor, dictionary, size));
        size_t total = 0;
        for (size_t at = 0; at < length / 10; at += SAMPLE_SIZE)
            total += round_trip(input + at, SAMPLE_SIZE);
        printf("dictionary level %d: %zu\n", level, total);
    }
}

int main(int argc, char **argv) {
    length = (size_t)size_argument(argc, argv) * 150000;
    capacity = 2 * length;
    input = sample_data(length);
    packed = allocate(capacity);
    unpacked = allocate(length);
    compressor = ZSTD_createCCtx();
    decompressor = ZSTD_createDCtx();
    REQUIRE(compressor && decompressor);

    levels();
    match_finders();
    for (int level = 1; level <= 7; level += 2)
        streamed(level);
    damaged();
    with_dictionary();
    ZSTD_freeCCtx(compressor);
    ZSTD_freeDCtx(decompressor);
    return 0;
}
